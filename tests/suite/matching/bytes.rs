//! Matchers for bytes beside `regex::bytes`, from every offset, and wherever their fuel runs out.

use bumpalo::Bump;
use etc_compiler::internal::Options;
use etc_matcher::program::{Haystack, Regex};
use etc_oracle::regexes;
use etc_runtime::v4::{Matcher as _, Slots, UNSET, Units};

use crate::matching::backtracking::LITTLE_FUEL;
use crate::support::seeds;

#[test]
fn regexes_on_bytes_agree_with_regex() {
    let mut counts = [0; 3];
    for seed in seeds(300) {
        let (arena, mut random) = (Bump::new(), regexes::Regex::new(seed));
        let pattern = format!("(?:{}){}", random.on_bytes(), ["", "", "$"][seed as usize % 3]);
        let peer = regex::bytes::RegexBuilder::new(&pattern).size_limit(1 << 30).build().unwrap();
        let fuel = [None, Some(0), Some(LITTLE_FUEL[seed as usize / 15 % 8]), Some(0), None][seed as usize % 5];
        let regex = Regex::read(&pattern, Haystack::Bytes, true).unwrap();
        let matcher = regex.matcher(&arena, &Options { fuel, ..Options::default() }).unwrap();
        counts[usize::from(matcher.units == Units::Bytes)] += 1;
        for pieces in [1, 1, 1, 1, 2, 8] {
            let text = Vec::from_iter((0..pieces).flat_map(|_| random.damaged_haystack()));
            for start in (0..=text.len()).filter(|start| pieces < 8 || start % 7 == 0) {
                let context = || format!("seed {seed}: {pattern} on {} from {start}", text.escape_ascii());
                let mut spans = vec![[UNSET; 2]; matcher.singles];
                let mut find = |wants_spans| {
                    matcher.find(
                        &text,
                        start,
                        &mut Default::default(),
                        &mut Slots::new(&mut spans, &mut [], wants_spans),
                    )
                };
                let [whole, found] =
                    [false, true].map(&mut find).map(|found| found.map(|found| [found.start, found.end]));
                let groups = found.map(|found| [&[found], &spans[..]].concat());
                let groups = groups
                    .map(|all| Vec::from_iter(all.iter().map(|&[start, end]| (start != UNSET).then_some(start..end))));
                let wanted =
                    peer.captures_at(&text, start).map(|all| Vec::from_iter(all.iter().map(|one| Some(one?.range()))));
                assert_eq!(groups.map(|all| all[..peer.captures_len()].to_vec()), wanted, "{}", context());
                assert_eq!(whole, found, "{}", context());
                assert!(start > 0 || matcher.finds(&text) == found.is_some(), "{}", context());
                counts[2] += usize::from(found.is_some());
            }
        }
    }
    assert!(counts[0] > 40 && counts[1] > 40 && counts[2] > 5_000, "of each kind, and matches: {counts:?}");
}
