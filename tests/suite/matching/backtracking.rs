//! The backtracking matcher: what it does when its fuel runs out, and that its work is linear, by counting steps.

use etc_compiler::internal::{Arena, Optimisations, Options, Plan};
use etc_oracle::random::Random;
use etc_oracle::{arounds, naive, regexes};
use etc_runtime::v4 as rt;

use crate::generated::{AROUNDS, WITHOUT_FUEL};
use crate::support::{
    ALL, AUTOMATA, Trickle, arranged, plan, random_plan, results, seeds, try_plan, try_plan_with, tuples, work,
};

/// Going back costs at least 16 units of fuel, so these stop an attempt at each of its first failures in turn.
pub const LITTLE_FUEL: [u32; 8] = [0, 1, 17, 34, 52, 72, 110, 200];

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
        let options = Options { fuel: Some(fuel), cache: (seed % 3 == 0).then_some(600), ..Options::default() };
        let Ok(plan) = try_plan_with(&arena, &source, &options) else { continue };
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
        let [short, long, many] =
            [line(1_000), line(16_000 / unit.len().div_ceil(3)), line(25).repeat(400)].map(steps_per_byte);
        // A prefilter can turn the text away before any attempt, and a run that gives nothing back counts no step.
        assert!(prefilters || runs_in_loops || short > 0.0, "{regex}: no step was counted");
        assert!(long <= 1.2 * short, "{regex}: {short} steps a byte, and {long} on many times the text");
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

#[test]
fn a_look_behind_without_a_bound_stays_linear() {
    assert_linear("(?<!#.*)TODO", "TODO abc ", "");
    assert_linear(r"(?<!<[^>]*)\bfoo\b", "foo bar ", "");
    assert_linear(r"(?<=^(?:\w+ )*)\w", "ab ", "");
}

/// Texts that repeat a short unit are those on which backtracking goes over the same ground most often.
fn assert_grows_linearly(regex: &str, units: [String; 4], steps: impl Fn(&str) -> u64) -> u64 {
    let mut counted = 0;
    for unit in units.iter().flat_map(|unit| [1, 2, 5].map(|length| String::from_iter(unit.chars().take(length)))) {
        let [short, long] = [400, 3_200].map(|length| steps(&unit.repeat(length / unit.len().max(1))));
        // Work that is quadratic would grow 64 times. The fuel is a fixed amount that one text may use and the other not.
        assert!(
            long <= 16 * short + 64 * 3_200,
            "{regex} on {unit:?}: {short} steps, and {long} on eight times the text"
        );
        counted += long;
    }
    counted
}

#[test]
fn random_patterns_with_look_around_stay_linear() {
    let mut counted = 0;
    for seed in seeds(100) {
        let (arena, mut random) = (Arena::new(), arounds::Regex::new(seed));
        // The generator keeps to what PCRE2 takes, which has no look-behind without a bound.
        let regex = if seed % 2 == 0 {
            random.text.replace("(?<=", "(?<=b.*").replace("(?<!", "(?<!c[^c]*")
        } else {
            random.text.clone()
        };
        let Some(plan) = random_plan(&arena, &format!("find r\"{regex}\";"), ALL) else { continue };
        let units = std::array::from_fn(|_| random.haystack());
        counted += assert_grows_linearly(&regex, units, |text| work(&plan, text).backtracking_steps);
    }
    for code in AROUNDS {
        let mut random = arounds::Regex::new(code.key);
        let units = std::array::from_fn(|_| random.haystack());
        counted += assert_grows_linearly(&random.text, units, |text| (code.work)(text).backtracking_steps);
    }
    assert!(counted > 1_000_000, "only {counted} steps were counted");
}

#[test]
fn code_that_is_proved_to_need_no_fuel_stays_linear() {
    let mut counted = 0;
    for code in WITHOUT_FUEL {
        let mut random = regexes::Regex::new(code.key);
        let units = std::array::from_fn(|_| random.haystack());
        counted += assert_grows_linearly(&random.text, units, |text| (code.work)(text).backtracking_steps);
    }
    assert!(WITHOUT_FUEL.len() > 20 && counted > 100_000, "only {counted} steps were counted");
}

#[test]
fn a_look_ahead_needs_no_more_memory_from_a_pipe_than_from_a_file() {
    let (arena, text) = (Arena::new(), "a".repeat(120_000) + "z\n");
    let plan = plan(&arena, r#"each line; find r"a(?=.*z)";"#);
    for most in [4_096, 1 << 20] {
        let mut output = Vec::new();
        rt::stream(&plan.stages(), Some(512 << 10), Trickle::new(&text, most, 0), &mut output).unwrap();
        assert!(output == "a\n".repeat(120_000).as_bytes());
    }
}

#[test]
fn a_miss_that_costs_too_much_to_explain_is_only_counted() {
    let rules = String::from_iter((0..40).map(|rule| format!("match .. \"event{rule} \" ..;")));
    let arena = Arena::new();
    let plan = plan(&arena, &format!("each line; {rules}"));
    let note = |text: String| {
        let summary = rt::stream(&plan.stages(), None, text.as_bytes(), std::io::sink()).unwrap();
        summary.first_miss().unwrap().to_string()
    };
    assert!(note("no event\n".into()).starts_with("line 1, column 9: expected"));
    assert_eq!(note("no event ".repeat(20_000)), "line 1");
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
        let [usual, automaton] = [ALL, AUTOMATA].map(|optimisations| {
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
