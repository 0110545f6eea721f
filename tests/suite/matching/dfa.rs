//! The lazy DFA beside `regex`: wherever it takes over, with a cache that is too small, and with threads that share one.

use std::sync::Barrier;

use etc_compiler::internal::{Arena, Options, Plan};
use etc_oracle::regexes::Regex;
use etc_runtime::v4 as rt;

use crate::matching::backtracking::LITTLE_FUEL;
use crate::support::{results, seeds, try_plan_with, tuples, work};

pub const THREADS: usize = 8;

/// A random regex that can be tied to either end, as a program with its groups and as one without.
struct Case<'t> {
    seed: u64,
    peer: regex::Regex,
    with_groups: Plan<'t>,
    without_groups: Plan<'t>,
    texts: Vec<String>,
}

impl<'t> Case<'t> {
    fn new(arena: &'t Arena, seed: u64, fuel: u32, cache: Option<usize>) -> Case<'t> {
        let mut random = Regex::new(seed);
        let [start, end] = [["", ""], ["", "$"], ["", ""], ["^", ""], ["", ""]][seed as usize % 5];
        random.text = format!("{start}(?:{}){end}", random.text);
        let plan = |source: &str| {
            try_plan_with(arena, source, &Options { fuel: Some(fuel), cache, ..Options::default() }).unwrap()
        };
        let unnamed = regex::Regex::new(r"\(\?P?<g\d+>").unwrap().replace_all(&random.text, "(?:").into_owned();
        Case {
            seed,
            peer: regex::RegexBuilder::new(&random.text).size_limit(1 << 30).build().unwrap(),
            with_groups: plan(&random.source()),
            without_groups: plan(&format!("find r\"{unnamed}\";")),
            texts: [1, 1, 1, 1, 1, 1, 3, 150].map(|pieces| (0..pieces).map(|_| random.haystack()).collect()).into(),
        }
    }

    fn check(&self, text: &str) {
        let context = format!("seed {}: {} on {text:?}", self.seed, self.peer);
        let found = tuples(&self.with_groups, text);
        let wanted = Vec::from_iter(self.peer.captures_iter(text));
        assert_eq!(found.len(), wanted.len(), "{context}");
        for (tuple, captures) in found.iter().zip(&wanted) {
            for (group, spans) in tuple.iter().enumerate() {
                let span = if group == 0 { captures.get(0) } else { captures.name(&format!("g{group}")) };
                assert_eq!(spans.last().copied(), span.map(|span| (span.start(), span.end())), "{context}");
            }
        }
        let whole = Vec::from_iter(wanted.iter().map(|captures| &captures[0]));
        assert_eq!(results(&self.without_groups, text), whole, "{context}");
        // The peer's own `is_match` can miss a match that its `find` gives, where `(?-u:\B)` holds inside a character.
        assert_eq!(rt::Chain::over(&self.without_groups.stages(), text).is_match(), !whole.is_empty(), "{context}");
    }

    /// The second round meets a pattern that may count as hard.
    fn check_all(&self) {
        self.texts.iter().chain(&self.texts[..7]).for_each(|text| self.check(text));
    }
}

#[test]
fn the_dfa_agrees_with_regex_wherever_it_takes_over() {
    let mut with_dfa = 0;
    for seed in seeds(200) {
        let arena = Arena::new();
        let case = Case::new(&arena, seed, if seed % 2 == 0 { 0 } else { LITTLE_FUEL[seed as usize / 2 % 8] }, None);
        with_dfa += usize::from(case.with_groups.report().text.contains("lazy DFA"));
        case.check_all();
    }
    assert!(with_dfa > 150, "only {with_dfa} patterns have a DFA");
}

#[test]
fn a_full_cache_changes_no_result() {
    for seed in seeds(80) {
        let cells = fastrand::Rng::with_seed(seed).usize(300..1_200);
        Case::new(&Arena::new(), !seed, LITTLE_FUEL[seed as usize % 3], Some(cells)).check_all();
    }
}

#[test]
fn threads_can_share_a_cold_cache() {
    for seed in seeds(25) {
        let (arena, start) = (Arena::new(), Barrier::new(THREADS));
        let case = Case::new(&arena, seed + 1_000, 0, None);
        std::thread::scope(|scope| {
            for text in &case.texts {
                scope.spawn(|| {
                    start.wait();
                    case.check(text);
                    case.check(&case.texts[6]);
                });
            }
        });
    }
}

/// The memo would take several steps for each byte, so this also shows that the DFA does not leave the work to that.
#[test]
fn the_dfa_reads_each_byte_about_once() {
    let arena = Arena::new();
    for (regex, unit) in [(r"^(?<a>(?:\w+\s?)+\s?)(?<b>\w*)\.", "word слово 言葉 "), (r"(?<a>.*)(?<b>.*)=.*\d", "a=b ")]
    {
        let options = Options { fuel: Some(0), ..Options::default() };
        let (plan, text) =
            (try_plan_with(&arena, &format!("find r\"{regex}\";"), &options).unwrap(), unit.repeat(2_000) + ".1");
        let steps = work(&plan, &text).backtracking_steps as usize;
        assert!((text.len() - 2..text.len() + 10).contains(&steps), "{regex}: {steps} steps for {} bytes", text.len());
        assert_eq!(tuples(&plan, &text).len(), 1);
    }
}
