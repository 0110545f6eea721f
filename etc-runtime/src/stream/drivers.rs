//! The four ways to join a stage with its engines. The compiler has chosen which one a stage calls.

use super::handover::Handover;
use super::session::Driver;
use crate::engine::stage::Stage;
use crate::matcher::engine::Backtracking;
use crate::matcher::interface::Matcher;
use crate::nsst::deterministic::{Transducer, Transducing};
use crate::nsst::engine::{Automaton, Scanning};

/// The driver of a stage that has only a matcher.
pub fn by_matcher<'a, S: Stage, M: Matcher>(
    stage: &'a S,
    matcher: &'a M,
    memory_limit: usize,
) -> Driver<&'a S, Backtracking<'a, M>> {
    Driver::new(stage, Backtracking::new(matcher, stage.outline(), memory_limit))
}

/// The driver of a stage that has only an automaton.
pub fn by_automaton<'a, S: Stage, A: Automaton + ?Sized>(
    stage: &'a S,
    automaton: &'a A,
    memory_limit: usize,
) -> Driver<&'a S, Scanning<'a, A>> {
    Driver::new(stage, Scanning::new(automaton, memory_limit))
}

/// The driver of a stage that has a matcher and an automaton.
pub fn by_both<'a, S: Stage, M: Matcher, A: Automaton>(
    stage: &'a S,
    matcher: &'a M,
    automaton: &'a A,
    memory_limit: usize,
) -> Driver<&'a S, Handover<'a, M, A>> {
    Driver::new(stage, Handover::new(stage.outline(), matcher, automaton, memory_limit))
}

/// The driver of a stage that is a deterministic transducer.
pub fn by_transducer<'a, S: Stage, T: Transducer>(
    stage: &'a S,
    transducer: &'a T,
    memory_limit: usize,
) -> Driver<&'a S, Transducing<'a, T>> {
    Driver::new(stage, Transducing::new(transducer, memory_limit))
}
