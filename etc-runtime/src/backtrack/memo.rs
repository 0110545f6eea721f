//! Backtracking that remembers where each choice has been tried, and so takes linear time on any pattern.
//!
//! A step that comes again at one position has failed there, or is still being tried after a round of a loop that
//! read nothing. Either way it fails now, which also gives such loops the meaning that `regex` gives them.
//! Within a scope, a step can have reached the scope's end instead, so there its [`Outcome`] is kept too.

use alloc::vec::Vec;

use super::matcher::{Match, Slots};
use super::steps::{Save, Scope, Step, has_text, look, switch};
use crate::packed::Item;
use crate::packed::stack::PackedStack;
use crate::search::bytes::{Bytes, peek};
use crate::search::class::{Class, UNBOUNDED};

/// How a way ended: it failed after leaving this many atomic groups, whose other ways are thus given up, or it
/// reached the end of its look-around, which is [`REACHED`].
type Outcome = u16;

const REACHED: Outcome = Outcome::MAX;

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

#[derive(Default)]
pub struct Memo {
    /// One for each step.
    rows: Vec<Row>,
    trail: PackedStack<Entry>,
    /// The farthest position at which a choice has been tried.
    pub farthest: usize,
    pub steps: u64,
}

/// What has come of one step at each position. Both lists end where only zeros would follow.
#[derive(Default)]
struct Row {
    tried: Vec<u64>,
    outcomes: Vec<Outcome>,
}

/// A step, a position, and the number of scopes around the step.
#[derive(Clone, Copy, PartialEq)]
struct Thread {
    step: u32,
    depth: u16,
    at: usize,
}

/// What the current way has left behind.
#[derive(Clone, Copy, PartialEq)]
enum Entry {
    Retry(Thread),
    /// A step within a scope, whose outcome is not known yet.
    Pending(Thread),
    Undo(Save),
    /// The start of a scope, with the thread that goes on after it if it is a look-around.
    Entered(Scope, Thread),
    LeftAtomic,
}

impl Item for Entry {
    #[inline(always)]
    fn positions(&mut self) -> [Option<&mut usize>; 2] {
        match self {
            Entry::Retry(thread) | Entry::Pending(thread) | Entry::Entered(_, thread) => [Some(&mut thread.at), None],
            Entry::Undo(_) | Entry::LeftAtomic => [None, None],
        }
    }
}

