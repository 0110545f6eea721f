//! Turns a regex literal into a pattern.
//!
//! It works from regex-syntax's AST, since the HIR drops captures under `{0}` and clamps counts, and
//! asks the HIR only what a class, a letter or an assertion means under the flags in force.

use std::rc::Rc;

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{self, Ast, ErrorKind, Flag, GroupKind, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, HirKind};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::charset::CharSet;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Look, Pattern, PatternKind, Repetition};
use crate::options::{Limit, Limits};
use crate::syntax::ast::Name;
use crate::syntax::{lexical, offset_with_returns};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    ignores_case: bool,
    multi_line: bool,
    dot_matches_new_line: bool,
    swaps_greed: bool,
    is_ascii: bool,
    crlf: bool,
}

impl Flags {
    fn apply(&mut self, written: &ast::Flags) {
        let set = |field: &mut bool, flag: Flag| *field = written.flag_state(flag).unwrap_or(*field);
        set(&mut self.ignores_case, Flag::CaseInsensitive);
        set(&mut self.multi_line, Flag::MultiLine);
        set(&mut self.dot_matches_new_line, Flag::DotMatchesNewLine);
        set(&mut self.swaps_greed, Flag::SwapGreed);
        set(&mut self.crlf, Flag::CRLF);
        self.is_ascii = written.flag_state(Flag::Unicode).map_or(self.is_ascii, |unicode| !unicode);
    }
}

#[derive(Clone)]
pub enum Leaf {
    Class(Rc<CharSet>),
    Look(Look),
}

/// What each class, letter and assertion has turned out to mean, by its text.
pub type Leaves = FxHashMap<(String, Flags), Leaf>;

/// A regex with its groups renamed apart, since regex-syntax refuses a name that is used twice.
struct Renamed<'a> {
    /// The literal as it stands in the source, and where.
    written: &'a str,
    start: usize,
    /// The same with LF for CRLF.
    original: &'a str,
    text: String,
    /// For each renamed group, the span of its name in `text` and in `original`.
    names: Vec<(Span, Span)>,
}

impl<'a> Renamed<'a> {
    fn new(written: &'a str, start: usize, original: &'a str, names: &[Span]) -> Renamed<'a> {
        let mut renamed = Renamed { written, start, original, text: String::new(), names: Vec::new() };
        let mut copied = 0;
        for (index, &name) in names.iter().enumerate() {
            renamed.text.push_str(&original[copied..name.start]);
            let start = renamed.text.len();
            renamed.text.push_str(&format!("g{index}"));
            renamed.names.push((Span::new(start, renamed.text.len()), name));
            copied = name.end;
        }
        renamed.text.push_str(&original[copied..]);
        renamed
    }

    fn parse(&self, limits: &Limits) -> Result<Ast, Diagnostic> {
        let mut parser = ParserBuilder::new().nest_limit(limits.get(Limit::Nesting) as u32).build();
        parser.parse(&self.text).map_err(|error| {
            let span = self.locate(error.span());
            let plain = Diagnostic::error(span, format!("in this regex: {}", error.kind()));
            match error.kind() {
                ErrorKind::NestLimitExceeded(_) => limits.error(Limit::Nesting, span, "this regex"),
                ErrorKind::UnsupportedLookAround => Diagnostic::error(span, "look-around is not supported").help(
                    "match the context too and capture only the part that you want, as in `\"$\" price{r\"\\d+\"}`; under \
                     `extract .. P ..` matches may overlap, and `\\b`, `^` and `$` look around without taking text",
                ),
                ErrorKind::UnsupportedBackreference => Diagnostic::error(span, "back-references are not supported").help(
                    "write the cases out, as in `'[^']*'|\"[^\"]*\"`, or capture both parts and compare them in Rust",
                ),
                ErrorKind::EscapeUnrecognized if self.text[error.span().start.offset..].starts_with("\\k") => {
                    Diagnostic::error(span, "back-references are not supported")
                        .help("write the cases out, or capture both parts and compare them in Rust")
                }
                _ => plain,
            }
        })
    }

    /// The offset in `original` of an offset in `text`.
    fn restore(&self, offset: usize) -> usize {
        match self.names[..self.names.partition_point(|name| name.0.start <= offset)].last() {
            Some((new, old)) if offset >= new.end => offset - new.end + old.end,
            Some((_, old)) => old.start,
            None => offset,
        }
    }

    /// The span in the source of a span in `text`.
    fn locate(&self, span: &ast::Span) -> Span {
        let has_returns = self.written.len() != self.original.len();
        let place = |offset: usize| {
            let offset = self.restore(offset);
            self.start + if has_returns { offset_with_returns(self.written, offset) } else { offset }
        };
        Span::new(place(span.start.offset), place(span.end.offset))
    }
}

/// Where `text` has what looks like the name of a group. Some may stand in a class or a comment.
fn group_names(text: &str) -> Vec<Span> {
    let name = |(at, _): (usize, &str)| {
        let rest = &text[at + 1..];
        let rest = rest.strip_prefix('P').unwrap_or(rest).strip_prefix('<')?;
        let (start, length) = (text.len() - rest.len(), lexical::name_length(rest));
        (length > 0 && rest[length..].starts_with('>')).then_some(Span::new(start, start + length))
    };
    text.match_indices('?').filter_map(name).collect()
}

