//! Searches look at 64 bytes at a time, so they need longer documents than the naive evaluator can take.

use std::collections::BTreeSet;

use etc_compiler::internal::{Arena, Limits, Optimisations, Options, Plan, Runtime, library};
use etc_oracle::scripts::Words;
use etc_oracle::searches::Searchable;
use etc_runtime::v4::{self as rt, Probes, Transitions};

use crate::generated::{SEARCHES, WORDS};
use crate::support::{
    ALL, AUTOMATA, SIMULATED, Trickle, WITHOUT_SEARCHES, count, plan, results, seeds, tables, try_plan, try_plan_with,
    try_plan_within, work,
};

fn sorted_results(plan: &Plan<'_>, text: &str) -> Vec<String> {
    let mut all = results(plan, text);
    all.sort();
    all
}

fn matches<'a>(peer: &regex::Regex, text: &'a str, each_line: bool) -> Vec<&'a str> {
    let documents = if each_line { text.lines().collect() } else { vec![text] };
    documents.into_iter().flat_map(|document| peer.find_iter(document)).map(|found| found.as_str()).collect()
}

fn printed(results: &[&str]) -> Vec<u8> {
    results.iter().flat_map(|result| result.bytes().chain([b'\n'])).collect()
}

/// The parts of a simulation's prefilter, in words.
fn kinds(plan: &Plan<'_>) -> Vec<String> {
    let Transitions::Simulation(rt::Simulation { prefilter: Some(prefilter), .. }) = tables(plan).engine else {
        return Vec::new();
    };
    let name = |probes: Probes| format!("{probes:?}").split('(').next().unwrap().to_string();
    let inner = prefilter.inner.map(|inner| {
        let (is_bounded, has_lead) = (inner.farthest < u32::MAX, inner.lead.is_some());
        [format!("inner {}", name(inner.probes)), format!("bounded {is_bounded}, lead {has_lead}")]
    });
    let both = prefilter.start.and(prefilter.inner).map(|_| "both".to_string());
    prefilter.start.map(name).into_iter().chain(inner.into_iter().flatten()).chain(both).collect()
}

#[test]
fn prefilters_pass_over_no_match_of_regex() {
    let mut seen = BTreeSet::new();
    for seed in seeds(110) {
        let (arena, mut random, each_line) = (Arena::new(), Searchable::new(seed), seed % 3 == 0);
        let (source, peer) = (random.source(each_line), regex::Regex::new(&random.regex).unwrap());
        let plans = [ALL, SIMULATED, AUTOMATA].map(|optimisations| try_plan(&arena, &source, optimisations).unwrap());
        seen.extend(kinds(&plans[1]));
        for text in (0..6).map(|_| random.haystack()) {
            let wanted = matches(&peer, &text, each_line);
            for plan in &plans {
                assert_eq!(results(plan, &text), wanted, "seed {seed}: {source} on {text:?}");
                let mut streamed = Vec::new();
                rt::stream(&plan.stages(), None, Trickle::new(&text, 300, seed), &mut streamed).unwrap();
                assert_eq!(streamed, printed(&wanted), "seed {seed}: {source} on {text:?}");
            }
        }
    }
    // A search for a run is so rare that only more seeds bring one.
    seen.retain(|kind| !kind.ends_with("Run"));
    assert_eq!(seen.len(), 11, "some kinds of prefilter are not among {seen:?}");
}

#[test]
fn prefilters_in_generated_code_pass_over_no_match_of_regex() {
    assert!(SEARCHES.len() > 15);
    for code in SEARCHES {
        let mut random = Searchable::new(code.key);
        let peer = regex::Regex::new(&random.regex).unwrap();
        for text in (0..20).map(|_| random.haystack()) {
            assert_eq!((code.run)(&text), matches(&peer, &text, code.key % 3 == 0), "seed {} on {text:?}", code.key);
        }
    }
}

#[test]
fn searches_past_ascii_end_where_the_words_of_regex_do() {
    let (mut with_search, mut found) = (0, 0);
    for code in WORDS {
        let (arena, mut random) = (Arena::new(), Words::new(code.key));
        let peer = regex::Regex::new(&random.regex).unwrap();
        for text in (0..60).map(|_| random.haystack()) {
            let wanted = matches(&peer, &text, false);
            assert_eq!((code.run)(&text), wanted, "seed {}: {peer} on {text:?}", code.key);
            found += wanted.len();
        }
        let plan = try_plan(&arena, &random.source(), AUTOMATA).unwrap();
        with_search += usize::from(library(&[plan], &Runtime::default()).contains("within(128, 191)"));
    }
    assert!(with_search >= 8 && found > 1_000, "{with_search} programs with such a search, {found} matches");
}