impl Memo {
    /// The match that starts at `start`. All calls have the same steps and text, and none starts before an earlier
    /// match has ended.
    pub fn attempt(
        &mut self,
        steps: &[Step<'_>],
        text: &[u8],
        start: usize,
        slots: &mut Slots<'_>,
        observer: &mut impl Observer,
    ) -> Option<Match> {
        self.rows.resize_with(steps.len(), Row::default);
        slots.clear();
        let mut thread = Thread { step: 0, depth: 0, at: start };
        loop {
            self.steps += 1;
            if let Step::Match(rule) = steps[thread.step as usize] {
                // The steps of this match that stand at its end have not failed, and the next match can start there.
                self.rows.iter_mut().for_each(|row| row.forget(thread.at));
                self.trail.clear();
                return Some(Match { start, end: thread.at, rule });
            }
            thread = match self.take(steps, text, thread, slots, observer) {
                Ok(next) => next,
                Err(outcome) => self.unwind(outcome, slots)?,
            };
        }
    }

    #[inline(always)]
    fn take<O: Observer>(
        &mut self,
        steps: &[Step<'_>],
        text: &[u8],
        thread: Thread,
        slots: &mut Slots<'_>,
        observer: &mut O,
    ) -> Result<Thread, Outcome> {
        let Thread { step, depth, at } = thread;
        let next = |at: usize| Thread { step: step + 1, depth, at };
        let allows = |bytes: &Bytes, at: usize| O::SEES_ALL || bytes.contains(peek(text, at));
        let passes = |holds: bool| if holds { Ok(next(at)) } else { Err(0) };
        observer.see(step as usize, at);
        match steps[step as usize] {
            Step::Text(literal) => passes(has_text(text, at, literal)).map(|_| next(at + literal.len())),
            Step::Take(class, 1) => class.next(text, at).map(next).ok_or(0),
            Step::Take(class, count) => exactly(class, text, at, count).map(next).ok_or(0),
            Step::Back(class) => class.previous(text, at).map(next).ok_or(0),
            Step::Start => passes(at == 0),
            Step::End => passes(at == text.len()),
            Step::Look(class, allowed) => passes(look(text, at, class, allowed)),
            Step::Save(save) => {
                self.note(save.apply(slots, at).then_some(Entry::Undo(save)));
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
            // A run without a bound is a loop over this step, so that it is remembered at each position.
            Step::Run(class, UNBOUNDED) | Step::Field(class, _) => {
                self.visit(thread)?;
                Ok(class.next(text, at).map_or(next(at), |at| Thread { at, ..thread }))
            }
            Step::Greedy(class, UNBOUNDED, sequel) => {
                self.visit(thread)?;
                self.note(allows(sequel, at).then_some(Entry::Retry(next(at))));
                class.next(text, at).map(|at| Thread { at, ..thread }).ok_or(0)
            }
            Step::Lazy(class, UNBOUNDED, sequel) => {
                self.visit(thread)?;
                self.note(class.next(text, at).map(|at| Entry::Retry(Thread { at, ..thread })));
                passes(allows(sequel.first, at))
            }
            Step::Run(class, most) => self.visit(thread).map(|()| next(up_to(class, text, at, most))),
            Step::Greedy(class, most, _) | Step::Lazy(class, most, _) => {
                self.visit(thread)?;
                let (last, is_lazy) = (up_to(class, text, at, most), matches!(steps[step as usize], Step::Lazy(..)));
                for offset in 0..last - at + 1 {
                    let end = if is_lazy { last - offset } else { at + offset };
                    self.note((peek(text, end) & 0xC0 != 0x80).then_some(Entry::Retry(next(end))));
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

    #[inline(always)]
    fn note(&mut self, entry: Option<Entry>) {
        if let Some(entry) = entry {
            self.trail.push(entry);
        }
    }

    /// Notes that a step is tried. If it has been before, the error is what came of it.
    #[inline(always)]
    fn visit(&mut self, thread: Thread) -> Result<(), Outcome> {
        let (row, word, bit) = (&mut self.rows[thread.step as usize], thread.at / 64, 1 << (thread.at % 64));
        if row.tried.len() <= word {
            row.tried.resize(word + 4, 0);
        }
        if row.tried[word] & bit != 0 {
            return Err(row.outcomes.get(thread.at).copied().unwrap_or(0));
        }
        row.tried[word] |= bit;
        self.farthest = self.farthest.max(thread.at);
        self.note((thread.depth > 0).then_some(Entry::Pending(thread)));
        Ok(())
    }

    /// Goes back along the trail from a way that has ended, to the thread that comes next.
    fn unwind(&mut self, mut outcome: Outcome, slots: &mut Slots<'_>) -> Option<Thread> {
        loop {
            match (self.trail.pop()?, outcome) {
                (Entry::Retry(thread) | Entry::Entered(Scope::NotAround, thread), 0)
                | (Entry::Entered(Scope::Around, thread), REACHED) => return Some(thread),
                (Entry::Pending(Thread { step, at, .. }), 1..) => {
                    let outcomes = &mut self.rows[step as usize].outcomes;
                    outcomes.resize(outcomes.len().max(at + 1), 0);
                    outcomes[at] = outcome;
                }
                (Entry::Undo(save), _) => save.undo(slots),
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

impl Row {
    fn forget(&mut self, at: usize) {
        if let Some(word) = self.tried.get_mut(at / 64) {
            *word &= !(1 << (at % 64));
        }
        if let Some(outcome) = self.outcomes.get_mut(at) {
            *outcome = 0;
        }
    }
}
