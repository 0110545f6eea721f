//! The tables that map a character to its class.

use bumpalo::Bump;
use etc_runtime::v4 as rt;

use crate::automata::alphabet::{Alphabet, Class};
use crate::automata::automaton::Numbering;

/// Pages cover no more than the Basic Multilingual Plane; the rest is searched.
const MOST_PAGES: usize = 0x1_0000 / 64;

pub fn tables<'t>(arena: &'t Bump, alphabet: &Alphabet) -> rt::Alphabet<'t> {
    let runs: Vec<(u32, Class)> = alphabet.runs.iter().map(|&(start, class)| (start.into(), class)).collect();
    let run_of = |code_point: u32| runs.partition_point(|run| run.0 <= code_point) - 1;
    let last_start = runs[runs.len() - 1].0 as usize;
    let page_count = if last_start <= 0x80 { 0 } else { (last_start / 64 + 1).min(MOST_PAGES) };

    let mut blocks: Numbering<[Class; 64]> = Numbering::default();
    let pages = (0..page_count as u32).map(|page| {
        let (first, last) = (run_of(page * 64), run_of(page * 64 + 63));
        let block = if first == last {
            [runs[first].1; 64]
        } else {
            std::array::from_fn(|at| runs[run_of(page * 64 + at as u32)].1)
        };
        blocks.insert_full(block).0 as u16
    });
    let pages = arena.alloc_slice_fill_iter(pages);
    rt::Alphabet {
        classes: alphabet.sets.len(),
        ascii: arena.alloc(std::array::from_fn(|byte| runs[run_of(byte as u32)].1)),
        pages,
        blocks: arena.alloc_slice_copy(&blocks.into_iter().flatten().collect::<Vec<_>>()),
        ranges: arena.alloc_slice_copy(&runs[run_of((page_count as u32 * 64).max(0x80))..]),
    }
}
