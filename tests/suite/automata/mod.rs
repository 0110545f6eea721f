//! Automata and transducers: the results of the naive evaluator, within the bounds of the paper.

mod bounds;
mod constructions;
mod engines;
mod lazy;
mod transducers;
