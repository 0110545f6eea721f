//! Lists that take about a byte for each item. A loop of millions of rounds leaves the same few items again and again,
//! at positions that lie close together, so it is enough to keep which item it is and how far it lies from the last.

pub mod stack;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;
use core::mem::replace;

/// The most items that are packed together. So many are also unpacked at once.
pub const SEGMENT: usize = 4096;

/// In either half of an item's first byte, this says that the value does not fit there.
const ESCAPE: usize = 15;

/// Stands for each position of an item while it is packed.
const BLANK: usize = 1;

/// A value of which only the positions vary much.
pub trait Item: Copy + PartialEq {
    /// Its positions. Which of them it has must stay the same when they become [`BLANK`].
    fn positions(&mut self) -> [Option<&mut usize>; 2];
}

/// Numbered segments of items. They share their vectors, so that the allocator gets one large piece back in the end.
pub struct Packed<T> {
    /// An item starts with a byte that has its kind in the upper half, and in the lower half the distance of its first
    /// position from that of the item before. Other distances follow that byte as variable-length numbers.
    bytes: Vec<u8>,
    /// Items without their positions. A segment has its first few different ones, and then every other one in order.
    kinds: Vec<T>,
    segments: Vec<Segment>,
}

/// Where a segment starts in `bytes` and in `kinds`, and its number of items.
#[derive(Clone, Copy)]
struct Segment {
    bytes: usize,
    kinds: usize,
    items: usize,
}

impl<T> Default for Packed<T> {
    fn default() -> Self {
        Packed { bytes: Vec::new(), kinds: Vec::new(), segments: Vec::new() }
    }
}

impl<T: Item> Packed<T> {
    /// Adds a segment, and gives its number.
    #[inline(never)]
    pub fn push(&mut self, items: &[T]) -> usize {
        let Packed { bytes, kinds, segments } = self;
        let (segment, mut last) = (Segment { bytes: bytes.len(), kinds: kinds.len(), items: items.len() }, 0);
        for &(mut item) in items {
            let [first, second] = item.positions().map(|place| place.map(|position| replace(position, BLANK)));
            let known = kinds[segment.kinds..].iter().take(ESCAPE).position(|kind| *kind == item);
            let kind = known.unwrap_or_else(|| {
                kinds.push(item);
                ESCAPE.min(kinds.len() - 1 - segment.kinds)
            });
            let position = first.unwrap_or(last);
            let distance = position.wrapping_sub(replace(&mut last, position));
            bytes.push((kind << 4 | distance.min(ESCAPE)) as u8);
            if distance >= ESCAPE {
                write_distance(bytes, distance);
            }
            if let Some(second) = second {
                write_distance(bytes, second.wrapping_sub(position));
            }
        }
        segments.push(segment);
        segments.len() - 1
    }

    /// The items of a segment.
    #[inline(never)]
    pub fn get(&self, number: usize) -> Vec<T> {
        let segment = self.segments[number];
        let (mut bytes, kinds) = (self.bytes[segment.bytes..].iter(), &self.kinds[segment.kinds..]);
        let (mut items, mut position, mut escapes) = (Vec::with_capacity(segment.items), 0_usize, 0);
        while let Some(byte) = bytes.next().filter(|_| items.len() < segment.items) {
            let (kind, distance) = (usize::from(byte >> 4), usize::from(byte & 15));
            let mut item = kinds[if kind == ESCAPE { ESCAPE + escapes } else { kind }];
            escapes += usize::from(kind == ESCAPE);
            position = position.wrapping_add(if distance == ESCAPE { read_distance(&mut bytes) } else { distance });
            let [first, second] = item.positions();
            if let Some(first) = first {
                *first = position;
            }
            if let Some(second) = second {
                *second = position.wrapping_add(read_distance(&mut bytes));
            }
            items.push(item);
        }
        items
    }

    /// Takes the last segment off.
    pub fn pop(&mut self) -> Option<Vec<T>> {
        let (items, segment) = (self.get(self.segments.len().checked_sub(1)?), self.segments.pop()?);
        self.bytes.truncate(segment.bytes);
        self.kinds.truncate(segment.kinds);
        Some(items)
    }

    pub fn items_in(&self, number: usize) -> usize {
        self.segments[number].items
    }

    pub fn memory(&self) -> usize {
        self.bytes.len() + size_of_val(&self.kinds[..]) + size_of_val(&self.segments[..])
    }
}

/// Writes seven bits to a byte, lowest first. The sign goes to the lowest bit, so that a short way back is short too.
fn write_distance(bytes: &mut Vec<u8>, distance: usize) {
    let mut rest = if (distance as isize) < 0 { !(distance << 1) } else { distance << 1 };
    while rest >= 0x80 {
        bytes.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    bytes.push(rest as u8);
}

fn read_distance(bytes: &mut core::slice::Iter<'_, u8>) -> usize {
    let (mut value, mut shift) = (0, 0);
    for byte in bytes {
        value |= usize::from(byte & 0x7F) << shift;
        shift += 7;
        if *byte < 0x80 {
            break;
        }
    }
    if value & 1 == 1 { !(value >> 1) } else { value >> 1 }
}
