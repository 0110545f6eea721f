//! A linker may give the equal tables of two programs that code for `v1` calls one address. What is learnt about
//! one of them on a long argument must not be used for another.

use etc_compiler::internal::Arena;
use etc_runtime::v1::{Engine, Output, Scratch, Stage, Tables, Tuple};
use etc_runtime::v4::Runnable;

use crate::support::{AUTOMATA, tables, try_plan};

/// A stage with tables of its own.
struct Callee<'a>(&'a dyn Runnable, Tables<'a>);

impl Stage for Callee<'_> {
    fn tables(&self) -> &Tables<'_> {
        &self.1
    }

    fn write(&self, tuple: &Tuple<'_, '_>, out: &mut Output, scratch: &mut Scratch) {
        self.0.write(tuple, out, scratch);
    }
}

/// Calls two programs in turn, with the cells of the first in place of the equal cells of the second.
fn call_both(sources: [&str; 2], text: &str) -> [String; 2] {
    let arena = Arena::new();
    let plans = sources.map(|source| try_plan(&arena, source, AUTOMATA).unwrap());
    let [first, mut second] = [&plans[0], &plans[1]].map(|plan| Callee(plan.stages()[0], *tables(plan)));
    let (shared, own) = match (first.1.engine, &mut second.1.engine) {
        (Engine::Scanner(first), Engine::Scanner(second)) => (first.cells, &mut second.cells),
        (Engine::Simulation(first), Engine::Simulation(second)) => (first.cells, &mut second.cells),
        _ => panic!("the engines differ"),
    };
    assert_eq!(std::mem::replace(own, shared), shared);
    let mut scratch = Scratch::default();
    [&first, &second].map(|callee| {
        let mut out = Output::with_limit(usize::MAX);
        out.push(text);
        scratch.call(callee, &mut out, 0);
        out.as_str().to_string()
    })
}

#[test]
fn scanners_with_equal_cells_are_swept_apart() {
    let sources = [r##"replace r"[0-9]{1,200}" => "#";"##, r##"replace r"[a-z]{1,200}" => "#";"##];
    assert!(call_both(sources, &"ab 12 ".repeat(15_000)) == ["ab # ", "# 12 "].map(|one| one.repeat(15_000)));
}

#[test]
fn simulations_with_equal_cells_get_a_lazy_scanner_each() {
    let sources = [r#"replace "a" x{r".{13}"} "b" => x;"#, r#"replace "a" x{r".{13}b"} => x;"#];
    let wanted = ["0123456789012 ", "0123456789012b "].map(|one| one.repeat(5_000));
    assert!(call_both(sources, &"a0123456789012b ".repeat(5_000)) == wanted);
}
