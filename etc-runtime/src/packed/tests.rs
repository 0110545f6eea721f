//! Packed lists against plain vectors.

use alloc::vec::Vec;

use super::stack::PackedStack;
use super::{Item, Packed, SEGMENT};

/// The two lowest bits of the kind say which positions it has.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Sample(u8, usize, usize);

impl Item for Sample {
    fn positions(&mut self) -> [Option<&mut usize>; 2] {
        [(self.0 & 1 == 0).then_some(&mut self.1), (self.0 & 2 != 0).then_some(&mut self.2)]
    }
}

fn near(random: &mut fastrand::Rng, position: usize) -> usize {
    match random.u8(..8) {
        0 => random.choice([0, 1, usize::MAX, usize::MAX / 2, usize::MAX / 2 + 1]).unwrap(),
        1 => position.wrapping_sub(random.usize(..200)),
        2 => position.wrapping_add(random.usize(..) >> random.u32(..usize::BITS)),
        _ => position.wrapping_add(random.usize(..18)),
    }
}

#[test]
fn a_packed_stack_gives_back_what_a_vector_does() {
    for seed in 0..20 {
        let (mut random, mut packed, mut plain) = (fastrand::Rng::with_seed(seed), PackedStack::default(), Vec::new());
        let mut position = 0;
        for _ in 0..3 {
            for _ in 0..random.usize(2 * SEGMENT..5 * SEGMENT) {
                position = near(&mut random, position);
                let kind = random.u8(..=2 * seed as u8);
                let item = Sample(kind, if kind & 1 == 0 { position } else { 7 }, 0);
                let item = if kind & 2 == 0 { item } else { Sample(kind, item.1, near(&mut random, position)) };
                packed.push(item);
                plain.push(item);
            }
            (0..random.usize(..4 * SEGMENT)).for_each(|_| assert_eq!(packed.pop(), plain.pop(), "seed {seed}"));
        }
        (0..=plain.len()).for_each(|_| assert_eq!(packed.pop(), plain.pop(), "seed {seed}"));
    }
}

#[test]
fn the_rounds_of_a_loop_take_about_a_byte_an_item() {
    let items = Vec::from_iter((0..SEGMENT).map(|index| Sample(4 * (index % 15) as u8, 1_000_000 + 14 * index, 0)));
    let mut packed = Packed::default();
    let segment = packed.push(&items);
    assert!(packed.memory() < SEGMENT + 500 && packed.get(segment) == items);
}
