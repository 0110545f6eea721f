//! Backtracking that remembers where each choice has been tried, and so takes linear time on any pattern.
//!
//! The invariant is that no choice is tried twice at one position. What can follow a step depends only on the step and the
//! position, so one that comes again has failed there, or is still being tried after a round of a loop that read nothing.
//! Either way it fails now, which also gives such loops the meaning that `regex` gives them. The work is then at most the
//! number of steps times the length of the text.
//!
//! Take `(a|aa)*b` on forty `a`s. Plain backtracking tries every way to cut them into ones and twos, which is over a hundred
//! million. The memo comes to the loop at each of the 41 positions once.
//!
//! Inside look-around or an atomic group, which is a *scope*, a step can have reached the scope's end instead of failing, so
//! there its [`Outcome`] is kept too.

mod table;

use alloc::vec::Vec;

use self::table::{Outcome, REACHED, Table};
use super::interface::{Match, Slots};
use super::steps::{Scope, Sequel, Step, Undo, has_text, look, switch};
use crate::search::bytes::{Bytes, peek};
use crate::search::class::{Class, UNBOUNDED};

/// The memo keeps this many bytes before the start of an attempt, for look-behind. Once a look-behind has gone farther,
/// it keeps everything.
const MARGIN: usize = 256;

/// Sees each step that is tried, to explain a failure.
pub trait Observer {
    /// Whether ways that cannot start with the next byte must be tried all the same.
    const SEES_ALL: bool;

    fn see(&mut self, step: usize, at: usize);
}

impl Observer for () {
    const SEES_ALL: bool = false;

    fn see(&mut self, _step: usize, _at: usize) {}
}

/// What an attempt is made on.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub steps: &'a [Step<'a>],
    /// The step to start with.
    pub entry: u32,
    pub text: &'a [u8],
    pub start: usize,
}

#[derive(Default)]
pub struct Memo {
    table: Table,
    trail: Vec<Entry>,
    /// Attempts that start up to here are memoised too, since they can get to choices that have been tried.
    pub farthest: usize,
    pub steps: u64,
    /// Whether an attempt has been given up for the memory limit. All later ones fail at once.
    pub has_overflowed: bool,
}

/// A step, a position, and the number of scopes around the step.
#[derive(Clone, Copy)]
struct Thread {
    step: u32,
    depth: u16,
    at: usize,
}

impl Thread {
    /// The thread that goes on to the next step at `at`.
    #[inline(always)]
    fn next(self, at: usize) -> Thread {
        Thread { step: self.step + 1, at, ..self }
    }
}

/// What the current way has left behind.
#[derive(Clone, Copy)]
enum Entry {
    Retry(Thread),
    /// A step within a scope, whose outcome is not known yet from the thread's position up to this one.
    Pending(Thread, usize),
    /// The same for a greedy run, which can also give back characters down to the thread's position. It has tried
    /// the last of them already if the flag is set.
    Greedy(Thread, usize, bool),
    Undo(Undo),
    /// The start of a scope, with the thread that goes on after it if it is a look-around.
    Entered(Scope, Thread),
    LeftAtomic,
}

impl Memo {
    /// The match of an attempt. All attempts have the same steps and text, and none starts before an earlier one, or
    /// before an earlier match has ended.
    pub fn attempt<O: Observer>(
        &mut self,
        attempt: Attempt<'_>,
        slots: &mut Slots<'_>,
        observer: &mut O,
    ) -> Option<Match> {
        let Attempt { steps, entry, start, .. } = attempt;
        self.table.make_rows(steps.len());
        if self.farthest != usize::MAX {
            self.table.first_needed = start.saturating_sub(MARGIN);
        }
        slots.unset_all();
        let mut thread = Thread { step: entry, depth: 0, at: start };
        loop {
            self.steps += 1;
            self.has_overflowed |= self.table.size + size_of_val(&self.trail[..]) > slots.memory_limit;
            if self.has_overflowed {
                return None;
            } else if let Step::Match(rule) = steps[thread.step as usize] {
                // The steps of this match that stand at its end have not failed, and the next match can start there.
                self.table.forget(thread.at);
                self.trail.clear();
                return Some(Match { start, end: thread.at, rule });
            }
            observer.see(thread.step as usize, thread.at);
            thread = match self.take(attempt, thread, slots, observer) {
                Ok(next) => next,
                Err(outcome) => self.unwind::<O>(attempt, outcome, slots)?,
            };
        }
    }

