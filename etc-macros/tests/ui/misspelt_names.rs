etc_macros::et_program! {
    let digit = r"\d";
    program a { extract n{digits}; }
    program b { extract first{digit}; emit frist; }
    program c { extract x{digit}; emit uper(x); }
    program d = a then e;
    program f { nsst { registers Text; start q; state q { any => p { Txt += char; } } } }
    program g { extract ..; loops { flags seen; if sen { write i; } } }
}

fn main() {}
