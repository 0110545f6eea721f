//! What a stream does with documents that have no result.

use std::io::Read;

use etc_compiler::internal::Arena;
use etc_runtime::internal::{Goal, Pump};
use etc_runtime::v3::Chain;

use crate::support::plan;

#[test]
fn a_miss_is_counted_but_not_explained_unless_someone_asks() {
    let arena = Arena::new();
    let plan = plan(&arena, r#"each line; match "a" ..;"#);
    for (explains, is_strict, misses) in [(false, false, 200), (true, false, 200), (false, true, 1)] {
        let mut pump = Pump::new(Chain::new(&plan.stages(), usize::MAX), Goal::Write, usize::MAX);
        (pump.explains, pump.is_strict) = (explains, is_strict);
        let tally = pump.run(&mut "a\nb\n".repeat(200).as_bytes(), &mut Vec::new(), None).unwrap().tally;
        assert_eq!((tally.misses, tally.first_miss.is_some()), (misses, explains || is_strict));
    }
}

#[test]
fn a_strict_replace_prints_no_part_of_the_line_that_it_refuses() {
    let (arena, text) = (Arena::new(), "a x b\nrefused line\nx\n");
    for source in [r#"each line; replace "x" => "y";"#, r#"each line; replace r"x+" => "y";"#] {
        let plan = plan(&arena, source);
        for (before, after) in (1..text.len()).map(|cut| text.as_bytes().split_at(cut)) {
            let (mut pump, mut output) =
                (Pump::new(Chain::new(&plan.stages(), usize::MAX), Goal::Write, usize::MAX), Vec::new());
            pump.is_strict = true;
            pump.run(&mut before.chain(after), &mut output, None).unwrap();
            assert_eq!(String::from_utf8(output).unwrap(), "a y b\n", "with a read of {} bytes", before.len());
        }
    }
}
