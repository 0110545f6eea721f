//! Cuts an input into documents. A line or the whole input can be worked on while it is still coming, and a record,
//! a paragraph or a row only once it is whole.

use alloc::string::String;

use crate::engine::buffer::Origins;
use crate::engine::stage::{Stage, Unit};
use crate::output::buffer::Output;
use crate::search::bytes::{Bytes, find_byte};

const QUOTE_OR_FEED: &Bytes = &Bytes::of(b"\"\n");

/// The next document.
#[derive(Clone, Copy)]
pub enum Cut {
    /// It ends here, and `next` is after its line ending.
    Whole { end: usize, next: usize },
    /// It goes at least to here.
    Part { end: usize },
    /// Too little of it has come.
    Wait,
    /// There is none.
    Nothing,
}

#[derive(Default)]
pub struct Cutter {
    /// Where the document starts.
    pub start: usize,
    /// The lines before `start`, and those from there to `line_start`.
    pub lines_before: u64,
    lines_inside: u64,
    /// In a record, where the first line starts that is not known to belong to it.
    pub line_start: usize,
    /// No line ending lies between `line_start` and this.
    pub searched: usize,
    /// Whether a line of the record has a CRLF.
    has_returns: bool,
    /// In a row, whether `searched` lies between quotes.
    is_quoted: bool,
    /// Whether any line of the input has started a record.
    pub has_record_start: bool,
}

impl Cutter {
    #[inline(always)]
    pub fn cut<S: Stage + ?Sized>(&mut self, stage: &S, buffer: &[u8], is_complete: bool) -> Cut {
        match stage.outline().unit {
            Unit::Input if is_complete => Cut::Whole { end: buffer.len(), next: buffer.len() },
            Unit::Input => {
                self.searched = buffer.len();
                Cut::Part { end: buffer.len() }
            }
            Unit::Line => self.line(buffer, is_complete),
            Unit::Paragraph | Unit::Record => self.record(stage, buffer, is_complete),
            Unit::Row => self.row(buffer, is_complete),
        }
    }

    /// Goes on to the document after one that was whole.
    #[inline(always)]
    pub fn pass(&mut self, next: usize) {
        self.lines_before += core::mem::take(&mut self.lines_inside).max(1);
        (self.start, self.line_start, self.searched, self.has_returns) = (next, next, next, false);
    }

    /// The line at `line_start`.
    #[inline(always)]
    fn line(&mut self, buffer: &[u8], is_complete: bool) -> Cut {
        let feed = find_byte(buffer, self.searched, b'\n');
        let end = feed.unwrap_or(buffer.len());
        // A CR at the end of what has come may be half a line ending.
        let without_return = end - usize::from(end > self.line_start && buffer[end - 1] == b'\r');
        self.searched = without_return;
        match feed {
            Some(feed) => Cut::Whole { end: without_return, next: feed + 1 },
            None if end == self.line_start && is_complete => Cut::Nothing,
            None if is_complete => Cut::Whole { end, next: end },
            None if without_return == self.line_start => Cut::Wait,
            None => Cut::Part { end: without_return },
        }
    }

    fn record<S: Stage + ?Sized>(&mut self, stage: &S, buffer: &[u8], is_complete: bool) -> Cut {
        let is_paragraph = stage.outline().unit == Unit::Paragraph;
        loop {
            let (end, next) = match self.line(buffer, is_complete) {
                Cut::Whole { end, next } => (end, next),
                Cut::Nothing if self.lines_inside > 0 => break,
                Cut::Nothing => return Cut::Nothing,
                Cut::Part { .. } | Cut::Wait => return Cut::Wait,
            };
            let line = &buffer[self.line_start..end];
            let is_gap = is_paragraph && is_blank(line);
            let is_tested = !is_paragraph && (self.lines_inside > 0 || !self.has_record_start);
            let starts_record = is_tested && stage.starts_record(line);
            self.has_record_start |= starts_record;
            if self.lines_inside > 0 && (is_gap || starts_record) {
                break;
            }
            if is_gap {
                self.pass(next);
            } else {
                self.has_returns |= next > end + 1;
                (self.lines_inside, self.line_start, self.searched) = (self.lines_inside + 1, next, next);
            }
        }
        let lines = &buffer[self.start..self.line_start];
        let content = lines.strip_suffix(b"\n").map_or(lines, |rest| rest.strip_suffix(b"\r").unwrap_or(rest));
        Cut::Whole { end: self.start + content.len(), next: self.line_start }
    }

    /// A row ends at a line ending outside quotes.
    fn row(&mut self, buffer: &[u8], is_complete: bool) -> Cut {
        loop {
            let at = QUOTE_OR_FEED.find(buffer, self.searched);
            let before = buffer[self.start..at].last();
            self.searched = at + 1;
            match (&buffer[at..], self.is_quoted) {
                // The next byte tells whether a quote is doubled.
                ([], _) | ([b'"'], true) if !is_complete => {
                    self.searched = at;
                    return Cut::Wait;
                }
                ([], _) => {
                    (self.searched, self.lines_inside) = (at, self.lines_inside + 1);
                    return if at == self.start { Cut::Nothing } else { Cut::Whole { end: at, next: at } };
                }
                ([b'"', b'"', ..], true) => self.searched += 1,
                ([b'"', ..], true) => self.is_quoted = false,
                ([b'"', ..], false) => self.is_quoted = matches!(before, None | Some(b',' | b';' | b'\t')),
                (_, true) => {
                    self.has_returns |= before == Some(&b'\r');
                    self.lines_inside += 1;
                }
                (_, false) => {
                    let end = at - usize::from(before == Some(&b'\r'));
                    if end > self.start {
                        self.lines_inside += 1;
                        return Cut::Whole { end, next: at + 1 };
                    }
                    self.pass(at + 1);
                }
            }
        }
    }

    /// Whether the record must be copied, to read its line endings as LF.
    pub fn needs_copy(&self) -> bool {
        self.has_returns && self.lines_inside > 1
    }
}

/// Whether a line lies between paragraphs.
pub fn is_blank(line: &[u8]) -> bool {
    line.iter().all(|&byte| byte == b' ' || byte == b'\t')
}

/// A record with LF for each CRLF.
#[derive(Default)]
pub struct Copy {
    pub text: String,
    pub origins: Origins,
}

impl Copy {
    pub fn fill(&mut self, record: &str) {
        self.text.clear();
        for line in record.split_inclusive('\n') {
            self.text.extend(line.strip_suffix("\r\n").map_or([line, ""], |content| [content, "\n"]));
        }
    }

    /// Notes where each line stood in the input, in which the record starts at `offset`. That can take several times the
    /// memory of the record, so it says whether it fits the limit of `out`.
    pub fn fill_origins(&mut self, record: &str, offset: u64, out: &mut Output) -> bool {
        let fits = out.text.allows((record.len() - self.text.len()) * size_of::<(usize, u64)>());
        let starts = record.match_indices('\n').map(|(feed, _)| feed + 1).filter(|&at| record[..at].ends_with("\r\n"));
        let pieces =
            core::iter::once(0).chain(starts).enumerate().map(|(dropped, at)| (at - dropped, offset + at as u64));
        self.origins.pieces.clear();
        self.origins.pieces.extend(pieces.take_while(|_| fits));
        fits
    }
}
