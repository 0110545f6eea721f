//! The state of a scan between two pieces of text, and the steps that every table engine takes on it.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use super::prefilter::Finder;
use super::runs::{Run, Runs};
use super::tables::{Actions, Operand, Tables, Transitions};
use crate::ecsa::{EMPTY, Ecsa};
use crate::output::tuple::UNSET;
use crate::search::masks::Search;

/// The scanner state with no runs left.
pub const DEAD: u32 = 1;

/// Where the last run died, and the state before that.
#[derive(Clone, Copy)]
pub(crate) struct Death {
    pub state: u32,
    pub at: usize,
}

/// Results in the queue: the paths of `node`, each followed by `action` at `end`.
#[derive(Clone, Copy)]
pub(crate) struct Queued {
    pub action: u32,
    pub node: usize,
    /// Where the match starts, which under `extract` is the start of the document.
    pub start: usize,
    pub end: usize,
}

/// A scan of one document.
#[derive(Default)]
pub struct Cursor {
    pub(crate) state: u32,
    pub at: usize,
    /// Where the document starts.
    pub(crate) start: usize,
    /// The scanner's offsets and nodes.
    pub(crate) registers: Vec<usize>,
    /// What the scanner's searches have seen, during one walk of its tables.
    pub(crate) searches: Vec<(Search, Finder)>,
    /// The simulation's set of states.
    pub(crate) runs: Runs,
    is_simulated: bool,
    pub(crate) ecsa: Ecsa,
    pub(crate) queued: Vec<Queued>,
    /// For each entry of `queued`, the span of each tag.
    pub(crate) tags: Vec<[usize; 2]>,
    pub(crate) death: Option<Death>,
    /// Set by an automaton without scanner code, to have its tables run.
    pub wants_tables: bool,
    /// Whether the document ends with the text that is being scanned.
    pub(crate) is_last_piece: bool,
    /// The states that have been made on demand, which outlast a document. Their type is hidden, so that a program
    /// without any has none of their code.
    pub(crate) lazy: Option<Box<dyn Any + Send + Sync>>,
    /// The steps that those have saved working out.
    pub(crate) cached_steps: u64,
    pub(crate) memory_limit: usize,
}

impl Cursor {
    pub(crate) fn new(tables: &Tables<'_>, memory_limit: usize) -> Cursor {
        let mut cursor = Cursor { memory_limit, ..Cursor::default() };
        if let Actions::Assignments(assignments) = &tables.actions {
            cursor.ecsa = Ecsa::new(assignments.relabels);
        }
        match &tables.engine {
            Transitions::Scanner(scanner) => {
                cursor.registers.resize(scanner.registers, 0);
                cursor.registers[..3].copy_from_slice(&[0, UNSET, EMPTY]);
            }
            Transitions::Simulation(_) => cursor.is_simulated = true,
        }
        cursor
    }

    /// Goes to a new document that starts at `start`, keeping the allocations.
    #[inline]
    pub(crate) fn begin(&mut self, start: usize) {
        (self.state, self.at, self.start, self.death) = (0, start, start, None);
        self.queued.clear();
        self.tags.clear();
        self.ecsa.clear();
        if self.is_simulated {
            self.runs.live.clear();
            self.runs.live.push(Run::fresh(0));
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
        self.queue(action, node, [self.start, at], tags);
    }

    /// Queues a match of `find` or `replace` in place of the pending matches that it beats.
    #[inline(always)]
    pub fn emit_match<const N: usize>(&mut self, action: u32, node: usize, span: [usize; 2], tags: [[usize; 2]; N]) {
        self.withdraw(span[0], N);
        self.queue(action, node, span, tags);
    }

    #[inline(always)]
    pub(crate) fn queue<const N: usize>(
        &mut self,
        action: u32,
        node: usize,
        [start, end]: [usize; 2],
        tags: [[usize; 2]; N],
    ) {
        self.queued.push(Queued { action, node, start, end });
        self.tags.extend_from_slice(&tags);
    }

    /// Drops the queued matches that start at `start` or later.
    #[inline(always)]
    pub(crate) fn withdraw(&mut self, start: usize, tags: usize) {
        while self.queued.pop_if(|last| last.start >= start).is_some() {
            self.tags.truncate(self.queued.len() * tags);
        }
    }

    /// Notes that no run goes on from `state` at `at`, and gives the state for that.
    #[inline(always)]
    pub fn die(&mut self, state: u32, at: usize) -> u32 {
        self.death.get_or_insert(Death { state, at });
        DEAD
    }

    /// The number of nodes, and of entries in the queue.
    pub(crate) fn size(&self) -> usize {
        self.ecsa.size() + 2 * self.queued.len()
    }

    /// The value of an operand. Register 0 must hold the position.
    #[inline(always)]
    pub(crate) fn read(&self, Operand(register, back): Operand) -> usize {
        self.registers[usize::from(register)] - usize::from(back)
    }
}
