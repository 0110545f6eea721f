//! The same API for haystacks that need not be UTF-8. Under `(?-u)`, a pattern matches single bytes.
//!
//! ```
//! let codes = etc_regex::bytes::regex!(r"(?-u)\x1B\[([0-9;]*)m");
//! assert_eq!(&codes.captures(b"\xFF\x1B[1m").unwrap()[1], b"1");
//! ```
//!
//! Each call, and each iterator once, reads the whole haystack to see whether it is UTF-8, or ASCII if the pattern can match
//! a part of a character or nothing. Any other haystack is copied and searched more slowly. So on a long one, prefer an
//! iterator to many calls of `find_at`.

// The types of both kinds of haystack are made from one source.
#[allow(clippy::duplicate_mod)]
#[path = "api/mod.rs"]
mod api;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;

use etc_runtime::v4::UNSET;

pub use self::api::*;
/// A `&'static` [`Regex`] on bytes, for a string literal.
#[doc(inline)]
pub use crate::__bytes_regex as regex;
/// A `&'static` [`RegexSet`] on bytes, for any number of string literals. `regex` has no such macro.
#[doc(inline)]
pub use crate::__bytes_regex_set as regex_set;
use crate::encoded::Encoded;
use crate::program::{Call, Program, Span};

type Text = [u8];
type Owned = Vec<u8>;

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
                write!(formatter, "{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii())?;
            }
            formatter.write_str("\"")
        }
    }

    Quoted(text)
}

/// A haystack that is ready to be searched by one program.
struct Subject<'h> {
    haystack: &'h [u8],
    form: Form<'h>,
}

enum Form<'h> {
    Plain(&'h str),
    Encoded(Encoded),
}

impl<'h> Subject<'h> {
    #[inline]
    fn new(program: &Program, haystack: &'h [u8]) -> Subject<'h> {
        let plain = str::from_utf8(haystack).ok().filter(|text| !program.splits_characters || text.is_ascii());
        Subject { haystack, form: plain.map_or_else(|| Form::Encoded(Encoded::new(haystack)), Form::Plain) }
    }

    #[inline]
    fn is_match(&self, program: &Program) -> bool {
        self.find(program, 0, Call::Test, &mut []).is_some()
    }

    #[inline]
    fn find(&self, program: &Program, from: usize, call: Call<'_>, groups: &mut [Span]) -> Option<Span> {
        let encoded = match &self.form {
            Form::Plain(text) => return (program.find)(text, from, call, groups),
            Form::Encoded(encoded) => encoded,
        };
        let find = program.find_encoded.expect("the macros for bytes make this matcher");
        let found = find(&encoded.text, encoded.offset_of(from), call, groups)?;
        for group in groups.iter_mut().filter(|group| group[0] != UNSET) {
            *group = group.map(|offset| encoded.position_of(offset));
        }
        Some(found.map(|offset| encoded.position_of(offset)))
    }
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
