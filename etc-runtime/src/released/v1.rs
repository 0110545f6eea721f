//! Format `v1`, in which a stage is one type with the tables of an automaton.

use alloc::borrow::Cow;
use alloc::boxed::Box;

pub use alloc::string::String;
pub use alloc::vec::Vec;
#[cfg(feature = "std")]
pub use std::io::{Read, Write};

use crate::engine::stage::{self, Outline, Unit};
use crate::nsst::engine::Scanning;
use crate::stream::chain::Chain;
use crate::stream::session::Driver;

pub use crate::ecsa::EMPTY;
pub use crate::engine::stage::Mode;
pub use crate::nsst::cursor::Cursor;
pub use crate::nsst::engine::Automaton as Stage;
pub use crate::nsst::prefilter::Finder;
pub use crate::nsst::tables::{
    Actions, Alphabet, Assignment, Assignments, Edge, Holds, Inner, Marker, MarkerSet, Markers, Move, Op, Operand,
    Prefilter, Scanner, Simulation, Skip, Symbol, Tables, Transitions as Engine,
};
pub use crate::output::buffer::Output;
pub use crate::output::functions::Function;
pub use crate::output::letters::is_in;
pub use crate::output::scratch::Scratch;
pub use crate::output::tuple::{Tuple, UNSET, take_within};
pub use crate::raw::Block;
pub use crate::released::never_called::{Replay, Rope};
pub use crate::search::bytes::{Window, width};
pub use crate::search::masks::Search;
pub use crate::search::probes::Probes;
pub use crate::span::Span;

/// The result of `apply`.
pub type Applied<'a> = Cow<'a, str>;

/// The result of `stream`.
#[cfg(feature = "std")]
pub type StreamResult = std::io::Result<crate::Summary>;

/// The results of a chain of stages, lazily.
#[inline]
pub fn run<'a>(stages: &[&'a dyn Stage], document: &'a str) -> impl Iterator<Item = String> + use<'a> {
    chain(stages, usize::MAX).with_text(document).run()
}

/// Shows each result to `each`, in a buffer that is used again.
#[inline]
pub fn for_each(stages: &[&dyn Stage], document: &str, each: impl FnMut(&str)) {
    chain(stages, usize::MAX).with_text(document).for_each(each);
}

/// The number of results; `None` if it does not fit.
#[inline]
pub fn count(stages: &[&dyn Stage], document: &str) -> Option<u128> {
    chain(stages, usize::MAX).with_text(document).count()
}

/// The one result of a chain of `replace` stages, borrowed if it is the document.
#[inline]
pub fn apply<'a>(stages: &[&dyn Stage], document: &'a str) -> Cow<'a, str> {
    chain(stages, usize::MAX).with_text(document).apply(document)
}

/// The tuples of a stage, lazily, each as `make` turns it into a user's type.
pub fn captures<'a, T, F>(stage: &'a dyn Stage, document: &'a str, make: F) -> impl Iterator<Item = T> + use<'a, T, F>
where
    F: Fn(&Tuple<'a, '_>) -> T,
{
    chain(&[stage], usize::MAX).with_text(document).captures(document, make)
}

/// Writes what the command line would print for `input`, with at most `limit` bytes undecided.
#[cfg(feature = "std")]
pub fn stream(stages: &[&dyn Stage], limit: Option<u64>, input: impl Read, output: impl Write) -> StreamResult {
    crate::stream::pump::stream(|limit| chain(stages, limit), limit, input, output)
}

/// Whether `text[at]`, which is CR or LF, starts a line ending. Scanner code asks this, but is given one line at a time,
/// without its ending.
#[inline(always)]
pub fn ends_line(_text: &[u8], _at: usize) -> bool {
    false
}

impl Cursor {
    /// Scanner code names this for where [`ends_line`] holds.
    pub fn end_line(&mut self, _text: &[u8], _state: u32, _at: usize) -> usize {
        unreachable!("a line holds no line ending")
    }
}

impl Finder {
    #[inline(always)]
    pub fn new(_cursor: &Cursor) -> Finder {
        Finder::NEW
    }

    #[inline(always)]
    pub fn seek(&mut self, prefilter: &Prefilter, _each_line: bool, text: &[u8], from: usize) -> usize {
        self.next_start(prefilter, text, from)
    }
}

impl Scratch {
    /// Replaces what was written since `mark` by the result of a `replace` stage for it.
    #[inline]
    pub fn call(&mut self, stage: &dyn Stage, out: &mut Output, mark: usize) {
        self.with_argument(out, mark, |argument, out, _| {
            chain(&[stage], usize::MAX).with_text(argument).write_one(out)
        });
    }
}

#[inline]
fn chain<'a>(stages: &[&'a dyn Stage], memory_limit: usize) -> Chain<'a> {
    let session = |&automaton: &&'a dyn Stage| {
        let Tables { mode, each_line, expected, .. } = *automaton.tables();
        let unit = if each_line { Unit::Line } else { Unit::Input };
        let outline = Outline { mode, unit, reports_misses: !expected.is_empty(), ..Outline::PLAIN };
        let driver = Driver::new(Box::new(TableStage { automaton, outline }), Scanning::new(automaton, memory_limit));
        if each_line { driver.line_session(&[]) } else { driver.session() }
    };
    Chain::of_sessions(stages.iter().map(session), memory_limit)
}

struct TableStage<'a> {
    automaton: &'a dyn Stage,
    outline: Outline<'a>,
}

impl stage::Stage for TableStage<'_> {
    fn outline(&self) -> &Outline<'_> {
        &self.outline
    }

    fn write(&self, tuple: &Tuple<'_, '_>, out: &mut Output, scratch: &mut Scratch) {
        self.automaton.write(tuple, out, scratch);
    }
}