#[test]
fn prefilters_change_no_result_of_extract() {
    let mut with_results = 0;
    for seed in seeds(60) {
        let (arena, mut random) = (Arena::new(), Searchable::new(seed));
        let (mode, before) = (["each line;", ""][seed as usize % 2], ["", "", r#""Q" .."#][seed as usize % 3]);
        let source = format!("{mode} extract .. {before} x{{r\"{}\"}} ..; emit x;", random.regex);
        // Some of these need exponentially many states, and reaching the usual limit takes seconds.
        let limits = Limits::default().with_states(10_000);
        let Ok(plain) = try_plan_within(&arena, &source, WITHOUT_SEARCHES, limits) else { continue };
        let plans = [ALL, SIMULATED, AUTOMATA].map(|optimisations| try_plan(&arena, &source, optimisations).unwrap());
        for text in (0..4).map(|_| random.haystack()) {
            let wanted = count(&plain, &text);
            for plan in &plans {
                assert_eq!(count(plan, &text), wanted, "seed {seed}: {source} on {text:?}");
            }
            with_results += usize::from(wanted > Some(0));
        }
    }
    assert!(with_results > 60);
}

#[test]
fn searches_change_no_result() {
    let mut random = fastrand::Rng::with_seed(0);
    for source in [
        r#"each line; find r"^" body{r".*?"} " {" place{r"[^}]*"} r"\}$";"#,
        r#"find "{*" text{..} "*}";"#,
        r#"each line; extract x{..} (" " | " }" y{..});"#,
        r#"extract .. "*é" x{r"[^ ]*"} " {" ..;"#,
        r#"replace r"\b" x{r"é+a"} r"\b" => x x;"#,
    ] {
        let arena = Arena::new();
        let plans = [WITHOUT_SEARCHES, ALL, AUTOMATA, SIMULATED]
            .map(|optimisations| try_plan(&arena, source, optimisations).unwrap());
        let pieces = ["a", "aaaaaaaaaaaa", "é", " ", " ", " {", "{*", "*", "*}", "}\n", " \r\n", "→→→"];
        for _ in 0..60 {
            let text: String = (0..random.usize(..150)).filter_map(|_| random.choice(pieces)).collect();
            let [plain, others @ ..] = plans.each_ref().map(|plan| sorted_results(plan, &text));
            assert!(others.iter().all(|other| *other == plain), "{source} on {text:?}");
        }
    }
}

#[test]
fn a_search_for_words_passes_over_no_word_of_a_list() {
    let letters = Vec::from_iter("aeinorstkSKE1é\u{17F}я ".chars());
    let (mut sieves, mut found) = (0, 0);
    for seed in seeds(16) {
        let (arena, mut random) = (Arena::new(), fastrand::Rng::with_seed(seed));
        let mut word = |least: usize| {
            String::from_iter((0..random.usize(least..8)).map(|_| letters[random.usize(..letters.len())]))
        };
        let words = Vec::from_iter((0..60 + 40 * (seed % 8)).map(|_| word(3 + seed as usize % 2)));
        let regex = format!("{}(?:{})", ["", "(?i)", r"\w?", r"\b"][seed as usize / 2 % 4], words.join("|"));
        let (plan, peer) = (plan(&arena, &format!("find r\"{regex}\";")), regex::Regex::new(&regex).unwrap());
        for length in [1, 2, 10, 100] {
            let text = String::from_iter(words.iter().take(length).map(|known| word(0) + known));
            let wanted = matches(&peer, &text, false);
            assert_eq!(results(&plan, &text), wanted, "seed {seed}, on {text:?}");
            found += wanted.len();
        }
        sieves += usize::from(library(&[plan], &Runtime::default()).contains("Words::of"));
    }
    assert!(sieves >= 8 && found > 500, "{sieves} sieves, {found} matches");
}

#[test]
fn hundreds_of_words_make_a_scanner() {
    let mut random = fastrand::Rng::with_seed(0);
    let words: Vec<String> = (0..300).map(|_| (0..6).map(|_| random.lowercase()).collect()).collect();
    let arena = Arena::new();
    let plan = try_plan(&arena, &format!("find r\"{}\";", words.join("|")), AUTOMATA).unwrap();
    assert!(matches!(tables(&plan).engine, Transitions::Scanner(_)));
    assert_eq!(results(&plan, &words.join(" ")), words);
}

#[test]
fn the_note_on_a_line_says_how_far_the_pattern_got() {
    let source = r#"each line; extract .. "user=" .. "ERROR" ..;"#;
    for (optimisations, matching) in [(ALL, 0), (ALL, 3), (SIMULATED, 3), (ALL, 3_000)] {
        let arena = Arena::new();
        let text = "12:00 user=al ERROR\n".repeat(matching) + &"12:00 user=bob logged in\n".repeat(3_000);
        let plan = try_plan(&arena, source, optimisations).unwrap();
        let summary = rt::stream(&plan.stages(), None, text.as_bytes(), std::io::sink()).unwrap();
        let wanted = format!("line {}, column 25: expected 'E', found the end of the line", matching + 1);
        assert_eq!((summary.first_miss().unwrap().to_string(), summary.unmatched_lines()), (wanted, 3_000));
    }
}

/// Regexes in the manner of those for host names: loops whose rounds have a rare byte, and runs that end in a subclass.
#[test]
fn loops_of_labels_match_as_in_regex() {
    let mut found = 0;
    for seed in seeds(150) {
        let (arena, mut dice) = (Arena::new(), fastrand::Rng::with_seed(seed));
        let parts: [&[&str]; 9] = [
            &["", "", r"\b", "(?m:^)", "a?"],
            &["(?:[a-zя](?:", "(?:(?:", "(?:[0-9]?(?:-|"],
            &["[a-zя-]", "[a-zя-]", r"\w", "[^ ]"],
            &["*", "*?", "+", "{0,2}", "{1,3}?", "{2}"],
            &["[a-zя]", "[a-zя]", "a", "[a1]"],
            &[")?", ")?", ")", ")+"],
            &[r"\.", r"\.", "@", "-", "[.b]"],
            &[")+", ")+?", "){2}", "){1,3}", ")*"],
            &["[a-z]{2,6}", r"\w+", "", r"\b"],
        ];
        let peer = regex::Regex::new(&parts.map(|options| *dice.choice(options).unwrap()).concat()).unwrap();
        let plan = plan(&arena, &format!("find r\"{peer}\";"));
        for length in [5, 20, 60, 400] {
            let pieces = ["a", "ab", "я", "bb", "1", "-", ".", ".", "@", " ", "\n"];
            let text: String = (0..length).filter_map(|_| dice.choice(pieces)).collect();
            let wanted = matches(&peer, &text, false);
            assert_eq!(results(&plan, &text), wanted, "seed {seed}: {peer} on {text:?}");
            found += wanted.iter().filter(|found| !found.is_empty()).count();
        }
    }
    assert!(found > 1_000, "only {found} matches");
}

/// Loops whose rounds start and can end with the same run, which then need not give characters back.
#[test]
fn runs_in_loops_match_as_in_regex() {
    let (mut found, mut spared) = (0, 0);
    for seed in seeds(200) {
        let (arena, mut dice) = (Arena::new(), fastrand::Rng::with_seed(seed));
        let parts: [&[&str]; 7] = [
            &["", "", "^", r"\b", "a?", "-"],
            &["(?:", "(?:", "(?:-?", r"(?:\b", "(?:-1|", "(?:a-|", "(?:b*"],
            &["[abя]", r"\w", "a", "[^-]"],
            &["+", "+", "+", "{2,}", "+?", "*", "{1,3}"],
            &["", "", " ?", "[ -]*", "a?", "(?: |-1)?", r"\B", "|-.", " *?"],
            &[")+", ")+", ")*", ")+?", "){2,}", "){1,3}"],
            &["$", "-", "1", "b", r"\b", r"\B", "", " a"],
        ];
        let peer = regex::Regex::new(&parts.map(|options| *dice.choice(options).unwrap()).concat()).unwrap();
        let source = format!("find r\"{peer}\";");
        let plans = [true, false].map(|runs_in_loops| {
            let optimisations = Optimisations { runs_in_loops, ..Optimisations::default() };
            try_plan_with(&arena, &source, &Options { optimisations, ..Options::default() }).ok().unwrap()
        });
        for length in [3, 6, 10, 20, 200] {
            let text: String = (0..length).filter_map(|_| dice.choice(["a", "aa", "ab", "я", "1", "-", " "])).collect();
            let wanted = matches(&peer, &text, false);
            assert_eq!(results(&plans[0], &text), wanted, "seed {seed}: {peer} on {text:?}");
            let [with, without] = plans.each_ref().map(|plan| work(plan, &text).backtracking_steps);
            found += wanted.iter().filter(|found| !found.is_empty()).count();
            spared += usize::from(with < without);
        }
    }
    assert!(found > 1_000 && spared > 30, "only {found} matches, and {spared} texts with fewer steps");
}
