//! Rules and units against the naive evaluator.