    #[inline(always)]
    fn take<O: Observer>(
        &mut self,
        Attempt { steps, text, start, .. }: Attempt<'_>,
        thread: Thread,
        slots: &mut Slots<'_>,
        observer: &mut O,
    ) -> Result<Thread, Outcome> {
        let Thread { step, depth, at } = thread;
        let next = |at: usize| thread.next(at);
        let allows = |bytes: &Bytes, at: usize| O::SEES_ALL || bytes.contains(peek(text, at));
        let passes = |holds: bool| if holds { Ok(next(at)) } else { Err(0) };
        match steps[step as usize] {
            Step::Text(literal) => passes(has_text(text, at, literal)).map(|_| next(at + literal.len())),
            Step::Take(class, 1) => class.next(text, at).map(next).ok_or(0),
            Step::Take(class, count) => exactly(class, text, at, count).map(next).ok_or(0),
            Step::Back(class) => {
                if at + MARGIN / 2 < start {
                    // From every later start, plain backtracking could walk all the way back again.
                    (self.farthest, self.table.first_needed) = (usize::MAX, 0);
                }
                class.previous(text, at).map(next).ok_or(0)
            }
            Step::Start => passes(at == 0),
            Step::End => passes(at == text.len()),
            Step::Look(class, allowed) => passes(look(text, at, class, allowed)),
            Step::Save(save) => {
                self.note(save.apply(slots, at).map(Entry::Undo));
                Ok(next(at))
            }
            Step::Jump(step) => Ok(Thread { step, ..thread }),
            Step::Switch(first, targets) => {
                self.visit(thread)?;
                let target = switch(first, targets, peek(text, at));
                for (index, &step) in targets.iter().enumerate().filter(|_| O::SEES_ALL) {
                    let is_new = step != 0 && Some(step as usize) != target && !targets[..index].contains(&step);
                    self.note(is_new.then_some(Entry::Retry(Thread { step, ..thread })));
                }
                target.map(|step| Thread { step: step as u32, ..thread }).ok_or(0)
            }
            Step::Fork(first, second, step) => {
                self.visit(thread)?;
                self.note(allows(second, at).then_some(Entry::Retry(Thread { step, ..thread })));
                passes(allows(first, at))
            }
            Step::Run(class, UNBOUNDED) | Step::Field(class, _) => {
                let (end, stop) = self.run(class, text, thread, observer, |_| false);
                self.note_pending(thread, end);
                stop.map(next)
            }
            Step::Greedy(class, UNBOUNDED, _) => {
                let (end, stop) = self.run(class, text, thread, observer, |_| false);
                self.note((end > at).then_some(Entry::Greedy(thread, end, false)));
                Err(stop.err().unwrap_or(0))
            }
            Step::Lazy(class, UNBOUNDED, sequel) => {
                let (end, stop) = self.run(class, text, thread, observer, |at| allows(sequel.first, at));
                self.note_pending(thread, end);
                let stop = stop?;
                self.note(class.next(text, stop).map(|at| Entry::Retry(Thread { at, ..thread })));
                Ok(next(stop))
            }
            Step::Run(class, most) => self.visit(thread).map(|()| next(up_to(class, text, at, most))),
            Step::Greedy(class, most, sequel) | Step::Lazy(class, most, &Sequel { first: sequel, .. }) => {
                self.visit(thread)?;
                let (last, is_lazy) = (up_to(class, text, at, most), matches!(steps[step as usize], Step::Lazy(..)));
                for offset in 0..last - at + 1 {
                    let end = if is_lazy { last - offset } else { at + offset };
                    self.note((class.can_end(text, end) && allows(sequel, end)).then_some(Entry::Retry(next(end))));
                }
                Err(0)
            }
            Step::Enter(scope, after) => {
                self.trail.push(Entry::Entered(scope, Thread { step: after, ..thread }));
                Ok(Thread { depth: depth + 1, ..next(at) })
            }
            Step::Leave(Scope::Atomic) => {
                self.trail.push(Entry::LeftAtomic);
                Ok(Thread { depth: depth - 1, ..next(at) })
            }
            Step::Leave(_) | Step::Match(_) => Err(REACHED),
        }
    }

