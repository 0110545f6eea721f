//! What `etc debug` reports, against a plain run.

use std::io;

use etc_compiler::internal::{Arena, Debugger, FilterOptions, Sources, printable};
use etc_oracle::naive;
use etc_oracle::program::{Form, Kind};
use etc_oracle::random::Random;
use regex::Regex;

use crate::support::{ALL, Trickle, random_plan, results, seeds};

#[test]
fn the_report_has_the_counts_and_results_of_a_run() {
    let title = Regex::new(r"(?m)^(miss|rule): \D*(\d+)").unwrap();
    let (mut missed, mut shown) = (0, 0);
    for seed in seeds(600) {
        let mut random = Random::new(seed);
        let program = if seed % 3 == 0 { random.rules_program() } else { random.program() };
        let (source, arena) = (program.source(), Arena::new());
        let source = if seed % 2 == 0 && !program.0.iter().any(|body| body.replaces()) && !source.contains("replace") {
            source.replace("skip ", "reject ")
        } else {
            source
        };
        let text = random.document(&program);
        let (Some(plan), Some(_)) = (random_plan(&arena, &source, ALL), naive::results(&program, &text)) else {
            continue;
        };
        let (options, debugger) = (FilterOptions { null: true, ..Default::default() }, Debugger::new(&arena, &plan));
        let [plain, _] = [plan.stages(), debugger.stages()].map(|stages| {
            options.worker(&stages).run(&mut Trickle::new(&text, 4, seed), &mut io::sink(), None).unwrap()
        });
        let (report, all) = (debugger.report(&[], &Sources::of_text(&source), false), results(&plan, &text));
        let counts = |kind: &str| {
            Vec::from_iter(
                title.captures_iter(&report).filter(|it| &it[1] == kind).map(|it| it[2].parse::<u64>().unwrap()),
            )
        };
        let context = format!("seed {seed}\n{source}\n{text:?}\n{report}");
        assert_eq!(counts("miss").iter().sum::<u64>(), plain.tally.misses, "{context}");
        missed += plain.tally.misses;
        let [body] = &program.0[..] else { continue };
        let taken = match &body.form {
            Form::Rules(_, rules) => {
                rules.iter().zip(counts("rule")).filter(|pair| !pair.0.is_skip()).map(|pair| pair.1).sum()
            }
            Form::Nsst(_) => counts("rule")[0],
        };
        match body.form {
            Form::Rules(Kind::Replace, _) => assert_eq!(taken, plain.tally.replacements, "{context}"),
            Form::Rules(Kind::Find | Kind::Match, _) if plan.has_rows()[0] => {}
            Form::Rules(Kind::Find | Kind::Match, _) => assert_eq!(taken, all.len() as u64, "{context}"),
            _ => assert_eq!(taken, plain.tally.documents - plain.tally.misses, "{context}"),
        }
        for result in report.lines().filter_map(|line| line.split_once("= result: ")).filter(|_| !body.replaces()) {
            assert!(all.iter().any(|one| printable(one).starts_with(result.1.trim_end_matches('…'))), "{context}");
            shown += 1;
        }
    }
    assert!(missed > 150 && shown > 150, "{missed} misses and {shown} results");
}
