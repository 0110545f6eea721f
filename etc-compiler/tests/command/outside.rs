//! A strict crate outside the workspace uses each way in.

use std::fs;
use std::process::Command;

use crate::support::{Folder, root};

#[test]
fn each_way_in_works_in_a_strict_crate_without_std() {
    let (folder, read) = (Folder::new(), |path: &str| fs::read_to_string(root().join(path)).unwrap());
    for file in ["build.rs", "src/lib.rs", "src/main.rs"] {
        folder.write(file, read(&format!("tests/outside/{file}")));
    }
    let manifest = read("tests/outside/Cargo.toml").replace("../..", &root().to_str().unwrap().replace('\\', "/"));
    let programs = read("tests/released/v1.et");
    let [choices, calls, ends] = [r#"("b" | "#, "upper(", ")"].map(|part| part.repeat(390));
    folder
        .write("src/deepest.et", format!(r#"extract {choices}x{{"a"}}{ends}; emit {calls}x{ends};"#))
        .write("Cargo.lock", read("Cargo.lock"))
        .write("src/for_macro.et", &programs)
        .write("src/for_build_script.et", &programs);
    folder.etc(&["emit", "src/for_macro.et", "--runtime", "::renamed", "-o", "src/emitted.rs"]).clean();
    let cargo = |arguments: &str| {
        let mut command = Command::new(env!("CARGO"));
        // The workspace has built most of the dependencies already.
        command.env("CARGO_TARGET_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/..")).args(["--quiet", "--offline"]);
        folder.run(command.args(arguments.split(' ')), "").clean()
    };
    for edition in ["2021", "2024"] {
        folder.write("Cargo.toml", manifest.replace("2024", edition));
        cargo("clippy --quiet");
    }
    assert_eq!(cargo("run"), "[ab][é]".repeat(4));

    let edited = r#"use "mark.et";"#.to_string() + &programs.replace(r#""[" w "]""#, "mark w");
    folder.write("src/mark.et", r#"let mark = "";"#).write("src/for_macro.et", &edited);
    assert_eq!(cargo("run"), "[ab][é]abé[ab][é][ab][é]");
    folder.write("src/for_build_script.et", &edited);
    assert_eq!(cargo("run"), "[ab][é]abéabé[ab][é]");
    folder.write("src/mark.et", r#"let mark = "-";"#);
    assert_eq!(cargo("run"), "[ab][é]-ab-é-ab-é[ab][é]");

    let names = |tree: String| tree.lines().map(|line| line.split(' ').next().unwrap().to_string()).collect::<Vec<_>>();
    assert_eq!(names(cargo("tree --prefix=none --edges=normal,no-proc-macro")), ["outside", "etc-runtime"]);
    let compiled = names(cargo("tree --prefix=none"));
    for name in ["cc", "clap", "encoding_rs", "flate2", "indicatif", "layout-rs", "ruzstd", "smallvec", "tempfile"] {
        assert!(!compiled.contains(&name.to_string()), "a user of the macro compiles {name}");
    }
}

#[test]
fn etc_regex_is_enough_under_any_name_and_a_missing_runtime_is_one_error() {
    let folder = Folder::new();
    let check = |dependency: &str, source: &str| {
        let dependency = dependency.replace("ROOT", &root().to_str().unwrap().replace('\\', "/"));
        let manifest =
            format!("[package]\nname = \"alone\"\nedition = \"2021\"\n[workspace]\n[dependencies]\n{dependency}");
        folder.write("Cargo.toml", manifest).write("Cargo.lock", fs::read(root().join("Cargo.lock")).unwrap());
        folder.write("src/lib.rs", source);
        let mut command = Command::new(env!("CARGO"));
        command.env("CARGO_TARGET_DIR", concat!(env!("CARGO_TARGET_TMPDIR"), "/..")).current_dir(folder.path(""));
        String::from_utf8(command.args(["clippy", "--quiet", "--offline"]).output().unwrap().stderr).unwrap()
    };
    let source = r#"#![no_std] pub static WORDS: &other::Regex = other::regex!(r"(\w+)+ ");
        pub static CODES: &other::bytes::RegexSet = other::bytes::regex_set!("a", r"(?-u)\xFF");"#;
    for features in ["", ", default-features = false"] {
        assert_eq!(
            check(&format!(r#"other = {{ package = "etc-regex", path = "ROOT/etc-regex"{features} }}"#), source),
            ""
        );
    }
    let source = r#"etc_macros::et_program! { program words { find r"\w+"; } }"#;
    let errors = check(r#"etc-macros = { path = "ROOT/etc-macros" }"#, source);
    assert!(errors.contains("etc_runtime") && errors.contains("due to 1 previous error"), "{errors}");
}
