//! The paper's bounds, by counting steps and never by a clock. Where a test has no count, a wrong
//! engine would not come to an end.

use etc_compiler::internal::{Arena, Optimisations};
use etc_runtime::internal::{Halt, Request};
use etc_runtime::v4::{Chain, Output};

use crate::support::{ALL, AUTOMATA, ON_DEMAND, ONLY_FUSED, SIMULATED, count, plan, results, try_plan, work};

/// The most enumerator steps that one of the first results takes, for each of its bytes plus one.
fn worst_delay(source: &str, optimisations: Optimisations, document: &str) -> u64 {
    let arena = Arena::new();
    let plan = try_plan(&arena, source, optimisations).unwrap();
    assert!(plan.report().text.contains("output-linear delay"), "{}", plan.report().text);
    let (stages, mut out) = (plan.stages(), Output::with_limit(usize::MAX));
    let (mut chain, mut before, mut delays) = (Chain::over(&stages, document), 0, Vec::new());
    while delays.len() < 200 && chain.pull(&mut out, &mut { Request::ONE }) == Halt::Satisfied {
        delays.push((chain.work().enumeration_steps - before).div_ceil(out.mark() as u64 + 1));
        before = chain.work().enumeration_steps;
        out.clear();
    }
    delays.into_iter().max().expect("the program has results")
}

/// The document is `unit` 200 and 20,000 times, and then a full stop.
fn assert_bounded(source: &str, unit: &str) {
    for optimisations in [AUTOMATA, SIMULATED, ON_DEMAND, ONLY_FUSED] {
        let [small, large] = [200, 20_000].map(|count| worst_delay(source, optimisations, &(unit.repeat(count) + ".")));
        assert!(small <= 16 && large <= 16, "{small} and {large} steps a byte for {source}");
    }
}

#[test]
fn delay_with_a_long_register_that_is_dropped() {
    let source = r#"extract .. x{"a"} .. "."; dsst { registers Long, Kept; start q;
        state q { open(x) => inside; '.' => q { Long = ""; } _ => q { Long = char "-" Long; } accept Kept Long; }
        state inside { any => inside { Kept += char; } _ => q; } }"#;
    assert_bounded(source, "ab");
}

#[test]
fn delay_with_two_registers_swapped_on_every_character() {
    let source = r#"extract .. x{"a"} .. "."; dsst { registers X, Y; start q { X = "x"; Y = "y"; }
        state q { any => q { X = Y; Y = X; } _ => q { X += "!"; } accept X Y; } }"#;
    assert_bounded(source, "ab");
}

#[test]
fn delay_with_an_empty_register_merged_on_every_character() {
    let source = r#"extract .. x{"a"} .. "."; dsst { registers X, Y; start q;
        state q { any => q { X = X Y; } _ => q { Y += "!"; } accept X Y; } }"#;
    assert_bounded(source, "ab");
}

#[test]
fn delay_with_many_empty_spans() {
    assert_bounded(r#"extract (x{""} r"[ab]")* x{"a"} (x{""} r"[ab]")* "."; emit x;"#, "ab");
    assert_bounded(r#"extract (x{""} r"[ab]")* y{"a"} (x{""} r"[ab]")* "."; emit if x { y };"#, "ab");
    assert_bounded(r#"extract (x{y{""}} r"[ab]")* x{y{"a"}} "b" (x{y{""}} r"[ab]")* "."; emit for x { y };"#, "ab");
}

#[test]
fn delay_with_an_unused_variable() {
    assert_bounded(r#"extract unused{r"[ab]"}* x{"a"} unused{r"[ab]"}* "."; emit x;"#, "ab");
}

#[test]
fn delay_of_a_short_result_after_a_long_one() {
    assert_bounded(r#"extract (x{r"[ab]"}* | r"[ab]"* | .. x{"a"} ..) "."; emit x;"#, "ab");
}

#[test]
fn delay_of_a_fused_chain() {
    let source = r#"program all { extract x{r"[ab]"}* y{"a"} x{r"[ab]"}* "."; emit x "<" y ">"; }
        program short { extract .. "<" z{"a"} ..; emit z; }
        program both = all then short;"#;
    assert_bounded(source, "ab");
}

#[test]
fn a_quadratic_bag_is_counted_and_begun_without_listing_it() {
    let (arena, document) = (Arena::new(), "a".repeat(500_000));
    let plan = plan(&arena, r#"extract .. x{"a"} .. y{"a"} ..;"#);
    assert_eq!(count(&plan, &document), Some(500_000 * 499_999 / 2));
    assert_eq!(
        Chain::over(&plan.stages(), &document).run().take(1_000).filter(|one| one == r#"{"x":"a","y":"a"}"#).count(),
        1_000
    );
}

#[test]
fn reclaiming_stays_linear_while_counting() {
    let arena = Arena::new();
    let plan = plan(&arena, r#"extract .. x{"a"} .. y{"a"} ..;"#);
    let [small, large] = [150_000, 900_000].map(|length| work(&plan, &"a".repeat(length)).reclaiming_steps);
    assert!(small > 0 && large <= 2 * 6 * small, "{small} steps, and {large} on six times the text");
}

#[test]
fn an_exponential_bag_between_two_stages_is_never_listed() {
    let source = r#"program subsets { extract (x{r"[ab]"} | r"[ab]")*; emit x; }
        program three { extract "bbb"; }
        program both = subsets then three;"#;
    let document = ("a".repeat(125_000) + "b").repeat(3) + &"a".repeat(124_997);
    assert_eq!(results(&plan(&Arena::new(), source), &document), ["bbb"]);
}

#[test]
fn find_never_starts_over() {
    let arena = Arena::new();
    for (source, unit, matches) in
        [(r#"find r".*[^A-Z]|[A-Z]";"#, "A", 1), (r#"find r"^(.*) (.*) (.*) E\w\w$";"#, "a E", 0)]
    {
        for optimisations in [ALL, ALL.without("floor"), ALL.without("floor").without("prefilters")] {
            let plan = try_plan(&arena, source, optimisations).unwrap();
            let [short, long] = [5_000, 50_000].map(|units| work(&plan, &unit.repeat(units)).backtracking_steps);
            assert!(long <= 11 * short, "{source}: {short} steps, and {long} on ten times the text");
            assert!(optimisations.prefilters || short > 0, "{source}: no step was counted");
        }
        for optimisations in [ALL, AUTOMATA] {
            let plan = try_plan(&arena, source, optimisations).unwrap();
            assert_eq!(count(&plan, &unit.repeat(1_000_000)), Some(matches * 1_000_000));
        }
    }
}

etc_macros::et_program! {
    program long {
        extract "<" parts{r"[a-z]+"} (" " parts{r"[a-z]+"})* ">";
        emit parts;
    }
}

#[test]
fn a_match_of_50_megabytes_needs_no_stack() {
    let document = format!("<{}end>", ("a".repeat(99) + " ").repeat(500_000));
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let lengths = small_stack.spawn(move || long::run(&document).map(|result| result.len()).collect::<Vec<_>>());
    assert_eq!(lengths.unwrap().join().unwrap(), [99 * 500_000 + 3]);
}
