etc_macros::et_program! {
    let open = "a";
    program a { extract else{"a"}; }
    program b { nsst { registers char; start q; state q { } } }
}

fn main() {}
