//! `etc emit --main` bundles all that a program needs, and little more.

use std::process::Command;

use crate::support::{Folder, root};

#[test]
fn a_small_program_gets_a_small_file() {
    let code = Folder::new().etc(&["emit", "--main", "-e", r#"find "a";"#]).clean();
    for module in ["nsst", "functions", "memo", "turns", "time", "json"] {
        assert!(!code.contains(&format!("mod {module} {{")), "it has the module `{module}`");
    }
    assert!(code.lines().count() <= 4_350, "it has {} lines", code.lines().count());
}

#[test]
fn nothing_is_missing_for_any_kind_of_program() {
    let (folder, source) = (Folder::new(), root().join("tests/released/v2.et"));
    for program in ["pairs", "choices", "agents", "interpreted", "records", "caller", "backwards", "levels", "reversed"]
    {
        folder.etc(&["emit", source.to_str().unwrap(), "--main", "--program", program, "-o", "filter.rs"]).clean();
        folder.run(Command::new("rustc").args(["--emit=metadata", "filter.rs"]), "").clean();
    }
}
