//! Cuts an input into the documents that a body runs on.

use crate::matching;
use crate::program::Unit;

/// The input, a line, a record, a paragraph or a row.
#[derive(Default)]
pub struct Document<'a> {
    /// Its text, with LF for each line ending inside it.
    pub text: String,
    /// The line ending after it.
    pub ending: &'a str,
    /// What `newline()` gives.
    pub newline: &'a str,
    /// The number of its first line, from 1.
    pub line: usize,
    /// For each offset in `text`, its end included, the offset in the input.
    pub offsets: Vec<usize>,
}

impl Document<'_> {
    /// The number of the line that has this offset of `text`.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line + self.text[..offset].matches('\n').count()
    }
}

/// `None` if the pattern of a record is too hard to match.
pub fn documents<'a>(unit: &Unit, input: &'a str) -> Option<Vec<Document<'a>>> {
    if let Unit::Input = unit {
        let offsets = (0..=input.len()).collect();
        return Some(vec![Document { text: input.to_string(), line: 1, offsets, ..Document::default() }]);
    }
    let (mut documents, mut start, mut follows_blank) = (Vec::<Document<'_>>::new(), 0, false);
    let mut newline = "\n";
    for (line, whole) in (1..).zip(input.split_inclusive('\n')) {
        let text = whole.strip_suffix("\r\n").or(whole.strip_suffix('\n')).unwrap_or(whole);
        let is_quoted = matches!(unit, Unit::Row) && documents.last().is_some_and(|row| ends_in_quotes(&row.text));
        let is_blank = match unit {
            Unit::Paragraph => text.chars().all(|letter| letter == ' ' || letter == '\t'),
            Unit::Row => text.is_empty() && !is_quoted,
            _ => false,
        };
        newline = if text == whole { newline } else { &whole[text.len()..] };
        let starts_one = match unit {
            Unit::Record(pattern) => matching::starts_with(pattern, text)?,
            Unit::Paragraph => follows_blank,
            Unit::Row => !is_quoted,
            Unit::Input | Unit::Line => true,
        };
        if !is_blank {
            match documents.last_mut() {
                Some(last) if !starts_one => last.text.push('\n'),
                _ => documents.push(Document { line, ..Document::default() }),
            }
            let last = documents.last_mut()?;
            last.text += text;
            last.offsets.extend(start..=start + text.len());
            (last.ending, last.newline) = (&whole[text.len()..], newline);
        }
        (start, follows_blank) = (start + whole.len(), is_blank);
    }
    // Quotes that are never closed hold the last line ending too.
    if let (Unit::Row, Some(last)) =
        (unit, documents.last_mut().filter(|row| ends_in_quotes(&row.text) && !row.ending.is_empty()))
    {
        last.text.push('\n');
        last.offsets.push(input.len());
    }
    Some(documents)
}

/// Whether the start of a row has quotes that are still open.
fn ends_in_quotes(text: &str) -> bool {
    let (mut letters, mut before, mut is_quoted) = (text.chars().peekable(), ',', false);
    while let Some(letter) = letters.next() {
        if letter == '"' {
            is_quoted = if is_quoted { letters.next_if_eq(&'"').is_some() } else { ",;\t".contains(before) };
        }
        before = letter;
    }
    is_quoted
}
