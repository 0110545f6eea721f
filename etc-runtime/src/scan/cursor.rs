//! The state of a scan between two pieces of text, and the steps that every engine takes on it.

use alloc::vec::Vec;

use super::Lessons;
use super::prefilter::Finder;
use super::search::Search;
use super::simulate::Runs;
use crate::ecsa::{EMPTY, Ecsa};
use crate::tables::{Actions, Engine, Operand, Tables, UNSET};

/// The scanner state with no runs left.
pub const DEAD: u32 = 1;

/// Where the last run of a line without a result died.
#[derive(Clone, Copy)]
pub(crate) struct Death {
    pub state: u32,
    pub at: usize,
    pub line_start: usize,
}

/// A scan in progress. Without `each line`, the whole document counts as one line.
#[derive(Default)]
pub struct Cursor {
    pub(crate) state: u32,
    pub(crate) at: usize,
    /// The scanner's offsets and nodes.
    pub(crate) registers: Vec<usize>,
    /// What the scanner's searches have seen, during one walk of its tables.
    pub(crate) searches: Vec<(Search, Finder)>,
    /// Which way of scanning is fastest. That lasts from one document to the next.
    pub(crate) lessons: Lessons,
    /// The simulation's set of states.
    pub(crate) runs: Runs,
    pub(crate) ecsa: Ecsa,
    /// The queue of results. A record is `[action, node]`, `[start, end]`, and a span for each tag.
    /// It stands for the paths of the node, each followed by the action at `end`. `start` is where
    /// the match starts, which for `extract` is the start of the line.
    pub(crate) records: Vec<[usize; 2]>,
    pub(crate) line_start: usize,
    matched: bool,
    pub(crate) lines: u64,
    pub(crate) unmatched_lines: u64,
    pub(crate) first_death: Option<Death>,
    /// Whether the state of that death shows in a note.
    pub(crate) explains_death: bool,
    /// The lines without a result, with their endings, if anyone asks for them.
    pub(crate) rejects: Option<Vec<[usize; 2]>>,
}

impl Cursor {
    /// Goes to the start of a new document, keeping the allocations.
    pub(crate) fn reset(&mut self, tables: &Tables<'_>) {
        (self.state, self.at, self.line_start, self.matched) = (0, 0, 0, false);
        (self.lines, self.unmatched_lines, self.first_death) = (0, 0, None);
        self.explains_death = !tables.expected.is_empty();
        self.records.clear();
        self.ecsa.reset(match &tables.actions {
            Actions::Markers(_) => &[],
            Actions::Assignments(assignments) => assignments.relabels,
        });
        match &tables.engine {
            Engine::Scanner(scanner) => {
                self.registers.resize(scanner.registers, 0);
                self.registers[..3].copy_from_slice(&[0, UNSET, EMPTY]);
            }
            Engine::Simulation(simulation) => self.runs.reset(simulation),
        }
    }

    /// The state, the position, and the registers after the three constant ones.
    #[inline(always)]
    pub fn load<const N: usize>(&self) -> (u32, usize, [usize; N]) {
        (self.state, self.at, core::array::from_fn(|index| self.registers[3 + index]))
    }

    /// Gives the registers one by one, and keeps more than a few in memory. They would be spilled anyway,
    /// and as values they can take LLVM's SLP vectoriser minutes in a scanner with many loops.
    #[inline(always)]
    pub fn split<const N: usize>(registers: &mut [usize; N]) -> &mut [usize; N] {
        if N > 4 { core::hint::black_box(registers) } else { registers }
    }

    /// Puts back what [`Cursor::load`] gave.
    #[inline(always)]
    pub fn store<const N: usize>(&mut self, state: u32, at: usize, registers: [usize; N]) {
        (self.state, self.at) = (state, at);
        self.registers[3..3 + N].copy_from_slice(&registers);
    }

    /// The paths of `node`, each followed by `action` at `at`.
    #[inline]
    pub fn extend(&mut self, node: usize, action: u32, at: usize) -> usize {
        self.ecsa.extend(node, action, at)
    }

    /// The paths of both nodes.
    #[inline]
    pub fn union(&mut self, first: usize, second: usize) -> usize {
        self.ecsa.union(first, second)
    }

    /// Queues the results of an `extract` or `nsst`.
    #[inline(always)]
    pub fn emit<const N: usize>(&mut self, action: u32, node: usize, at: usize, tags: [[usize; 2]; N]) {
        self.queue(action, node, [self.line_start, at], tags);
    }

    /// Queues a match of `find` or `replace` in place of the pending matches that it beats.
    #[inline(always)]
    pub fn emit_match<const N: usize>(&mut self, action: u32, node: usize, span: [usize; 2], tags: [[usize; 2]; N]) {
        self.withdraw(span[0], N);
        self.queue(action, node, span, tags);
    }

    #[inline(always)]
    pub(crate) fn queue<const N: usize>(&mut self, action: u32, node: usize, span: [usize; 2], tags: [[usize; 2]; N]) {
        self.matched = true;
        self.records.reserve(2 + N);
        self.records.extend_from_slice(&[[action as usize, node], span]);
        self.records.extend_from_slice(&tags);
    }

    /// Drops the queued matches that start at `start` or later.
    #[inline(always)]
    pub(crate) fn withdraw(&mut self, start: usize, tags: usize) {
        while let Some(last) = self.records.len().checked_sub(2 + tags) {
            if self.records[last + 1][0] < start {
                break;
            }
            self.records.truncate(last);
        }
    }

    /// Notes that no run goes on from `state` at `at`, and gives the state for that.
    #[inline(always)]
    pub fn die(&mut self, state: u32, at: usize) -> u32 {
        if !self.matched && self.first_death.is_none() {
            self.first_death = Some(Death { state, at, line_start: self.line_start });
        }
        DEAD
    }

    /// Passes the line ending at `text[at]`, and gives the position after it.
    #[inline(always)]
    pub fn end_line(&mut self, text: &[u8], state: u32, at: usize) -> usize {
        let next = at + 1 + usize::from(text[at] == b'\r');
        self.close_line(state, at, next);
        next
    }

    #[inline(always)]
    pub(crate) fn close_line(&mut self, state: u32, at: usize, next: usize) {
        if !self.matched {
            self.reject_line(state, at, next);
        }
        self.lines += 1;
        (self.line_start, self.matched) = (next, false);
    }

    #[inline(never)]
    fn reject_line(&mut self, state: u32, at: usize, next: usize) {
        self.die(state, at);
        self.unmatched_lines += 1;
        if let Some(rejects) = &mut self.rejects {
            rejects.push([self.line_start, next]);
        }
    }

    /// The number of nodes, and of entries in the queue.
    pub(crate) fn size(&self) -> usize {
        self.ecsa.size() + self.records.len()
    }

    /// Whether the current line may still have to be saved as one without a result.
    pub(crate) fn may_reject(&self) -> bool {
        self.rejects.is_some() && !self.matched
    }

    /// The value of an operand. Register 0 must hold the position.
    #[inline(always)]
    pub(crate) fn read(&self, Operand(register, back): Operand) -> usize {
        self.registers[usize::from(register)] - usize::from(back)
    }
}
