//! What is known of a body before any tables are made.

use std::sync::Arc;

use super::recognise::Recogniser;
use crate::automata::automaton::Automaton;
use crate::front::model::Body;
use crate::transducer::Nsst;
use crate::transducer::assignment::Assignment;

/// A body, and what every use of it starts from.
pub(crate) struct Analysis {
    pub body: Arc<Body>,
    pub source: Source,
}

pub(crate) enum Source {
    Rules(Box<Recogniser>),
    Nsst(Box<Linear>),
    /// The body has rules, and runs without their automaton.
    Unbuilt,
}

/// A body of linear growth as a garbage-free NSST.
#[derive(Clone)]
pub struct Linear {
    pub nsst: Nsst,
    /// Whether it was garbage-free before garbage was removed.
    pub was_garbage_free: bool,
    /// The automaton with its garbage, if taking that out has brought in choices.
    pub without_choices: Option<Arc<Automaton<Assignment>>>,
}
