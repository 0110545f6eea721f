//! The engines of a stage, as the runtime calls them.

use etc_runtime::internal::{Driver, Engine};
use etc_runtime::v4::{self as rt, Tables};

use crate::filter::lazy;
use crate::plan::render::{Automaton, Stage};

impl rt::Runnable for Stage<'_> {
    fn session(&self, memory_limit: usize) -> Box<dyn rt::Session + '_> {
        match (self.matcher.as_deref(), &self.automaton) {
            (Some(matcher), Some(automaton)) => self.drive(rt::by_both(self, matcher, automaton, memory_limit)),
            (Some(matcher), None) => self.drive(rt::by_matcher(self, matcher, memory_limit)),
            (None, Some(automaton)) if automaton.deterministic.is_some() => {
                self.drive(rt::by_transducer(self, automaton, memory_limit))
            }
            (None, automaton) => {
                self.drive(rt::by_automaton(self, automaton.as_ref().expect("a stage has an engine"), memory_limit))
            }
        }
    }
}

impl Stage<'_> {
    fn drive<'a>(&'a self, driver: Driver<&'a Self, impl Engine + 'a>) -> Box<dyn rt::Session + 'a> {
        let driver = if self.has_rows { driver.with_rows() } else { driver };
        match self.clues() {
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
        lazy::scan(&self.tables, cursor, text);
    }

    #[inline]
    fn assigning(&self) -> Option<&rt::Assigning<'_>> {
        self.assigning.as_ref()
    }
}
