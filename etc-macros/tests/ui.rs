//! Each file in `ui` is named after a mistake, and has the messages that rustc prints for it.

#[test]
fn errors_point_at_the_users_tokens() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
