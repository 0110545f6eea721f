etc_macros::et_program! {
    #![limits(sates = 3)]
    find "a";
}

etc_macros::et_program! {
    #![optimise]
    find "a";
}

etc_macros::et_program! {
    #![runtime(1 + 1)]
    find "a";
}

fn main() {}
