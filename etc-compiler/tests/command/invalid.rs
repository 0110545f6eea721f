//! `--keep-invalid`: bytes that are not UTF-8 go through as they are.

use crate::support::{DIGITS, Folder, gzip_in_pieces};

fn run(source: &str, input: &[u8], flags: &[&str]) -> Vec<u8> {
    let folder = Folder::new();
    folder
        .write("in", input)
        .etc(&[&["run", "-e", source, "in", "--keep-invalid", "-o", "out"], flags].concat())
        .clean();
    folder.read("out")
}

#[test]
fn any_bytes_come_back_as_they_were() {
    // After each single byte come characters that are cut off, overlong or a surrogate, and the stand-ins themselves.
    let mut input: Vec<u8> = b"text: ".iter().copied().chain(0..=255).collect();
    input.extend(b"\xE2\x82 \xC0\x80 \xED\xA0\x80\n\xF4\x8F\xBA\x80 \xF4\x8F\xBB\xBF \xEF\xBF\xBD \xC3\xA9\n7\xF0\x9F");
    let wanted: Vec<u8> = input.iter().map(|&byte| if byte.is_ascii_digit() { b'*' } else { byte }).collect();
    assert_eq!(run(DIGITS, &input, &[]), wanted);
    for size in [1, 2, 3, 5] {
        assert_eq!(run(&format!("each line; {DIGITS}"), &gzip_in_pieces(&input, size), &["-j2"]), wanted, "{size}");
    }
    let folder = Folder::new();
    folder
        .write("in", &input)
        .etc(&["run", "-e", DIGITS, "--keep-invalid", "--in-place", "in"])
        .assert_says(0, "in has a NUL");
    assert_eq!(folder.read("in"), wanted);
}

#[test]
fn each_invalid_byte_is_one_character() {
    for pattern in [r#"r".""#, r#"r"[^a]""#, r#"r"\W""#, r#"r"\S""#] {
        assert_eq!(run(&format!(r#"find "a" x{{{pattern}}}; emit x;"#), b"a\xE2\x82a\xFF", &[]), b"\xE2\n\xFF\n");
    }
    assert_eq!(run(r#"match "a" x{..}; emit upper(x) html(x);"#, b"ab\xE9", &[]), b"B\xE9b\xE9\n");
    assert_eq!(run(r#"match x{..}; csv { x }"#, b"a,\xE9", &[]), b"x\n\"a,\xE9\"\n");
}

#[test]
fn in_json_an_invalid_byte_is_the_replacement_character() {
    let rule = r#"match one{r"\S+"} (" " many{r"\S+"})*;"#;
    for (output, wanted) in [
        ("", r#"{"one":"a?","many":["b?","?"]}"#),
        ("json { one, many }", r#"{"one":"a?","many":["b?","?"]}"#),
        (r#"json { all: [for many => "<" many ">"], up: upper(many) }"#, r#"{"all":["<b?>","<?>"],"up":["B?","?"]}"#),
        ("json { for many { (many): one } }", r#"{"b?":"a?","?":"a?"}"#),
        (r#"emit json(one) json(trim(one)) for many { json(many) };"#, r#""a?""a?""b?""?""#),
    ] {
        let wanted = wanted.replace('?', "\u{FFFD}") + "\n";
        let chain =
            format!("program p {{ {rule} {output} }} program q {{ match x{{..}}; emit x; }} program both = p then q;");
        for source in [format!("{rule} {output}"), chain] {
            assert_eq!(String::from_utf8(run(&source, b"a\xE9 b\xFF \x80", &[])), Ok(wanted.clone()), "{source}");
        }
    }
    let call = r#"program p { replace x{r".+"} => json(x); } program q { match x{..}; emit x p(x); }"#;
    assert_eq!(run(call, b"a\xE9", &[]), b"a\xE9\"a\xEF\xBF\xBD\"\n");
}

#[test]
fn notes_and_rejects_have_the_bytes_too() {
    let (folder, source) = (Folder::new(), r#"each line; match r"\w+";"#);
    folder.write("in", b"good\nb\xE4d\n");
    folder.etc(&["run", "-e", source, "in"]).assert_says(2, "--keep-invalid");
    let ran = folder.etc(&["run", "-e", source, "in", "--keep-invalid", "--rejects", "bad"]);
    ran.assert_says(0, "line 2, column 2: expected");
    ran.assert_says(0, "found the byte 0xE4");
    assert_eq!(folder.read("bad"), b"b\xE4d\n");
    for flag in ["--lossy", "--spans", "--encoding=latin1"] {
        folder.etc(&["run", "-e", source, "in", "--keep-invalid", flag]).assert_says(2, "--keep-invalid");
    }
}
