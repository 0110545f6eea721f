//! The same API for haystacks that need not be UTF-8. Under `(?-u)`, a pattern matches single bytes.
//!
//! ```
//! let codes = etc_regex::bytes::regex!(r"(?-u)\x1B\[([0-9;]*)m");
//! assert_eq!(&codes.captures(b"\xFF\x1B[1m").unwrap()[1], b"1");
//! ```

// The types of both kinds of haystack are made from one source.
#[allow(clippy::duplicate_mod)]
#[allow(clippy::useless_asref, reason = "the same code serves `str`")]
#[path = "api/mod.rs"]
mod api;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;

#[cfg(feature = "dynamic")]
use regex::bytes as engine;

pub use self::api::*;
/// A `&'static` [`Regex`] on bytes, for a pattern as for [`regex!`](crate::regex).
///
/// ```
/// assert!(etc_regex::bytes::regex!(r"(?-u)^\x7FELF").is_match(b"\x7FELF\x02"));
/// ```
#[doc(inline)]
pub use crate::__bytes_regex as regex;
/// As [`regex_captures!`](crate::regex_captures), on bytes.
///
/// ```
/// let (_, name) = etc_regex::bytes::regex_captures!(r"(?-u)\xFF(\w+)", b"\xFFab").unwrap();
/// assert_eq!(name, b"ab");
/// ```
#[doc(inline)]
pub use crate::__bytes_regex_captures as regex_captures;
/// A `&'static` [`RegexSet`] on bytes, for any number of patterns.
///
/// ```
/// assert!(etc_regex::bytes::regex_set!(r"(?-u)^\x89PNG", "^GIF8").is_match(b"GIF89a"));
/// ```
#[doc(inline)]
pub use crate::__bytes_regex_set as regex_set;

type Text = [u8];
type Owned = Vec<u8>;

/// What `Debug` calls the text of a match.
const TEXT_FIELD: &str = "bytes";

fn append(to: &mut Vec<u8>, text: &[u8]) {
    to.extend_from_slice(text);
}

/// Bytes that print as a string, with an escape for each that is no part of a character.
fn quoted(text: &[u8]) -> impl fmt::Debug {
    struct Quoted<'a>(&'a [u8]);

    impl fmt::Debug for Quoted<'_> {
        fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            formatter.write_str("\"")?;
            for chunk in self.0.utf8_chunks() {
                for character in chunk.valid().chars() {
                    match character {
                        '\x01'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x19' | '\x7F' => {
                            write!(formatter, "\\x{:02x}", character as u8)?
                        }
                        _ => write!(formatter, "{}", character.escape_debug())?,
                    }
                }
                write!(formatter, "{}", chunk.invalid().escape_ascii())?;
            }
            formatter.write_str("\"")
        }
    }

    Quoted(text)
}

impl<'h> Match<'h> {
    /// The bytes that have matched.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}

api::replacers!(
    [] &[u8], [const N: usize] &[u8; N], [const N: usize] [u8; N], [] &Vec<u8>, [] Vec<u8>, [] Cow<'_, [u8]>, [] &Cow<'_, [u8]>
);
