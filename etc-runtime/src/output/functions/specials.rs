//! Finds and replaces the few ASCII characters that a function cares about, a block at a time.

use crate::raw::{Block, SPAN, Text};
use crate::search::masks::Search;

/// Writes `text` with some ASCII characters replaced.
pub fn substitute(text: &str, out: &mut Text, picks: impl Picks, replacement: impl Fn(u8) -> Option<&'static str>) {
    let mut copied = 0;
    for (at, replacement) in specials(text, picks, replacement) {
        out.push_range(text, copied, at);
        out.push(replacement);
        copied = at + 1;
    }
    out.push_range(text, copied, text.len());
}

pub trait Picks: Fn(Block) -> Block + Copy {}
impl<F: Fn(Block) -> Block + Copy> Picks for F {}

/// The place and the value of each byte that has one. `picks` picks at least those bytes, and only ASCII.
#[inline(always)]
pub fn specials<'a, T>(
    text: &'a str,
    picks: impl Picks + 'a,
    value: impl Fn(u8) -> Option<T> + 'a,
) -> impl Iterator<Item = (usize, T)> + 'a {
    let (bytes, mut search, mut at) = (text.as_bytes(), Search::NEW, 0);
    core::iter::from_fn(move || {
        loop {
            if bytes.len() >= SPAN {
                at = search.skip(bytes, at, move |window| picks(window.at(0)));
            }
            let found = value(*bytes.get(at)?);
            at += 1;
            if let Some(found) = found {
                return Some((at - 1, found));
            }
        }
    })
}
