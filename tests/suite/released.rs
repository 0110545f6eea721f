//! The files that releases have emitted still compile, and give the same results. None is generated again after its
//! release: a change that breaks these tests breaks users who have checked such a file in.

include!("../released/v1.emitted");

mod v2 {
    include!("../released/v2.emitted");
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
    let plan = crate::support::plan(&arena, include_str!("../released/v1.et"));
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
    let plan = crate::support::plan(&arena, include_str!("../released/v2.et"));
    assert_eq!(crate::support::results(&plan, "xéx"), ["éx"]);
}
