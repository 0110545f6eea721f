//! Lists so long that the ECSA reclaims nodes in the middle of them, and the matcher's stack leaves its first room.

use etc_compiler::internal::Arena;
use etc_runtime::v4 as rt;

use crate::support::{ALL, AUTOMATA, SIMULATED, Trickle, results, seeds, try_plan};

#[test]
fn every_engine_gives_all_spans_of_a_long_list() {
    let arena = Arena::new();
    // Each has the number of its results, and how many words at the end they leave out.
    let programs = [
        (r#"find "<" (x{r"\w+"} r"\s*,")+ ">""#, 1, 0),
        (r#"extract .. "<" (x{r"\w+"} r" *,")+ (">" | y{">"}) .."#, 2, 0),
        (r#"find r"<(?:(?<x>\w+) *,)+(?=>[^!]*$)""#, 1, 0),
        // Each round opens a look-ahead, so the automaton holds the match in a request.
        (r#"find r"<(?:(?<x>\w+) *,)+?(?=\w+ *,>)""#, 1, 1),
        // Each round keeps a choice, and the last rounds are taken back.
        (r#"match "<" (x{r"\w+|ab"} r" *,")* r"(?:\w+ *,){3}>" .."#, 1, 3),
        (r#"match "<" (x{r"\w+?"} r" *,")* ">" .."#, 1, 0),
        // A round can be empty, so this is memoised.
        (r#"match "<" ((x{r"\w+"} r" *,")?)* ">" .."#, 1, 0),
        // The first way fails after the whole list, and all of it is undone.
        (r#"match "<" ((x{r"\w+"} r" *,")* "!" | (x{r"\w+"} r" *,")* ">") .."#, 1, 0),
        (r#"match "<" (r"(?>(?:(?<x>\w+|ab) *,)*)!" | r"(?>(?:(?<x>\w+|ab) *,)*)>") .."#, 1, 0),
    ];
    for seed in seeds(2) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut pick = |all: &[usize]| *random.choice(all).unwrap();
        let words = Vec::from_iter((0..6_000).map(|_| ["a", "é", "ab"][pick(&[0, 1, 2])].repeat(pick(&[1, 1, 2, 9]))));
        // A stream drops the long gaps, which moves the positions of the ECSA's steps.
        let list = String::from_iter(words.iter().map(|word| format!("{word}{},", " ".repeat(pick(&[0, 0, 1, 70])))));
        let text = format!("<{list}> end");
        for (pattern, count, left_out) in programs {
            let wanted = vec![words[..words.len() - left_out].join(";"); count];
            for optimisations in [ALL, AUTOMATA, SIMULATED] {
                let source = format!(r#"{pattern}; emit for x join ";" {{ x }};"#);
                let (plan, mut output) = (try_plan(&arena, &source, optimisations).unwrap(), Vec::new());
                rt::stream(&plan.stages(), None, Trickle::new(&text, 20_000, seed), &mut output).unwrap();
                assert!(output == (wanted.join("\n") + "\n").as_bytes(), "{source}, streamed, seed {seed}");
                assert!(results(&plan, &text) == wanted, "{source}, seed {seed}");
            }
        }
    }
}

/// The first alternative stays open to the end, so all matches wait in one long path.
#[test]
fn a_batch_of_many_short_lists_is_taken_apart() {
    let (arena, text) = (Arena::new(), format!("<{}", "a,b, c, d,e,f, ".repeat(4_000)));
    for optimisations in [AUTOMATA, SIMULATED] {
        let plan = try_plan(&arena, r#"find r"<(?=[^!]*!)|(?:(?<x>\w),)+"; emit x;"#, optimisations).unwrap();
        assert!(results(&plan, &text) == ["ab", "c", "def"].repeat(4_000));
    }
}

#[test]
fn an_automaton_counts_the_two_nodes_of_each_span_against_the_limit() {
    let (arena, text) = (Arena::new(), "a,".repeat(100_000));
    let plan = try_plan(&arena, r#"find (x{"a"} r"\s*,")+; emit x;"#, AUTOMATA).unwrap();
    let fits = |each: u64| {
        rt::stream(&plan.stages(), Some(text.len() as u64 + each * 100_000), text.as_bytes(), std::io::sink()).is_ok()
    };
    assert_eq!((fits(50), fits(30)), (true, false));
}
