//! The engines of a stage, as the runtime calls them.

use etc_runtime::internal::{Driver, Engine};
use etc_runtime::v4::{self as rt, Tables, Transitions};

use crate::plan::Plan;
use crate::plan::render::{Automaton, Stage};

impl Plan<'_> {
    pub fn stages(&self) -> Vec<&dyn rt::Runnable> {
        self.result_stages().map(|stage| stage as &dyn rt::Runnable).collect()
    }

    /// For each stage, its automaton if it has one.
    pub fn automata(&self) -> Vec<Option<&dyn rt::Automaton>> {
        self.result_stages()
            .map(|stage| stage.automaton.as_ref().map(|automaton| automaton as &dyn rt::Automaton))
            .collect()
    }

    /// For each stage, whether a tuple has any number of results.
    pub fn has_rows(&self) -> Vec<bool> {
        self.result_stages().map(|stage| stage.has_rows).collect()
    }

    /// The stage that gives the tuples of a lone `extract`, `find` or `match`.
    pub fn tuples(&self) -> Option<&dyn rt::Runnable> {
        self.tuples.as_deref().map(|stage| stage as &dyn rt::Runnable)
    }
}

impl rt::Runnable for Stage<'_> {
    fn session(&self, memory_limit: usize) -> Box<dyn rt::Session + '_> {
        self.session_for(self, memory_limit)
    }
}

impl Stage<'_> {
    /// A session of these engines, which gives its tuples to `stage`.
    pub(crate) fn session_for<'a>(
        &'a self,
        stage: &'a impl rt::Stage,
        memory_limit: usize,
    ) -> Box<dyn rt::Session + 'a> {
        match (self.matcher.as_deref(), &self.automaton) {
            (Some(matcher), Some(automaton)) => self.drive(stage, rt::by_both(stage, matcher, automaton, memory_limit)),
            (Some(matcher), None) => self.drive(stage, rt::by_matcher(stage, matcher, memory_limit)),
            (None, Some(automaton)) if automaton.deterministic.is_some() => {
                self.drive(stage, rt::by_transducer(stage, automaton, memory_limit))
            }
            (None, automaton) => self.drive(
                stage,
                rt::by_automaton(stage, automaton.as_ref().expect("a stage has an engine"), memory_limit),
            ),
        }
    }

    fn drive<'a, S: rt::Stage>(&self, stage: &S, driver: Driver<&'a S, impl Engine + 'a>) -> Box<dyn rt::Session + 'a> {
        let driver = if self.has_rows { driver.with_rows() } else { driver };
        // The shorter way through lines tells a listener nothing.
        match self.clues().filter(|_| stage.listener().is_none()) {
            Some(clues) => driver.line_session(clues),
            None => driver.session(),
        }
    }
}

impl rt::Automaton for Automaton<'_> {
    #[inline]
    fn tables(&self) -> &Tables<'_> {
        &self.tables
    }

    fn scan(&self, cursor: &mut rt::Cursor, text: &[u8]) {
        match self.tables.engine {
            Transitions::Scanner(_) => cursor.wants_tables = true,
            Transitions::Simulation(_) if self.is_nfa => rt::scan_subsets(&self.tables, self.room, cursor, text),
            Transitions::Simulation(_) => rt::scan_lazily(&self.tables, self.room, cursor, text),
        }
    }

    #[inline]
    fn assigning(&self) -> Option<&rt::Assigning<'_>> {
        self.assigning.as_ref()
    }
}
