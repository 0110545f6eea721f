//! Generates real code for the cases, for random programs and for random regexes.
//! `ETC_GENERATED=1000` makes that many of each random kind.

use std::path::PathBuf;
use std::{env, fs};

use etc_compiler::internal::{self as compiler, Arena, Optimisations, Options, Runtime};
use etc_oracle::program::VARIABLES;
use etc_oracle::random::Random;
use etc_oracle::{arounds, cases, regexes, rows, scripts, searches};

fn main() {
    println!("cargo::rerun-if-changed={}", cases::FOLDER);
    println!("cargo::rerun-if-env-changed=ETC_GENERATED");
    let count: u64 = env::var("ETC_GENERATED").map_or(64, |count| count.parse().unwrap());

    let cases = (0..).zip(cases::all()).filter(|(_, case)| case.results.is_some());
    let cases = cases.filter_map(|(index, case)| entry(index, &case.program, None, &Options::default()));
    let programs = (0..count).filter_map(|seed| {
        let program = Random::new(seed).program();
        let fields =
            program.pattern().map(|pattern| pattern.variables().iter().map(|&one| VARIABLES[one].into()).collect());
        entry(seed, &program.source(), fields, &varied(seed))
    });
    let regexes = (0..count).filter_map(|seed| {
        let regex = regexes::Regex::new(seed);
        entry(seed, &regex.source(), Some((0..=regex.groups).map(|group| format!("g{group}")).collect()), &varied(seed))
    });
    let searches = (0..count / 3).filter_map(|seed| {
        entry(seed, &searches::Searchable::new(seed).source(seed % 3 == 0), None, &Options::default())
    });

    let rows =
        (0..count / 5).filter_map(|seed| entry(seed, &rows::Rows::new(seed).source(), None, &Options::default()));
    let transducers = (0..count)
        .filter_map(|seed| entry(seed, &Random::new(seed).transducer_program().source(), None, &Options::default()));
    let extracts = (1_000..).map(|seed| (seed, Random::new(seed).program().source()));
    let extracts =
        extracts.filter(|(_, source)| source.contains("extract") && !source.contains("sst")).take(count as usize / 5);
    let programs = programs.chain(extracts.filter_map(|(seed, source)| {
        let cache = Some([100, 2_000][seed as usize % 2]);
        entry(seed, &source, None, &Options { cache, ..without(&["backtrack", "subsets_ahead"]) })
    }));
    let scanners = without(&["backtrack"]);
    let words = (0..count / 6).filter_map(|seed| entry(seed, &scripts::Words::new(seed).source(), None, &scanners));
    let arounds =
        (0..count / 2).filter_map(|seed| entry(seed, &arounds::Regex::new(seed).source(), None, &Options::default()));
    // These have all the fuel they want and nothing under them, so their steps show whether the compiler was right.
    let unbounded = Options { fuel: Some(u32::MAX), ..without(&["floor"]) };
    let without_fuel = (0..).map(|seed| (seed, regexes::Regex::new(seed).source()));
    let without_fuel = without_fuel.filter(|(_, source)| backtracks_without_fuel(source)).take(count as usize / 2);
    let without_fuel = without_fuel.filter_map(|(seed, source)| entry(seed, &source, None, &unbounded));

    let code = format!(
        "pub static CASES: &[Generated] = &[{}];\npub static PROGRAMS: &[Generated] = &[{}];\n\
         pub static REGEXES: &[Generated] = &[{}];\npub static SEARCHES: &[Generated] = &[{}];\n\
         pub static ROWS: &[Generated] = &[{}];\npub static TRANSDUCERS: &[Generated] = &[{}];\n\
         pub static WORDS: &[Generated] = &[{}];\npub static AROUNDS: &[Generated] = &[{}];\n\
         pub static WITHOUT_FUEL: &[Generated] = &[{}];\n",
        String::from_iter(cases),
        String::from_iter(programs),
        String::from_iter(regexes),
        String::from_iter(searches),
        String::from_iter(rows),
        String::from_iter(transducers),
        String::from_iter(words),
        String::from_iter(arounds),
        String::from_iter(without_fuel),
    );
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("generated.rs"), code).unwrap();
}

fn without(names: &[&str]) -> Options {
    let optimisations = names.iter().fold(Optimisations::ALL, |rest, name| rest.without(name));
    Options { optimisations, ..Options::default() }
}

/// A quarter each run on their automata with one more optimisation off, have so little fuel that their code gives up early
/// and some a tiny cache, lack one optimisation, and have the usual options.
fn varied(seed: u64) -> Options {
    let round = seed / 4;
    let name = Optimisations::NAMES[round as usize % Optimisations::NAMES.len()];
    match seed % 4 {
        0 => without(&["backtrack", "direct_assignments", name]),
        1 => Options {
            fuel: Some(1 + 16 * (round % 8) as u32),
            cache: (round % 3 == 2).then_some(600),
            ..Options::default()
        },
        2 => without(&[name]),
        _ => Options::default(),
    }
}

/// Whether the matcher can step back, and the compiler has proved that it needs no fuel.
fn backtracks_without_fuel(source: &str) -> bool {
    let arena = Arena::new();
    let plan = compiler::compile(&arena, source, &Options::default()).plans.pop();
    plan.is_some_and(|plan| plan.report().text.contains("steps back at most a few times"))
}

/// An expression for the last program of a source, unless that is refused.
fn entry(key: u64, source: &str, fields: Option<Vec<String>>, options: &Options) -> Option<String> {
    let arena = Arena::new();
    let plan = compiler::compile(&arena, source, &Options { is_library: true, ..*options }).plans.pop()?;
    let name = format!("r#{}", plan.name());
    let tuples = fields.map_or("None".to_string(), |fields| {
        let spans: String = fields.iter().map(|field| format!("_tuple.{field}.spans(),")).collect();
        format!("Some(|text| {name}::captures(text).map(|_tuple| vec![{spans}]).collect())")
    });
    // The stages are private, so the function that counts their work goes into the program's module.
    let modules = compiler::modules(&[plan], &Runtime::default()).to_string();
    let cache = options.cache.map_or("Cache::new()".to_string(), |cells| format!("Cache::with_cells({cells})"));
    let modules = modules.replace("Cache :: new ()", &cache);
    let modules = modules.trim_end().strip_suffix('}').expect("a module comes last");
    let work = "pub fn work_on(text: &str) -> etc_runtime::internal::Work { crate::support::work_of(STAGES, text) }";
    Some(format!("{{\n{modules}\n{work} }}\ngenerated!({key}, {name}, {tuples})\n}},\n"))
}
