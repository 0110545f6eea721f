//! Stages that run one after the other. The last one pulls: an earlier stage works only when all after it have run
//! dry, and a `replace` stage hands its result on in pieces.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::session::{Runnable, Session, State};
use crate::engine::sink::{Request, Watch};
use crate::engine::stage::{Mode, Outline};
use crate::engine::{Halt, Work};
use crate::output::buffer::Output;
use crate::raw::Text;

/// How much of its result a `replace` stage hands on at a time.
const PIECE: usize = 32 << 10;

struct Link<'a> {
    session: Box<dyn Session + 'a>,
    input: Output,
    /// Whether the input has no more text to come.
    is_complete: bool,
}

impl Link<'_> {
    fn reset(&mut self) {
        self.session.reset();
        self.input.clear();
        self.is_complete = false;
    }
}

pub struct Chain<'a> {
    links: Vec<Link<'a>>,
    /// The first stage's input, if it is in memory.
    text: Option<&'a str>,
    /// The stage at work.
    current: usize,
    /// The first and the last stage that is not a `replace`, or 0 if all are. The first is the last to see the
    /// input as a whole, so its documents are the ones that are counted. The last decides whether there is a result.
    first_selecting: usize,
    last_selecting: usize,
    /// What all stages together may hold.
    memory_limit: usize,
    /// That divided by their number.
    share: usize,
}

impl<'a> Chain<'a> {
    /// A chain of at least one stage over a text in memory.
    pub fn over(stages: &[&'a dyn Runnable], text: &'a str) -> Chain<'a> {
        Chain::new(stages, usize::MAX).with_text(text)
    }

