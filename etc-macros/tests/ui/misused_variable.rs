etc_macros::et_program! {
    program a { extract word{"a" word{"b"}}; }
    program b { extract open(span) "a"; }
}

etc_macros::et_program! {
    program c { extract row{cell{"a"*} ";"?}*; emit for row { cell }; }
}

fn main() {}
