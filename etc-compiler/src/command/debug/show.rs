//! Prints what `etc debug` has found, as rustc prints source.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{Debugger, Group};
use crate::command::filter::turns::lock;
use crate::front::sources::Sources;
use crate::support::diagnostic::Span;
use crate::support::paths::printable;
use crate::support::sort;
use crate::support::words::counted;

/// An excerpt has the characters that lie this near to the start or the end of a mark.
const CONTEXT: usize = 40;

/// The most characters that are shown of a result.
const RESULT_LENGTH: usize = 200;

/// The renderer cuts lines that are wider than this in its own way, which excerpts have already done.
const WIDTH: usize = 10_000;

pub struct Mark {
    pub range: Range<usize>,
    pub label: String,
}

/// The parts of a document around its marks, fit for a terminal.
pub struct Excerpt {
    name: String,
    line: usize,
    text: String,
    marks: Vec<Mark>,
}

impl Excerpt {
    /// `line` is the number of the document's first line.
    pub fn new(name: &str, line: usize, document: &str, marks: Vec<Mark>) -> Excerpt {
        let ends = Vec::from_iter(marks.iter().flat_map(|mark| [mark.range.start, mark.range.end]));
        let around = |&end: &usize| {
            let before = document[..end].char_indices().rev().take_while(|pair| pair.1 != '\n').take(CONTEXT).last();
            let after = document[end..].chars().take_while(|&character| character != '\n').take(CONTEXT);
            before.map_or(end, |pair| pair.0)..end + after.map(char::len_utf8).sum::<usize>()
        };
        let mut kept = Vec::from_iter(ends.iter().map(around));
        sort::by(&mut kept, |one, other| one.start.cmp(&other.start));
        let first_line = document[..kept[0].start].rfind('\n').map_or(0, |feed| feed + 1);
        let (mut text, mut moved, mut done) = (String::new(), vec![0; ends.len()], first_line);
        for Range { start, end } in kept {
            // What is left out keeps its line feeds, so that later lines keep their numbers.
            for (index, piece) in document[done..start.max(done)].split('\n').enumerate() {
                text.extend([if index > 0 { "\n" } else { "" }, if piece.is_empty() { "" } else { "…" }]);
            }
            let start = start.max(done);
            done = end.max(done);
            for (offset, character) in
                document[start..done].char_indices().map(|(at, one)| (start + at, Some(one))).chain([(done, None)])
            {
                ends.iter().zip(&mut moved).filter(|pair| *pair.0 == offset).for_each(|pair| *pair.1 = text.len());
                match character {
                    Some(plain @ ('\n' | '\t')) => text.push(plain),
                    other => text.extend(other.map(|other| printable(&other.to_string()))),
                }
            }
        }
        if !matches!(document[done..].chars().next(), None | Some('\n')) {
            text.push('…');
        }
        let marks = marks.into_iter().zip(moved.chunks(2)).map(|(mark, ends)| Mark { range: ends[0]..ends[1], ..mark });
        let line = line + document[..first_line].matches('\n').count();
        Excerpt { name: printable(name), line, text, marks: marks.collect() }
    }

    fn snippet(&self) -> Snippet<'_, annotate_snippets::Annotation<'_>> {
        let annotations =
            self.marks.iter().map(|mark| AnnotationKind::Primary.span(mark.range.clone()).label(&mark.label));
        Snippet::source(&self.text).path(&self.name).line_start(self.line).annotations(annotations)
    }
}

pub fn shortened(result: &str) -> String {
    let end = result.char_indices().nth(RESULT_LENGTH).map_or(result.len(), |pair| pair.0);
    printable(&result[..end]) + if end < result.len() { "…" } else { "" }
}

impl Debugger<'_, '_> {
    /// For each stage, the misses, the commonest first, and then each rule. The `notes` of the run come last.
    pub fn report(&self, notes: &[String], sources: &Sources, in_colour: bool) -> String {
        let renderer = if in_colour { Renderer::styled() } else { Renderer::plain() }.term_width(WIDTH);
        let mut parts = Vec::new();
        for stage in &self.listened {
            let (account, unit) = (lock(&stage.account), stage.outline.unit.name());
            let mut show = |level: Level<'_>, title: String, place: Span, group: &Group| {
                let place = sources.locate(place);
                let mark = AnnotationKind::Context.span(place.span.start..place.span.end);
                let snippets = [Snippet::source(place.text).path(place.path).annotation(mark)];
                let shown = level
                    .primary_title(title)
                    .elements(snippets)
                    .elements(group.example.as_ref().map(Excerpt::snippet));
                let name = if stage.is_last { "result" } else { "to the next stage" };
                let result = group.result.as_deref().map(|result| Level::NOTE.with_name(name).message(result));
                parts.push(renderer.render(&[shown.elements(result)]) + "\n");
            };
            let mut misses = Vec::from_iter(&account.misses);
            sort::by(&mut misses, |one, other| other.1.count.cmp(&one.1.count));
            for (&(place, has_matched), group) in misses {
                let what = if has_matched { "gave no result" } else { "got stuck here" };
                show(
                    Level::ERROR.with_name("miss"),
                    format!("{} {what}", counted(group.count as usize, unit)),
                    place,
                    group,
                );
            }
            let noun = if stage.takes_every_way() || stage.body.matches_whole { unit } else { "match" };
            for (index, group) in account.of_rules.iter().enumerate() {
                let title = format!("it took {}", counted(group.count as usize, noun));
                show(Level::NOTE.with_name("rule"), title, stage.span_of_rule(index), group);
            }
        }
        parts.extend(notes.iter().map(|note| {
            renderer.render(&[Level::NOTE.primary_title(printable(note))].map(annotate_snippets::Group::with_title))
                + "\n"
        }));
        parts.join("\n")
    }
}
