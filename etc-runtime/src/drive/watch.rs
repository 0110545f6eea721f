//! Follows a scan by line and column, to say which lines gave no result and why.

use alloc::string::String;
use core::fmt;

use crate::raw::{self, Group, Job, SPAN};
use crate::scan::cursor::Cursor;
use crate::tables::Tables;

/// What `stream` has seen and done.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub(crate) results: u64,
    pub(crate) lines: u64,
    pub(crate) unmatched_lines: u64,
    pub(crate) first_miss: Option<Miss>,
    /// The end of the text that has been scanned.
    pub(crate) end: Place,
    /// The CRs before the first LF.
    returns: u64,
}

impl Summary {
    /// The number of results written.
    #[must_use]
    pub fn results(&self) -> u64 {
        self.results
    }

    /// The number of lines read under `each line`; otherwise 1, for the document.
    #[must_use]
    pub fn lines(&self) -> u64 {
        self.lines
    }

    /// How many of those lines had no match.
    #[must_use]
    pub fn unmatched_lines(&self) -> u64 {
        self.unmatched_lines
    }

    /// Where and why the first of them failed.
    #[must_use]
    pub fn first_miss(&self) -> Option<&Miss> {
        self.first_miss.as_ref()
    }

    /// Whether the input seems to end its lines with CR alone, which does not end a line here.
    #[must_use]
    pub fn has_cr_line_endings(&self) -> bool {
        self.end.line <= 1 && self.returns > self.end.line
    }

    /// Adds the summary of the lines that follow.
    pub(crate) fn append(&mut self, later: Summary) {
        if self.first_miss.is_none() {
            self.first_miss = later.first_miss.map(|miss| Miss { line: miss.line + self.end.line, ..miss });
        }
        if self.end.line == 0 {
            self.returns += later.returns;
        }
        self.results += later.results;
        self.lines += later.lines;
        self.unmatched_lines += later.unmatched_lines;
        self.end = self.end.plus(later.end);
    }
}

/// The place where the last run died on a line or document without a match.
///
/// It displays as `line 3, column 7: expected a digit, found 'x'`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Miss {
    line: u64,
    column: u64,
    cause: Cause,
    /// Whether the pattern had to match all of the line or document.
    pub(crate) is_news: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    Mismatch { expected: String, found: String },
    LaterStage,
}

impl Miss {
    /// The line, from 1.
    #[must_use]
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column, in characters from 1.
    #[must_use]
    pub fn column(&self) -> u64 {
        self.column
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Miss { line, column, cause, is_news } = self;
        match cause {
            Cause::Mismatch { expected, found } if *is_news => {
                write!(formatter, "line {line}, column {column}: expected {expected}, found {found}")
            }
            Cause::Mismatch { found, .. } => write!(formatter, "line {line}: no match up to {found}"),
            Cause::LaterStage => write!(formatter, "line {line}: it matches, but a later stage gives nothing for it"),
        }
    }
}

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
        self.after_lines(text, count(text.as_bytes(), |byte| byte == b'\n'))
    }

    fn after_lines(self, text: &str, line: u64) -> Place {
        let last_line = if line == 0 { text } else { text.rfind('\n').map_or(text, |feed| &text[feed + 1..]) };
        let column = count(last_line.as_bytes(), |byte| byte & 0xC0 != 0x80);
        self.plus(Place { byte: text.len() as u64, line, column })
    }

    /// A place that was counted from here.
    pub fn plus(self, later: Place) -> Place {
        let column = later.column + if later.line == 0 { self.column } else { 0 };
        Place { byte: self.byte + later.byte, line: self.line + later.line, column }
    }
}

#[derive(Default)]
pub struct Watch {
    /// Whether the first line without a match ends the scan.
    pub strict: bool,
    pub summary: Summary,
    /// The lines without a match, until someone takes them.
    pub rejected: String,
    /// Set if later stages can drop results. Then each scan ends at most one line.
    pub later: Option<Later>,
}

/// What the stages after a watched one have made of its current line.
#[derive(Default)]
pub struct Later {
    pub has_result: bool,
    /// The span of a line that has ended, and whether it matched.
    ended: Option<([usize; 2], bool)>,
    /// The lines that matched and came to nothing.
    dropped: u64,
}

