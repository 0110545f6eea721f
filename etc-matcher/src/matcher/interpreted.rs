//! A matcher as the runtime calls it, without any code being generated.

use etc_runtime::v4::{self as rt, Candidates, Match, Slots};

use super::Matcher;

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
        self.is_anchored().then(|| self.explainer.as_deref().unwrap_or(self).explain_rules(text, None))
    }
}

impl Matcher<'_> {
    /// Given an `end`, only the ways that stop there count.
    pub fn explain_rules(&self, text: &str, end: Option<usize>) -> rt::Mismatch {
        let names = Vec::from_iter(
            self.origins.iter().map(|origin| Vec::from_iter(origin.variables.iter().map(String::as_str))),
        );
        let rules = self.patterns.iter().zip(&self.origins).zip(&names);
        let rules = rules.map(|((compiled, origin), variables)| rt::Rule {
            pattern: &compiled.pattern,
            variables,
            line: origin.line,
        });
        etc_runtime::internal::explain_among(&Vec::from_iter(rules), self.singles, text, self.unit.name(), end)
    }
}
