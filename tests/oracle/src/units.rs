//! Cuts an input into the documents that a body runs on.

use crate::matching;
use crate::program::Unit;

/// The input, a line, a record or a paragraph.
#[derive(Default)]
pub struct Document<'a> {
    /// Its text, with LF for each line ending inside it.
    pub text: String,
    /// The line ending after it.
    pub ending: &'a str,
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
        return Some(vec![Document { text: input.to_string(), ending: "", line: 1, offsets }]);
    }
    let (mut documents, mut start, mut follows_blank) = (Vec::<Document<'_>>::new(), 0, false);
    for (line, whole) in (1..).zip(input.split_inclusive('\n')) {
        let text = whole.strip_suffix("\r\n").or(whole.strip_suffix('\n')).unwrap_or(whole);
        let is_blank = matches!(unit, Unit::Paragraph) && text.chars().all(|letter| letter == ' ' || letter == '\t');
        let starts_one = match unit {
            Unit::Record(pattern) => matching::starts_with(pattern, text)?,
            Unit::Paragraph => follows_blank,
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
            last.ending = &whole[text.len()..];
        }
        (start, follows_blank) = (start + whole.len(), is_blank);
    }
    Some(documents)
}
