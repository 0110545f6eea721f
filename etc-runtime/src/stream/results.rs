//! The functions of a generated module, for any chain of stages over a text in memory.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};

use super::chain::Chain;
use super::session::Runnable;
use crate::engine::Halt;
use crate::engine::sink::{Goal, Request};
use crate::output::buffer::Output;
use crate::output::scratch::Scratch;
use crate::output::tuple::Tuple;

impl<'a> Chain<'a> {
    /// The results, lazily.
    pub fn run(self) -> impl Iterator<Item = String> + use<'a> {
        self.each(Goal::Write, |out, _| out.as_str().to_string())
    }

    /// Shows each result to `each`, in a buffer that is used again.
    pub fn for_each(self, mut each: impl FnMut(&str)) {
        self.each(Goal::Write, |out, _| each(out.as_str())).for_each(drop);
    }

    /// The tuples of a lone stage over `text`, lazily, each as `make` turns it into a user's type.
    pub fn captures<T, F: Fn(&Tuple<'a, '_>) -> T>(
        self,
        text: &'a str,
        make: F,
    ) -> impl Iterator<Item = T> + use<'a, T, F> {
        self.each(Goal::Tuple, move |_, chain| make(&chain.first().sink.tuple(text)))
    }

    /// What `make` gives after each result has been taken.
    fn each<T, F: FnMut(&Output, &mut Self) -> T>(
        mut self,
        goal: Goal,
        mut make: F,
    ) -> impl Iterator<Item = T> + use<'a, T, F> {
        let mut out = Output::with_limit(usize::MAX);
        core::iter::from_fn(move || {
            out.clear();
            (self.pull(&mut out, &mut Request { goal, ..Request::ONE }) == Halt::Satisfied)
                .then(|| make(&out, &mut self))
        })
    }

    /// The number of results; `None` if it does not fit.
    pub fn count(self) -> Option<u128> {
        let mut request = Request::COUNT;
        self.for_counting().pull(&mut Output::with_limit(usize::MAX), &mut request);
        request.count
    }

    /// Whether there is a result, or if the first stage is a `replace` and no other selects, whether it matches.
    pub fn is_match(self) -> bool {
        let (mut chain, mut request) = (self.for_counting(), Request { wanted: 1, ..Request::COUNT });
        chain.pull(&mut Output::with_limit(usize::MAX), &mut request);
        if chain.only_replaces() { chain.first().has_result } else { request.wanted == 0 }
    }

    /// Adds the first result to `out`.
    pub(crate) fn write_one(mut self, out: &mut Output) {
        self.pull(out, &mut { Request::ONE });
    }

    /// The one result of a chain of `replace` stages over `text`, borrowed if it is that text.
    pub fn apply<'text>(self, text: &'text str) -> Cow<'text, str> {
        let mut out = Output::with_limit(usize::MAX);
        self.write_one(&mut out);
        if out.as_str() == text { Cow::Borrowed(text) } else { Cow::Owned(out.text.into_string()) }
    }
}

impl Scratch {
    /// Replaces what was written since `mark` by the result of a `replace` stage for it.
    pub fn call_stage(&mut self, stage: &dyn Runnable, out: &mut Output, mark: usize) {
        self.with_argument(out, mark, |argument, out, _| Chain::over(&[stage], argument).write_one(out));
    }
}
