//! The characters past ASCII that `\w`, `\d` and `\s` have in Unicode 16, so that no program has to spell them out.
//!
//! The files of ranges are data from the Unicode Character Database, under `LICENSE-UNICODE`. They are frozen, as the
//! meaning of emitted code depends on them, and a test in the compiler compares them with those of `regex-syntax`.

use super::class::Class;

pub static WORD_RANGES: &[[u32; 2]] = &include!("word.ranges");
pub static DIGIT_RANGES: &[[u32; 2]] = &include!("digit.ranges");
pub static SPACE_RANGES: &[[u32; 2]] = &include!("space.ranges");

pub static WORD: Class<'static> = Class::new("", WORD_RANGES).with_table(&const { Class::narrow(WORD_RANGES) });
pub static DIGIT: Class<'static> = Class::new("", DIGIT_RANGES).with_table(&const { Class::narrow(DIGIT_RANGES) });
pub static SPACE: Class<'static> = Class::new("", SPACE_RANGES).with_table(&const { Class::narrow(SPACE_RANGES) });

pub static NOT_WORD: Class<'static> = WORD.negated();
pub static NOT_DIGIT: Class<'static> = DIGIT.negated();
pub static NOT_SPACE: Class<'static> = SPACE.negated();
