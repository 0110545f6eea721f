//! `etc import grok`: the programs that it prints are run, and its errors are read.

use std::process::Command;

use crate::support::{ETC, Folder, Ran};

const PATTERNS: &str = r#"# Patterns for these tests.
DIGITS (?<![0-9])(?>[+-]?\d+)
NAME \b\w+\b
REST .*
  VERB get|put

PAIR %{NAME:key}=%{DIGITS:value:int}
open [(]
LOOP a%{POOL}
POOL b%{LOOP}?
BROKEN x(y
"#;

fn import(expressions: &[&str]) -> Ran {
    Folder::new()
        .write("patterns", PATTERNS)
        .etc(&[&["import", "grok", "--patterns", "patterns"], expressions].concat())
}

/// The results of a program, which must compile without warnings.
fn results(program: &str, input: &str) -> Vec<String> {
    let folder = Folder::new();
    let ran = folder.run(Command::new(ETC).args(["run", "-e", program]), input);
    assert!(ran.status < 2 && !ran.err.contains("warning"), "{program}\n{}", ran.err);
    ran.out.lines().map(String::from).collect()
}

#[test]
fn the_program_has_a_let_for_each_pattern_and_a_rule_for_each_expression() {
    let program = import(&[r"%{VERB:[http][verb]} \[%{PAIR}\]", "^#%{REST:note}"]).clean();
    let wanted = r##"let VERB = r"get|put";
let NAME = r"\b[[:word:]]+\b";
let DIGITS = r"(?<![0-9])(?>[+\-]?[0-9]+)";
let PAIR = key{NAME} "=" value{DIGITS};
let REST = r"(?s:.)*";

each line;

// %{VERB:[http][verb]} \[%{PAIR}\]
match .. http_verb{VERB} " [" PAIR "]" ..;
json { http: { verb: http_verb }, key, value: number(value) }

// ^#%{REST:note}
match .. r"(?m:^)#" note{REST} ..;
json { note }
"##;
    assert_eq!(program, wanted);
    let wanted = [r#"{"http":{"verb":"put"},"key":"a","value":7}"#, r#"{"note":"x"}"#];
    assert_eq!(results(&program, "# put [a=007] z\nnothing\n#x\n"), wanted);
}

#[test]
fn a_field_has_the_type_of_the_branch_that_matched() {
    let program = import(&[r"i%{REST:n:int}|f%{REST:n:float}", r"b(?<DIGITS:bytes:int>\d+)"]).clean();
    assert_eq!(results(&program, "i1.5\nf1.5\nb07\n"), [r#"{"n":1}"#, r#"{"n":1.5}"#, r#"{"bytes":7}"#]);
}

#[test]
fn regexes_keep_their_onigmo_meanings() {
    for (regex, line, matched) in [
        (r"\h+", "x 0fAg", Some("0fA")),
        (r"\<\d+\>", "a <13> b", Some("<13>")),
        (r"a++a|a", "aaa", Some("a")),
        (r"a{2}+", "aaaaa", Some("aaaa")),
        (r"ba{2}?", "baa", Some("baa")),
        (r"a{,2}", "aaa", Some("aa")),
        (r"{a{,}%{2}", "{a{,}%%", Some("{a{,}%%")),
        (r"\d+\s\w+", "٣ é 1\u{A0}x 2 cafés", Some("2 caf")),
        (r"(?u)\d+", "a٣", Some("٣")),
        (r"[[:alpha:]]+[[:^alpha:]]", "1café٣", Some("café٣")),
        (r"\bs\b", "cafés", None),
        (r"[]a-c&&[^b]]+", "b]acb", Some("]ac")),
        (r"[\w-.~~]+", " a-b.~ ", Some("a-b.~")),
        (r"\p{^Alpha}\p{Greek}", "aα1β", Some("1β")),
        (r"a(?i)b|c", "c aC", Some("aC")),
        (r"(?i:%{VERB}) %{VERB}", "GET PUT Put get", Some("Put get")),
        ("(?x) a + \\  b # comment\n (?#more) c", "aa bc", Some("aa bc")),
        (r"(?m)a.*\Z", "xa b", Some("a b")),
        (r##"\xC3\xA9\u00e9\101\e?"#\Q"##, r##"ééA"#Q"##, Some(r##"ééA"#Q"##)),
        (r"(?<=%{VERB} )(?!%{VERB})\w+%{open}", "get put( put x(", Some("x(")),
    ] {
        let comment_end = if regex.starts_with("(?x)") { "\n" } else { "" };
        let program = import(&[&format!("(?<all>{regex}{comment_end})")]).clean();
        let wanted = matched.map(|text| format!("{{\"all\":\"{}\"}}", text.replace('"', "\\\"")));
        assert_eq!(results(&program, line), Vec::from_iter(wanted), "{regex}");
    }
}

#[test]
fn a_field_has_the_last_span_of_each_of_its_groups() {
    for (expression, line, wanted) in [
        ("%{NAME:a}(?: %{NAME:b})?", "x", r#"{"a":"x","b":null}"#),
        ("<%{NAME:a}|>%{DIGITS:a}", ">1", r#"{"a":"1"}"#),
        ("%{DIGITS:a:int} %{DIGITS:[a]:float}", "1 2", r#"{"a":[1,2]}"#),
        ("x(?: %{PAIR})*", "x a=1 b=2", r#"{"key":"b","value":2}"#),
        ("(?:%{NAME:a})+", "box", r#"{"a":"box"}"#),
        ("x(?: %{PAIR})*", "x", r#"{"key":null,"value":null}"#),
        ("%{DIGITS:a:int}|%{NAME:a}", "x", r#"{"a":"x"}"#),
        ("%{DIGITS:a:int} %{NAME:a}", "1 2", r#"{"a":[1,"2"]}"#),
        ("%{PAIR:key}", "a=1", r#"{"key":"a=1","key_inner":"a","value":1}"#),
        ("%{NAME:a} %{NAME:[a][b]} %{NAME:a_b}", "x y z", r#"{"a":{"b":"y"},"a_value":"x","a_b":"z"}"#),
        ("%{NAME:@time} %{NAME:if} %{NAME:1.a-b}", "x y z", r#"{"@time":"x","if":"y","1.a-b":"z"}"#),
        ("(?<[a][n]:int>0+7)(?>;%{PAIR})", "007;k=1", r#"{"a":{"n":7},"key":"k","value":1}"#),
        (": (?=%{REST:all})%{NAME:first}", "a: b c", r#"{"all":"b c","first":"b"}"#),
        ("(?!%{PAIR})%{NAME:a}", "k=1", r#"{"a":"1"}"#),
        ("%{NAME}", "x", "{}"),
    ] {
        assert_eq!(results(&import(&[expression]).clean(), line), [wanted], "{expression}");
    }
}

#[test]
fn a_dot_takes_a_line_ending_unless_the_regex_is_from_fluent_bit() {
    let on_records = |arguments: &[&str]| {
        results(
            &import(arguments).clean().replace("each line;", r#"each record r"\S";"#),
            "ERROR stalled\n  at valve\n",
        )
    };
    assert_eq!(on_records(&["^%{NAME} %{REST:msg}"]), [r#"{"msg":"stalled\n  at valve"}"#]);
    assert_eq!(on_records(&["(?-m)^%{NAME} %{REST:msg}"]), [r#"{"msg":"stalled"}"#]);
    assert_eq!(on_records(&["--fluent-bit", "/^error (?<msg>.*)/i"]), [r#"{"msg":"stalled"}"#]);
    assert_eq!(on_records(&["--fluent-bit", r"/^ERROR \s (?<msg>.*)/mx"]), [r#"{"msg":"stalled\n  at valve"}"#]);
}

#[test]
fn the_slashes_of_fluent_bit_are_no_part_of_the_regex() {
    let expression = r"/(?<who>\w+) (?<path>\S+)/";
    let program = import(&["--fluent-bit", expression]).clean();
    assert_eq!(results(&program, "ops/ann /srv/www/a.txt"), [r#"{"who":"ann","path":"/srv/www/a.txt"}"#]);
    import(&[expression]).assert_says(0, "--fluent-bit");
    import(&["/^a/"]).assert_says(0, "--fluent-bit");
    import(&["/srv/%{NAME:site}/"]).clean();
    import(&["--fluent-bit", "/a/q"]).assert_says(2, "no such flag");
}

#[test]
fn patterns_are_defined_in_place_and_numbers_are_cut_as_logstash_does() {
    for (expression, line, wanted) in [
        ("%{NAME:id=[A-Z]+-[0-9]+}", "see OPS-42", r#"{"id":"OPS-42"}"#),
        ("%{TICKET:id=[A-Z]{3}-%{DIGITS}}", "see OPS-42", r#"{"id":"OPS-42"}"#),
        (r"%{MARK=\}+}%{NAME:a}%{MARK:b}", "x }a}}", r#"{"a":"a","b":"}}"}"#),
        ("%{NAME:a} %{NAME:b=x.} %{NAME:c}", "one x- x+", r#"{"a":"one","b":"x-","c":"x+"}"#),
        ("%{NAME:[error][code]?}", "x", r#"{"error":{"code":"x"}}"#),
        ("%{REST:n:int}", "45ms", r#"{"n":45}"#),
        ("%{REST:n:int}", "-81.75", r#"{"n":-81}"#),
        ("%{REST:n:int}", ".5", r#"{"n":0}"#),
        ("%{REST:n:float}", "81.75%", r#"{"n":81.75}"#),
        ("%{REST:n:float}", "1e3e", r#"{"n":1e3}"#),
        ("%{REST:n:int}", "ms45", r#"{"n":null}"#),
    ] {
        assert_eq!(results(&import(&[expression]).clean(), line), [wanted], "{expression}");
    }
    let program = import(&["%{NAME:a=x}!", "%{NAME:b}"]).clean();
    assert_eq!(results(&program, "y"), [r#"{"b":"y"}"#], "a definition ends with its expression");
}

#[test]
fn what_logstash_would_read_otherwise_gets_a_warning() {
    for (expression, words, line, wanted) in [
        ("%{NAME:tid;int}", "';'", "7", r#"{"tid;int":"7"}"#),
        (r#"%{NAME:a"b}"#, r#"'"'"#, "7", r#"{"a\"b":"7"}"#),
        ("%{NAME:host:tag}", "unknown type `tag`", "7", r#"{"host":"7"}"#),
        ("%{NAME:a}(?: %{NAME:a})+", "several groups", "x y z", r#"{"a":["x","y","z"]}"#),
    ] {
        let ran = import(&[expression]);
        ran.assert_says(0, words);
        assert_eq!(results(&ran.out, line), [wanted], "{expression}");
    }
}

#[test]
fn a_folder_of_pattern_files_is_read_in_order_however_they_are_saved() {
    let folder = Folder::new();
    folder.write("all/1", "\u{FEFF}A old\r\nB b \r\n").write("all/2", "A\tnew").write("all/.swap", b"A \xFF");
    let program = folder.write("more", "C c\n").etc(&[
        "import",
        "grok",
        "%{A}%{B}%{C}",
        "--patterns",
        "all",
        "--patterns",
        "more",
    ]);
    assert!(program.clean().starts_with("let A = \"new\";\nlet B = \"b \";\nlet C = \"c\";\n"));
    folder.etc(&["import", "grok", "a", "--patterns", "none"]).assert_says(2, "cannot read none");
}

#[test]
fn errors_name_their_place_and_cause() {
    for (expression, place, words) in [
        ("a %{DIGIT}", "expression 1:1:5", "did you mean `DIGITS`?"),
        ("%{IPORHOST}", "expression 1:1:3", "--patterns"),
        ("%{LOOP}", "patterns:10:7", "LOOP uses POOL uses LOOP"),
        ("%{BROKEN}", "patterns:11:9", "never closed"),
        ("%{NAME:user from %{DIGITS}", "expression 1:1:1", "a `}` is missing"),
        ("%{NEW:a=x{2}", "expression 1:1:1", "never closed"),
        ("%{NEW=a%{NEW}}", "expression 1:1:8", "`NEW` uses itself"),
        ("[%{NAME}]", "expression 1:1:2", r"write `\[`"),
        (r"(a)\1", "expression 1:1:4", "back-references"),
        ("a(?=%{NAME:b})", "expression 1:1:2", "`b` is captured inside a look-around"),
        ("(?:a(?=%{REST:b}))?", "expression 1:1:1", "`b` is captured inside a look-around"),
        ("(?<n:int>.*)%{NAME:n}", "expression 1:1:1", "`n` is captured as a text and"),
        ("a|*", "expression 1:1:3", "follows nothing"),
        ("[z-a]", "expression 1:1:2", "ends before it starts"),
        (r"\xFF", "expression 1:1:1", "Unicode character"),
        ("(?s).", "expression 1:1:1", "`m`"),
    ] {
        let ran = import(&[expression]);
        ran.assert_says(2, place);
        ran.assert_says(2, words);
    }
}

#[test]
fn deep_or_huge_expressions_are_refused() {
    for deep in ["(".repeat(50_000), "[".repeat(50_000), "(?i)".repeat(20_000), format!("a{}", "{1}".repeat(20_000))] {
        import(&[&deep]).assert_says(2, "nests more than");
    }
    let doubling: String = (0..50).map(|level| format!("P{level} %{{P{0}}}%{{P{0}}}\n", level + 1)).collect();
    let ran = Folder::new().write("p", doubling + "P50 a").etc(&["import", "grok", "(?>%{P0})", "--patterns", "p"]);
    ran.assert_says(2, "too large");
}
