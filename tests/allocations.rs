//! A call on a short string allocates nothing, and a stream keeps to its limit. This is a binary of its own, since it replaces the allocator.

use std::hint::black_box;

use etc_compiler::internal::{Arena, Options, compile};
use etc_runtime::v4::Chain;

etc_macros::et_program! {
    program date {
        find r"^(?<year>\d{4})-(?<month>\d{2})(?:-(?<day>\d{2}))?$";
    }

    program fields {
        find r#"^(?<first>.*?)\s+(?<second>.*?)\s+"(?<rest>.*)"$"#;
    }

    program settings {
        each line;
        find key{r"\b\w+"} r"\s*=\s*(?!0)" value{r"(?>\w+)(?:\.\w+)*"};
    }

    program list {
        extract item{r"\d+"} ("," item{r"\d+"})*;
    }

    program request {
        match method{"GET" | "POST"} " " path{..};
    }

    program words {
        find r"(?:(?:\w+|\w+-\w+) )+";
    }

    program mask {
        replace digit{r"\d"}+ "!" => for digit { "*" };
    }
}

/// Asserts that `call` gives `wanted` with no allocation.
#[track_caller]
fn assert_free<T: PartialEq + std::fmt::Debug>(wanted: T, call: impl FnOnce() -> T) {
    let mut got = None;
    let allocations = allocation_counter::measure(|| got = Some(call())).count_total;
    assert_eq!((got, allocations), (Some(wanted), 0));
}

#[test]
fn the_allocator_counts() {
    assert!(allocation_counter::measure(|| drop(black_box(list::first("1,2")))).count_total > 0);
}

#[test]
fn is_match_allocates_nothing() {
    assert_free([true, false], || ["2024-05", "2024-5"].map(date::is_match));
    assert_free([true, false], || ["a b \"c\"", "a b \"c\" d"].map(fields::is_match));
    assert_free([true, false], || ["1,22,3", "1,22,"].map(list::is_match));
    assert_free([true, false], || ["12!", "12"].map(mask::is_match));
}

#[test]
fn spans_allocate_nothing_without_lists() {
    assert_free(Some("17"), || date::first("2024-05-17")?.day.map(|day| day.as_str()));
    assert_free(Some("b c"), || fields::first("a b c \"d\"").map(|found| found.second.as_str()));
    assert_free(Some("/é"), || request::first("GET /é").map(|found| found.path.as_str()));
    assert_free(6, || settings::captures("é = 1.2.3 b=0\nc=d").map(|found| found.value.len()).sum());
    assert_free(2, || settings::matches("é = 1.2.3 b=0\nc=d").count());
}

#[test]
fn an_apply_that_changes_nothing_allocates_nothing() {
    assert_free(true, || matches!(mask::apply("12 and 345?"), std::borrow::Cow::Borrowed(_)));
}

#[test]
fn a_loop_at_the_end_of_a_pattern_keeps_only_the_choices_of_its_last_round() {
    let text = "one well-known word ".repeat(5_000) + "more";
    assert_free(Some(100_000), || words::matches(&text).next().map(|found| found.len()));

    let (arena, source) = (Arena::new(), r#"find r"(?:(?:\w+|\w+-\w+) )+";"#);
    let plan = compile(&arena, source, &Options::default()).plans.pop().unwrap();
    let interpreted = allocation_counter::measure(|| assert_eq!(Chain::over(&plan.stages(), &text).count(), Some(1)));
    assert!(interpreted.bytes_max < 10_000, "{} bytes", interpreted.bytes_max);
}

#[test]
fn a_matcher_holds_about_twice_the_memory_limit_at_most() {
    let arena = Arena::new();
    let (words, pairs) = ("abc def ".repeat(20_000) + ".", "ab".repeat(100_000));
    for (source, text) in [
        (r#"each paragraph; find r"\b(?=(?:\w+\s+){1,40}\w*\.)\w+";"#, &words),
        (r#"each paragraph; find r"(?<!#.*)\b(?=(?:\w+\s+){1,40}\w*\.)\w+";"#, &words),
        (r#"each paragraph; find r"^(?:a|ab|b)*(?<!b)";"#, &pairs),
        (r#"each paragraph; find r"(?:(?<x>a)|(?<y>b))+(?!c)"; emit x;"#, &pairs),
    ] {
        let (plan, limit) = (compile(&arena, source, &Options::default()).plans.pop().unwrap(), 1 << 20);
        let peak = allocation_counter::measure(|| {
            let outcome = etc_runtime::v4::stream(&plan.stages(), Some(limit), text.as_bytes(), std::io::sink());
            assert!(outcome.map_or_else(|error| error.to_string().contains("memory"), |_| true), "{source}");
        });
        assert!(peak.bytes_max < 3 * limit, "{source} held {} bytes", peak.bytes_max);
    }
}

/// The most bytes that a stream holds at one time, and whether it has stayed within its limit.
fn peak(source: &str, limit: u64, text: &str) -> (u64, bool) {
    let arena = Arena::new();
    let plan = compile(&arena, source, &Options::default()).plans.pop().unwrap();
    let mut fits = false;
    let run = || fits = etc_runtime::v4::stream(&plan.stages(), Some(limit), text.as_bytes(), std::io::sink()).is_ok();
    (allocation_counter::measure(run).bytes_max, fits)
}

#[test]
fn a_new_subset_at_every_character_takes_flat_memory() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: String = (0..400_000).map(|_| if random.bool() { 'a' } else { 'b' }).collect();
    let (bytes, fits) = peak(r#"extract .. "a" r"[ab]{30}" x{"b"} ..; emit x;"#, 2 << 20, &text);
    assert!(fits && bytes < 4 << 20, "{bytes}");
}

#[test]
fn an_undecided_span_takes_at_most_56_bytes() {
    // With this many, no vector has room to spare.
    let spans = (1 << 17) - 8;
    let (bytes, fits) =
        peak(r#"extract (x{"a"} ",")* ("." | y{"."}); emit last(x) y;"#, 1 << 30, &("a,".repeat(spans) + "."));
    assert!(fits && bytes < 56 * spans as u64 + (1 << 20), "{}", bytes / spans as u64);
}

#[test]
fn the_memory_limit_is_for_all_stages_and_registers_together() {
    let (limit, names) = (2 << 20, Vec::from_iter((0..200).map(|number| format!("R{number}"))));
    let chain = format!("program p {{ match x{{..}}; emit x; }} program all = p{};", " then p".repeat(19));
    let updates: String = names.iter().map(|name| format!("{name} += \"0123456789\" char;")).collect();
    let registers = |choice: &str| {
        let (list, all) = (names.join(", "), names.join(" "));
        format!("nsst {{ registers {list}; start q; state q {{ any => q {{ {updates} }} {choice} accept {all}; }} }}")
    };
    for source in [chain, registers(""), registers("'b' => q;")] {
        let (bytes, fits) = peak(&source, limit, &"a".repeat(600_000));
        assert!(!fits && bytes < 5 * limit / 2, "{bytes} bytes for {}", &source[..20]);
    }
}
