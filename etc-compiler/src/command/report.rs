//! What `etc check` says of a program: its sizes, its growth, and which guarantee it has.

use std::collections::BTreeSet;
use std::fmt::Write;

use etc_runtime::v4::{Step, Transitions, Unit};

use crate::automata::examples::{Ambiguity, ambiguity};
use crate::front::model::{Body, Mode, Statement, Transformation};
use crate::matcher::Matcher;
use crate::plan::properties::streams_alone;
use crate::plan::stage::Planned;
use crate::plan::{Plan, Source};
use crate::support::diagnostic::Diagnostic;
use crate::support::words::counted;
use crate::transducer::growth::{self, Scope};

pub struct Report {
    pub text: String,
    /// One for each place where the delay bound is lost.
    pub warnings: Vec<Diagnostic>,
}

impl Plan<'_> {
    pub fn report(&self) -> Report {
        self.options.limits.with_stack(|| {
            let mut report = Report { text: format!("program {}\n", self.program.name), warnings: Vec::new() };
            let is_chain = self.program.bodies.len() > 1;
            let mut losses = Vec::new();
            for (index, link) in self.stages.iter().enumerate() {
                let planned = &*link.planned;
                let results = results(planned);
                if is_chain {
                    let fused = if planned.parts.len() > 1 { ", fused into one NSST" } else { "" };
                    report.line("  ", &format!("stage {}", index + 1), &format!("{}{fused}", planned.stage.name));
                }
                report.stage(if is_chain { "    " } else { "  " }, planned, &results);
                losses.extend(planned.lost_bound.clone());
                if let Some(why) = &link.why_chained {
                    report.line("    ", "next", &format!("chained, not fused: {why}"));
                    let is_small = results == Ambiguity::AtMostOne
                        && planned.parts.iter().all(|part| superlinear(&part.body).is_none());
                    losses.extend((!is_small).then(|| {
                        format!("all results of `{}` are listed for the next stage, since {why}", planned.stage.name)
                    }));
                }
            }
            let lists_all = self.stages.iter().any(|link| link.planned.stage.outline.mode == Mode::Extract);
            let bound = match losses.first() {
                Some(loss) => format!("lost: {loss}"),
                None if lists_all => "linear preprocessing, output-linear delay".to_string(),
                None => "linear time in the document and the results".to_string(),
            };
            report.line("  ", "bound", &bound);
            for loss in losses {
                let message = format!("`{}` has no bound on the delay between results", self.program.name);
                report.warnings.push(Diagnostic::warning(self.program.span, message).help(loss));
            }
            report
        })
    }
}

impl Report {
    fn line(&mut self, indent: &str, topic: &str, text: &str) {
        // Writing to a `String` cannot fail.
        let _ = writeln!(self.text, "{:12} {text}", format!("{indent}{topic}"));
    }

    fn stage(&mut self, indent: &str, planned: &Planned<'_>, results: &Ambiguity) {
        let outline = &planned.stage.outline;
        let unit = if outline.unit == Unit::Input { "document" } else { outline.unit.name() };
        let results = match (outline.mode, results) {
            _ if planned.stage.has_rows => "one for each round of the `for` around the output".to_string(),
            (Mode::Find, _) if outline.matches_whole => format!("at most one for each {unit}"),
            (Mode::Replace, _) => "exactly one".to_string(),
            (Mode::Find, _) => "one for each match, without overlaps".to_string(),
            (Mode::Extract, Ambiguity::AtMostOne) => format!("at most one for each {unit}"),
            (Mode::Extract, Ambiguity::Unknown) => {
                format!("perhaps several for one {unit}; finding out would take too long")
            }
            (Mode::Extract, Ambiguity::Several(example)) => {
                let advice =
                    if planned.linear.is_none() { "; for the matches that `regex` gives, write `find`" } else { "" };
                format!("several for one {unit}, as for {example:?}{advice}")
            }
        };
        self.line(indent, "results", &results);
        let growth = planned.parts.iter().find_map(|part| superlinear(&part.body));
        self.line(indent, "growth", &growth.map_or("linear".to_string(), |reason| format!("polynomial: {reason}")));
        let garbage = match &planned.linear {
            Some(linear) if !linear.was_garbage_free => "not garbage-free as written; the garbage was removed",
            Some(_) => "garbage-free",
            None => "garbage-free: results are rendered from their tuples",
        };
        self.line(indent, "garbage", garbage);
        let (stage, outline) = (&planned.stage, &planned.stage.outline);
        if let Some(matcher) = &stage.matcher {
            self.line(indent, "matcher", &describe_matcher(matcher));
        }
        let (Some(automaton), Some((machine, _))) = (&stage.automaton, &planned.machine) else { return };
        let engine = match automaton.tables.engine {
            Transitions::Scanner(scanner) => format!("a scanner of {}", counted(scanner.states.len(), "state")),
            Transitions::Simulation(_) if automaton.is_nfa => {
                "that is an NFA, which is simulated; its DFA is made as the text needs it, so its size is not known"
                    .to_string()
            }
            Transitions::Simulation(_) => "too many subsets for a scanner, so it is simulated".to_string(),
        };
        let (states, classes) =
            (counted(machine.states().len(), "state"), counted(automaton.tables.alphabet.classes, "character class"));
        let role = match outline.unit {
            _ if automaton.deterministic.is_some() => "reads all the text, once; it has one run, so it needs no ECSA",
            _ if stage.matcher.is_none() => "reads all the text, once",
            _ if !outline.decides_by_line() => {
                "runs streams, since a match can go on past a line; the matcher runs text in memory"
            }
            Unit::Line => "takes over in a stream only where a line is too long to hold",
            _ => "takes over in a stream only where a match may be too long to hold",
        };
        let is_for_filters = outline.mode != Mode::Extract
            && stage.matcher.as_ref().is_some_and(|matcher| streams_alone(&planned.parts[0].body, matcher));
        let in_library = if is_for_filters { "; a library with the usual memory limit does without it" } else { "" };
        self.line(indent, "automaton", &format!("{role}{in_library}"));
        if automaton.assigning.is_some() && stage.matcher.is_none() {
            let output = match automaton.writes_early() {
                true => "a stream writes the start of the result as soon as that is certain",
                false => "a stream holds each result until it is whole",
            };
            self.line(indent, "output", output);
        }
        let engine = if automaton.deterministic.is_some() { String::new() } else { format!("; {engine}") };
        self.line(indent, "size", &format!("{states} over {classes}{engine}"));
    }
}

