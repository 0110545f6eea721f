//! The backtracking matcher: what it does when its fuel runs out, and that its work is linear, by counting steps.

use etc_compiler::internal::{Arena, Optimisations, Options, Plan};
use etc_oracle::naive;
use etc_oracle::random::Random;
use etc_runtime::v3 as rt;

use crate::support::{AUTOMATA, Trickle, arranged, plan, results, seeds, try_plan, try_plan_with, tuples, work};

/// Going back costs at least four units of fuel, so these stop an attempt at each of its first failures in turn.
pub const LITTLE_FUEL: [u32; 8] = [0, 1, 5, 9, 14, 20, 30, 60];

pub fn with_fuel<'t>(arena: &'t Arena, source: &str, fuel: u32) -> Option<Plan<'t>> {
    try_plan_with(arena, source, &Options { fuel: Some(fuel), ..Options::default() }).ok()
}

#[test]
fn any_amount_of_fuel_gives_the_results_of_the_naive_evaluator() {
    let mut with_results = 0;
    for seed in seeds(150) {
        let (mut random, arena) = (Random::new(!seed), Arena::new());
        let program = random.program();
        let (source, fuel) = (program.source(), LITTLE_FUEL[seed as usize % LITTLE_FUEL.len()]);
        let Some(plan) = with_fuel(&arena, &source, fuel) else { continue };
        for text in Vec::from_iter((0..10).map(|_| random.document(&program))) {
            let Some(wanted) = naive::results(&program, &text) else { continue };
            let context = format!("seed {seed}, on {text:?}:\n{source}");
            with_results += usize::from(!wanted.is_empty() && work(&plan, &text).backtracking_steps > 0);
            assert_eq!(arranged(&program, results(&plan, &text)), arranged(&program, wanted), "{context}");
            if let Some(wanted) = naive::tuples(&program, &text) {
                assert_eq!(arranged(&program, tuples(&plan, &text)), arranged(&program, wanted), "{context}");
            }
        }
    }
    assert!(with_results > 200, "only {with_results} documents with results needed steps back");
}

/// The text is `unit` many times and then `end`, in one line and in many short ones.
fn assert_linear(regex: &str, unit: &str, end: &str) {
    let arena = Arena::new();
    for (prefilters, runs_in_loops) in [(true, true), (false, true), (false, false)] {
        let optimisations = Optimisations { prefilters, runs_in_loops, ..Optimisations::default() };
        let options = Options { optimisations, ..Options::default() };
        let plan = try_plan_with(&arena, &format!("each line; find r#\"{regex}\"#;"), &options).ok().unwrap();
        let line = |units: usize| unit.repeat(units) + end + "\n";
        let steps_per_byte = |text: String| work(&plan, &text).backtracking_steps as f64 / text.len() as f64;
        let [short, long, many] = [line(1_000), line(16_000), line(25).repeat(400)].map(steps_per_byte);
        // A prefilter can turn the text away before any attempt, and a run that gives nothing back counts no step.
        assert!(prefilters || runs_in_loops || short > 0.0, "{regex}: no step was counted");
        assert!(long <= 1.2 * short, "{regex}: {short} steps a byte, and {long} on 16 times the text");
        assert!(long.max(many) < 200.0, "{regex}: {long} steps a byte in one line, and {many} in many");
    }
}

#[test]
fn patterns_that_make_backtracking_explode_stay_linear() {
    assert_linear("^(a+)+b", "a", "cb");
    assert_linear("^(a|aa)+$", "a", "b");
    assert_linear(r"\w+\s*=\d", "a", " =x");
    assert_linear("a(.*z)?", "a", "");
    assert_linear(r"^(.*?) (.*?) (.*?) (.*?) (.*?) (.*?) (.*?) (.*?) (.*?) (.*?)\d$", "a1 ", "b");
    assert_linear(r"(\s*,\s*)*\s+$", " , ", "b");
}

#[test]
fn look_around_and_atomic_groups_stay_linear() {
    assert_linear("a(?=.*z)", "a", "");
    assert_linear("a(?=.*z)", "a", "z");
    assert_linear("(?<=a.*)b", "b", "");
    assert_linear("(?>(a|aa)+)+b", "a", "cb");
    assert_linear("(?<!z.*)a(?!.*y.*x)", "ay", "");
}

etc_macros::et_program! {
    program string {
        find r#""([^"\\]|\\.)*""#;
    }

    program rounds {
        find r"^(?:a|ab)*c";
    }
}

#[test]
fn a_match_of_50_megabytes_needs_no_call_stack() {
    let string = format!("\"{}\"", ("a".repeat(98) + "\\\"").repeat(500_000));
    let rounds = "ab".repeat(500_000) + "c";
    let lengths = move || {
        [
            string::matches(&string).map(|span| span.len()).sum::<usize>(),
            rounds::matches(&rounds).map(|span| span.len()).sum(),
        ]
    };
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    assert_eq!(small_stack.spawn(lengths).unwrap().join().unwrap(), [50_000_002, 1_000_001]);
}

/// A line that is too long to hold goes to the automaton, in the middle of the line or at its start.
#[test]
fn a_stream_hands_a_long_line_to_the_automaton_and_takes_the_next_one_back() {
    let long = |middle: &str| format!("k=1 é=2 k={middle};k=3\n");
    let text =
        ["a=b\n".to_string(), long(&"v ".repeat(200_000)), "c=d;\r\n".into(), long(&"é".repeat(200_000))].concat();
    for source in [
        r#"each line; find k{r"\b\w+"} "=" r"[^;]*" r";|$"; emit k;"#,
        r#"find k{r"\b\w+"} "=" r"[^;\n]*" r"(?m);|$"; emit k;"#,
        r#"each line; replace r"\B|\b" k{r"\w"} "=" r"[^;=]*" ";" => k;"#,
        r#"each line; extract k{r"\w"} "=" r"[^;]*" (";" rest{..})?; emit k rest;"#,
    ] {
        let arena = Arena::new();
        let [usual, automaton] = [u32::MAX, AUTOMATA].map(|optimisations| {
            let (plan, mut output) = (try_plan(&arena, source, optimisations).unwrap(), Vec::new());
            let limit = if source.contains("replace") { 2_000_000 } else { 300_000 };
            rt::stream(&plan.stages(), Some(limit), Trickle::new(&text, 9_000, 0), &mut output).expect(source);
            output
        });
        assert!(usual == automaton && usual.len() > 8, "{source}");
    }
}

#[test]
fn a_note_does_not_depend_on_where_reads_end() {
    let arena = Arena::new();
    for source in [
        r#"each line; extract .. "needle" x{r"[0-9]+"} ..;"#,
        r#"each line; extract r"[a-z ]*" "needle" x{r"[0-9]+"};"#,
        r#"each line; match r"[a-z ]*" "needle" x{r"[0-9]+"};"#,
    ] {
        let plan = plan(&arena, source);
        let note = |length: usize, most: usize| {
            let text = "hay ".repeat(length) + "nee\n";
            let summary = rt::stream(&plan.stages(), None, Trickle::new(&text, most, 0), std::io::sink()).unwrap();
            summary.first_miss().unwrap().to_string().split_once(": ").unwrap().1.to_string()
        };
        let wanted = note(2, 100);
        for (length, most) in [(2, 1), (2_000, 7), (100_000, 5_000), (100_000, 1 << 20)] {
            assert_eq!(note(length, most), wanted, "{source}");
        }
    }
}
