//! A stream lists many lines at a time, and may pass over those that lack a clue. Nobody can tell from what it gives.

use etc_compiler::internal::{Arena, Optimisations, Options, Plan};
use etc_oracle::searches::Searchable;
use etc_runtime::v4 as rt;

use crate::support::{Trickle, count, plan, results, seeds, try_plan_with, work};

/// Stretches in which few lines match, and stretches in which many do, so that clues come into use and go out of it.
fn log(random: &mut Searchable, seed: u64) -> String {
    let (mut text, mut dice) = (String::new(), fastrand::Rng::with_seed(seed));
    let filler = ["\n", "\r\n", "-\n", "--- -- ---\r\n", "------------------------------ ------------\n", "\r\r\n"];
    for one_in in [40, 1, 200, 10] {
        for _ in 0..if one_in == 1 { 60 } else { 900 } {
            text += &if dice.usize(..one_in) == 0 { random.haystack() } else { dice.choice(filler).unwrap().into() };
        }
    }
    text
}

/// The output, the number of lines without a result, and the note on the first of them.
fn streamed(plan: &Plan<'_>, text: &str, most: usize) -> (String, u64, Option<String>) {
    let mut output = Vec::new();
    let summary = rt::stream(&plan.stages(), None, Trickle::new(text, most, 0), &mut output).unwrap();
    (String::from_utf8(output).unwrap(), summary.unmatched_lines(), summary.first_miss().map(ToString::to_string))
}

#[test]
fn clues_pass_over_no_line_in_which_regex_finds_a_match() {
    let mut with_clues = 0;
    for seed in seeds(30) {
        let (arena, mut random) = (Arena::new(), Searchable::new(seed));
        let (text, peer) = (log(&mut random, seed), regex::Regex::new(&random.regex).unwrap());
        let plan = plan(&arena, &format!("each line; find g0{{r\"{}\"}}; emit line() \":\" g0;", random.regex));
        let of_line = |(number, line): (u64, &str)| {
            Vec::from_iter(peer.find_iter(line).map(|found| format!("{number}:{}", found.as_str())))
        };
        let wanted = Vec::from_iter((1..).zip(text.lines()).flat_map(of_line));
        // This pauses after each result.
        assert_eq!(results(&plan, &text), wanted, "seed {seed}");
        assert_eq!(count(&plan, &text), Some(wanted.len() as u128), "seed {seed}");
        let printed = String::from_iter(wanted.iter().flat_map(|result| [result, "\n"]));
        assert_eq!(streamed(&plan, &text, [3_000, 1 << 20][seed as usize % 2]).0, printed, "seed {seed}");
        with_clues += usize::from(work(&plan, &text).lines_ruled_out > 500);
    }
    assert!(with_clues > 10, "clues ruled out many lines for only {with_clues} programs");
}

/// Reads of a few bytes never bring enough text for a list, so then each line is taken on its own.
#[test]
fn lists_and_clues_change_no_output_count_or_note() {
    let without = Options { optimisations: Optimisations { clues: false, ..Default::default() }, ..Options::default() };
    for seed in seeds(20) {
        let (arena, mut random) = (Arena::new(), Searchable::new(seed));
        let (text, regex) = (log(&mut random, seed), &random.regex);
        let source = match seed % 4 {
            0 => format!(r#"each line; match .. x{{r"{regex}"}} ..; emit line() x;"#),
            1 => format!(r#"each line; replace x{{r"{regex}"}} => "<" x line() ">";"#),
            2 => format!(r#"each line; skip r"-*"; match .. x{{r"{regex}"}} ..; emit x;"#),
            _ => format!(
                r#"program first {{ each line; find r"{regex}"; }}
                program second {{ match x{{r"[^a]"}} ..; emit x; }}
                program both = first then second;"#
            ),
        };
        let wanted = streamed(&try_plan_with(&arena, &source, &without).unwrap(), &text, 9);
        for most in [3_000, 1 << 20] {
            assert!(streamed(&plan(&arena, &source), &text, most) == wanted, "seed {seed}: {source}");
        }
    }
}
