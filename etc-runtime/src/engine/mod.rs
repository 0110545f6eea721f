//! The one interface of all engines. An engine finds the results of one document at a time, and knows nothing of
//! lines, notes or files.

pub mod buffer;
pub mod place;
pub mod sink;
pub mod stage;
pub mod words;

use alloc::string::String;

use self::buffer::{Kept, Moves};
use self::sink::Sink;
pub use self::stage::Document;
use self::stage::Stage;

/// 4 GiB, or what the address space allows.
pub const DEFAULT_MEMORY_LIMIT: usize = if usize::BITS > 32 { (4_u64 << 30) as usize } else { 1 << 30 };

/// Positions count from the start of the buffer that holds the document.
pub trait Engine: Send + Sync {
    /// Goes to a new document.
    fn begin(&mut self, start: usize);

    /// Gives the results that are decided to `sink`, and stops right after one that satisfies it.
    fn advance<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt;

    /// [`Engine::begin`] and [`Engine::advance`] for a complete document. An engine may know a shorter way.
    #[inline(always)]
    fn take_whole<S: Stage + ?Sized>(&mut self, document: Document<'_>, sink: &mut Sink<'_, S>) -> Halt {
        self.begin(document.start);
        self.advance(document, sink)
    }

    /// The earliest position at which a match may still start.
    fn undecided(&mut self, buffer: &str) -> usize;

    /// The position before which no mismatch can still be found.
    fn scanned(&mut self, buffer: &str) -> usize;

    /// Why a document without a match has none, once that is certain.
    fn mismatch(&mut self, document: Document<'_>) -> Option<Mismatch>;

    /// Names the text that it still needs, before the rest is dropped.
    fn keep(&mut self, kept: &mut Kept<'_>);

    /// Follows the text that was kept to its new place.
    fn shift(&mut self, moves: &Moves);

    /// The bytes of the state that [`Engine::keep`] has to go through.
    fn memory(&self) -> usize {
        0
    }

    /// The bytes of its nodes and registers, which count against the memory limit.
    fn held(&self) -> usize {
        0
    }

    fn work(&self) -> Work;
}

/// Why an engine, a session or a chain has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The caller has what it asked for.
    Satisfied,
    NeedsInput,
    OutOfMemory,
    Done,
}

/// Where the last run ended, and what it wanted there in words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mismatch {
    pub at: usize,
    pub expected: String,
    /// The innermost variable at that place, and among several rules, the line of the one that got there.
    pub variable: Option<String>,
    pub rule_line: Option<u32>,
}

/// What an engine has done so far. The tests of the bounds count this, and never read a clock.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    pub backtracking_steps: u64,
    pub enumeration_steps: u64,
    pub reclaiming_steps: u64,
    pub moved_bytes: u64,
    pub cached_steps: u64,
    pub lines_ruled_out: u64,
}
