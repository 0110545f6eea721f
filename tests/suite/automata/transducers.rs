//! Transducers apply what is certain at once, and write what is certain: with no choice and no ECSA, or with the ECSA for
//! the steps that are in doubt.

use std::io;

use etc_compiler::internal::{Arena, Plan, Runtime, modules};
use etc_oracle::naive;
use etc_oracle::program::Program;
use etc_oracle::random::Random;
use etc_runtime::internal::{Halt, Request};
use etc_runtime::v4::{self as rt, Chain, Output};

use crate::generated::TRANSDUCERS;
use crate::support::{
    ALL, AUTOMATA, SIMULATED, Trickle, arranged, plan, printed, random_plan, results, seeds, try_plan,
};

/// Documents, each with its results.
fn documents(random: &mut Random, program: &Program) -> Vec<(String, Vec<String>)> {
    let text = |round: usize| -> String {
        (0..round % 6)
            .map(|_| if round < 8 { random.document(program) } else { random.long_document(program) })
            .collect()
    };
    let with_results = |text: String| naive::results(program, &text).map(|all| (text, arranged(program, all)));
    (0..10).map(text).filter_map(with_results).collect()
}

/// Gives a chain one character at a time, lets it drop text at every chance, and stops it after every write. Gives the
/// output, and how much of that came before the input ended.
fn most_eagerly(plan: &Plan<'_>, text: &str) -> (String, usize) {
    let (stages, mut out, mut output) = (plan.stages(), Output::with_limit(usize::MAX), String::new());
    let mut chain = Chain::new(&stages, usize::MAX);
    let mut request = Request { wanted: u64::MAX, pause: 1, terminator: Some('\n'), ..Request::ONE };
    chain.first().is_eager = true;
    let (mut characters, mut early) = (text.chars(), 0);
    loop {
        let halt = chain.pull(&mut out, &mut request);
        output += out.as_str();
        out.clear();
        match halt {
            Halt::Satisfied => {}
            Halt::NeedsInput => match characters.next() {
                Some(character) => chain.input().push_char(character),
                None => {
                    early = output.len();
                    chain.end_input();
                }
            },
            _ => return (output, early),
        }
    }
}

#[test]
fn transducers_agree_with_the_naive_evaluator() {
    let [mut with_several, mut with_early_output, mut with_early_guesses] = [0; 3];
    for seed in seeds(300) {
        let mut random = Random::new(seed);
        let program = random.transducer_program();
        let (source, documents) = (program.source(), documents(&mut random, &program));
        for optimisations in [ALL, AUTOMATA, SIMULATED] {
            let arena = Arena::new();
            let Some(plan) = random_plan(&arena, &source, optimisations) else { continue };
            let report = plan.report().text;
            for (text, wanted) in &documents {
                let context = format!("seed {seed}, {optimisations:?}, on {text:?}:\n{source}");
                let (got, (eager, early)) = (results(&plan, text), most_eagerly(&plan, text));
                let mut streamed = Vec::new();
                rt::stream(&plan.stages(), None, Trickle::new(text, 1, seed), &mut streamed).unwrap();
                assert_eq!(eager, printed(&program, &got), "{context}");
                assert_eq!(String::from_utf8(streamed).unwrap(), eager, "{context}");
                assert_eq!(arranged(&program, got), *wanted, "{context}");
                let is_early = early > 0 && wanted.len() == 1 && report.contains("writes the start");
                with_several += usize::from(wanted.len() > 1 && !source.contains("each"));
                with_early_output += usize::from(is_early);
                with_early_guesses += usize::from(is_early && optimisations == ALL && !report.contains("one run"));
            }
        }
    }
    assert!(with_several > 300 && with_early_output > 300 && with_early_guesses > 20, "the programs are too tame");
}

