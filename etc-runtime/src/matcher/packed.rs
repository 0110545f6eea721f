//! Steps as a string of bytes, for `regex!`, whose code has a table only for the DFA. A step with its pointers takes a binary
//! some 50 bytes, and most patterns never need their DFA. A packed one takes about three.
//!
//! The string has the sets of bytes, each as a list for [`Bytes::of`], and then a letter and the fields of each step. A number
//! has seven bits in each byte, the lowest first, and the top bit set in all but its last. A list starts with its length. A set
//! or a class is its index. `codegen/packed.rs` in `etc-matcher` writes the string, and no user stores one.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::steps::{Save, Sequel, Step};
use crate::search::bytes::Bytes;
use crate::search::class::Class;
use crate::search::units::Units;

struct Reader(&'static [u8]);

impl Reader {
    #[inline(never)]
    fn number(&mut self) -> u32 {
        let length = 1 + self.0.iter().take_while(|&&byte| byte >= 0x80).count();
        self.take(length).iter().rfold(0, |number, byte| number << 7 | u32::from(byte & 0x7F))
    }

    fn index(&mut self) -> usize {
        self.number() as usize
    }

    fn list(&mut self) -> &'static [u8] {
        let length = self.index();
        self.take(length)
    }

    fn take(&mut self, length: usize) -> &'static [u8] {
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest;
        taken
    }
}

/// What the steps point to is never freed, like the static that keeps them.
pub fn unpack(packed: &'static [u8], classes: &[&'static Class<'static>], units: Units) -> Vec<Step<'static>> {
    let (mut next, mut steps) = (Reader(packed), Vec::new());
    let sets: &[Bytes] = Vec::leak((0..next.number()).map(|_| Bytes::of(next.list()).among(units)).collect());
    while !next.0.is_empty() {
        steps.push(match next.number() as u8 {
            b't' => Step::Text(core::str::from_utf8(next.list()).expect("a text is UTF-8")),
            b'n' => Step::Take(classes[next.index()], next.number()),
            b'r' => Step::Run(classes[next.index()], next.number()),
            b'g' => Step::Greedy(classes[next.index()], next.number(), &sets[next.index()]),
            b'l' => {
                let sequel = |first| Box::leak(Box::new(Sequel { first, later: None }));
                Step::Lazy(classes[next.index()], next.number(), sequel(&sets[next.index()]))
            }
            b'^' => Step::Start,
            b'$' => Step::End,
            b'b' => Step::Look(classes[next.index()], next.number() as u8),
            b'(' => Step::Save(Save::Open(next.number() as u16)),
            b'?' => Step::Save(Save::OpenOptional(next.number() as u16)),
            b')' => Step::Save(Save::Close(next.number() as u16)),
            b'[' => Step::Save(Save::Reopen(next.number() as u16)),
            b']' => Step::Save(Save::Reclose(next.number() as u16)),
            b'|' => Step::Fork(&sets[next.index()], &sets[next.index()], next.number()),
            b's' => Step::Switch(next.number() as u8, Vec::leak((0..next.number()).map(|_| next.number()).collect())),
            b'j' => Step::Jump(next.number()),
            b'm' => Step::Match(next.number()),
            _ => unreachable!("no step has this letter"),
        });
    }
    steps
}
