etc_macros::et_program! {
    program a { extract (("a"{1000}){1000}){1000}; }
}

etc_macros::et_program! {
    #![limits(states = 3)]
    program b { extract "abcdef"; }
}

fn main() {}