#[test]
fn generated_transducers_agree_with_the_naive_evaluator() {
    assert!(TRANSDUCERS.len() > 30);
    for code in TRANSDUCERS {
        let mut random = Random::new(code.key);
        let program = random.transducer_program();
        for (text, wanted) in documents(&mut random, &program) {
            let context = format!("seed {}, on {text:?}:\n{}", code.key, program.source());
            let (got, mut streamed) = ((code.run)(&text), Vec::new());
            (code.stream)(&mut Trickle::new(&text, 1, code.key), &mut streamed).unwrap();
            assert_eq!(String::from_utf8(streamed).unwrap(), printed(&program, &got), "{context}");
            assert_eq!(arranged(&program, got), wanted, "{context}");
            assert_eq!((code.count)(&text), Some(wanted.len() as u128), "{context}");
        }
    }
}

#[test]
fn the_random_transducers_have_every_kind_of_loop_and_register() {
    let code = |seed: u64| {
        let arena = Arena::new();
        let plan = random_plan(&arena, &Random::new(seed).transducer_program().source(), ALL);
        plan.map_or(String::new(), |plan| modules(&[plan], &Runtime::default()).to_string().replace(' ', ""))
    };
    let all: Vec<String> = (0..300).map(code).collect();
    for part in [
        ".add_view(",
        "::swap(",
        "add_translated(End::Front",
        "add_translated(End::Back",
        "&mutrow",
        "Symbol::Translate(",
    ] {
        let count = all.iter().filter(|code| code.contains(part)).count();
        assert!(count >= 3, "only {count} programs have {part}");
    }
}

/// Registers fill many chunks here, which is more than the naive evaluator can take.
#[test]
fn long_registers_hold_what_plain_code_gives() {
    let lines = Vec::from_iter((0..40_000).map(|number| format!("{} Zeile é→{number}\n", "x".repeat(number % 50))));
    let text = lines.concat();
    let reversed = |text: &str| String::from_iter(text.chars().rev());
    let (even, odd): (Vec<&str>, Vec<&str>) = lines.iter().map(String::as_str).partition(|line| line.ends_with("0\n"));
    for (source, wanted) in [
        (include_str!("../../../benches/workloads/last_line_first.et"), lines.iter().rev().cloned().collect()),
        (
            include_str!("../../../benches/workloads/mirrored_lines.et"),
            text.lines().map(|line| reversed(line) + "\n").collect(),
        ),
        ("nsst { registers X; start s; state s { any => s { X = char X; } accept X; } }", reversed(&text)),
        (
            r#"extract (even{r".*0\n"} | r".*[^0\n]\n")*; dsst { registers Even, Odd; start odd;
            state odd { open(even) => even; any => odd { Odd += char; } accept Even Odd; }
            state even { close(even) => odd; any => even { Even = char Even; } } }"#,
            reversed(&even.concat()) + &odd.concat(),
        ),
    ] {
        for optimisations in [ALL, AUTOMATA] {
            let (arena, mut streamed) = (Arena::new(), Vec::new());
            let plan = try_plan(&arena, source, optimisations).unwrap();
            rt::stream(&plan.stages(), None, Trickle::new(&text, 70_000, 0), &mut streamed).unwrap();
            assert!(streamed == format!("{wanted}\n").as_bytes() && results(&plan, &text) == [&*wanted], "{source}");
        }
    }
}

#[test]
fn joining_registers_is_linear_at_either_end() {
    for update in
        ["X = char X;", "X = Y X;", "X = X Y;", "Y = X Y; X = \"\";", "Y = Y X; X = char;", "X = Y; Y = char X;"]
    {
        let source = format!(
            "nsst {{ registers X, Y; start s; state s {{ ';' => s {{ {update} }} r\"[^;]\" => s {{ Y += char; }} accept X Y; }} }}"
        );
        for optimisations in [ALL, AUTOMATA] {
            let arena = Arena::new();
            let plan = try_plan(&arena, &source, optimisations).unwrap();
            for rounds in [1_000, 30_000] {
                let (stages, text) = (plan.stages(), ("é".repeat(40) + ";").repeat(rounds));
                let mut chain = Chain::over(&stages, &text);
                assert_eq!(chain.pull(&mut Output::with_limit(usize::MAX), &mut { Request::ONE }), Halt::Satisfied);
                let moved = chain.work().moved_bytes as usize;
                assert!(
                    text.len() / 4 < moved && moved <= 4 * text.len(),
                    "{update}: {moved} for {} bytes",
                    text.len()
                );
            }
        }
    }
}

