//! What messages about a whole source need: their place in its files, and the names that it declares.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::diagnostic::{Diagnostic, Severity, Span};

/// A span in the text of one file.
pub struct Place<'a> {
    pub path: &'a str,
    pub text: &'a str,
    pub span: Span,
}

impl Diagnostic {
    /// The error for a name that is not among those `declared`, with the nearest of them as a hint.
    pub fn unknown<'a>(span: Span, kind: &str, name: &str, declared: impl Iterator<Item = &'a str>) -> Diagnostic {
        let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
        let near = declared.filter(|other| other.len().abs_diff(name.len()) <= 8 && other.len() <= 100);
        let nearest = near.map(|other| (distance(other), other)).min();
        let nearest = nearest.filter(|&(distance, _)| distance <= name.chars().count().max(3) / 3);
        let help = nearest.map(|(_, other)| format!("did you mean `{other}`?"));
        Diagnostic { help, ..Diagnostic::error(span, format!("unknown {kind} `{name}`")) }
    }

    /// The diagnostic as rustc would print it.
    pub fn render(&self, path: &str, text: &str, in_colour: bool) -> String {
        self.render_in_files(|span| Place { path, text, span }, in_colour)
    }

    /// As [`Diagnostic::render`], where `locate` tells the file of each span.
    pub fn render_in_files<'a>(&self, locate: impl Fn(Span) -> Place<'a>, in_colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let range = |span: Span| span.start..span.end;
        let here = locate(self.span);
        let mut snippets =
            vec![Snippet::source(here.text).path(here.path).annotation(AnnotationKind::Primary.span(range(here.span)))];
        if let Some((span, label)) = self.related {
            let there = locate(span);
            let same_file = snippets.pop_if(|_| there.path == here.path);
            let snippet = same_file.unwrap_or_else(|| Snippet::source(there.text).path(there.path));
            snippets.push(snippet.annotation(AnnotationKind::Context.span(range(there.span)).label(label)));
        }
        let mut group = level.primary_title(&self.message).elements(snippets);
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        if in_colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}
