etc_macros::et_program! {
    let a = "a";
    let a = "b";
    program p { find a; }
    program p { nsst { registers X, X; start q; state q { } state q { } } }
}

fn main() {}
