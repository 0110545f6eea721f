//! Warnings, the report of `etc check`, and refusals to convert.

use etc_compiler::internal::{Arena, Options, Severity, Target, compile};

use crate::support::{ALL, plan, results, try_plan};

#[test]
fn warnings_point_at_their_cause() {
    for (source, place, words) in [
        (r#"extract "a" r"^" "b";"#, r#""a" r"^" "b""#, "matches nothing"),
        (r#"let spare = "a"; find "b";"#, "spare", "never used"),
        (r#"replace "a" => ""; replace "ab" => "";"#, r#""ab""#, "never reached"),
        (r#"extract ..; dsst { start q; state q { any => q; 'a' => q; accept; } }"#, "'a'", "never"),
        (r#"nsst { start q; state q { accept; } state lost { accept; } }"#, "lost", "never reached"),
        (r#"extract x{"a"} "b"?; dsst { start q; state q { 'a' | open(x) | close(x) => q; accept; } }"#, "dsst", "ab"),
        (r#"extract (k{"a"} v{"b"})*; emit for k { v };"#, "v", "one variable"),
    ] {
        let arena = Arena::new();
        let [warning] = &compile(&arena, source, &Options::default()).diagnostics[..] else { panic!("{source}") };
        assert_eq!((warning.severity, &source[warning.span.start..warning.span.end]), (Severity::Warning, place));
        assert!(format!("{} {:?}", warning.message, warning.help).contains(words), "{warning:?}");
    }
}

#[test]
fn an_empty_span_between_two_rounds_is_accepted_or_gets_advice_that_works() {
    let (pair, template) = (r#"kv{k{r"\w+"} "=" v{r"\S*"}}"#, r#"emit for kv { k v ";" };"#);
    let (arena, source) = (Arena::new(), |rule: &str| format!("{rule}; {template}"));
    let error = try_plan(&arena, &source(&format!(r#"extract ({pair} " "*)+"#)), ALL).err().unwrap();
    assert!(error.contains(r#"`kv{…} ("," kv{…})*`"#) && error.contains(r#"`v{r"\S+"}?`"#), "{error}");
    for rule in [
        &format!(r#"find r"^" ({pair} " "*)+ r"$""#),
        &format!(r#"extract {pair} (" " {pair})*"#),
        r#"extract (kv{k{r"\w+"} "=" v{r"\S+"}?} " "*)+"#,
    ] {
        assert_eq!(results(&plan(&arena, &source(rule)), "a=1 b="), ["a1;b;"], "{rule}");
    }
}

#[test]
fn the_report_says_which_guarantee_holds() {
    let chain =
        |first: &str| format!(r#"program a {{ {first} }} program b {{ extract x{{"a"}}; }} program c = a then b;"#);
    for (source, words, warnings) in [
        (r#"extract .. x{"a"} ..;"#.to_string(), r#"several for one document, as for "aa""#, 0),
        (r#"each line; extract x{"a"} ..;"#.to_string(), "at most one for each line", 0),
        (r#"extract y{"b"} x{"a"}*; emit for x { y };"#.to_string(), "polynomial", 0),
        (r#"extract ..; loops { for i in first..=last { write i; } }"#.to_string(), "lost", 1),
        (chain(r#"extract .. x{"a"} ..; emit x;"#), "fused into one NSST", 0),
        (chain(r#"find "a";"#), "chained, not fused", 0),
        (chain(r#"extract .. x{"a"} ..; emit upper(x);"#), "lost", 1),
    ] {
        let report = plan(&Arena::new(), &source).report();
        assert!(report.text.contains(words) && report.warnings.len() == warnings, "{source}\n{}", report.text);
    }
}

#[test]
fn convert_says_why_it_refuses() {
    for (source, words) in [
        (r#"extract y{"b"} x{"a"}*; emit for x { y };"#, "is not linear: `y` is repeated for each span of `x`"),
        (r#"extract ..; loops { }"#, "is not linear"),
        (r#"extract x{..}; emit upper(x);"#, "calls the function `upper`"),
        (r#"find "a";"#, "is a `find`"),
    ] {
        let message = plan(&Arena::new(), source).convert(Target::Nsst).unwrap_err().message;
        assert!(message.contains(words), "{message}");
    }
}
