//! The messages for regexes that come from other tools, and the signs that only look like their groups.

use etc_compiler::internal::{Arena, Options, Severity, compile};

use crate::support::{plan, results};

/// Checks that the only diagnostic for `source` stands at `place` and has these words.
fn assert_diagnostic(source: &str, severity: Severity, place: &str, words: &str) {
    let arena = Arena::new();
    let diagnostics = compile(&arena, source, &Options::default()).diagnostics;
    let [only] = &diagnostics[..] else { panic!("{source}: {diagnostics:?}") };
    assert_eq!((only.severity, &source[only.span.start..only.span.end]), (severity, place), "{source}");
    assert!(format!("{} {}", only.message, only.help.as_deref().unwrap_or("")).contains(words), "{only:?}");
}

#[test]
fn errors_in_regexes_name_the_habit_and_what_to_write() {
    for (regex, place, words) in [
        (r"(?<a>.)(?<!b)(?=x(?<peek>b))", "(?<peek>b)", "`peek` is inside look-around"),
        (r"(?<!(?>(?<deep>b)))", "(?<deep>b)", "`deep`"),
        (r"(?=a)(?<long_name>b)\h", r"\h", r"`[ \t]`"),
        (r"(?<=é)a\Z", r"\Z", r"`\z`"),
        (r"\Qa.b\E", r"\Q", r"`\Q…\E`"),
        (r"(?P<x>a)(?P=x)b", "(?P=x)", "back-reference"),
        (r"(a)\1", r"\1", "back-reference"),
        (r"{a}", "{", r"`\{`"),
        (r"(?!a)a{", "{", r"`\{`"),
        (r"a{b}", "{", r"`\{`"),
        (r"a{,3}", "{", "`{0,3}`"),
        (r"[^[]", "[", r"`\[`"),
        (r"a %{INT:n} b", "%{INT:n}", "etc import grok"),
        (r"(?=*)", "", "repetition operator missing"),
        (r"a(?<=b", "(", "unclosed group"),
    ] {
        assert_diagnostic(&format!("find r\"{regex}\";"), Severity::Error, place, words);
    }
    assert_diagnostic(r#"let p = r"b(?>a+)"; extract "c" p;"#, Severity::Error, "(?>a+)", "`match`");
}

#[test]
fn habits_that_mean_something_else_here_are_warned_of() {
    for (source, place, words) in [
        (r#"find r"xa++a";"#, "a++", "`(?>a+)`"),
        (r#"find r"(?<n>\d){2}+";"#, r"(?<n>\d){2}+", r"`(?>(?<n>\d){2})`"),
        (r#"find r"\<a";"#, r"\<", r"`\b{start}`"),
        (r#"find r"a\>";"#, r"\>", r"`\b{end}`"),
        (r#"find r"(?i)" "a";"#, "(?i)", r#"`r"(?i)abc"`"#),
    ] {
        assert_diagnostic(source, Severity::Warning, place, words);
    }
}

#[test]
fn signs_that_open_no_group_stay_text() {
    for (regex, document, expected) in [
        (r"[(?!-&]+", "g0<(?!#&>", "(?!#&"),
        (r"\(?=a?>", "(=>", "(=>"),
        (r"\(?<!", "g<!", "<!"),
        ("(?x) a # (?= \n b", "ab", "ab"),
    ] {
        assert_eq!(results(&plan(&Arena::new(), &format!("find r\"{regex}\";")), document), [expected]);
    }
}

#[test]
fn classes_that_print_alike_keep_their_own_meanings() {
    for regex in ["[a&&b]|(?x)[a& &b]", "(?x)[a&&b]|[a& &b]", "(?x:[a& &b])|[a&&b]"] {
        assert_eq!(results(&plan(&Arena::new(), &format!("find r\"{regex}\";")), "a &b"), ["a", "&", "b"]);
    }
    assert_eq!(results(&plan(&Arena::new(), r#"find r"(?x:[a b])[a b]";"#), "  a "), ["a "]);
}
