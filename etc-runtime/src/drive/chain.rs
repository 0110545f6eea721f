//! Stages that run one after the other. The last one pulls: an earlier stage works only when all
//! after it have run dry, and a `replace` stage hands its result on in pieces.

use alloc::vec::Vec;

use super::session::{Batch, Session, Stage};
use super::watch::{Later, Watch};
use crate::ecsa;
use crate::raw::Text;
use crate::render::output::Output;
use crate::scan::Learnt;
use crate::tables::Mode;

/// Why a chain has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// The caller has what it asked for.
    Satisfied,
    NeedsInput,
    OutOfMemory,
    Done,
}

/// The first stage that is not a `replace`, if there is one.
pub fn judge_of(stages: &[&dyn Stage]) -> Option<usize> {
    stages.iter().position(selects)
}

fn selects(stage: &&dyn Stage) -> bool {
    stage.tables().mode != Mode::Replace
}

struct Link<'a> {
    stage: &'a dyn Stage,
    session: Session,
    input: Output,
    /// Whether the document has no more text to come.
    is_complete: bool,
}

impl Link<'_> {
    fn reset(&mut self) {
        self.session.reset(self.stage.tables());
        self.input.clear();
        self.is_complete = false;
    }
}

pub struct Chain<'a> {
    links: Vec<Link<'a>>,
    /// The first stage's document, if it is in memory.
    document: Option<&'a str>,
    /// The stage at work.
    current: usize,
    /// The first and the last stage that is not a `replace`. The first is the last to see the input as one
    /// document, and the last decides whether there is a result.
    judge: usize,
    decider: usize,
    memory_limit: usize,
}

impl<'a> Chain<'a> {
    /// A chain of at least one stage over a document in memory.
    pub fn over(stages: &[&'a dyn Stage], document: &'a str) -> Chain<'a> {
        let mut chain = Chain { document: Some(document), ..Chain::streaming(stages, usize::MAX) };
        chain.end_input();
        chain
    }

    /// A chain of at least one stage whose document comes through [`Chain::input`].
    pub fn streaming(stages: &[&'a dyn Stage], memory_limit: usize) -> Chain<'a> {
        let link = |&stage: &&'a dyn Stage| Link {
            stage,
            session: Session::default(),
            input: Output::with_limit(memory_limit),
            is_complete: false,
        };
        let [judge, decider] = [judge_of(stages), stages.iter().rposition(selects)].map(Option::unwrap_or_default);
        let links = stages.iter().map(link).collect();
        let mut chain = Chain { links, document: None, current: 0, judge, decider, memory_limit };
        chain.reset();
        chain
    }

    /// Goes to the start of a new document.
    pub fn reset(&mut self) {
        self.links.iter_mut().for_each(Link::reset);
        self.current = 0;
    }

    /// Makes the chain ready for [`Chain::count`] alone. A `replace` at its end changes no count.
    pub fn for_counting(mut self) -> Chain<'a> {
        self.links.truncate(self.decider + 1);
        self.links[self.decider].session.counts_only = true;
        self
    }

    /// The buffer to add the first stage's text to.
    pub fn input(&mut self) -> &mut Text {
        &mut self.links[0].input.text
    }

    pub fn end_input(&mut self) {
        self.links[0].is_complete = true;
    }

    /// Writes results until the batch is full.
    pub fn write(&mut self, out: &mut Output, batch: &mut Batch) -> Pause {
        let pause = self.advance(|session, stage, text| {
            stage.write_decided(session, text, out, batch);
            !batch.wants_more(out)
        });
        if out.is_full() { Pause::OutOfMemory } else { pause }
    }

    /// Adds results to `total` until that reaches `enough`. `None` is more than fits.
    pub fn count(&mut self, total: &mut Option<u128>, enough: Option<u128>) -> Pause {
        self.advance(|session, stage, _| {
            *total = ecsa::add(*total, session.count(stage.tables()));
            total.is_none_or(|total| enough.is_some_and(|enough| total >= enough))
        })
    }

