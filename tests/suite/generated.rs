//! The code that the build script has generated.

use std::io::{self, Read};

use etc_runtime::internal::Work;
use etc_runtime::{Span, Summary};

use crate::support::Tuples;

pub struct Generated {
    /// The seed, or the index of the case.
    pub key: u64,
    pub run: fn(&str) -> Vec<String>,
    pub count: fn(&str) -> Option<u128>,
    pub is_match: fn(&str) -> bool,
    pub work: fn(&str) -> Work,
    pub stream: fn(&mut dyn Read, &mut Vec<u8>) -> io::Result<Summary>,
    pub tuples: Option<fn(&str) -> Tuples>,
}

trait Spans {
    fn spans(&self) -> Vec<(usize, usize)>;
}

impl Spans for Span<'_> {
    fn spans(&self) -> Vec<(usize, usize)> {
        vec![(self.range().start, self.range().end)]
    }
}

impl Spans for Option<Span<'_>> {
    fn spans(&self) -> Vec<(usize, usize)> {
        self.iter().flat_map(Spans::spans).collect()
    }
}

impl Spans for Vec<Span<'_>> {
    fn spans(&self) -> Vec<(usize, usize)> {
        self.iter().flat_map(Spans::spans).collect()
    }
}

macro_rules! generated {
    ($key:expr, $module:ident, $tuples:expr) => {
        Generated {
            key: $key,
            run: |text| $module::run(text).collect(),
            count: $module::count,
            is_match: $module::is_match,
            work: $module::work_on,
            stream: |input, output| $module::stream(input, output),
            tuples: $tuples,
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/generated.rs"));
