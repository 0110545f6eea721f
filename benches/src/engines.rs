//! The two regex libraries behind one interface, and the clock that races them.

pub mod race;

use std::ops::Range;

pub trait Engine: 'static {
    /// Whether it has look-around and atomic groups.
    const LOOKS_AROUND: bool;

    /// With `is_unicode`, the pattern has classes or assertions that need more than bytes.
    fn new(pattern: &str, is_unicode: bool) -> Self;

    fn is_match(&mut self, text: &str) -> bool {
        self.find(text, 0).is_some()
    }

    /// The next match, without its groups.
    fn find(&mut self, text: &str, from: usize) -> Option<Range<usize>>;

    /// The next match, whose groups [`Engine::span`] then gives.
    fn captures(&mut self, text: &str, from: usize) -> Option<Range<usize>>;

    fn get(&self, group: usize) -> Option<(usize, usize)>;

    fn span(&self, group: usize) -> (usize, usize) {
        self.get(group).unwrap()
    }

    fn group<'a>(&self, text: &'a str, group: usize) -> &'a str {
        let (start, end) = self.span(group);
        &text[start..end]
    }
}

pub struct Regex(regex::Regex, regex::CaptureLocations);

impl Engine for Regex {
    const LOOKS_AROUND: bool = false;

    fn new(pattern: &str, _: bool) -> Regex {
        let regex = regex::RegexBuilder::new(pattern).size_limit(1 << 30).build().unwrap();
        let locations = regex.capture_locations();
        Regex(regex, locations)
    }

    fn is_match(&mut self, text: &str) -> bool {
        self.0.is_match(text)
    }

    fn find(&mut self, text: &str, from: usize) -> Option<Range<usize>> {
        self.0.find_at(text, from).map(|found| found.range())
    }

    fn captures(&mut self, text: &str, from: usize) -> Option<Range<usize>> {
        self.0.captures_read_at(&mut self.1, text, from).map(|found| found.range())
    }

    fn get(&self, group: usize) -> Option<(usize, usize)> {
        self.1.get(group)
    }
}

pub struct Pcre2(pcre2::bytes::Regex, pcre2::bytes::CaptureLocations);

impl Engine for Pcre2 {
    const LOOKS_AROUND: bool = true;

    fn new(pattern: &str, is_unicode: bool) -> Pcre2 {
        let regex = pcre2::bytes::RegexBuilder::new().jit(true).ucp(is_unicode).build(pattern).unwrap();
        let locations = regex.capture_locations();
        Pcre2(regex, locations)
    }

    fn find(&mut self, text: &str, from: usize) -> Option<Range<usize>> {
        // The crate's own `find_at` takes its match data from a pool, which is slower.
        self.captures(text, from)
    }

    fn captures(&mut self, text: &str, from: usize) -> Option<Range<usize>> {
        self.0.captures_read_at(&mut self.1, text.as_bytes(), from).unwrap().map(|found| found.start()..found.end())
    }

    fn get(&self, group: usize) -> Option<(usize, usize)> {
        self.1.get(group)
    }
}
