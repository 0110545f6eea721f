//! A fragment of a `macro_rules!` macro is one unit of a program, as it would be of a Rust expression.

macro_rules! programs {
    ($choice:expr, $optional:expr, $call:expr, $label:pat, $condition:expr, $count:literal, $public:vis) => {
        etc_macros::et_program! {
            $public program followed { find $choice "c"; }
            program counted { find $choice{$count}; }
            program greedy { find "x" $optional?; }
            program replaced { replace "c" $choice => "-"; }
            program called { find x{"a"}; emit x $call; }
            program labelled { nsst { registers T; start q; state q { $label => q { T += char; } accept T; } } }
            program tested {
                extract ..;
                loops { flags yes, no; yes = true; if $condition && no { write "wrong"; } else { write "right"; } }
            }
        }
    };
}

programs!("a" | "b", "a"?, upper(x), 'a' | 'b', yes || no, 2, pub);

fn all(results: impl Iterator<Item = String>) -> Vec<String> {
    results.collect()
}

#[test]
fn a_fragment_in_a_pattern_or_a_condition_has_brackets() {
    assert_eq!(all(followed::run("a ac bc")), ["ac", "bc"]);
    assert_eq!(all(counted::run("a ab")), ["ab"]);
    assert_eq!(all(greedy::run("xa")), ["xa"]);
    assert_eq!(replaced::apply("b ca cb"), "b - -");
    assert_eq!(all(tested::run("")), ["right"]);
}

#[test]
fn a_fragment_in_a_template_or_a_label_has_none() {
    assert_eq!(all(called::run("a")), ["aA"]);
    assert_eq!((all(labelled::run("ab")), labelled::count("ac")), (vec!["ab".to_string()], Some(0)));
}
