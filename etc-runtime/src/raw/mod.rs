//! All the `unsafe` code of the project: vector instructions, a stack that needs no allocation, and a text buffer
//! that is not checked for UTF-8 twice. Every function here is safe to call with any arguments.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
#[path = "neon.rs"]
mod block;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[path = "sse2.rs"]
mod block;
#[cfg(not(any(
    all(target_arch = "aarch64", target_feature = "neon"),
    all(target_arch = "x86_64", target_feature = "sse2")
)))]
#[path = "portable.rs"]
mod block;
#[cfg(any(test, fuzzing))]
pub mod differential;
mod dispatch;
mod group;
mod pen;
pub mod stack;
mod text;
mod utf8;

pub use self::block::Block;
pub use self::dispatch::widest;
#[cfg(test)]
pub use self::group::narrow;
pub use self::group::{Group, Job, SPAN};
pub use self::pen::{Pen, SHORT, Short};
pub use self::text::Text;
pub use self::utf8::as_text;

/// The number of bytes in a [`Block`].
pub const LANES: usize = 16;

/// The `size` bytes from `at` on, if at least one more follows them. A loop over one text then takes one comparison a round.
#[inline(always)]
pub fn inner_bytes(text: &[u8], at: usize, size: usize) -> Option<&[u8]> {
    // SAFETY: `at + size < text.len()`.
    (at < text.len().saturating_sub(size)).then(|| unsafe { text.get_unchecked(at..at + size) })
}

impl Block {
    /// The bytes from `at` on, if there are enough.
    #[inline(always)]
    pub fn load(bytes: &[u8], at: usize) -> Option<Block> {
        Some(Block::new(bytes.get(at..)?.first_chunk()?))
    }
}
