etc_macros::et_program! {
    program a { extract "a" | ; }
}

etc_macros::et_program! {
    program b { find "a"; dsst { } }
}

etc_macros::et_program! {
    let only = "a";
}

fn main() {}
