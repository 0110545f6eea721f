//! Attributes and a visibility before `program`.

use crate::support::Folder;

#[test]
fn attributes_reach_the_module_and_can_silence_warnings() {
    let (folder, source) =
        (Folder::new(), r#"#[allow(deprecated)] #[doc = "]"] pub(crate) program p { find "[0-9]+"; }"#);
    let code = folder.etc(&["emit", "-e", source]).clean();
    assert!(code.contains("#[allow(deprecated)]\n") && code.contains("pub(crate) mod p {"), "{code}");
    folder.etc(&["check", "-e", &source.replace("deprecated", "unused")]).assert_says(0, "this is plain text");
    folder.etc(&["check", "-e", r#"#[cfg(a] program p { find "a"; }"#]).assert_says(2, "in the attributes of `p`");
}

#[test]
fn programs_that_share_a_name_cannot_be_used() {
    let (folder, both) = (Folder::new(), r#"#[cfg(a)] program p { find "a"; } #[cfg(b)] program p { find "b"; }"#);
    assert_eq!(folder.etc(&["emit", "-e", both]).clean().matches("mod p {").count(), 2);
    folder.etc(&["run", "-e", both]).assert_says(2, "several programs are named `p`");
    for user in ["program q = p then p;", r#"program q { find x{"a"}; emit p(x); }"#] {
        folder.etc(&["emit", "-e", &format!("{both} {user}")]).assert_says(2, "several programs are named `p`");
    }
    folder.etc(&["emit", "-e", &both.replace("#[cfg(b)]", "")]).assert_says(2, "twice");
}
