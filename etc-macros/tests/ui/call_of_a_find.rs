etc_macros::et_program! {
    program words { find r"\w+"; }
    program a { extract x{..}; emit words(x); }
}

fn main() {}
