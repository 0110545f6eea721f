//! What generated code calls. Users check such code in, so everything named here keeps its meaning
//! and its signature; a change needs a new module beside this one.

use alloc::borrow::Cow;
use alloc::string::ToString;

pub use alloc::string::String;
pub use alloc::vec::Vec;

use crate::drive::chain::{Chain, Pause};
use crate::drive::session::{Batch, Session};
use crate::tables::Actions::Markers as OnMarkers;

pub use crate::drive::session::{Scratch, Stage};
pub use crate::ecsa::EMPTY;
#[cfg(feature = "std")]
pub use crate::io::filter::main;
#[cfg(feature = "std")]
pub use crate::io::{Read, StreamResult, Write, stream};
pub use crate::raw::Block;
pub use crate::render::output::Output;
pub use crate::render::registers::{Replay, Rope};
pub use crate::render::tuple::{Tuple, is_in, take_within};
pub use crate::scan::cursor::Cursor;
pub use crate::scan::prefilter::Finder;
pub use crate::scan::search::{Search, Window, ends_line, width};
pub use crate::span::Span;
pub use crate::tables::{
    Actions, Alphabet, Assignment, Assignments, Edge, Engine, Function, Holds, Inner, Marker, MarkerSet, Markers, Mode,
    Move, Op, Operand, Prefilter, Probes, Scanner, Simulation, Skip, Symbol, Tables, UNSET,
};

/// The result of `apply`.
pub type Applied<'a> = Cow<'a, str>;

/// The results of a chain of stages, lazily.
pub fn run<'a>(stages: &[&'a dyn Stage], document: &'a str) -> Results<'a> {
    Results { chain: Chain::over(stages, document), out: Output::with_limit(usize::MAX) }
}

/// Shows each result to `each`, in a buffer that is used again.
pub fn for_each(stages: &[&dyn Stage], document: &str, mut each: impl FnMut(&str)) {
    let mut results = run(stages, document);
    while let Some(result) = results.lend() {
        each(result);
    }
}

/// The number of results; `None` if it does not fit.
pub fn count(stages: &[&dyn Stage], document: &str) -> Option<u128> {
    let mut total = Some(0);
    Chain::over(stages, document).for_counting().count(&mut total, None);
    total
}

/// The one result of a chain of `replace` stages, borrowed if it is the document.
pub fn apply<'a>(stages: &[&dyn Stage], document: &'a str) -> Cow<'a, str> {
    let (mut chain, mut out) = (Chain::over(stages, document), Output::with_limit(usize::MAX));
    let mut batch = Batch { pause: 32 << 10, ..Batch::one() };
    let mut result = Cow::Borrowed("");
    while batch.wanted > 0 {
        chain.write(&mut out, &mut batch);
        match result {
            Cow::Borrowed(same) if document[same.len()..].starts_with(out.as_str()) => {
                result = Cow::Borrowed(&document[..same.len() + out.mark()]);
            }
            _ => result.to_mut().push_str(out.as_str()),
        }
        out.clear();
    }
    result
}

/// The tuples of a stage, lazily, each as `make` turns it into a user's type.
pub fn captures<'a, T, F>(stage: &'a dyn Stage, document: &'a str, make: F) -> Tuples<'a, F>
where
    F: Fn(&Tuple<'a, '_>) -> T,
{
    let mut session = Session::default();
    session.reset(stage.tables());
    Tuples { stage, session, document, make }
}

pub struct Results<'a> {
    chain: Chain<'a>,
    out: Output,
}

impl Results<'_> {
    fn lend(&mut self) -> Option<&str> {
        self.out.clear();
        let pause = self.chain.write(&mut self.out, &mut Batch::one());
        if pause == Pause::Satisfied { Some(self.out.as_str()) } else { None }
    }
}

impl Iterator for Results<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.lend().map(ToString::to_string)
    }
}

pub struct Tuples<'a, F> {
    stage: &'a dyn Stage,
    session: Session,
    document: &'a str,
    make: F,
}

impl<'a, T, F> Iterator for Tuples<'a, F>
where
    F: Fn(&Tuple<'a, '_>) -> T,
{
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        let tables = self.stage.tables();
        let OnMarkers(markers) = &tables.actions else { return None };
        loop {
            if let Some(tuple) = self.session.queue.next_tuple(tables, markers, self.document) {
                return Some((self.make)(&tuple));
            }
            if !self.session.scan(self.stage, self.document, true) {
                return None;
            }
        }
    }
}