    /// The work of all enumerators so far.
    pub fn enumeration_steps(&self) -> u64 {
        self.links.iter().map(|link| link.session.queue.enumerator.work).sum()
    }

    /// The work of reclaiming nodes so far.
    pub fn reclaiming_steps(&self) -> u64 {
        self.links.iter().map(|link| link.session.queue.cursor.ecsa.swept).sum()
    }

    /// The bytes that scanners have swept, rather than walked, so far.
    pub fn swept_bytes(&self) -> u64 {
        self.learnt().map(|learnt| learnt.scanner.swept).sum()
    }

    /// The bytes that lazy scanners have read, in place of simulations, so far.
    pub fn lazy_bytes(&self) -> u64 {
        self.learnt().map(|learnt| learnt.simulation.read).sum()
    }

    fn learnt(&self) -> impl Iterator<Item = &Learnt> {
        self.links.iter().flat_map(|link| link.session.queue.cursor.lessons.values().map(|learnt| &**learnt))
    }

    /// Starts to watch the first stage, and the one that decides which lines match.
    pub(crate) fn start_watching(&mut self, strict: bool, keeps_rejects: bool) {
        self.links[0].session.watch = Some(Watch::default());
        let later = (self.decider > self.judge).then(Later::default);
        let judge = self.judge();
        judge.watch = Some(Watch { strict, later, ..Watch::default() });
        judge.queue.cursor.rejects = keeps_rejects.then(Vec::new);
    }

    /// The session that knows which lines have results.
    pub(crate) fn judge(&mut self) -> &mut Session {
        &mut self.links[self.judge].session
    }

    /// The first stage's session, and the text that it has not scanned.
    pub(crate) fn first(&self) -> (&Session, &str) {
        let link = &self.links[0];
        (&link.session, link.input.as_str().get(link.session.queue.cursor.at..).unwrap_or(""))
    }

    /// Runs until `take`, which gets the last stage whenever that may have results, is satisfied.
    fn advance(&mut self, mut take: impl FnMut(&mut Session, &dyn Stage, &str) -> bool) -> Pause {
        loop {
            let (link, later) = self.links[self.current..].split_at_mut(1);
            let link = &mut link[0];
            let text = if self.current == 0 { self.document } else { None }.unwrap_or(link.input.as_str());
            if let Some(next) = later.first_mut() {
                let (before, mut batch) = (next.input.mark(), Batch::one());
                link.stage.write_decided(&mut link.session, text, &mut next.input, &mut batch);
                next.is_complete = batch.wanted == 0;
                if next.input.is_full() {
                    return Pause::OutOfMemory;
                }
                if next.is_complete || next.input.mark() > before {
                    self.current += 1;
                    continue;
                }
            } else if take(&mut link.session, link.stage, text) {
                return Pause::Satisfied;
            }
            if link.session.scan(link.stage, text, link.is_complete) {
                if self.memory_limit < usize::MAX && self.memory() > self.memory_limit {
                    return Pause::OutOfMemory;
                }
            } else if link.session.is_over() {
                // A watched stage has one document, so when that is over, everything is.
                if self.current == 0 || link.session.watch.is_some() {
                    return Pause::Done;
                }
                let has_result = self.current == self.decider && link.session.has_matched();
                link.reset();
                if let Some(Watch { later: Some(later), .. }) = &mut self.judge().watch {
                    later.has_result |= has_result;
                }
                self.current -= 1;
            } else {
                link.session.release(link.stage.tables(), &mut link.input.text);
                if self.current == 0 {
                    return Pause::NeedsInput;
                }
                self.current -= 1;
            }
        }
    }

    fn memory(&self) -> usize {
        self.links.iter().map(|link| link.session.memory() + link.input.mark()).sum()
    }
}
