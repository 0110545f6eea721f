//! A place in a regex that is being read, with the flags that are in force there.

use etc_compiler::internal::{Diagnostic, Source, Span};

/// An error or a warning, with the source that it is about.
pub struct Error<'a> {
    pub source: &'a Source,
    pub diagnostic: Box<Diagnostic>,
}

pub type Parsed<'a, T> = Result<T, Error<'a>>;

/// Grok pastes a pattern's text where it is named, so all of these reach into the patterns that a regex uses.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    pub ignores_case: bool,
    /// Onigmo's `(?m)`, which is the `(?s)` of other engines.
    pub dot_matches_new_line: bool,
    pub ignores_white_space: bool,
    pub range: Range,
    /// Inside a negative look-around, where no group of a match can have captured anything.
    pub is_negated: bool,
}

/// Which classes go past ASCII.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Range {
    /// `\b` and the POSIX classes do, and `\d`, `\s` and `\w` do not.
    #[default]
    Default,
    Ascii,
    Unicode,
}

/// How deep groups, classes and patterns can nest. It bounds the importer's recursion.
pub const DEEPEST: usize = 120;

pub struct Cursor<'a> {
    pub source: &'a Source,
    pub at: usize,
    end: usize,
    pub flags: Flags,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source, regex: Span, flags: Flags) -> Cursor<'a> {
        Cursor { source, at: regex.start, end: regex.end, flags }
    }

    pub fn rest(&self) -> &'a str {
        &self.source.text[self.at..self.end]
    }

    pub fn take(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.at += character.len_utf8())
    }

    /// Passes over `text` if it comes next.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.rest().starts_with(text);
        self.at += if is_next { text.len() } else { 0 };
        is_next
    }

    /// Takes the text before the next `closing`, and passes over that too.
    pub fn until(&mut self, closing: char) -> Option<&'a str> {
        let (text, _) = self.rest().split_once(closing)?;
        self.at += text.len() + closing.len_utf8();
        Some(text)
    }

    /// An error about the text from `start` up to here.
    pub fn error(&self, start: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span::new(start, self.at), message)
    }

    pub fn fail<T>(&self, diagnostic: Diagnostic) -> Parsed<'a, T> {
        Err(Error { source: self.source, diagnostic: Box::new(diagnostic) })
    }

    /// Fails if what has been read since `start` stands too deep.
    pub fn check_depth(&self, start: usize, depth: usize) -> Parsed<'a, ()> {
        if depth <= DEEPEST {
            Ok(())
        } else {
            self.fail(self.error(start, format!("this nests more than {DEEPEST} deep")))
        }
    }
}