/// Adds the names of the groups in `ast` to `found`, as spans of the original.
fn real_names(ast: &Ast, regex: &Renamed<'_>, found: &mut Vec<Span>) {
    match ast {
        Ast::Group(group) => {
            if let GroupKind::CaptureName { name, .. } = &group.kind {
                let renamed = regex.names.binary_search_by_key(&name.span.start.offset, |name| name.0.start);
                found.extend(renamed.ok().map(|index| regex.names[index].1));
            }
            real_names(&group.ast, regex, found);
        }
        Ast::Repetition(repetition) => real_names(&repetition.ast, regex, found),
        Ast::Alternation(alternation) => alternation.asts.iter().for_each(|ast| real_names(ast, regex, found)),
        Ast::Concat(concatenation) => concatenation.asts.iter().for_each(|ast| real_names(ast, regex, found)),
        _ => {}
    }
}

impl Checker<'_> {
    /// The pattern for the regex that stands at `inside`.
    pub(super) fn regex(&mut self, inside: Span) -> Option<Rc<Pattern>> {
        let written = &self.source[inside.start..inside.end];
        let original = written.replace("\r\n", "\n");
        let mut regex = Renamed::new(written, inside.start, &original, &group_names(&original));
        let mut ast = self.report(regex.parse(self.limits))?;
        let mut names = Vec::new();
        real_names(&ast, &regex, &mut names);
        if names.len() < regex.names.len() {
            regex = Renamed::new(written, inside.start, &original, &names);
            ast = self.report(regex.parse(self.limits))?;
        }
        self.translate(&ast, &regex, &mut Flags::default())
    }

    fn translate(&mut self, ast: &Ast, regex: &Renamed<'_>, flags: &mut Flags) -> Option<Rc<Pattern>> {
        let mut all = |checker: &mut Self, parts: &[Ast]| {
            checker.all(parts, |checker, part| checker.translate(part, regex, flags))
        };
        let kind = match ast {
            Ast::Alternation(alternation) => PatternKind::Choice(all(self, &alternation.asts)?),
            Ast::Concat(concatenation) => PatternKind::Sequence(all(self, &concatenation.asts)?),
            Ast::Empty(_) => PatternKind::Text(String::new()),
            Ast::Flags(set) => {
                flags.apply(&set.flags);
                PatternKind::Text(String::new())
            }
            Ast::Repetition(repetition) => {
                let (min, max) = match repetition.op.kind {
                    RepetitionKind::ZeroOrOne => (0, Some(1)),
                    RepetitionKind::ZeroOrMore => (0, None),
                    RepetitionKind::OneOrMore => (1, None),
                    RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
                    RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
                    RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
                };
                let is_lazy = repetition.greedy == flags.swaps_greed;
                let counts = Repetition { min: min as usize, max: max.map(|max| max as usize), is_lazy };
                PatternKind::Repeat(self.translate(&repetition.ast, regex, flags)?, counts)
            }
            Ast::Group(group) => {
                let mut flags = *flags;
                group.flags().inspect(|written| flags.apply(written));
                let inner = self.translate(&group.ast, regex, &mut flags)?;
                let GroupKind::CaptureName { name, .. } = &group.kind else { return Some(inner) };
                let text = &regex.original[regex.restore(name.span.start.offset)..regex.restore(name.span.end.offset)];
                let name = Name { text: text.to_string(), span: regex.locate(&name.span) };
                if lexical::name_length(text) < text.len() {
                    return self
                        .fail(Diagnostic::error(name.span, format!("the name `{text}` is not a Rust identifier")));
                }
                PatternKind::Capture(self.variable_name(&name)?, inner)
            }
            _ => match self.leaf(ast, regex, *flags)? {
                Leaf::Class(set) => PatternKind::Class(set),
                Leaf::Look(look) => PatternKind::Look(look),
            },
        };
        self.measured(kind, regex.locate(ast.span()))
    }

    fn leaf(&mut self, ast: &Ast, regex: &Renamed<'_>, flags: Flags) -> Option<Leaf> {
        let key = (ast.to_string(), flags);
        if let Some(known) = self.leaves.get(&key) {
            return Some(known.clone());
        }
        let mut translator = TranslatorBuilder::new()
            .case_insensitive(flags.ignores_case)
            .multi_line(flags.multi_line)
            .dot_matches_new_line(flags.dot_matches_new_line)
            .unicode(!flags.is_ascii)
            .crlf(flags.crlf)
            .build();
        let hir = self.report(translator.translate(&regex.text, ast).map_err(|error| {
            Diagnostic::error(regex.locate(error.span()), format!("in this regex: {}", error.kind()))
        }))?;
        let class = |set: CharSet| Leaf::Class(Rc::new(set));
        let leaf = match hir.kind() {
            HirKind::Look(look) => Leaf::Look(*look),
            HirKind::Class(Class::Unicode(set)) => class(CharSet::from(set)),
            // The translator has refused all bytes past ASCII.
            HirKind::Class(Class::Bytes(set)) => {
                class(CharSet::new(set.iter().map(|range| (range.start().into(), range.end().into()))))
            }
            HirKind::Literal(bytes) => {
                class(CharSet::new(String::from_utf8_lossy(&bytes.0).chars().map(|only| (only, only))))
            }
            _ => unreachable!("a leaf of the AST is a leaf of the HIR"),
        };
        self.leaves.insert(key, leaf.clone());
        Some(leaf)
    }
}
