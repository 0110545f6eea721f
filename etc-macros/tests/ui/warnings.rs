#![deny(deprecated)]

etc_macros::et_program! {
    let spare = "a";
    program a { extract "a" r"^" "b"; }
    program b { replace "a" => ""; replace "ab" => ""; }
}

fn main() {}
