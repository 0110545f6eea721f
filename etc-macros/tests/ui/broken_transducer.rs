etc_macros::et_program! {
    program a { nsst { registers X; start q; state q { any => q { X = X X; } } } }
    program b { extract ..; dsst { start q; start q; state q { accept; accept; } } }
    program c { nsst { start q; state q { "ab" => q; } } }
}

fn main() {}