    /// Marks a run without a bound at each position, up to its end or to one at which it `may_stop`. Gives the end of
    /// the new marks, and the last position, or the outcome of one that was marked before.
    #[inline(always)]
    fn run(
        &mut self,
        class: &Class<'_>,
        text: &[u8],
        Thread { step, mut at, .. }: Thread,
        observer: &mut impl Observer,
        may_stop: impl Fn(usize) -> bool,
    ) -> (usize, Result<usize, Outcome>) {
        loop {
            if let Err(outcome) = self.table.mark(step, at) {
                return (at, Err(outcome));
            }
            self.farthest = self.farthest.max(at);
            match class.next(text, at) {
                Some(next) if !may_stop(at) => at = next,
                _ => return (at + 1, Ok(at)),
            }
            self.steps += 1;
            observer.see(step as usize, at);
        }
    }

    #[inline(always)]
    fn note(&mut self, entry: Option<Entry>) {
        if let Some(entry) = entry {
            self.trail.push(entry);
        }
    }

    /// Notes that a step is tried. If it has been before, the error is what came of it.
    #[inline(always)]
    fn visit(&mut self, thread: Thread) -> Result<(), Outcome> {
        self.table.mark(thread.step, thread.at)?;
        self.farthest = self.farthest.max(thread.at);
        self.note((thread.depth > 0).then_some(Entry::Pending(thread, thread.at + 1)));
        Ok(())
    }

    /// A lazy run that goes on adds to the entry that it has.
    #[inline(always)]
    fn note_pending(&mut self, thread: Thread, end: usize) {
        match self.trail.last_mut() {
            _ if thread.depth == 0 || end == thread.at => {}
            Some(Entry::Pending(earlier, earlier_end)) if earlier.step == thread.step => *earlier_end = end,
            _ => self.trail.push(Entry::Pending(thread, end)),
        }
    }

    /// Goes back along the trail from a way that has ended, to the thread that comes next.
    fn unwind<O: Observer>(
        &mut self,
        attempt: Attempt<'_>,
        mut outcome: Outcome,
        slots: &mut Slots<'_>,
    ) -> Option<Thread> {
        loop {
            match (self.trail.pop()?, outcome) {
                (Entry::Retry(thread) | Entry::Entered(Scope::NotAround, thread), 0)
                | (Entry::Entered(Scope::Around, thread), REACHED) => return Some(thread),
                (Entry::Greedy(thread, end, has_tried_last), 0) => {
                    let Step::Greedy(class, _, sequel) = attempt.steps[thread.step as usize] else { continue };
                    let allows = |at: usize| O::SEES_ALL || sequel.contains(peek(attempt.text, at));
                    let mut stops = thread.at..end - usize::from(has_tried_last);
                    if let Some(stop) = stops.rfind(|&at| allows(at) && class.can_end(attempt.text, at)) {
                        self.trail.push(Entry::Greedy(thread, stop + 1, true));
                        return Some(thread.next(stop));
                    }
                }
                (Entry::Pending(thread, end) | Entry::Greedy(thread, end, _), 1..) => {
                    self.table.set(thread.step, thread.at..end, outcome)
                }
                (Entry::Undo(undo), _) => undo.apply(slots),
                (Entry::Entered(Scope::NotAround, _), _) => outcome = 0,
                (_, REACHED) => {}
                (Entry::Entered(Scope::Atomic, _), 1..) => outcome -= 1,
                (Entry::LeftAtomic, _) => outcome += 1,
                _ => {}
            }
        }
    }
}

/// [`Class::exactly`] is inlined for the sake of constant classes. Here that would only add to the time of every build.
#[inline(never)]
pub(super) fn exactly(class: &Class<'_>, text: &[u8], at: usize, count: u32) -> Option<usize> {
    class.exactly(text, at, count)
}

/// The same for [`Class::run`].
#[inline(never)]
pub(super) fn up_to(class: &Class<'_>, text: &[u8], at: usize, most: u32) -> usize {
    class.run(text, at, most)
}
