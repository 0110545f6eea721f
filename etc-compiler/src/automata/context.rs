//! What an assertion needs to know of the characters on its two sides, and the kinds of character that
//! make a difference to a run before it reads.

use std::collections::BTreeMap;

use regex_syntax::hir::LookSet;

use super::alphabet::{Alphabet, Class};
use super::automaton::Numbering;
use crate::front::model::Look;
use crate::support::charset::CharSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Context {
    /// The start or the end of the document.
    Border,
    LineFeed,
    Return,
    AsciiWord,
    /// A word character past ASCII.
    Word,
    Other,
}

/// The contexts that these assertions tell apart, and their characters. The first that fits counts.
pub fn distinctions(looks: LookSet) -> Vec<(Context, CharSet)> {
    let mut sets = Vec::new();
    if looks.contains_anchor_line() {
        sets.push((Context::LineFeed, CharSet::single('\n')));
    }
    if looks.contains_anchor_crlf() {
        sets.push((Context::Return, CharSet::single('\r')));
    }
    if looks.contains_word_ascii() {
        sets.push((Context::AsciiWord, CharSet::named("[0-9A-Za-z_]")));
    }
    if looks.contains_word_unicode() {
        sets.push((Context::Word, CharSet::named(r"\w")));
    }
    sets
}

/// Classes that no assertion, look-around or atomic group tells apart.
pub struct Kind {
    pub context: Context,
    pub classes: Vec<Class>,
}

/// The kinds that keep apart the contexts, and the members of each of `sets` from other classes; and the kind
/// of each class. The end of the document is a kind of its own.
pub fn kinds<'a>(
    distinctions: &[(Context, CharSet)],
    alphabet: &Alphabet,
    sets: impl Iterator<Item = &'a [Class]>,
) -> (Vec<Kind>, Vec<usize>) {
    let of = |class: Class| {
        distinctions.iter().find(|set| set.1.contains(alphabet.member(class))).map_or(Context::Other, |set| set.0)
    };
    // A block stands for the sets so far that have a class: it is an earlier block and one more set.
    let (mut blocks, mut splits) = (vec![0; usize::from(alphabet.end()) + 1], Numbering::default());
    for (set, classes) in sets.enumerate() {
        for &class in classes {
            blocks[usize::from(class)] = 1 + splits.insert_full((blocks[usize::from(class)], set)).0;
        }
    }
    let mut members: BTreeMap<(Context, usize), Vec<Class>> = BTreeMap::new();
    for (class, context) in (0..).zip((0..alphabet.end()).map(of).chain([Context::Border])) {
        members.entry((context, blocks[usize::from(class)])).or_default().push(class);
    }
    for (kind, classes) in members.values().enumerate() {
        classes.iter().for_each(|&class| blocks[usize::from(class)] = kind);
    }
    (members.into_iter().map(|((context, _), classes)| Kind { context, classes }).collect(), blocks)
}

pub fn holds(look: Look, before: Context, after: Context) -> bool {
    use Context::{AsciiWord, Border, LineFeed, Return, Word};
    let is_ascii = LookSet::singleton(look).contains_word_ascii();
    let is_word = |context: Context| context == AsciiWord || (context == Word && !is_ascii);
    let (word_before, word_after) = (is_word(before), is_word(after));
    match look {
        Look::Start => before == Border,
        Look::End => after == Border,
        Look::StartLF => matches!(before, Border | LineFeed),
        Look::EndLF => matches!(after, Border | LineFeed),
        Look::StartCRLF => matches!(before, Border | LineFeed) || (before == Return && after != LineFeed),
        Look::EndCRLF => matches!(after, Border | Return) || (after == LineFeed && before != Return),
        Look::WordAscii | Look::WordUnicode => word_before != word_after,
        Look::WordAsciiNegate | Look::WordUnicodeNegate => word_before == word_after,
        Look::WordStartAscii | Look::WordStartUnicode => !word_before && word_after,
        Look::WordEndAscii | Look::WordEndUnicode => word_before && !word_after,
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => !word_before,
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => !word_after,
    }
}
