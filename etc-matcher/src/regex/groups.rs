//! Rewrites the groups of a regex that regex-syntax refuses, and maps places back to the source.
//!
//! A name may be used twice here, and look-around and atomic groups exist. So each of those groups is
//! given a name of its own before parsing, and is known afterwards by where that name stands.

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{self, Ast, ErrorKind, GroupKind};

use super::habits;
use crate::pattern::Around;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Limits};
use crate::support::words::{name_length, offset_with_returns};

#[derive(Clone, Copy)]
pub enum Group {
    Named,
    Around(Around),
    Atomic,
}

/// What says which kind a group is: its name, or the signs after its `(?`.
#[derive(Clone, Copy)]
struct Opener {
    group: Group,
    span: Span,
}

struct Edit {
    opener: Opener,
    /// Where its replacement stands in the new text.
    replacement: Span,
}

pub struct Rewritten<'a> {
    /// The literal as it stands in the source, and where.
    written: &'a str,
    start: usize,
    /// The literal with LF for CRLF.
    original: &'a str,
    /// What regex-syntax reads.
    pub text: String,
    edits: Vec<Edit>,
}

impl<'a> Rewritten<'a> {
    /// Parses `original`, which is written at the offset `start` of the source.
    pub fn parse(
        written: &'a str,
        start: usize,
        original: &'a str,
        limits: &Limits,
    ) -> Result<(Rewritten<'a>, Ast), Diagnostic> {
        let mut regex = Rewritten { written, start, original, text: String::new(), edits: Vec::new() };
        // Only the parser knows which openers stand in a class or a comment, so a trial comes first.
        regex.rewrite(&possible_openers(original), true);
        let mut ast = regex.parse_text(limits)?;
        let mut openers = Vec::new();
        regex.real_openers(&ast, &mut openers);
        if openers.len() < regex.edits.len() || openers.iter().any(|opener| !matches!(opener.group, Group::Named)) {
            regex.rewrite(&openers, false);
            ast = regex.parse_text(limits)?;
        }
        Ok((regex, ast))
    }

    /// A trial keeps the last sign of each opener, which may start a range, as in `[?!-9]`.
    fn rewrite(&mut self, openers: &[Opener], is_trial: bool) {
        self.text.clear();
        self.edits.clear();
        let mut copied = 0;
        for (index, &opener) in openers.iter().enumerate() {
            self.text.push_str(&self.original[copied..opener.span.start]);
            let start = self.text.len();
            let is_named = matches!(opener.group, Group::Named);
            self.text.push_str(&if is_named { format!("g{index}") } else { format!("<g{index}>") });
            copied = opener.span.end;
            if is_trial && !is_named {
                self.text.push_str(&self.original[copied - 1..copied]);
            }
            self.edits.push(Edit { opener, replacement: Span::new(start, self.text.len()) });
        }
        self.text.push_str(&self.original[copied..]);
    }

    fn parse_text(&self, limits: &Limits) -> Result<Ast, Diagnostic> {
        let mut parser = ParserBuilder::new().nest_limit(limits.get(Limit::Nesting) as u32).build();
        parser.parse(&self.text).map_err(|error| match error.kind() {
            ErrorKind::NestLimitExceeded(_) => limits.error(Limit::Nesting, self.locate(error.span()), "this regex"),
            kind => {
                let error = habits::explain(kind, self.original, self.restore_span(error.span()));
                Diagnostic { span: self.in_source(error.span), ..error }
            }
        })
    }

    /// Adds the openers of the groups in `ast` to `found`.
    fn real_openers(&self, ast: &Ast, found: &mut Vec<Opener>) {
        match ast {
            Ast::Group(group) => {
                if let GroupKind::CaptureName { name, .. } = &group.kind {
                    found.extend(self.opener(name));
                }
                self.real_openers(&group.ast, found);
            }
            Ast::Repetition(repetition) => self.real_openers(&repetition.ast, found),
            Ast::Alternation(alternation) => alternation.asts.iter().for_each(|ast| self.real_openers(ast, found)),
            Ast::Concat(concatenation) => concatenation.asts.iter().for_each(|ast| self.real_openers(ast, found)),
            _ => {}
        }
    }

    fn opener(&self, name: &ast::CaptureName) -> Option<Opener> {
        let offset = name.span.start.offset;
        self.last_edit(offset).filter(|edit| offset < edit.replacement.end).map(|edit| edit.opener)
    }

    /// The kind of the group that has this name in `text`.
    pub fn group(&self, name: &ast::CaptureName) -> Group {
        self.opener(name).map_or(Group::Named, |opener| opener.group)
    }

    /// The last edit that starts at or before an offset in `text`.
    fn last_edit(&self, offset: usize) -> Option<&Edit> {
        self.edits[..self.edits.partition_point(|edit| edit.replacement.start <= offset)].last()
    }

    /// The span in `original` of a span in `text`.
    fn restore_span(&self, span: &ast::Span) -> Span {
        let restore = |offset: usize| match self.last_edit(offset) {
            Some(edit) if offset >= edit.replacement.end => offset - edit.replacement.end + edit.opener.span.end,
            Some(edit) => edit.opener.span.start,
            None => offset,
        };
        Span::new(restore(span.start.offset), restore(span.end.offset))
    }

    /// The span in the source of a span in `original`.
    fn in_source(&self, span: Span) -> Span {
        let has_returns = self.written.len() != self.original.len();
        let place = |offset| self.start + if has_returns { offset_with_returns(self.written, offset) } else { offset };
        Span::new(place(span.start), place(span.end))
    }

    /// The span in the source of a span in `text`.
    pub fn locate(&self, span: &ast::Span) -> Span {
        self.in_source(self.restore_span(span))
    }

    /// What the user wrote for a span in `text`.
    pub fn quote(&self, span: &ast::Span) -> &'a str {
        let span = self.restore_span(span);
        &self.original[span.start..span.end]
    }
}

/// Whatever looks like an opener in `text`.
fn possible_openers(text: &str) -> Vec<Opener> {
    let around = |is_behind, is_negative| Group::Around(Around { is_behind, is_negative });
    let signs = [
        ("=", around(false, false)),
        ("!", around(false, true)),
        ("<=", around(true, false)),
        ("<!", around(true, true)),
        (">", Group::Atomic),
    ];
    let opener = |(at, _): (usize, &str)| {
        let rest = &text[at + 1..];
        if let Some(&(sign, group)) = signs.iter().find(|(sign, _)| rest.starts_with(sign)) {
            return Some(Opener { group, span: Span::new(at + 1, at + 1 + sign.len()) });
        }
        let rest = rest.strip_prefix('P').unwrap_or(rest).strip_prefix('<')?;
        let (start, length) = (text.len() - rest.len(), name_length(rest));
        let span = Span::new(start, start + length);
        (length > 0 && rest[length..].starts_with('>')).then_some(Opener { group: Group::Named, span })
    };
    text.match_indices('?').filter_map(opener).collect()
}