impl Watch {
    /// Counts the line that the last scan ended as a miss if later stages have dropped all its results,
    /// and says whether it did. Those results have all been taken.
    pub fn settle(&mut self, tables: &Tables<'_>, cursor: &Cursor, text: &str) -> bool {
        let Some(later) = &mut self.later else { return false };
        let Some(([start, end], has_matched)) = later.ended.take() else { return false };
        if core::mem::take(&mut later.has_result) || !has_matched {
            return false;
        }
        later.dropped += 1;
        self.summary.unmatched_lines += 1;
        let miss =
            Miss { line: cursor.lines, column: 1, cause: Cause::LaterStage, is_news: !tables.expected.is_empty() };
        self.summary.first_miss.get_or_insert(miss);
        self.rejected.extend(cursor.rejects.is_some().then(|| &text[start..end]));
        true
    }

    /// Takes note of a scan of `text` that went from `from`, in a line from `line_start`, to the cursor.
    pub fn observe(&mut self, tables: &Tables<'_>, cursor: &mut Cursor, text: &str, [line_start, from]: [usize; 2]) {
        let (summary, piece) = (&mut self.summary, &text[from..cursor.at]);
        if let (None, Some(death)) = (&summary.first_miss, cursor.first_death) {
            let place = summary.end.after(&text[from..death.at]);
            let state = tables.expected.partition_point(|entry| entry.0 <= death.state);
            let expected = state.checked_sub(1).map_or("", |index| tables.expected[index].1).into();
            let found = describe(&text[death.at..], tables.each_line);
            let (cause, is_news) = (Cause::Mismatch { expected, found }, !tables.expected.is_empty());
            summary.first_miss = Some(Miss { line: place.line + 1, column: place.column + 1, cause, is_news });
        }
        let feeds = if tables.each_line && cursor.at < text.len() {
            cursor.lines - summary.lines
        } else {
            count(piece.as_bytes(), |byte| byte == b'\n')
        };
        if summary.end.line == 0 {
            let feed = if feeds == 0 { None } else { piece.find('\n') };
            summary.returns += count(&piece.as_bytes()[..feed.unwrap_or(piece.len())], |byte| byte == b'\r');
        }
        summary.end = summary.end.after_lines(piece, feeds);
        let unmatched_lines = cursor.unmatched_lines + self.later.as_ref().map_or(0, |later| later.dropped);
        if let (Some(later), true) = (&mut self.later, cursor.lines > summary.lines) {
            later.ended = Some(([line_start, cursor.at], unmatched_lines == summary.unmatched_lines));
        }
        (summary.lines, summary.unmatched_lines) = (cursor.lines, unmatched_lines);
        if let Some(rejects) = &mut cursor.rejects {
            let wanted = if self.strict { 1 } else { usize::MAX };
            self.rejected.extend(rejects.drain(..).take(wanted).map(|[start, end]| &text[start..end]));
        }
    }
}

/// What `rest` starts with, in words.
fn describe(rest: &str, each_line: bool) -> String {
    match rest.chars().next() {
        None if !each_line => "the end of the input".into(),
        None => "the end of the line".into(),
        Some(_) if rest.starts_with('\n') || rest.starts_with("\r\n") => if each_line {
            "the end of the line"
        } else if rest.starts_with('\n') {
            "a line break"
        } else {
            "a CRLF line break"
        }
        .into(),
        Some('"') => "'\"'".into(),
        Some(character) => alloc::format!("{character:?}"),
    }
}

fn count(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> u64 {
    raw::widest(Count(bytes, is_wanted))
}

struct Count<'a, F>(&'a [u8], F);

impl<F: Fn(u8) -> bool> Job for Count<'_, F> {
    type Output = u64;

    /// Counts in sums of one byte each, which compilers turn into vector code.
    #[inline(always)]
    fn run<G: Group>(self) -> u64 {
        let (groups, rest) = self.0.as_chunks::<SPAN>();
        let mut total = rest.iter().filter(|&&byte| self.1(byte)).count() as u64;
        for groups in groups.chunks(u8::MAX.into()) {
            let mut sums = [0; SPAN];
            for group in groups {
                for (sum, &byte) in sums.iter_mut().zip(group) {
                    *sum += u8::from(self.1(byte));
                }
            }
            total += u64::from(sums.iter().map(|&sum| u16::from(sum)).sum::<u16>());
        }
        total
    }
}
