// What each method gives, as text. The tests of compiled patterns and of those from run time both include this.

const REPLACEMENTS: &[&str] = &[
    "",
    "x",
    "$0",
    "[$1]",
    "$1x",
    "${1}x",
    "${}",
    "$$",
    "$$1",
    "$",
    "a$",
    "${",
    "${1",
    "$g1-$g3",
    "${é.g[2]}",
    "$é",
    "${+1}",
    "$99",
];

/// Writes what each method of a regex gives, in the same words for both crates.
macro_rules! answers {
    ($api:path, $regex:expr, $haystack:expr, $text:expr, $owned:ty) => {{
        use $api as api;
        let (regex, haystack, mut all) = ($regex, $haystack, String::new());
        macro_rules! note {
            ($call:expr) => {
                writeln!(all, "{}: {:?}", stringify!($call), $call).unwrap()
            };
        }
        let place = |found: api::Match<'_>| (found.range(), found.start(), found.end(), found.len(), found.is_empty());
        let groups = |found: api::Captures<'_>| {
            let named = Vec::from_iter(["g1", "é.g[2]", "g9"].map(|name| found.name(name).map(place)));
            let numbered = Vec::from_iter((0..=found.len()).map(|index| found.get(index).map(place)));
            let listed = Vec::from_iter(found.iter().map(|group| group.map(place)));
            (named, numbered, listed, place(found.get_match()), found[0].to_owned(), found.iter().len())
        };
        note!((
            regex.as_str(),
            regex.to_string(),
            format!("{regex:?}"),
            regex.captures_len(),
            regex.static_captures_len()
        ));
        note!(Vec::from_iter(regex.capture_names()));
        note!((regex.is_match(haystack), regex.shortest_match(haystack).is_some()));
        note!(regex.find(haystack).map(place));
        note!(regex.captures(haystack).map(groups));
        note!(format!("{0:?} {0:#?}", (regex.find(haystack), regex.captures(haystack))));
        note!(Vec::from_iter(regex.find_iter(haystack).map(place)));
        note!(Vec::from_iter(regex.captures_iter(haystack).map(groups)));
        note!(Vec::from_iter(regex.split(haystack)));
        let mut locations = regex.capture_locations();
        note!(regex.captures_read(&mut locations, haystack).map(place));
        for start in (0..=haystack.len()).filter(|start| haystack.len() < 16 || start % 5 == 0) {
            note!((start, regex.is_match_at(haystack, start), regex.shortest_match_at(haystack, start).is_some()));
            note!(regex.find_at(haystack, start).map(place));
            note!(regex.captures_at(haystack, start).map(groups));
            let found = regex.captures_read_at(&mut locations, haystack, start).map(place);
            note!((found, Vec::from_iter((0..=locations.len()).map(|index| locations.get(index)))));
        }
        for limit in 0..4 {
            note!(Vec::from_iter(regex.splitn(haystack, limit)));
            note!(regex.replacen(haystack, limit, |found: &api::Captures<'_>| found[0].repeat(2)));
        }
        for replacement in REPLACEMENTS.iter().copied().map($text) {
            note!(regex.replace(haystack, replacement));
            note!(regex.replace_all(haystack, api::Replacer::by_ref(&mut replacement.to_owned())));
            note!(regex.replace_all(haystack, api::NoExpand(replacement)));
            let mut expanded = <$owned>::new();
            regex.captures(haystack).inspect(|found| found.expand(replacement, &mut expanded));
            note!((expanded, matches!(regex.replace(haystack, replacement), Cow::Borrowed(_))));
        }
        match (regex.captures(haystack), regex.static_captures_len()) {
            (Some(found), Some(1)) => note!(found.extract::<0>()),
            (Some(found), Some(2)) => note!(found.extract::<1>()),
            (Some(found), Some(3)) => note!(found.extract::<2>()),
            _ => {}
        }
        all
    }};
}

fn assert_same(ours: &str, theirs: &str, context: &str) {
    ours.lines().zip(theirs.lines()).for_each(|(ours, theirs)| assert_eq!(ours, theirs, "{context}"));
    assert_eq!(ours.len(), theirs.len(), "{context}");
}

macro_rules! answers_of_set {
    ($set:expr, $haystack:expr) => {{
        let (set, haystack) = ($set, $haystack);
        let at = |start| {
            let found = if start == 0 { set.matches(haystack) } else { set.matches_at(haystack, start) };
            let each = Vec::from_iter((0..found.len()).map(|index| found.matched(index)));
            let (forward, backward) = (Vec::from_iter(&found), Vec::from_iter(found.clone().into_iter().rev()));
            (each, forward, backward, found.matched_any(), found.matched_all(), set.is_match_at(haystack, start))
        };
        let each_start = Vec::from_iter((0..=haystack.len()).map(at));
        format!("{:?}", (set, set.len(), set.is_empty(), set.patterns(), set.is_match(haystack), each_start))
    }};
}
