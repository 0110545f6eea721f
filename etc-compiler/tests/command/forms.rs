//! A log, a CSV file and a program, saved as people save them: each gives the clean file's results, or a
//! message that names the cause.

use std::fs;

use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::support::{Folder, gzip, root};

fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}

fn without_end(mut bytes: Vec<u8>, lost: usize) -> Vec<u8> {
    bytes.truncate(bytes.len() - lost);
    bytes
}

fn example(name: &str, file: &str) -> String {
    fs::read_to_string(root().join("examples").join(name).join(file)).unwrap()
}

#[test]
fn inputs_in_every_form() {
    let csv = "item,price\n\"Café, \"\"noir\"\"\",4\n".to_string();
    for (name, text) in [("access_log", example("access_log", "input.txt")), ("csv", csv)] {
        let folder = Folder::new();
        folder.write("p.et", example(name, "program.et"));
        let run = |bytes: &[u8], flags: &str| {
            let arguments: Vec<&str> = ["run", "p.et", "in"].into_iter().chain(flags.split_whitespace()).collect();
            folder.write("in", bytes).etc(&arguments)
        };
        let (bytes, marked) = (text.as_bytes(), format!("\u{FEFF}{text}"));
        let (clean, (head, tail)) = (run(bytes, "").clean(), bytes.split_at(15));
        assert!(clean.contains('é'));
        for (form, flags) in [
            (marked.clone().into_bytes(), ""),
            (text.replace('\n', "\r\n").into_bytes(), ""),
            (text.trim_end().into(), ""),
            (utf16(&marked, u16::to_le_bytes), ""),
            (utf16(&marked, u16::to_be_bytes), ""),
            (utf16(&text, u16::to_be_bytes), "--encoding utf-16be"),
            (latin1(&text), "--encoding latin-1"),
            (marked.clone().into_bytes(), "--encoding latin1"),
            (gzip(marked.as_bytes()), ""),
            ([gzip(head), gzip(tail)].concat(), ""),
            (gzip(&utf16(&marked, u16::to_le_bytes)), ""),
            (gzip(&latin1(&text)), "--encoding windows-1252"),
            ([gzip(bytes), vec![0; 100_000]].concat(), ""),
            (zstd(bytes), ""),
            ([b"\x5F\x2A\x4D\x18\0\0\0\0".into(), zstd(bytes)].concat(), ""),
            ([b"\x50\x2A\x4D\x18\x01\0\0\0!".into(), zstd(head), zstd(tail)].concat(), ""),
        ] {
            assert_eq!(run(&form, flags).clean(), clean, "{form:?}");
        }
        assert_eq!(run(&latin1(&text), "--lossy").clean(), clean.replace('é', "\u{FFFD}"));
        let before = &text[..text.find('é').unwrap()];
        let place = format!("in: line {}, byte {}: invalid", before.lines().count(), before.len());
        for (form, flags, cause) in [
            (latin1(&text), "", &*place),
            (latin1(&text), "", "--encoding LABEL for another encoding, or --lossy"),
            (latin1(&text), "--encoding iso-2022-jp", &place),
            (
                utf16(&text, u16::to_le_bytes),
                "",
                "without a byte-order mark, not UTF-8 text: read it with --encoding utf-16le",
            ),
            (without_end(utf16(&marked, u16::to_le_bytes), 1), "", "invalid UTF-16LE"),
            (without_end(gzip(bytes), 3), "", "a gzip archive that is cut off"),
            (without_end(gzip(bytes), 20), "", "a gzip archive that is cut off"),
            (without_end(zstd(bytes), 2), "", "a zstd archive that is cut off"),
            (without_end(zstd(bytes), 20), "", "a zstd archive that is cut off"),
            ([gzip(bytes), b"\0\0 and more text".into()].concat(), "", "a gzip archive that is cut off or damaged"),
            (b"BZh11AY&SY".into(), "", "a bzip2 archive"),
            (b"BZh91AY&SY".into(), "", "a bzip2 archive"),
            (b"PK\x03\x04".into(), "", "a zip archive"),
        ] {
            run(&form, flags).assert_says(2, cause);
        }
        assert!(run(text.replace('\n', "\r").as_bytes(), "").err.contains("CR alone"));
    }
}

#[test]
fn a_long_zstd_window_is_read_if_it_fits_the_memory_limit() {
    // A frame with a window of 2 GiB, as `zstd --long=31` writes for a pipe, and one block that is not compressed.
    let folder = Folder::new();
    folder.write("in", b"\x28\xB5\x2F\xFD\x00\xA8\x19\0\0a12");
    let run = |limit| folder.etc(&["run", "-e", r#"find r"\d+";"#, "in", "--max-memory", limit]);
    assert_eq!(run("2G").clean(), "12\n");
    run("1G").assert_says(2, "needs a window of 2048 MiB; read it with --max-memory 2048M");
}

#[test]
fn text_that_only_looks_like_another_form_is_read() {
    let folder = Folder::new();
    let separated = ["a\x01b\x01c\x01d\n", "1\x012\x013\x01", "\x02a\x02b\x02c", "a\x08b\x08c\x08d\n"];
    for text in separated.map(|line| line.repeat(20)).into_iter().chain(["BZh is a word".into(), "P*M".into()]) {
        assert_eq!(folder.write("in", &text).etc(&["run", "-e", r#"replace "~" => "";"#, "in"]).clean(), text);
    }
}

#[test]
fn programs_in_every_form() {
    let (folder, source) = (Folder::new(), "// café\nfind \"é\";\nemit \"a\nb\" r\"c\nd\";\n");
    let marked = format!("\u{FEFF}{}", source.replace('\n', "\r\n"));
    let run = |bytes: &[u8]| folder.write("in", "é").write("p.et", bytes).etc(&["run", "p.et", "in"]);
    for form in [source.into(), utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), marked.into()] {
        assert_eq!(run(&form).clean(), "a\nbc\nd\n");
    }
    for (form, cause) in [
        (latin1(source), "p.et:1:7"),
        (utf16(source, u16::to_le_bytes), "UTF-16 without a byte-order mark"),
        (source.replace('\n', "\r").into(), "CR alone"),
        (gzip(source.as_bytes()), "a gzip archive"),
    ] {
        run(&form).assert_says(2, cause);
    }
}
