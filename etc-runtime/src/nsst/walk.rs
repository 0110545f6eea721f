//! Runs a scanner from its tables: what a generated scanner does, without a Rust toolchain.

use super::cursor::{Cursor, DEAD};
use super::prefilter::Finder;
use super::tables::{Move, Op, Operand, Scanner, Skip, Tables};
use crate::engine::stage::Mode;
use crate::raw::{Block, LANES};
use crate::search::masks::Search;

#[inline]
pub fn scan(tables: &Tables<'_>, scanner: &Scanner<'_>, cursor: &mut Cursor, text: &[u8]) {
    let (mut state, mut at) = (cursor.state, cursor.at);
    let (alphabet, cells) = (tables.alphabet, scanner.cells);
    cursor.searches.clear();
    cursor.searches.resize(scanner.searches.len(), (Search::NEW, Finder::NEW));
    while at < text.len() {
        let (class, width) = alphabet.classify(text, at);
        let cell = cells[state as usize * alphabet.classes + usize::from(class)];
        if cell <= 0xFFFF {
            (state, at) = (cell, at + width);
            continue;
        }
        let Move(ops, search) = scanner.moves[(cell >> 16) as usize];
        if !ops.is_empty() {
            apply(tables.mode, ops, cursor, at);
        }
        if cell & 0xFFFF == DEAD {
            (state, at) = (cursor.die(state, at), text.len());
            break;
        }
        (state, at) = (cell & 0xFFFF, at + width);
        if search != 0 {
            let (seen, finder) = &mut cursor.searches[usize::from(search)];
            at = match scanner.searches[usize::from(search)] {
                Skip::No => at,
                Skip::Prefilter(prefilter) => finder.next_start(prefilter, text, at),
                Skip::Until(ranges) => seen.skip(text, at, |window| any_of(window.at(0), ranges)),
                Skip::While(ranges) => seen.skip(text, at, |window| !any_of(window.at(0), ranges)),
                Skip::UntilPair(ranges, first, seconds) => seen.skip_to_pair(text, at, |window| {
                    any_of(window.at(0), ranges) | window.at(0).is(first) & any_of(window.at(1), seconds)
                }),
            };
        }
    }
    (cursor.state, cursor.at) = (state, at);
}

#[inline(always)]
fn any_of(bytes: Block, ranges: &[[u8; 2]]) -> Block {
    ranges.iter().fold(Block::new(&[0; LANES]), |any, &[low, high]| any | bytes.within(low, high))
}

/// Does what `state` does at the end of the document, and gives it back.
#[inline(always)]
pub fn end(tables: &Tables<'_>, scanner: &Scanner<'_>, cursor: &mut Cursor, state: u32, at: usize) -> u32 {
    match scanner.states[state as usize][0] {
        0 => {}
        last => apply_apart(tables.mode, scanner.moves[usize::from(last)].0, cursor, at),
    }
    state
}

#[inline(never)]
fn apply_apart(mode: Mode, ops: &[Op<'_>], cursor: &mut Cursor, at: usize) {
    apply(mode, ops, cursor, at);
}

#[inline(always)]
fn apply(mode: Mode, ops: &[Op<'_>], cursor: &mut Cursor, at: usize) {
    cursor.registers[0] = at;
    for op in ops {
        match *op {
            Op::Set(to, from) => cursor.registers[usize::from(to)] = cursor.read(from),
            Op::Emit(action, node, start, tags) => emit(mode, (action, node, start), tags, cursor),
            Op::Extend(to, node, action) => {
                cursor.registers[usize::from(to)] = cursor.extend(cursor.registers[usize::from(node)], action, at);
            }
            Op::Union(to, first, second) => {
                let [first, second] = [first, second].map(|node| cursor.registers[usize::from(node)]);
                cursor.registers[usize::from(to)] = cursor.union(first, second);
            }
        }
    }
}

#[inline(always)]
fn emit(mode: Mode, (action, node, start): (u32, u16, Operand), tags: &[[Operand; 2]], cursor: &mut Cursor) {
    let start = if mode == Mode::Extract { cursor.start } else { cursor.read(start) };
    if mode != Mode::Extract {
        cursor.withdraw(start, tags.len());
    }
    cursor.queue(action, cursor.registers[usize::from(node)], [start, cursor.registers[0]], []);
    for &[open, close] in tags {
        let span = [cursor.read(open), cursor.read(close)];
        cursor.tags.push(span);
    }
}
