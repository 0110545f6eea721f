//! Counts lines and columns, for messages and for `line()`.

use crate::raw::{self, Group, Job, SPAN};

/// A place in a text: the bytes and line feeds before it, and the characters since the last of those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub byte: u64,
    pub line: u64,
    pub column: u64,
}

impl Place {
    /// The place after `text`, which starts here.
    pub fn after(self, text: &str) -> Place {
        let line = count_line_feeds(text);
        let last_line = if line == 0 { text } else { text.rfind('\n').map_or(text, |feed| &text[feed + 1..]) };
        let column = last_line.len() as u64 - raw::widest(Count(last_line.as_bytes(), 0x80, 0xBF));
        self.plus(Place { byte: text.len() as u64, line, column })
    }

    /// A place that was counted from here.
    pub fn plus(self, later: Place) -> Place {
        let column = later.column + if later.line == 0 { self.column } else { 0 };
        Place { byte: self.byte + later.byte, line: self.line + later.line, column }
    }
}

/// The place of a position in a buffer, which only moves forwards.
#[derive(Default)]
pub struct Tracker {
    pub at: usize,
    pub place: Place,
    /// The CRs before the first LF.
    pub returns: u64,
}

impl Tracker {
    pub fn go_to(&mut self, buffer: &str, at: usize) -> Place {
        let text = buffer.get(self.at..at).unwrap_or("");
        let later = self.place.after(text);
        if self.place.line == 0 {
            let first_line = if later.line == 0 { text } else { &text[..text.find('\n').unwrap_or(0)] };
            self.returns += raw::widest(Count(first_line.as_bytes(), b'\r', b'\r'));
        }
        (self.at, self.place) = (self.at + text.len(), later);
        self.place
    }

    /// As [`Tracker::go_to`] the start of a line, if the number of that line is known, counted from 0.
    #[inline(always)]
    pub fn go_to_line(&mut self, buffer: &str, at: usize, line: u64) {
        if self.place.line == 0 {
            self.go_to(buffer, at);
        }
        (self.place, self.at) = (Place { byte: self.place.byte + (at - self.at) as u64, line, column: 0 }, at);
    }
}

pub fn count_line_feeds(text: impl AsRef<[u8]>) -> u64 {
    raw::widest(Count(text.as_ref(), b'\n', b'\n'))
}

/// Counts the bytes from a lowest value to a highest.
struct Count<'a>(&'a [u8], u8, u8);

impl Job for Count<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<G: Group>(self) -> u64 {
        let Count(bytes, low, high) = self;
        let (groups, rest) = bytes.as_chunks::<SPAN>();
        let mut total = 0;
        for group in groups {
            total += u64::from(G::new(group).within(low, high).bits().count_ones());
        }
        total
            + match bytes.last_chunk() {
                Some(last) if !rest.is_empty() => {
                    u64::from((G::new(last).within(low, high).bits() >> (SPAN - rest.len())).count_ones())
                }
                _ => rest.iter().filter(|byte| (low..=high).contains(byte)).count() as u64,
            }
    }
}
