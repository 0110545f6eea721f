//! On long text, a simulated program gets a lazy scanner.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use etc_compiler::internal::{Arena, Chooser, LazyScanner, Plan};
use etc_runtime::v4::{Chain, Transitions};

use crate::automata::forced::{Forced, agrees_with_the_naive_evaluator, as_stages, finds_what_regex_finds, forced};
use crate::support::{AUTOMATA, SIMULATED, results, tables, try_plan};

/// With blocks that small documents cross, and caches that they fill.
fn lazy<'a>(plan: &'a Plan<'_>, seed: u64) -> Vec<Forced<'a>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (block, room) = ([1, 5, 64, 2048][random.usize(..4)], [3_000, 1 << 20][random.usize(..2)]);
    forced(plan, |tables| {
        let Transitions::Simulation(simulation) = &tables.engine else { return None };
        let mut scanner = LazyScanner::new(simulation, block, room);
        Some(Box::new(move |cursor, text| {
            scanner.scan(tables, simulation, cursor, text, u64::MAX);
        }))
    })
}

/// The share of the text that a lazy scanner reads, once the results are known to be those of `regex`.
fn lazy_share(regex: &str, text: &str) -> f64 {
    let arena = Arena::new();
    let plan = try_plan(&arena, &format!("find r\"{regex}\";"), AUTOMATA).unwrap();
    assert!(matches!(tables(&plan).engine, Transitions::Simulation(_)));
    let wanted: Vec<&str> = regex::Regex::new(regex).unwrap().find_iter(text).map(|found| found.as_str()).collect();
    assert!(!wanted.is_empty() && results(&plan, text) == wanted);
    let lazy_bytes = Arc::new(AtomicU64::new(0));
    let watched = forced(&plan, |tables| {
        let Transitions::Simulation(simulation) = &tables.engine else { return None };
        let (mut chooser, lazy_bytes) = (Chooser::default(), lazy_bytes.clone());
        Some(Box::new(move |cursor, text| {
            chooser.scan(tables, simulation, cursor, text);
            lazy_bytes.store(chooser.lazy_bytes, Ordering::Relaxed);
        }))
    });
    assert!(Chain::over(&as_stages(&watched), text).run().eq(wanted));
    lazy_bytes.load(Ordering::Relaxed) as f64 / text.len() as f64
}

#[test]
fn lazy_scanners_agree_with_the_naive_evaluator() {
    agrees_with_the_naive_evaluator(SIMULATED, lazy);
}

#[test]
fn lazy_scanners_find_what_regex_finds() {
    finds_what_regex_finds(SIMULATED, lazy);
}

#[test]
fn a_lazy_scanner_takes_over_on_long_text_that_repeats_its_states() {
    let line = "some words before the needle, and some more words after it\n";
    assert!(lazy_share(".{0,30}needle.{0,30}", &line.repeat(3_000)) > 0.8);
    assert_eq!(lazy_share(".{0,30}needle.{0,30}", &line.repeat(100)), 0.0);
}

#[test]
fn a_lazy_scanner_gives_up_where_every_state_is_new() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: String = (0..300_000).map(|_| if random.bool() { 'a' } else { 'b' }).collect();
    let share = lazy_share("a[ab]{30}(?:aaaa|bbbb){2}", &text);
    assert!(0.0 < share && share < 0.5, "{share}");
}

#[test]
fn runs_that_meet_give_the_same_order_either_way() {
    let (arena, text) = (Arena::new(), "abbbbbbb!");
    let source = r#"extract (x{"a"} "b"{3} | y{"a"} "b"{5} | z{"a"} "b"{4}) "b"* "!"; emit x "," y "," z;"#;
    let plan = try_plan(&arena, source, SIMULATED).unwrap();
    assert_eq!(results(&plan, text).len(), 3);
    assert_eq!(Chain::over(&as_stages(&lazy(&plan, 0)), text).run().collect::<Vec<_>>(), results(&plan, text));
}
