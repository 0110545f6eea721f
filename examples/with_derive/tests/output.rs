use std::fs::File;
use std::process::Command;

#[test]
fn prints_the_expected_output() {
    let output =
        Command::new(env!("CARGO_BIN_EXE_with_derive")).stdin(File::open("input.txt").unwrap()).output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap(), include_str!("../expected.txt"));
}
