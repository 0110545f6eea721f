etc_macros::et_program! {
    program a { find r"ab[c"; }
    program b { find r"a\Z"; }
    program c { find r"(a)\1"; }
    program d { find r"\p{Klingon}"; }
}

fn main() {}