fn describe_matcher(matcher: &Matcher<'_>) -> String {
    let (patterns, rules) = (&matcher.patterns, matcher.patterns.len());
    let steps = counted(patterns.iter().map(|compiled| compiled.pattern.steps.len()).sum(), "step");
    let search = match (&matcher.keywords, patterns[0].pattern.starts) {
        (Some(keywords), _) => {
            format!("tries {} of {rules} rules only where their keywords are, and ", rules - keywords.others.len())
        }
        _ if patterns[0].branches.is_some() => "tries each branch only where its keywords are, and ".to_string(),
        _ if rules > 1 => format!("tries {rules} rules in turn, and "),
        (_, starts) if starts.landmark.is_some() => "searches for text that every match has, and ".to_string(),
        (_, starts) if starts.is_anchored => String::new(),
        _ => "tries each place where a match can start, and ".to_string(),
    };
    let steps_back = |step: &Step<'_>| match *step {
        Step::Fork(first, second, _) => {
            !matcher.sources.of_bytes(first).and(matcher.sources.of_bytes(second)).is_empty()
        }
        _ => matches!(step, Step::Greedy(..) | Step::Lazy(..) | Step::Enter(..)),
    };
    let needs_fuel = patterns.iter().any(|compiled| compiled.needs_fuel);
    let has_choices = patterns.iter().flat_map(|compiled| compiled.pattern.steps).any(steps_back);
    let has_dfa = patterns.iter().any(|compiled| compiled.dfa.is_some());
    let is_without_fuel = patterns.iter().any(|compiled| compiled.pattern.fuel == 0);
    let way = if has_dfa && is_without_fuel {
        return format!("{search}reads on with a lazy DFA, since a repetition can match nothing ({steps})");
    } else if has_dfa && needs_fuel {
        if has_choices { "backtracks" } else { "reads on from each start" }
    } else if is_without_fuel {
        "remembers each step that it tries, which is slower, since a repetition can match nothing"
    } else if needs_fuel && has_choices {
        "backtracks; if that takes too long, it remembers each step that it tries"
    } else if needs_fuel {
        "reads on from each start; if that takes too long, it remembers each step that it tries"
    } else if has_choices {
        "steps back at most a few times"
    } else {
        "never steps back"
    };
    let floor = if has_dfa { "; a lazy DFA takes over where that is slow" } else { "" };
    format!("{search}{way} ({steps}){floor}")
}

/// How many results a stage can have, where those of `find` count as one: they do not overlap.
fn results(planned: &Planned<'_>) -> Ambiguity {
    match (&planned.linear, &planned.parts[0].source) {
        (Some(linear), _) => ambiguity(&linear.nsst.automaton, &linear.nsst.alphabet),
        (None, Source::Rules(recogniser)) if planned.stage.outline.mode == Mode::Extract => {
            recogniser.ambiguity().clone()
        }
        (None, _) => Ambiguity::AtMostOne,
    }
}

/// Why the results of a body, or of one that it calls, can be longer than any constant times the document.
fn superlinear(body: &Body) -> Option<String> {
    let (mut pending, mut seen) = (vec![body], BTreeSet::new());
    while let Some(body) = pending.pop() {
        pending.extend(body.callees().into_iter().filter(|callee| seen.insert(&callee.name)));
        let reason = body.rules().iter().find_map(|rule| match &rule.transformation {
            Transformation::Dsst(_) => None,
            Transformation::Loops(loops) => Some(nesting(&loops.statements))
                .filter(|&depth| depth > 1)
                .map(|depth| format!("loops nest {depth} deep")),
            Transformation::Template(items) => {
                growth::superlinear(items, &Scope::new(&rule.variables)).map(|found| found.reason)
            }
        });
        if reason.is_some() {
            return reason;
        }
    }
    None
}

fn nesting(statements: &[Statement]) -> usize {
    let depths = statements.iter().map(|statement| match statement {
        Statement::For { body, .. } => 1 + nesting(body),
        Statement::If { then, otherwise, .. } => nesting(then).max(nesting(otherwise)),
        Statement::Set(..) | Statement::WriteText(_) | Statement::WritePosition(_) => 0,
    });
    depths.max().unwrap_or(0)
}
