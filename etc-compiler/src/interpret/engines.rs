//! The engines of a stage, as the runtime calls them.

use etc_runtime::internal::{Driver, Engine};
use etc_runtime::v4::{self as rt, Candidates, Match, Slots, Tables};

use crate::filter::lazy;
use crate::matcher::Matcher;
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

impl rt::Matcher for Matcher<'_> {
    type Storage = etc_runtime::internal::Spans;
    type Meter = Candidates;

    fn storage(&self) -> Self::Storage {
        Self::Storage::new(self.singles, self.lists)
    }

    #[inline]
    fn find(&self, text: &[u8], from: usize, meter: &mut Candidates, slots: &mut Slots<'_>) -> Option<Match> {
        let mut attempt = |rule: usize| {
            meter.attempts.refill();
            self.patterns[rule].find(text, from, meter, slots)
        };
        let found = match (&self.patterns[..], &self.keywords) {
            ([only], _) => only.find(text, from, meter, slots),
            (_, Some(keywords)) => keywords.table.first(text, attempt),
            (_, None) => (0..self.patterns.len()).find_map(&mut attempt),
        };
        if self.matches_whole { found.map(|found| found.whole(text)) } else { found }
    }

    fn first_undecided(&self, text: &[u8], start: usize, slots: Slots<'_>) -> Option<usize> {
        self.finds_undecided.then(|| rt::first_undecided(&self.patterns[0].pattern, text, start, slots))
    }

    fn mismatch(&self, text: &str) -> Option<rt::Mismatch> {
        self.is_anchored().then(|| self.explainer.as_deref().unwrap_or(self).explain_rules(text))
    }
}

impl Matcher<'_> {
    pub fn explain_rules(&self, text: &str) -> rt::Mismatch {
        let names = Vec::from_iter(
            self.origins.iter().map(|origin| Vec::from_iter(origin.variables.iter().map(String::as_str))),
        );
        let rules = self.patterns.iter().zip(&self.origins).zip(&names);
        let rules = rules.map(|((compiled, origin), variables)| rt::Rule {
            pattern: &compiled.pattern,
            variables,
            line: origin.line,
        });
        rt::explain_rules(&Vec::from_iter(rules), self.singles, text, self.unit.name())
    }
}
