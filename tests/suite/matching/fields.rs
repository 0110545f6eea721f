//! Fields share a search of 64 bytes at a time, so they need longer documents than the naive evaluator can take.

use etc_compiler::internal::{Arena, Runtime, library};
use etc_oracle::rows::Rows;

use crate::generated::ROWS;
use crate::support::{plan, results, seeds};

/// Compares `run` with `regex` on some texts, and gives the number of matches.
fn compare(seed: u64, run: impl Fn(&str) -> Vec<String>) -> usize {
    let mut rows = Rows::new(seed);
    let peer = regex::Regex::new(&rows.regex).unwrap();
    let joined = |groups: regex::Captures<'_>| {
        Vec::from_iter(groups.iter().map(|group| group.map_or("", |group| group.as_str()))).join("|")
    };
    let check = |text: String| {
        let wanted = Vec::from_iter(peer.captures_iter(&text).map(joined));
        assert_eq!(run(&text), wanted, "seed {seed}: {peer} on {text:?}");
        wanted.len()
    };
    (0..30).map(|_| rows.haystack()).map(check).sum()
}

#[test]
fn fields_end_where_those_of_regex_do() {
    let (mut with_fields, mut with_passes, mut found) = (0, 0, 0);
    for seed in seeds(60) {
        let arena = Arena::new();
        let plan = plan(&arena, &Rows::new(seed).source());
        found += compare(seed, |text| results(&plan, text));
        let code = library(&[plan], &Runtime::default());
        with_fields += usize::from(code.contains("Fields::NEW"));
        with_passes += usize::from(code.contains(".pass("));
    }
    assert!(with_fields > 20 && found > 600, "{with_fields} programs with fields, {found} matches");
    assert!(with_passes > 10, "{with_passes} programs pass several fields at once");
}

#[test]
fn fields_in_generated_code_end_where_those_of_regex_do() {
    let found: usize = ROWS.iter().map(|code| compare(code.key, code.run)).sum();
    assert!(found > 100, "{found} matches");
}
