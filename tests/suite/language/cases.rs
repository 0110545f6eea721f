//! The cases, on every engine.

use etc_compiler::internal::{Arena, Optimisations};
use etc_oracle::cases;

use crate::generated::CASES;
use crate::support::{ALL, AUTOMATA, count, results, try_plan};

#[test]
fn tables_give_the_results_with_each_optimisation_off() {
    for (index, case) in cases::in_rust().iter().filter(|case| case.results.is_some()).enumerate() {
        // Each optimisation is off on the matcher for one half of the cases, and on the automata for the other.
        let engines = [ALL, AUTOMATA].into_iter().cycle().skip(index % 2);
        let without_one = Optimisations::NAMES.iter().zip(engines).map(|(name, engine)| engine.without(name));
        for optimisations in without_one.chain([Optimisations::NONE, ALL]) {
            let arena = Arena::new();
            let plan = try_plan(&arena, &case.program, optimisations).unwrap();
            case.assert_results(results(&plan, &case.input));
            assert_eq!(count(&plan, &case.input), case.results.as_ref().map(|all| all.len() as u128));
        }
    }
}

#[test]
fn generated_code_gives_the_results() {
    let cases = cases::in_rust();
    assert_eq!(CASES.len(), cases.iter().filter(|case| case.results.is_some()).count());
    for code in CASES {
        let case = &cases[code.key as usize];
        case.assert_results((code.run)(&case.input));
        assert_eq!((code.count)(&case.input), case.results.as_ref().map(|all| all.len() as u128), "{}", case.name);
    }
}

#[test]
fn wrong_programs_are_refused_at_their_place() {
    for case in cases::all().iter().filter(|case| case.is_refused()) {
        let message = try_plan(&Arena::new(), &case.program, ALL).err().expect(&case.name);
        let place = case.line.map_or("test.et:".to_string(), |line| format!("test.et:{line}:"));
        assert!(message.contains(&place) && message.contains(&case.names), "{}: {message}", case.name);
    }
}