#[test]
fn a_result_that_is_written_early_needs_little_memory() {
    let text = "GET /a?b=c HTTP key=value\n".repeat(100_000);
    for source in [
        include_str!("../../../benches/workloads/rot13.et"),
        include_str!("../../../benches/workloads/without_queries.et"),
        include_str!("../../../benches/workloads/marked_keys.et"),
    ] {
        for optimisations in [ALL, AUTOMATA] {
            let (arena, mut output) = (Arena::new(), Vec::new());
            let plan = try_plan(&arena, source, optimisations).unwrap();
            assert!(plan.report().text.contains("writes the start of the result"), "{source}");
            rt::stream(&plan.stages(), Some(400_000), text.as_bytes(), &mut output).expect(source);
            assert!(output.trim_ascii_end() == results(&plan, &text)[0].trim_end().as_bytes(), "{source}");
        }
    }
}

#[test]
fn nothing_is_written_early_while_the_input_can_still_fail() {
    let arena = Arena::new();
    let source = r#"nsst { registers X; start head; state head { '\n' => body; 'a' => head { X += char; } }
        state body { any => body { X += char; } accept X; } }"#;
    for optimisations in [ALL, AUTOMATA] {
        let plan = try_plan(&arena, source, optimisations).unwrap();
        assert_eq!(most_eagerly(&plan, "aaab"), (String::new(), 0));
        assert_eq!(most_eagerly(&plan, "aa\nbc"), ("aabc\n".to_string(), 4));
    }
    let report = plan(&arena, include_str!("../../../benches/workloads/last_line_first.et")).report().text;
    assert!(report.contains("holds each result until it is whole"), "{report}");
}

#[test]
fn registers_and_the_pieces_of_a_result_count_against_the_memory_limit() {
    let (arena, text) = (Arena::new(), "ab".repeat(300_000));
    let long_text = "-".repeat(2_000);
    for source in [
        "nsst { registers X; start s; state s { any => s { X = char X; } accept X; } }",
        &format!("nsst {{ registers X; start s; state s {{ any => s {{ X = {long_text:?} X; }} accept X; }} }}"),
        // The runs part at the start and never meet, so nothing becomes certain.
        r#"nsst { registers X; start s; start t; state s { any => s { X = "<<<<" char X ">>>>"; } accept X; }
        state t { any => t; accept X; } }"#,
    ] {
        for optimisations in [ALL, AUTOMATA] {
            let plan = try_plan(&arena, source, optimisations).unwrap();
            let error = rt::stream(&plan.stages(), Some(500_000), text.as_bytes(), io::sink()).unwrap_err();
            assert_eq!(error.kind(), io::ErrorKind::OutOfMemory, "{source}");
        }
    }
}

#[test]
fn a_table_can_end_in_a_state_that_has_another_table() {
    let source = r#"extract ..; dsst { registers A, B; start s;
        state s { r"[a-z]" => s { A = char A; } _ => t { A = "x" A; } accept A B; }
        state t { r"[ab]" => t { B = "x" B; } r"[a-z]" => s { A = "x" A; } _ => t { B = char B; } accept A B; } }"#;
    assert_eq!(results(&try_plan(&Arena::new(), source, ALL).unwrap(), "aa\nb-"), ["xaa-x"]);
}

#[test]
fn dropping_the_middle_of_a_line_makes_no_crlf() {
    let source = "each line; extract ..; dsst { registers A; start s; state s { any => s { A += char; } accept A; } }";
    let arena = Arena::new();
    let plan = try_plan(&arena, source, ALL).unwrap();
    for text in (1..200).map(|length| format!("\r{}\nb\n", "a".repeat(length))) {
        assert_eq!(most_eagerly(&plan, &text).0, text);
    }
}
