//! Large programs compile to little code, and those past a limit are refused by its name.

use etc_compiler::internal::{Arena, Options, Runtime, compile, library};

use crate::support::{ALL, plan, results, try_plan};

fn each(count: usize, glue: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(glue)
}

#[test]
fn wide_programs_emit_under_a_megabyte() {
    let optional = each(40, r#" "," "#, |n| format!(r#"c{n}{{r"[^,]+"}}?"#));
    let tests = each(40, " ", |n| format!(r#"if c{n} {{ c{n} }} else {{ "-" }}"#));
    let may_be_empty = each(40, r#" "," "#, |n| format!(r#"c{n}{{r"[^,]*"}}"#));
    let row = format!("a{}z", ",".repeat(39));
    for (source, document, wanted) in [
        (format!("each line; extract {optional}; emit {tests};"), row.clone(), format!("a{}z", "-".repeat(38))),
        (format!("each line; extract {may_be_empty}; emit c39 c7 c0;"), row, "za".to_string()),
        (r#"find r"\b\pL{1,10}\b";"#.to_string(), "достопримечательность да".to_string(), "да".to_string()),
        (r#"find r"\w{50}";"#.to_string(), "é".repeat(70), "é".repeat(50)),
        (each(500, "\n", |n| format!(r#"replace r"\bword{n}\b" => "{n}";"#)), "word49 word499".into(), "49 499".into()),
        (each(500, "\n", |n| format!(r#"replace "k{n}=" v{{r"\w+"}} => upper(v);"#)), "k7=é".into(), "É".into()),
    ] {
        let arena = Arena::new();
        let plan = plan(&arena, &source);
        assert_eq!(results(&plan, &document), [wanted]);
        assert!(library(&[plan], &Runtime::default()).len() < 1_000_000, "{source:.60}");
    }
}

#[test]
fn programs_past_a_limit_are_refused_by_its_name() {
    let doubling = each(60, " ", |n| format!("let a{} = a{n} a{n};", n + 1));
    for (source, limit) in [
        (
            r#"extract .. "a" r"[ab]{30}" x{"b"} ..; dsst { start q; state q { _ => q; accept; } }"#.to_string(),
            "states",
        ),
        (r#"extract .. r"(?<=a[ab]{30})" x{"b"} ..;"#.to_string(), "states"),
        (format!(r#"extract {}"a"{};"#, "(".repeat(100_000), ")".repeat(100_000)), "nesting"),
        (format!(r#"extract r"{}a{}";"#, "(".repeat(100_000), ")".repeat(100_000)), "nesting"),
        (format!(r#"extract "a"{};"#, "*+".repeat(5_000)), "nesting"),
        (r#"extract (("a"{1000}){1000}){1000};"#.to_string(), "pattern"),
        (format!(r#"let a0 = "a"; {doubling} extract a60;"#), "pattern"),
        (format!("extract {};", each(40, " ", |n| format!(r#"x{n}{{""}}?"#))), "marker_sets"),
        (
            format!("nsst {{ registers {}; start q; state q {{ }} }}", each(1_001, ",", |n| format!("R{n}"))),
            "registers",
        ),
        (" ".repeat(5 << 20), "source"),
    ] {
        let message = try_plan(&Arena::new(), &source, ALL).err().expect(limit);
        assert!(message.contains(&format!("`{limit}` limit")) && message.contains("--set-limit"), "{message:.500}");
    }
}

#[test]
fn the_deepest_nesting_that_is_allowed_works_and_can_be_raised() {
    let nested = |depth: usize| {
        let (pattern, template) = (r#"("b" | "#.repeat(depth) + r#"x{"a"}"#, "upper(".repeat(depth) + "x");
        format!("extract {pattern}{0}; emit {template}{0};", ")".repeat(depth))
    };
    let (arena, mut options) = (Arena::new(), Options::default());
    assert_eq!(results(&plan(&arena, &nested(390)), "a"), ["A"]);
    assert!(library(&[plan(&arena, &nested(390))], &Runtime::default()).contains("Function::Upper"));
    assert!(compile(&arena, &nested(450), &options).plans.is_empty());
    options.limits.parse("nesting=500").unwrap();
    assert_eq!(results(&compile(&arena, &nested(450), &options).plans[0], "a"), ["A"]);
}