    /// A chain of at least one stage whose input comes through [`Chain::input`].
    pub fn new(stages: &[&'a dyn Runnable], memory_limit: usize) -> Chain<'a> {
        Chain::of_sessions(stages.iter().map(|stage| stage.session(memory_limit)), memory_limit)
    }

    pub(crate) fn of_sessions(sessions: impl Iterator<Item = Box<dyn Session + 'a>>, limit: usize) -> Chain<'a> {
        let link = |session| Link { session, input: Output::with_limit(limit), is_complete: false };
        let links: Vec<Link<'a>> = sessions.map(link).collect();
        let selects = |link: &Link<'_>| link.session.outline().mode != Mode::Replace;
        let first_selecting = links.iter().position(selects).unwrap_or(0);
        let last_selecting = links.iter().rposition(selects).unwrap_or(0);
        Chain {
            share: limit / links.len(),
            links,
            text: None,
            current: 0,
            first_selecting,
            last_selecting,
            memory_limit: limit,
        }
    }

    pub(crate) fn with_text(mut self, text: &'a str) -> Chain<'a> {
        self.end_input();
        Chain { text: Some(text), ..self }
    }

    /// Goes to the start of a new input.
    pub fn reset(&mut self) {
        for link in &mut self.links {
            link.reset();
            link.session.state().sink.replacements = 0;
        }
        self.current = 0;
    }

    /// The matches that all stages have replaced in this input.
    pub(crate) fn replacements(&mut self) -> u64 {
        self.links.iter_mut().map(|link| link.session.state().sink.replacements).sum()
    }

    /// Drops any `replace` at the end, which changes no count.
    pub fn for_counting(mut self) -> Chain<'a> {
        self.links.truncate(self.last_selecting + 1);
        self
    }

    pub fn outlines(&self) -> impl Iterator<Item = &Outline<'_>> {
        self.links.iter().map(|link| link.session.outline())
    }

    /// The outline of the stage whose documents are counted.
    pub fn watched_outline(&self) -> &Outline<'_> {
        self.links[self.first_selecting].session.outline()
    }

    /// Whether the one result is a rewritten input.
    pub fn only_replaces(&self) -> bool {
        self.watched_outline().mode == Mode::Replace
    }

    /// The buffer to add the first stage's text to.
    pub fn input(&mut self) -> &mut Text {
        &mut self.links[0].input.text
    }

    /// The buffers between the stages.
    pub fn inputs(&mut self) -> impl Iterator<Item = &mut Output> + use<'_, 'a> {
        self.links.iter_mut().map(|link| &mut link.input)
    }

    pub fn end_input(&mut self) {
        self.links[0].is_complete = true;
    }

    /// Has the stages up to the watched one count lines, and that one its documents without a result.
    pub(crate) fn watch(&mut self, watch: Watch) {
        self.links[..self.first_selecting]
            .iter_mut()
            .for_each(|link| link.session.state().sink.watch = Some(Watch::default()));
        let later_result = (self.last_selecting > self.first_selecting).then_some(false);
        self.watched().sink.watch = Some(Watch { later_result, ..watch });
    }

    pub fn first(&mut self) -> &mut State {
        self.links[0].session.state()
    }

    pub fn watched(&mut self) -> &mut State {
        self.links[self.first_selecting].session.state()
    }

    /// What the last stage's engine has done so far.
    pub fn work(&self) -> Work {
        self.links[self.links.len() - 1].session.work()
    }

    /// Whether all stages together are within the limit. Each keeps to it by itself.
    #[inline(never)]
    fn fits(&self) -> bool {
        let held = |link: &Link<'_>| link.input.mark().saturating_add(link.session.held());
        self.links.iter().map(held).fold(0, usize::saturating_add) <= self.memory_limit
    }

    /// Gives results until the request is met.
    pub fn pull(&mut self, out: &mut Output, request: &mut Request) -> Halt {
        let share = self.share;
        loop {
            // The flaws of the stages after the watched one go by the line of the result that they work on.
            let line = (self.current > self.first_selecting).then(|| self.watched().sink.line_of_result());
            let (link, later) = self.links[self.current..].split_at_mut(1);
            let link = &mut link[0];
            let text = if self.current == 0 { self.text } else { None }.unwrap_or(link.input.as_str());
            let halt = if let Some(next) = later.first_mut() {
                let before = next.input.mark();
                let mut one = Request { pause: before + PIECE, ..Request::ONE };
                next.input.flaws.needs_line |= self.current == self.first_selecting;
                let halt = link.session.pull(text, link.is_complete, &mut next.input, &mut one);
                line.inspect(|&line| next.input.flaws.place(line));
                next.is_complete = one.wanted == 0;
                if next.input.is_full() || halt == Halt::OutOfMemory {
                    return Halt::OutOfMemory;
                }
                if next.is_complete || next.input.mark() > before {
                    // Short results are many, and all of them together are under the limit.
                    if next.input.mark() >= PIECE.min(share) && !self.fits() {
                        return Halt::OutOfMemory;
                    }
                    self.current += 1;
                    continue;
                }
                halt
            } else {
                let halt = link.session.pull(text, link.is_complete, out, request);
                line.inspect(|&line| out.flaws.place(line));
                if out.is_full() { Halt::OutOfMemory } else { halt }
            };
            match halt {
                Halt::Satisfied | Halt::OutOfMemory => return halt,
                // The watched stage has one input, so when that is over, everything is.
                Halt::Done if self.current <= self.first_selecting => return halt,
                Halt::Done => {
                    let has_result = self.current == self.last_selecting && link.session.state().has_result;
                    if link.input.mark() > share {
                        // Else each stage could keep a buffer as large as the limit.
                        link.input.text = Text::with_limit(self.memory_limit);
                    }
                    link.reset();
                    if has_result {
                        self.watched().sink.excuse_later_stages();
                    }
                }
                Halt::NeedsInput => {
                    link.session.release(&mut link.input.text);
                    if self.current == 0 {
                        return if self.links.len() == 1 || self.fits() { halt } else { Halt::OutOfMemory };
                    }
                }
            }
            self.current -= 1;
        }
    }
}
