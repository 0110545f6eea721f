//! The files that releases have emitted still compile, and give the same results. None is generated again after its
//! release: a change that breaks these tests breaks users who have checked such a file in.

include!("../../released/v1.emitted");

mod v2 {
    include!("../../released/v2.emitted");
}

mod v3 {
    include!("../../released/v3.emitted");
}

mod v4 {
    include!("../../released/v4.emitted");
}

/// The results of a `find` or of lines, whose order is promised.
fn all(results: impl Iterator<Item = String>) -> String {
    results.collect::<Vec<_>>().join(" ")
}

fn sorted(results: impl Iterator<Item = String>) -> String {
    let mut results: Vec<String> = results.collect();
    results.sort();
    results.join(" ")
}

#[test]
fn code_from_the_first_release_still_works() {
    let filler = " ".repeat(100);
    assert_eq!(all(words::run(&format!("café{filler}b"))), "[café] [b]");
    assert_eq!(mask::apply(&format!("<b>{filler}12")), format!("B{filler}**"));
    assert_eq!(all(pairs::run("get!x:a=1:b=\nput")), r#""get"!a*,b "put""#);
    assert_eq!(pairs::captures("get:a=1:b=").next().unwrap().value, ["1", ""]);
    assert_eq!(comments::captures(&format!("/* *{filler}**/")).next().unwrap().text.len(), 103);
    assert_eq!(subsets::count("aba"), Some(4));
    assert_eq!(all(simulated::run(&format!("{filler}xba{}c", "b".repeat(12)))), "xbabbbbbbbbbbbbc");
    assert_eq!(all(swapped::run("bca-d")), "-.d|bc");
    assert_eq!(sorted(fused::run("ab")), r#""" "a""#);
    assert_eq!(all(reversed::run("xéx")), "éx");
    assert_eq!(all(addresses::run(&format!("{filler}me@home{filler}"))), "me@home");
    assert_eq!(all(levels::run(&format!("{filler}WARN FAT{filler}"))), "WARN");

    let mut output = Vec::new();
    let summary = pairs::stream("a\n1\n".as_bytes(), &mut output).unwrap();
    assert_eq!((&output[..], summary.first_miss().unwrap().line()), (&b"\"a\"\n"[..], 2));
}

#[test]
fn its_source_still_compiles() {
    let arena = etc_compiler::internal::Arena::new();
    let plan = crate::support::plan(&arena, include_str!("../../released/v1.et"));
    assert_eq!(crate::support::results(&plan, "xéx"), ["éx"]);
}

#[test]
fn the_matchers_of_the_second_release_still_work() {
    let filler = " ".repeat(100);
    assert_eq!(all(v2::words::run(&format!("café{filler}b"))), "[café] [b]");
    assert_eq!(v2::words::matches("a bc").map(|word| word.range()).collect::<Vec<_>>(), [0..1, 2..4]);
    assert_eq!((v2::words::is_match("1"), v2::words::count("a b")), (false, Some(2)));
    assert_eq!(v2::mask::apply(&format!("<b><!>{filler}12")), format!("B<!>{filler}**"));
    assert_eq!(v2::cleaned::apply("1 \n <b>"), "* B");
    assert_eq!(all(v2::pairs::run("get!x:a=1:b=\nput")), r#""get"!a*,b "put""#);
    assert_eq!(v2::pairs::first("get:a=1:b=").unwrap().value, ["1", ""]);
    assert_eq!(all(v2::choices::run("#axend\n\nazbxcx-end!-stop it")), "3:bxc,-end!-,it");
    assert_eq!(all(v2::listed::run(&format!("a stone{filler}in the east"))), "stone east");
    assert_eq!(all(v2::rows::run("a;;c;d;#e\na;b;c;d;#\n")), "d");
    assert_eq!(v2::digests::count(&format!("short{filler}{}", "0f".repeat(25))), Some(2));
    assert_eq!(all(v2::arounds::run("abxxyz cxz cxzz bxz")), "xxy x");
    assert_eq!(all(v2::agents::run("Chrome/1 Safari/2\na bot\nsome curl/8\nother")), "chrome curl");
    assert_eq!(all(v2::ambiguous::run(&format!("{}d", "ab".repeat(1_000)))), "second");
    assert_eq!([640, 639].map(|rounds| v2::interpreted::is_match(&"ab".repeat(rounds))), [true, false]);
}

#[test]
fn the_outputs_of_the_second_release_still_work() {
    assert_eq!(all(v2::functions::run(r"<A+%41\/")), r"<a+%41\/ &lt;A+%41\/ <A+%41\/ <A+%41\/ <A+%41/ <A+A\/ <A A\/");
    assert_eq!(all(v2::columns::run("ab=12").chain(v2::plain_columns::run("cd"))), "ab\t12 cd");
    assert_eq!((v2::one_column::HEADER, all(v2::one_column::run("ab")).as_str()), ("a", "ab"));
    assert_eq!(all(v2::members::run("1,")), r#"{"1":false}"#);
    assert_eq!(all(v2::objects::run("a=1,2")), r#"{"key":"a","values":[1,2]}"#);

    let mut output = Vec::new();
    let summary = v2::records::stream("x\n01 a\r\nb\n2 =c\n".as_bytes(), &mut output).unwrap();
    assert_eq!(String::from_utf8(output).unwrap(), "id,text\n1,\"a\nb\"\n2,'=c\n");
    assert_eq!(summary.first_miss().unwrap().line(), 1);
}

#[test]
fn the_automata_of_the_second_release_still_work() {
    let filler = " ".repeat(100);
    assert_eq!(all(v2::caller::run("aab a")), "--b a");
    assert_eq!(sorted(v2::tabled::run("abbbbbbb")), " ab b");
    assert_eq!(v2::subsets::count("aba"), Some(4));
    assert_eq!(all(v2::swapped::run("bca-d")), "-.d|bc");
    assert_eq!(all(v2::backwards::run("ab x!c def")), "def,c,ab");
    assert_eq!(sorted(v2::optional::run("ba! c!")), ", b,a");
    assert_eq!(v2::comments::first(&format!("/* *{filler}**/")).unwrap().text.len(), 103);
    assert_eq!(sorted(v2::fused::run("ab")), r#""" "a""#);
    assert_eq!(sorted(v2::addresses::run(&format!("{filler}me@home{filler}"))), "e@home me@home");
    assert_eq!(all(v2::levels::run(&format!("{filler}WARN FAT{filler}"))), "WARN");
    assert_eq!(all(v2::reversed::run("xéx")), "éx");

    // Only a stream runs the automaton of a `find`.
    let (word, mut output) = (format!("xba{}c", "b".repeat(12)), Vec::new());
    v2::simulated::stream(format!("{filler}{word}").as_bytes(), &mut output).unwrap();
    assert_eq!(String::from_utf8(output).unwrap(), word + "\n");
}

#[test]
fn the_source_of_the_second_release_still_compiles() {
    let arena = etc_compiler::internal::Arena::new();
    let plan = crate::support::plan(&arena, include_str!("../../released/v2.et"));
    assert_eq!(crate::support::results(&plan, "xéx"), ["éx"]);
}

#[test]
fn code_from_the_third_release_still_works() {
    assert_eq!(all(v3::hosts::run("ab-c.ру x!y7 z")), "ab-c@ру");
    assert_eq!(["ab.cd x!y7", "ab.cd x!y"].map(v3::hosts::is_match), [true, false]);
    assert_eq!(all(v3::endings::run("xaabab\nabx\n")), "aabab");
    assert_eq!(all(v3::secrets::run("k=echo é=alpha x=y")), "k=echo é=alpha");
    assert_eq!(
        all(v3::ports::run(r#"03.03.2025 "a"={"x":1} b=2"#)),
        r#"{"at":"2025-03-03T00:00:00","name":"a","value":{"x":1}} {"at":"2025-03-03T00:00:00","name":"b","value":"2"}"#
    );
    assert_eq!(all(v3::ends::run("2025-01-02T03:04:05,7,")), "2025-01-02T03:04:05,7");
    assert_eq!(all(v3::turned::run("ab cdé")), "édc|ab");
    assert_eq!(all(v3::marked::run("axyxz")), "b<>xz");
    assert_eq!(all(v3::stacked::run("ab;cd;ef")), "dc+ba+fe");
    assert_eq!(all(v3::octets::run("256.0.2.1 192.0.2.255")), "255");

    let mut output = Vec::new();
    let summary = v3::dates::stream("123/ab\n1/!\n#x\n".as_bytes(), &mut output).unwrap();
    assert_eq!((&output[..], summary.unmatched_lines()), (&b"3\n"[..], 2));
    assert!(summary.first_miss().unwrap().to_string().contains("line 2, column 3"));
}

#[test]
fn code_of_the_fourth_format_still_works() {
    assert_eq!(all(v4::hosts::run("ab-c.ру x!y7 z")), "ab-c@ру");
    assert_eq!(all(v4::endings::run("xaabab\nabx\n")), "aabab");
    assert_eq!(all(v4::secrets::run("k-echo 12/papa x=y")), "k-echo 12/papa");
    assert_eq!(all(v4::listed::run("a zebra ate")), "zebra ate");
    assert_eq!([640, 639].map(|rounds| v4::interpreted::is_match(&"ab".repeat(rounds))), [true, false]);
    assert_eq!(all(v4::agents::run("Safari/2 Chrome/1\nother\na robot")), "chrome robot");
    assert_eq!(
        all(v4::orders::run("03.03.2025,10.0.0.1,\"{\"\"size\"\":\n7}\"")),
        r##"{"at":"2025-03-03T00:00:00","user":"5e44494da046cb10","note":{"size":7},"size":7,"label":"#703.03.2025"}"##
    );
    assert_eq!(v4::doubled::apply("a\r\nb"), "a\r\nz\r\n\n");
    assert_eq!(all(v4::distant::run(&("a".repeat(32) + "bb"))), "b b");
}

type Run = fn(&str) -> Vec<String>;
type Stream = fn(&mut dyn std::io::Read, &mut Vec<u8>) -> std::io::Result<etc_runtime::Summary>;

/// A released program: its name, its functions, and the start, the repeated part and the end of a long input.
struct Released(&'static str, Run, Stream, [&'static str; 3]);

macro_rules! released {
    ($($($module:ident)::+ on $input:expr;)*) => {
        [$(Released(
            stringify!($($module)::+),
            |text| $($module)::+::run(text).collect(),
            |input, output| $($module)::+::stream(input, output),
            $input,
        )),*]
    };
}

/// Long inputs reach what short ones do not: pieces, dropped text, the memo, and one engine taking over from
/// another. The results must be those of today's compiler, which the other tests check against the naive evaluator.
fn check_on_long_inputs(source: &str, programs: &[Released]) {
    let arena = etc_compiler::internal::Arena::new();
    let plans = etc_compiler::internal::compile(&arena, source, &Default::default()).plans;
    for &Released(path, run, stream, [start, unit, end]) in programs {
        let plan = plans.iter().find(|plan| path.rsplit([' ', ':']).next() == Some(plan.name())).unwrap();
        let text = format!("{start}{}{end}", unit.repeat(300_000 / unit.len()));
        let (mut got, mut wanted) = (run(&text), crate::support::results(plan, &text));
        got.sort();
        wanted.sort();
        assert!(got == wanted && !got.is_empty(), "{path} on {unit:?}");

        let (mut got, mut wanted) = (Vec::new(), Vec::new());
        let summary = stream(&mut crate::support::Trickle::new(&text, 90_000, 0), &mut got).unwrap();
        let usual = etc_runtime::v4::stream(&plan.stages(), None, text.as_bytes(), &mut wanted).unwrap();
        let [got, wanted] =
            [got, wanted].map(|output| sorted(String::from_utf8(output).unwrap().lines().map(String::from)));
        assert!(got == wanted && summary.unmatched_lines() == usual.unmatched_lines(), "{path} streaming {unit:?}");
    }
}

#[test]
fn code_from_the_first_release_works_on_long_inputs() {
    let programs = released! {
        words on ["", "un café, 12 thés ", ""];
        words on ["", "é", ""];
        mask on ["", "<b>1 é 23</b> ", ""];
        pairs on ["", "get!x:a=1:b=\nput\r\n?\n", ""];
        pairs on ["get", ":a=12", ""];
        comments on ["/*", "é * ", "*/"];
        subsets on ["aa", "b", "a"];
        simulated on ["", "xbabbbbbbbbbbbbcxabababab ", ""];
        swapped on ["", "bca-d", ""];
        fused on ["a", "b", "a"];
        reversed on ["", "xéy", ""];
        addresses on ["", "me@home, you@ work ", ""];
        levels on ["", "WARN FAT INFO ", ""];
    };
    check_on_long_inputs(include_str!("../../released/v1.et"), &programs);
}

#[test]
fn code_from_the_second_release_works_on_long_inputs() {
    let programs = released! {
        v2::words on ["", "un café, 12 thés ", ""];
        v2::words on ["", "é", ""];
        v2::mask on ["", "<b>1 <!> é 23</b> ", ""];
        v2::cleaned on ["", "1 \n <b>", ""];
        v2::pairs on ["", "get!x:a=1:b=\nput\r\n?\n", ""];
        v2::pairs on ["get", ":a=12", ""];
        v2::choices on ["", "#axend\n\nazbxcx-end!-stop it\n", ""];
        v2::choices on ["", "ax ", "\nbxend"];
        v2::listed on ["", "a stone in the east, no less ", ""];
        v2::rows on ["", "a;;c;d;#e\na;b;c;d;\nplain\nplain\n", ""];
        v2::digests on ["", "short 0f0f0f0f0f0f0f0f0f0f0f0f ", ""];
        v2::arounds on ["", "abxxyz cxz cxzz bxz", ""];
        v2::arounds on ["c", "x", "yz"];
        v2::agents on ["", "Chrome/1 Safari/2\na bot\nsome curl/8\nother\n", ""];
        v2::ambiguous on ["", "ab", "d"];
        v2::records on ["", "01 a\r\nb\n2 =c\n", ""];
        v2::functions on ["", "<A+%41\\/", ""];
        v2::members on ["", "a,", "1,"];
        v2::caller on ["", "aab a", ""];
        v2::tabled on ["a", "b", ""];
        v2::subsets on ["aa", "b", "a"];
        v2::simulated on ["", "xbabbbbbbbbbbbbcxabababab ", ""];
        v2::swapped on ["", "bca-d", ""];
        v2::backwards on ["", "ab x!c def", ""];
        v2::optional on ["", "ba! c! and so on ", ""];
        v2::comments on ["/*", "é * ", "*/"];
        v2::fused on ["a", "b", "a"];
        v2::addresses on ["", "me@home, you@ work ", ""];
        v2::levels on ["", "WARN FAT INFO ", ""];
        v2::reversed on ["", "xéy", ""];
    };
    check_on_long_inputs(include_str!("../../released/v2.et"), &programs);
}

#[test]
fn code_from_the_third_release_works_on_long_inputs() {
    let programs = released! {
        v3::hosts on ["", "ab-c.ру x!y7 abcdefghijklmnopqrstuvwxyz-. ", ""];
        v3::endings on ["", "xaabab\nabx\n", ""];
        v3::endings on ["x", "ab", ""];
        v3::dates on ["", "123/ab\n1/!\n#x\n", ""];
        v3::secrets on ["", "k=echo é=alpha x=y ", ""];
        v3::ports on ["", "03.03.2025 'a'={} b=[\n", ""];
        v3::ends on ["", "2025-01-02T03:04:05,7,\n", ""];
        v3::turned on ["ab ", "cdé", ""];
        v3::marked on ["", "axyxz", ""];
        v3::stacked on ["", "ab;cdé", ""];
        v3::octets on ["", "256.0.2.1 192.0.2.255 ", ""];
    };
    check_on_long_inputs(include_str!("../../released/v3.et"), &programs);
}

#[test]
fn code_of_the_fourth_format_works_on_long_inputs() {
    let programs = released! {
        v4::hosts on ["", "ab-c.ру x!y7 abcdefghijklmnopqrstuvwxyz-. ", ""];
        v4::endings on ["x", "ab", ""];
        v4::secrets on ["", "k-echo 12/papa x=y ", ""];
        v4::listed on ["", "a zebra ate no grass ", ""];
        v4::orders on ["", "03.03.2025,a,\"[\r\n1]\"\r\nb\n", ""];
        v4::behind on ["", "aaaaaaaaaaaaaaaaaaaaaaaaaac d-bc d-", ""];
        v4::durations on ["", "x 1x 2 3ms xx no time ", ""];
        v4::distant on ["", "aabababbbaa", ""];
    };
    check_on_long_inputs(include_str!("../../released/v4.et"), &programs);
}
