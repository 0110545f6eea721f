//! The states that are made at run time: the subsets of an `extract`, and the lazy scanner.

use etc_compiler::internal::{Arena, Optimisations, Options, Plan};
use etc_oracle::naive;
use etc_oracle::random::Random;
use etc_oracle::searches::Searchable;
use etc_runtime::v4 as rt;

use crate::support::{
    ALL, AUTOMATA, ON_DEMAND, SIMULATED, Trickle, arranged, count, plan, printed, results, seeds, some_of, try_plan,
    try_plan_with, work,
};

/// With a cache that small documents fill, and so with blocks that they cross.
fn cramped<'t>(arena: &'t Arena, source: &str, optimisations: Optimisations, seed: u64) -> Option<Plan<'t>> {
    let cache = fastrand::Rng::with_seed(seed).choice([1, 400, 2_000, 30_000]);
    try_plan_with(arena, source, &Options { optimisations, cache, ..Options::default() }).ok()
}

/// The output, and what is said of the lines without a result.
fn streamed(plan: &Plan<'_>, text: &str, seed: u64) -> (String, u64, Option<String>) {
    let (stages, mut output) = (plan.stages(), Vec::new());
    let summary = rt::stream(&stages, None, Trickle::new(text, 200, seed), &mut output).unwrap();
    let note = summary.first_miss().filter(|_| stages[0].outline().reports_misses).map(ToString::to_string);
    (String::from_utf8(output).unwrap(), summary.unmatched_lines(), note)
}

fn coin_tosses(length: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    (0..length).map(|_| if random.bool() { 'a' } else { 'b' }).collect()
}

/// The order of the results and the notes must not depend on the cache either.
#[test]
fn small_caches_agree_with_the_naive_evaluator() {
    let (mut long_with_results, mut nfas) = (0, 0);
    for seed in seeds(260) {
        let mut random = Random::new(seed);
        let program = random.program();
        let (arena, source) = (Arena::new(), program.source());
        let optimisations =
            [ON_DEMAND, SIMULATED, ON_DEMAND.without("prefilters"), some_of(ON_DEMAND, seed)][seed as usize % 4];
        let Some(plan) = cramped(&arena, &source, optimisations, seed) else { continue };
        let usual = try_plan(&arena, &source, optimisations).unwrap();
        nfas += usize::from(plan.report().text.contains("an NFA"));
        for round in 0..6 {
            let text = match round {
                0..2 => random.long_document(&program),
                _ => (0..round * round).map(|_| random.document(&program)).collect(),
            };
            let Some(wanted) = naive::results(&program, &text) else { continue };
            let (context, got) = (format!("seed {seed}, on {text:?}:\n{source}"), results(&plan, &text));
            let summary = streamed(&plan, &text, seed);
            assert_eq!(summary, streamed(&usual, &text, seed), "{context}");
            assert_eq!(summary.0, printed(&program, &got), "{context}");
            long_with_results += usize::from(text.len() > 64 && !got.is_empty());
            assert_eq!(arranged(&program, got), arranged(&program, wanted), "{context}");
        }
    }
    assert!(long_with_results > 100 && nfas > 40, "{long_with_results} long documents with results, and {nfas} NFAs");
}

#[test]
fn lazy_scanners_find_what_regex_finds() {
    for seed in seeds(60) {
        let (arena, mut random) = (Arena::new(), Searchable::new(seed));
        let (source, peer) = (random.source(false), regex::Regex::new(&random.regex).unwrap());
        let plan = cramped(&arena, &source, SIMULATED, seed).unwrap();
        for text in (0..4).map(|_| random.haystack()) {
            let wanted: Vec<&str> = peer.find_iter(&text).map(|found| found.as_str()).collect();
            assert_eq!(results(&plan, &text), wanted, "{source} on {text:?}");
        }
    }
}

/// The share of the text that a lazy scanner reads by known transitions, once the results are known to be those of `regex`.
fn cached_share(regex: &str, text: &str) -> f64 {
    let arena = Arena::new();
    let plan = try_plan(&arena, &format!("find r\"{regex}\";"), AUTOMATA.without("prefilters")).unwrap();
    let wanted: Vec<&str> = regex::Regex::new(regex).unwrap().find_iter(text).map(|found| found.as_str()).collect();
    assert!(!wanted.is_empty() && results(&plan, text) == wanted);
    work(&plan, text).cached_steps as f64 / text.len() as f64
}

#[test]
fn a_lazy_scanner_takes_over_on_long_text_that_repeats_its_states() {
    let line =
        "some words before the needle, and then quite a few more words after it that no match of the pattern needs\n"
            .repeat(2);
    let line = line.replacen("needle", "thread", 1);
    assert!(cached_share(".{0,30}needle.{0,30}", &line.repeat(1_500)) > 0.8);
    assert_eq!(cached_share(".{0,30}needle.{0,30}", &line.repeat(10)), 0.0);
}

#[test]
fn a_lazy_scanner_gives_up_where_every_state_is_new() {
    let share = cached_share("a[ab]{30}(?:aaaa|bbbb){2}", &coin_tosses(300_000));
    assert!(0.0 < share && share < 0.2, "{share}");
}

#[test]
fn a_new_subset_at_every_character_keeps_the_delay_short() {
    let (arena, text) = (Arena::new(), coin_tosses(400_000));
    let plan = plan(&arena, r#"extract .. "a" r"[ab]{30}" x{"b"} ..; emit x;"#);
    let wanted = text.as_bytes().windows(32).filter(|window| window[0] == b'a' && window[31] == b'b').count();
    assert_eq!(count(&plan, &text), Some(wanted as u128));
    let stages = plan.stages();
    let mut chain = rt::Chain::over(&stages, &text);
    let mut request = etc_runtime::internal::Request { wanted: u64::MAX, ..etc_runtime::internal::Request::ONE };
    chain.pull(&mut rt::Output::with_limit(usize::MAX), &mut request);
    assert!(chain.work().enumeration_steps <= 8 * wanted as u64);
}

#[test]
fn a_result_that_two_ways_give_at_different_times_comes_once_and_early() {
    let (arena, source) = (Arena::new(), r#"extract .. x{r"[ac]"} r".{0,3}" "b" .. (y{"!"} ..)?; emit x y;"#);
    for optimisations in [ALL, ON_DEMAND] {
        assert_eq!(results(&try_plan(&arena, source, optimisations).unwrap(), "abbbcb!").len(), 4);
    }
    // Runs that have given their only result must go, or their nodes would pass the limit.
    let plan = try_plan(&arena, r#"extract .. x{"a"} .. "b" ..; emit x;"#, ON_DEMAND).unwrap();
    let summary = rt::stream(&plan.stages(), Some(1 << 18), "aab".repeat(50_000).as_bytes(), std::io::sink());
    assert_eq!(summary.unwrap().results(), 100_000);
}

#[test]
fn runs_that_meet_give_the_same_order_either_way() {
    let (arena, text) = (Arena::new(), "abbbbbbb!");
    let source = r#"extract (x{"a"} "b"{3} | y{"a"} "b"{5} | z{"a"} "b"{4}) "b"* "!"; emit x "," y "," z;"#;
    let usual = results(&try_plan(&arena, source, SIMULATED).unwrap(), text);
    assert_eq!(usual.len(), 3);
    (0..8).for_each(|seed| assert_eq!(results(&cramped(&arena, source, SIMULATED, seed).unwrap(), text), usual));
}
