//! Stands in for what needs the feature `dynamic`, so that a use of it is an error that says what to do.

use core::convert::Infallible;

use super::{Regex, RegexSet};
use crate::__private::CompiledAtRunTime;

/// It needs the feature `dynamic`.
pub struct RegexBuilder(());

/// It needs the feature `dynamic`.
pub struct RegexSetBuilder(());

macro_rules! refuse {
    ($($type:ty => $result:ty),*) => {$(
        impl $type {
            /// A call of this compiles only with the feature `dynamic`.
            pub fn new<P: CompiledAtRunTime>(_pattern: P) -> $result {
                unreachable!("no type can be the argument")
            }
        }
    )*};
}

refuse!(Regex => Result<Regex, Infallible>, RegexSet => Result<RegexSet, Infallible>, RegexBuilder => Self, RegexSetBuilder => Self);
