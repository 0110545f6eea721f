//! Look-around and atomic groups: the same matches as PCRE2, and what they cost.

use std::collections::BTreeSet;
use std::io::Read;

use etc_compiler::internal::{Arena, Limits, Optimisations, Plan, Target};
use etc_oracle::arounds::Regex;
use etc_oracle::regexes;
use etc_runtime::v4 as rt;

use crate::support::{
    ALL, AUTOMATA, SIMULATED, Trickle, count, plan, results, seeds, some_of, try_plan, try_plan_within, tuples,
};

/// For each match, the last span of each group.
type Groups = Vec<Vec<Option<(usize, usize)>>>;

fn peer(regex: &Regex, is_unicode: bool) -> pcre2::bytes::Regex {
    // PCRE2 looks back past the start of a search only as far as its longest look-behind, even where they nest.
    // And it wrongly makes the `[ab]*` of `[ab]*(?>(x){0,2})[^a]` possessive, unless it is told not to.
    let text = format!("(*LF)(*NO_AUTO_POSSESS)(?<!#{{60}})(?:{})", regex.text);
    pcre2::bytes::RegexBuilder::new().ucp(is_unicode).utf(is_unicode).build(&text).unwrap()
}

/// The matches that PCRE2 finds from one end to the next, where an empty one right after another does not count.
/// `None` if it gives up.
fn by_pcre2(peer: &pcre2::bytes::Regex, text: &str) -> Option<Groups> {
    let (mut matches, mut next, mut last_end) = (Vec::new(), Some(0), None);
    let mut groups = peer.capture_locations();
    while let Some(from) = next {
        let Some(found) = peer.captures_read_at(&mut groups, text.as_bytes(), from).ok()? else { break };
        if last_end != Some(found.end()) {
            matches.push((0..groups.len()).map(|group| groups.get(group)).collect());
        }
        let (end, is_empty) = (found.end(), found.start() == found.end());
        next = if is_empty { text[end..].chars().next().map(|next| end + next.len_utf8()) } else { Some(end) };
        last_end = Some(end);
    }
    Some(matches)
}

/// `None` for a program with more than a few thousand states, which would take most of a test's time.
fn small_plan<'t>(arena: &'t Arena, source: &str, optimisations: Optimisations) -> Option<Plan<'t>> {
    let mut limits = Limits::default();
    limits.parse("states=5000").unwrap();
    let plan = try_plan_within(arena, source, optimisations, limits);
    plan.inspect_err(|errors| assert!(errors.contains("`states` limit"), "{errors}")).ok()
}

