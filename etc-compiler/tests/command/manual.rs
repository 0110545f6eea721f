//! The examples, and the transcripts and ET snippets of the manual. Its Rust snippets are doctests.

use std::fs;
use std::path::PathBuf;

use crate::support::{ETC, Folder, root};

fn entries(folder: &str) -> impl Iterator<Item = PathBuf> {
    root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path())
}

fn pages() -> impl Iterator<Item = PathBuf> {
    entries("").chain(entries("docs")).chain(entries("examples")).filter(|path| path.extension() == Some("md".as_ref()))
}

#[test]
fn the_examples_give_their_expected_output() {
    let examples: Vec<PathBuf> = entries("examples").filter(|path| path.join("program.et").exists()).collect();
    assert!(examples.len() >= 9);
    for example in examples {
        let [program, input] = ["program.et", "input.txt"].map(|file| example.join(file).display().to_string());
        let expected = fs::read_to_string(example.join("expected.txt")).unwrap();
        assert_eq!(Folder::new().etc(&["run", &program, &input]).clean(), expected, "{program}");
    }
}

#[test]
fn the_transcripts_are_true() {
    // No other test depends on the working folder.
    std::env::set_current_dir(root()).unwrap();
    let (copies, cases) = (Folder::new(), trycmd::TestCases::new());
    cases.register_bin("etc", PathBuf::from(ETC)).register_bin("cat", PathBuf::from("/bin/cat"));
    for page in pages() {
        // trycmd takes each backslash that a command prints for a Windows path's, and makes it a slash.
        let as_compared = |line: &str| if line.starts_with("$ ") { line.to_string() } else { line.replace('\\', "/") };
        let text: String = fs::read_to_string(&page).unwrap().split_inclusive('\n').map(as_compared).collect();
        let name = page.strip_prefix(root()).unwrap().to_str().unwrap();
        cases.case(copies.write(name, text).path(name));
    }
    cases.run();
}

#[test]
fn the_snippets_compile_without_warnings() {
    let mut count = 0;
    for page in pages() {
        for snippet in fs::read_to_string(page).unwrap().split("```et\n").skip(1) {
            Folder::new().etc(&["emit", "-e", snippet.split("```").next().unwrap()]).clean();
            count += 1;
        }
    }
    assert!(count > 0);
}
