//! `pseudonym`: HMAC (RFC 2104) over SHA-256 (FIPS 180-4), cut to 16 hex digits.

use crate::output::buffer::Output;
use crate::output::flaws::Flaw;

const BLOCK: usize = 64;

type State = [u32; 8];

/// The first 32 bits of the fractions of the square roots of the first 8 primes, and of the cube roots of the first 64.
const START: State = root_fractions(2);
const ROUNDS: [u32; 64] = root_fractions(3);

/// What a key makes of the two hashes of HMAC before any text.
#[derive(Clone, Copy)]
pub struct Pseudonyms {
    inner: State,
    outer: State,
}

impl Pseudonyms {
    pub const fn new(key: &str) -> Pseudonyms {
        Pseudonyms { inner: after_key(key.as_bytes(), 0x36), outer: after_key(key.as_bytes(), 0x5C) }
    }

    /// Writes the pseudonym of a text.
    pub fn write(&self, text: &str, out: &mut Output) -> Option<Flaw> {
        let inner = finish(self.inner, BLOCK, text.as_bytes());
        for byte in &finish(self.outer, BLOCK, &inner)[..8] {
            for digit in [byte >> 4, byte & 15] {
                out.push(&"0123456789abcdef"[usize::from(digit)..][..1]);
            }
        }
        None
    }
}

/// The state after one block, which is the key with `pad` added to each byte. A longer key is hashed first.
const fn after_key(key: &[u8], pad: u8) -> State {
    let hashed = finish(START, 0, key);
    let key: &[u8] = if key.len() > BLOCK { &hashed } else { key };
    let (mut block, mut index) = ([pad; BLOCK], 0);
    while index < key.len() {
        block[index] ^= key[index];
        index += 1;
    }
    compress(START, &block)
}

/// The hash of a message whose first `done` bytes have led to `state`.
const fn finish(mut state: State, done: usize, mut rest: &[u8]) -> [u8; 32] {
    let bits = 8 * (done as u64 + rest.len() as u64);
    while let Some((block, later)) = rest.split_first_chunk() {
        (state, rest) = (compress(state, block), later);
    }
    // The message ends with a 1 bit, zeros and its length, which can take one more block.
    let mut block = [0; BLOCK];
    block.split_at_mut(rest.len()).0.copy_from_slice(rest);
    block[rest.len()] = 0x80;
    if rest.len() >= BLOCK - 8 {
        (state, block) = (compress(state, &block), [0; BLOCK]);
    }
    block.split_at_mut(BLOCK - 8).1.copy_from_slice(&bits.to_be_bytes());
    let (state, mut hash, mut index) = (compress(state, &block), [0; 32], 0);
    while index < state.len() {
        hash.as_chunks_mut().0[index] = state[index].to_be_bytes();
        index += 1;
    }
    hash
}

const fn compress(mut state: State, block: &[u8; BLOCK]) -> State {
    // The letters are those of the standard.
    let [mut a, mut b, mut c, mut d, mut e, mut f, mut g, mut h] = state;
    let (mut schedule, mut round) = ([0_u32; 64], 0);
    while round < 64 {
        schedule[round] = if round < 16 {
            u32::from_be_bytes(block.as_chunks().0[round])
        } else {
            let (early, late) = (schedule[round - 15], schedule[round - 2]);
            let early = early.rotate_right(7) ^ early.rotate_right(18) ^ (early >> 3);
            let late = late.rotate_right(17) ^ late.rotate_right(19) ^ (late >> 10);
            schedule[round - 16].wrapping_add(early).wrapping_add(schedule[round - 7]).wrapping_add(late)
        };
        let (choice, majority) = ((e & f) ^ (!e & g), (a & b) ^ (a & c) ^ (b & c));
        let first = (e.rotate_right(6) ^ e.rotate_right(11) ^ e.rotate_right(25)).wrapping_add(choice);
        let first = first.wrapping_add(h).wrapping_add(ROUNDS[round]).wrapping_add(schedule[round]);
        let second = (a.rotate_right(2) ^ a.rotate_right(13) ^ a.rotate_right(22)).wrapping_add(majority);
        [a, b, c, d, e, f, g, h] = [first.wrapping_add(second), a, b, c, d.wrapping_add(first), e, f, g];
        round += 1;
    }
    let (words, mut index) = ([a, b, c, d, e, f, g, h], 0);
    while index < words.len() {
        state[index] = state[index].wrapping_add(words[index]);
        index += 1;
    }
    state
}

/// For each of the first primes, the 32 bits after the point of its root of this degree.
const fn root_fractions<const COUNT: usize>(degree: u32) -> [u32; COUNT] {
    let (mut fractions, mut count, mut number) = ([0; COUNT], 0, 2_u128);
    while count < COUNT {
        let mut divisor = 2;
        while number % divisor != 0 {
            divisor += 1;
        }
        if divisor == number {
            // The root times 2^32 is found one bit at a time.
            let (mut root, mut bit) = (0_u128, 1 << 40);
            while bit > 0 {
                root += if (root + bit).pow(degree) <= number << (32 * degree) { bit } else { 0 };
                bit >>= 1;
            }
            fractions[count] = root as u32;
            count += 1;
        }
        number += 1;
    }
    fractions
}
