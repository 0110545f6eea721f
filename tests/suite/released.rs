//! A file that the first release emitted still compiles, and gives the same results. It is not generated
//! again after that release: a change that breaks this test breaks users who have checked such a file in.

include!("../released/v1.emitted");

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
    let arena = etc_compiler::internal::Bump::new();
    let plan = crate::support::plan(&arena, include_str!("../released/v1.et"));
    assert_eq!(crate::support::results(&plan, "xéx"), ["éx"]);
}
