//! Takes a plan and gives one stage of its compilation as graphs, in the program's own names.

mod automata;
mod graph;
mod matcher;
mod scanner;
mod transducers;

use bumpalo::Bump;

pub use self::graph::{Graph, Link, to_dot, to_text};
use crate::plan::linear::{self, Obstacle};
use crate::plan::stage::{Planned, as_automaton};
use crate::plan::{Analysis, Plan, Source};
use crate::support::diagnostic::Diagnostic;

/// What to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Nfa,
    Dfa,
    Dsst,
    Nsst,
    Scanner,
    Matcher,
}

impl Plan<'_> {
    /// A graph for each body or stage that has this subject, or why the first has none.
    pub fn explain(&self, subject: Subject) -> Result<Vec<Graph>, Diagnostic> {
        self.options.limits.with_stack(|| {
            let mut outcomes = Vec::new();
            for link in &self.stages {
                let planned = &*link.planned;
                match (subject, &planned.linear) {
                    (Subject::Matcher, _) => outcomes.push(self.explain_matcher(planned)),
                    (Subject::Scanner, _) => outcomes.push(self.explain_scanner(planned)),
                    (Subject::Nsst, Some(linear)) => {
                        outcomes.push(Ok(transducers::nsst(&planned.stage.name, &linear.nsst)));
                    }
                    _ => outcomes.extend(planned.parts.iter().map(|part| self.explain_body(part, subject))),
                }
            }
            if outcomes.iter().any(Result::is_ok) {
                outcomes.retain(Result::is_ok);
            }
            outcomes.into_iter().collect()
        })
    }

    fn explain_matcher(&self, planned: &Planned<'_>) -> Result<Graph, Diagnostic> {
        let (stage, span) = (&planned.stage, planned.parts[0].body.span);
        let error = Diagnostic::error(span, format!("`{}` has no matcher", stage.name));
        let graph = stage.matcher.as_deref().map(|matcher| matcher::graph(&stage.name, matcher));
        graph.ok_or_else(|| error.help("it runs as an automaton, which `--stage scanner` shows"))
    }

    /// A stage that runs without an automaton shows the scanner that it would have.
    fn explain_scanner(&self, planned: &Planned<'_>) -> Result<Graph, Diagnostic> {
        let arena = Bump::new();
        let built = || {
            let planned = as_automaton(&arena, &planned.parts[0].body, &self.options)?;
            Ok(scanner::graph(&planned).expect("it has an automaton"))
        };
        scanner::graph(planned).map_or_else(built, Ok)
    }

    fn explain_body(&self, part: &Analysis, subject: Subject) -> Result<Graph, Diagnostic> {
        let (body, limits) = (&part.body, &self.options.limits);
        let lacks_dfa = match &part.source {
            Source::Rules(recogniser) => recogniser.is_nfa && matches!(subject, Subject::Dfa),
            other => matches!((other, subject), (Source::Unbuilt, Subject::Nfa | Subject::Dfa)),
        };
        if lacks_dfa {
            return self.explain_body(&as_automaton(&Bump::new(), body, &self.options)?.parts[0], subject);
        }
        let graph = match (&part.source, subject) {
            (Source::Rules(recogniser), Subject::Nfa) => Ok(automata::nfa(body, recogniser)),
            (Source::Rules(recogniser), Subject::Dfa) => Ok(automata::dfa(body, recogniser)),
            (Source::Rules(recogniser), Subject::Dsst) => transducers::dsst(body, recogniser, limits),
            (Source::Unbuilt, _) | (_, Subject::Nsst) => {
                linear::of_body(part, &self.options).map(|linear| transducers::nsst(&body.name, &linear.nsst))
            }
            _ => Err(Obstacle::Unsuited(body.span, "is an `nsst`, without a pattern or a `dsst`".to_string())),
        };
        graph.map_err(|obstacle| match obstacle {
            Obstacle::Unsuited(span, reason) => Diagnostic::error(span, format!("`{}` {reason}", body.name))
                .help("so its compilation has no such stage; `--stage matcher` or `--stage scanner` shows what runs"),
            Obstacle::TooLarge(limit) => limits.error(limit, body.span, "this program as a transducer"),
        })
    }
}
