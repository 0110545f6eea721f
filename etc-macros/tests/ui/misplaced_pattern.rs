etc_macros::et_program! {
    program a { find "a" ..; }
}

etc_macros::et_program! {
    program b { extract "a"{3}?; }
}

etc_macros::et_program! {
    program c { extract ..*; }
}

etc_macros::et_program! {
    program d { extract "a"{5,2}; }
}

etc_macros::et_program! {
    program e { extract "a"x; }
}

fn main() {}
