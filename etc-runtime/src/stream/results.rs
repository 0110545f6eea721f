//! The functions of a generated module, for any chain of stages over a text in memory.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};

use super::chain::Chain;
use super::session::Runnable;
use crate::engine::Halt;
use crate::engine::sink::{Batch, Goal, SinkState};
use crate::output::buffer::Output;
use crate::output::scratch::Scratch;
use crate::output::tuple::Tuple;

/// The results, lazily.
pub struct Results<'a> {
    chain: Chain<'a>,
    out: Output,
}

impl Results<'_> {
    fn lend(&mut self) -> Option<&str> {
        self.out.clear();
        let halt = self.chain.pull(&mut self.out, &mut { Batch::ONE });
        if halt == Halt::Satisfied { Some(self.out.as_str()) } else { None }
    }
}

impl Iterator for Results<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.lend().map(ToString::to_string)
    }
}

impl<'a> Chain<'a> {
    pub fn run(self) -> Results<'a> {
        Results { chain: self, out: Output::with_limit(usize::MAX) }
    }

    /// Shows each result to `each`, in a buffer that is used again.
    pub fn for_each(self, mut each: impl FnMut(&str)) {
        let mut results = self.run();
        while let Some(result) = results.lend() {
            each(result);
        }
    }

    /// The number of results; `None` if it does not fit.
    pub fn count(self) -> Option<u128> {
        let mut batch = Batch::COUNT;
        self.for_counting().pull(&mut Output::with_limit(usize::MAX), &mut batch);
        batch.count
    }

    /// Whether there is a result, or if the first stage is a `replace` and no other selects, whether it matches.
    pub fn is_match(self) -> bool {
        let (mut chain, mut batch) = (self.for_counting(), Batch { wanted: 1, ..Batch::COUNT });
        chain.pull(&mut Output::with_limit(usize::MAX), &mut batch);
        if chain.only_replaces() { chain.first().has_result } else { batch.wanted == 0 }
    }

    /// Adds the first result to `out`.
    pub(crate) fn write_one(mut self, out: &mut Output) {
        self.pull(out, &mut { Batch::ONE });
    }

    /// The one result of a chain of `replace` stages over `text`, borrowed if it is that text.
    pub fn apply<'text>(self, text: &'text str) -> Cow<'text, str> {
        let mut out = Output::with_limit(usize::MAX);
        self.write_one(&mut out);
        if out.as_str() == text { Cow::Borrowed(text) } else { Cow::Owned(out.text.into_string()) }
    }

    /// The tuples of a lone stage over `text`, lazily, each as `make` turns it into a user's type.
    pub fn captures<T, F: Fn(&Tuple<'a, '_>) -> T>(self, text: &'a str, make: F) -> Tuples<'a, F> {
        Tuples { results: self.run(), text, make }
    }
}

pub struct Tuples<'a, F> {
    results: Results<'a>,
    text: &'a str,
    make: F,
}

impl<'a, T, F: Fn(&Tuple<'a, '_>) -> T> Iterator for Tuples<'a, F> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let Results { chain, out } = &mut self.results;
        if chain.pull(out, &mut Batch { goal: Goal::Tuple, ..Batch::ONE }) != Halt::Satisfied {
            return None;
        }
        let SinkState { spans, whole, rule, .. } = &chain.first().sink;
        let tuple = Tuple { text: self.text, rule: *rule, whole: *whole, singles: &spans.singles, lists: &spans.lists };
        Some((self.make)(&tuple))
    }
}

impl Scratch {
    /// Replaces what was written since `mark` by the result of a `replace` stage for it.
    pub fn call_stage(&mut self, stage: &dyn Runnable, out: &mut Output, mark: usize) {
        self.with_argument(out, mark, |argument, out, _| Chain::over(&[stage], argument).write_one(out));
    }
}
