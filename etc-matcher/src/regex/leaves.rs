//! The leaves of a regex, and the flags that decide what they mean.

use std::sync::Arc;

use regex_syntax::ast::{self, Flag};
use rustc_hash::FxHashMap;

use crate::pattern::Look;
use crate::support::charset::CharSet;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    pub ignores_case: bool,
    pub multi_line: bool,
    pub dot_matches_new_line: bool,
    pub swaps_greed: bool,
    pub is_ascii: bool,
    pub crlf: bool,
    ignores_spaces: bool,
}

impl Flags {
    pub fn apply(&mut self, written: &ast::Flags) {
        let set = |field: &mut bool, flag: Flag| *field = written.flag_state(flag).unwrap_or(*field);
        set(&mut self.ignores_case, Flag::CaseInsensitive);
        set(&mut self.multi_line, Flag::MultiLine);
        set(&mut self.dot_matches_new_line, Flag::DotMatchesNewLine);
        set(&mut self.swaps_greed, Flag::SwapGreed);
        set(&mut self.crlf, Flag::CRLF);
        set(&mut self.ignores_spaces, Flag::IgnoreWhitespace);
        self.is_ascii = written.flag_state(Flag::Unicode).map_or(self.is_ascii, |unicode| !unicode);
    }
}

#[derive(Clone)]
pub enum Leaf {
    Class(Arc<CharSet>),
    /// A class under `(?-u)`. Only in a regex for bytes can it have any past ASCII.
    Bytes(Arc<CharSet>),
    Look(Look),
}

/// What each class, letter and assertion has turned out to mean, by its text as written. Its printed form would
/// not do, since `(?x)[a& &b]` prints as the intersection `[a&&b]`.
pub type Leaves = FxHashMap<(String, Flags), Leaf>;
