//! The search for a set of compiled patterns.

use etc_runtime::v4::Keywords;

use crate::program::Program;

/// See `LazyDfa::each_rule`.
type EachRule = fn(&[u8], usize, &mut dyn FnMut(u32) -> bool) -> bool;

/// What spares a set the search for each of its patterns.
pub struct Shortcuts {
    /// A pattern that has keywords is tried only in a text with one of them.
    keywords: Option<&'static Keywords<'static>>,
    /// One DFA for some of the other patterns, and their indexes in rising order.
    together: Option<(EachRule, &'static [u32])>,
    /// The patterns in the form in which `regex` gives them, once that has been asked for.
    #[cfg(feature = "dynamic")]
    pub(crate) strings: once_cell::race::OnceBox<alloc::vec::Vec<alloc::string::String>>,
}

impl Shortcuts {
    pub const fn new(
        keywords: Option<&'static Keywords<'static>>,
        together: Option<(EachRule, &'static [u32])>,
    ) -> Shortcuts {
        Shortcuts {
            keywords,
            together,
            #[cfg(feature = "dynamic")]
            strings: once_cell::race::OnceBox::new(),
        }
    }

    /// Those of the empty set.
    pub(crate) fn none() -> &'static Shortcuts {
        static NONE: Shortcuts = Shortcuts::new(None, None);
        &NONE
    }

    /// Shows `found` the index of each pattern with a match from `start` on, in any order and perhaps several times, for as
    /// long as it wants more.
    pub(crate) fn search(&self, programs: &[Program], text: &[u8], start: usize, found: &mut dyn FnMut(usize) -> bool) {
        let (mut wants_more, mut done): (bool, &[u32]) = (true, &[]);
        if let Some((each_rule, members)) = self.together {
            let note = &mut |rule: u32| {
                wants_more = found(members[rule as usize] as usize);
                wants_more
            };
            done = if each_rule(text, start, note) { members } else { &[] };
        }
        if !wants_more || done.len() == programs.len() {
            return;
        }
        let is_last = |index: usize| {
            done.binary_search(&(index as u32)).is_err() && programs[index].is_match_at(text, start) && !found(index)
        };
        match self.keywords {
            Some(keywords) => keywords.any(&text[start..], is_last),
            None => (0..programs.len()).any(is_last),
        };
    }
}