fn streamed(plan: &Plan<'_>, input: Trickle<'_>) -> String {
    let mut output = Vec::new();
    rt::stream(&plan.stages(), None, input, &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

#[test]
fn tables_agree_with_pcre2() {
    let (mut matches, mut refused) = (0, 0);
    for seed in seeds(100) {
        let (arena, mut random) = (Arena::new(), Regex::new(seed));
        let plans = [ALL, AUTOMATA, SIMULATED, some_of(ALL, seed)]
            .map(|optimisations| Some((optimisations, small_plan(&arena, &random.source(), optimisations)?)));
        refused += usize::from(plans.iter().any(Option::is_none));
        let peer = peer(&random, true);
        for text in Vec::from_iter((0..10).map(|_| random.haystack())) {
            let Some(wanted) = by_pcre2(&peer, &text) else { continue };
            matches += wanted.len();
            for (optimisations, plan) in plans.iter().flatten() {
                let context = format!("seed {seed}, {optimisations:?}: {} on {text:?}", random.text);
                let last_spans = |tuple: &Vec<Vec<_>>| tuple.iter().map(|spans| spans.last().copied()).collect();
                assert_eq!(tuples(plan, &text).iter().map(last_spans).collect::<Groups>(), wanted, "{context}");
                let whole: String = results(plan, &text).into_iter().map(|result| result + "\n").collect();
                assert_eq!(streamed(plan, Trickle::new(&text, 2, seed)), whole, "{context}");
                assert_eq!(count(plan, &text), Some(wanted.len() as u128), "{context}");
            }
        }
    }
    assert!(matches > 1_000 && refused * 100 <= seeds(100).count(), "{matches} matches, {refused} refusals");
}

/// Long texts reach the lazy scanners and the prefilters, and make a stream drop text.
#[test]
fn long_streams_agree_with_pcre2() {
    let mut compared = 0;
    for seed in seeds(40) {
        let (arena, mut random, mut text) = (Arena::new(), Regex::new(!seed), String::new());
        while text.len() < 50_000 {
            text += &(random.haystack() + &"z".repeat(text.len() % 7 * 20) + "\n");
        }
        // PCRE2 would take quadratic time to check UTF-8 for each match, or where a repetition can pass the ends of lines.
        (text, random.text) = (text.replace('é', "e"), random.text.replace('é', "e"));
        if ["(?s:.)", "[^a]", r"\W"]
            .iter()
            .any(|any| ["*", "+", "{2,", ")"].iter().any(|loops| random.text.contains(&format!("{any}{loops}"))))
        {
            continue;
        }
        let source = format!(r#"{} emit "<" g0 ">";"#, random.source());
        let Some(plan) = small_plan(&arena, &source, [ALL, AUTOMATA, SIMULATED][seed as usize % 3]) else {
            continue;
        };
        let Some(wanted) = by_pcre2(&peer(&random, false), &text) else { continue };
        let wanted: String =
            wanted.iter().flat_map(|groups| groups[0]).map(|span| format!("<{}>\n", &text[span.0..span.1])).collect();
        assert!(streamed(&plan, Trickle::new(&text, 30_000, seed)) == wanted, "seed {seed}: {}", random.text);
        compared += usize::from(!wanted.is_empty());
    }
    assert!(compared > 10, "only {compared} regexes had matches");
}

/// PCRE2 has its own rule for a round of a loop that is empty, so here the `regex` crate says what is first.
#[test]
fn an_atomic_group_takes_the_match_that_regex_finds() {
    for seed in seeds(60) {
        let (arena, mut random) = (Arena::new(), regexes::Regex::new(seed));
        let peer = regex::RegexBuilder::new(&random.text).size_limit(1 << 30).build().unwrap();
        // A shorter match would be taken wherever the first is not followed by `b`, if the group gave any back.
        let source = format!(r#"find r"\A" g0{{r"(?>{})"}} "b";"#, random.text);
        let Some(plan) = small_plan(&arena, &source, if seed % 3 == 0 { ALL } else { AUTOMATA }) else { continue };
        for text in Vec::from_iter((0..30).map(|_| random.haystack())) {
            let first = peer.find(&text).filter(|found| found.start() == 0 && text[found.end()..].starts_with('b'));
            let got = tuples(&plan, &text).first().map(|tuple| tuple[0][0].1);
            assert_eq!(got, first.map(|found| found.end()), "seed {seed}: {} on {text:?}", random.text);
        }
    }
}

#[test]
fn the_matches_after_one_that_waits_depend_on_its_outcome() {
    for (source, document, wanted) in [
        (r#"replace r"aa(?=.*z)" => "2"; replace "a" => "1";"#, "aaaaa z\naaa", "221 z\n111"),
        (r##"replace r#",(?=(?:[^"]*"[^"]*")*[^"]*$)"# => ";";"##, r#"a,"b,c",d,"e,""#, r#"a;"b,c";d;"e,""#),
        (r#"replace x{"a"}* r"(?!.*z)" => "<" for x { "." } ">";"#, "azaab", "az<..>b<>"),
        (r#"replace r"(?=bc)" => "-"; replace r"a|b" => "x";"#, "abc abd bc", "xbc xxd -bc"),
        (r#"replace r"(?>a+b|a)a" => "x";"#, "aaaaa aaba", "xxa x"),
        (r#"replace r"(?<=a(?=.*z).)b" => "x";"#, "aab abb z aab", "aax abx z aab"),
        (r#"replace r"(?<=(?>a+))." => "x";"#, "aaabb", "aaaxb"),
    ] {
        for optimisations in [ALL, AUTOMATA, SIMULATED] {
            let arena = Arena::new();
            let plan = try_plan(&arena, source, optimisations).unwrap();
            assert_eq!(results(&plan, document), [wanted], "{source}");
            assert_eq!(streamed(&plan, Trickle::new(document, 1, 0)), wanted, "{source}");
        }
    }
}

#[test]
fn a_stream_holds_text_only_until_its_look_ahead_is_decided() {
    let filler = "filler ".repeat(50);
    for (source, unit, matches) in [
        (r#"find r"key(?=.*;)";"#, format!("key key {filler};\nkey {filler}\n"), 2_000),
        // Here some look-ahead is open at every position.
        (r#"find x{r"[a-z]+"} r" (?=[a-z]+ [a-z]+ )";"#, "filler".repeat(120) + " ", 998),
        (r#"find r"(?<=key.*)(?>\d+)(?!\.\d)";"#, format!("key {filler} 12.5 {filler}\n"), 1_000),
        (r#"extract .. x{"key"} &r".*;" ..;"#, format!("key {filler};\nkey {filler}\n"), 1_000),
    ] {
        let document = unit.repeat(1_000);
        for optimisations in [ALL, AUTOMATA, SIMULATED] {
            let arena = Arena::new();
            let plan = try_plan(&arena, source, optimisations).unwrap();
            let mut output = Vec::new();
            rt::stream(&plan.stages(), Some(150_000), document.as_bytes(), &mut output).expect(source);
            assert_eq!(output.iter().filter(|&&byte| byte == b'\n').count(), matches, "{source}");
        }
    }
}

#[test]
fn a_stream_writes_a_match_once_its_look_ahead_is_decided() {
    for source in [r#"find r"\d(?=[^;]*!)";"#, r#"extract .. x{r"\d"} &r"[^;]*!" ..; emit x;"#] {
        let (arena, mut output) = (Arena::new(), Vec::new());
        // The read after this text fails, so only what was decided without it can have been written.
        let input = Trickle::new("1 a! 2; 3 b! 4", 1, 0).chain(&b"\xFF"[..]);
        rt::stream(&plan(&arena, source).stages(), None, input, &mut output).unwrap_err();
        assert_eq!(String::from_utf8(output).unwrap(), "1\n3\n", "{source}");
    }
}

#[test]
fn conversions_and_fused_chains_keep_the_results() {
    let (arena, document) = (Arena::new(), "id=12px w=345 h=6px");
    let sorted = |plan: &Plan<'_>| BTreeSet::from_iter(results(plan, document));
    let first = r#"extract .. r"(?<=[a-z]=)" x{r"\d+"} &"px" ..; emit x;"#;
    let nsst = plan(&arena, &plan(&arena, first).convert(Target::Nsst).unwrap());
    let et = plan(&arena, &nsst.convert(Target::Et).unwrap());
    for plan in [&nsst, &et] {
        assert_eq!(sorted(plan), ["12", "6"].map(String::from).into());
    }
    let second = r#"extract .. x{r"\d"} !r"\d" ..; emit x "!";"#;
    let chain = plan(&arena, &format!("program a {{ {first} }} program b {{ {second} }} program c = a then b;"));
    assert_eq!((chain.stages().len(), sorted(&chain)), (1, ["2!", "6!"].map(String::from).into()));
}

#[test]
fn counts_in_look_around_need_few_states() {
    for regex in [
        r"a(?=.{0,60}z)",
        r"a(?!.{0,20}z)",
        r"a(?=.{30})",
        r"\w+(?=.{0,20}key)",
        r"(?<=a.{0,60})b",
        r"(?=.*a.{0,30}b)c",
    ] {
        assert!(small_plan(&Arena::new(), &format!("find r\"{regex}\";"), AUTOMATA).is_some(), "{regex}");
    }
    for regex in [r"(?<=a.{30})b", r"x(?:(?=.{20}b)a|c)*y", r"x(?:(?=.{2000}a).)*y"] {
        assert!(small_plan(&Arena::new(), &format!("extract .. r\"{regex}\" ..;"), ALL).is_none(), "{regex}");
    }
}
