//! A program's source together with the files that it uses.
//!
//! Their texts count as one, in the order in which they are read, with a line feed after each. So a [`Span`] tells the
//! file too, and no later pass needs to know that there are several.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::front::source::Source;
use crate::front::syntax;
use crate::front::syntax::ast::{Item, Name};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::files::Place;
use crate::support::options::{Limit, Limits};
use crate::support::paths::printable;

/// A text that replaces the string of a `let`.
#[derive(Clone)]
pub struct Constant {
    pub name: String,
    pub text: String,
}

pub struct Sources {
    /// The program's own source comes first.
    files: Vec<File>,
    /// The index of each file by its canonical path.
    indexes: FxHashMap<PathBuf, usize>,
    pub constants: Vec<Constant>,
}

struct File {
    source: Source,
    /// Where its text starts among all.
    start: usize,
    /// Its canonical path, if it is a file.
    identity: Option<PathBuf>,
    /// Where the paths of its `use`s start. Without one, it may use no file.
    folder: Option<PathBuf>,
    /// The `use` in the program's own source that has led to it.
    used_at: Span,
    /// Whether its `use`s are being read.
    is_open: bool,
}

impl Sources {
    /// A source whose `use`s start at `folder`.
    pub fn new(source: Source, folder: Option<PathBuf>) -> Sources {
        let main = File { source, start: 0, identity: None, folder, used_at: Span::default(), is_open: true };
        Sources { files: vec![main], indexes: FxHashMap::default(), constants: Vec::new() }
    }

    /// A source that can use no file.
    pub fn of_text(text: &str) -> Sources {
        Sources::new(Source { name: String::new(), text: text.to_string() }, None)
    }

    /// A source that has been read from `path`.
    pub fn of_file(source: Source, path: &Path) -> Sources {
        let mut sources = Sources::new(source, path.parent().map(Path::to_path_buf));
        sources.files[0].identity = fs::canonicalize(path).ok();
        sources.indexes.extend(sources.files[0].identity.clone().map(|identity| (identity, 0)));
        sources
    }

    pub fn main(&self) -> &Source {
        &self.files[0].source
    }

    /// The files that `use`s have brought in.
    pub fn used_paths(&self) -> impl Iterator<Item = &Path> {
        self.files[1..].iter().filter_map(|file| file.identity.as_deref())
    }

    /// If a span lies in a used file, the `use` in the program's own source that leads there.
    pub fn used_at(&self, span: Span) -> Option<Span> {
        self.is_imported(span).then(|| self.file_of(span).used_at)
    }

    pub(crate) fn is_imported(&self, span: Span) -> bool {
        self.file_of(span).start > 0
    }

    /// The text that spans count in.
    pub(crate) fn joined(&self) -> String {
        self.files.iter().flat_map(|file| [&file.source.text, "\n"]).collect()
    }

    pub fn render(&self, diagnostic: &Diagnostic, in_colour: bool) -> String {
        diagnostic.render_in_files(|span| self.locate(span), in_colour)
    }

    pub(crate) fn locate(&self, span: Span) -> Place<'_> {
        let File { source, start, .. } = self.file_of(span);
        Place { path: &source.name, text: &source.text, span: Span::new(span.start - start, span.end - start) }
    }

    fn file_of(&self, span: Span) -> &File {
        &self.files[self.files.partition_point(|file| file.start <= span.start) - 1]
    }

    /// The items of the source, with those of each used file in place of the first `use` of it.
    pub(crate) fn parse(&mut self, limits: &Limits) -> Result<Vec<Item>, Diagnostic> {
        let mut items = Vec::new();
        self.parse_last(1, limits, &mut items).map(|()| items)
    }

    /// `depth` is the number of files that are open, with this one.
    fn parse_last(&mut self, depth: usize, limits: &Limits, items: &mut Vec<Item>) -> Result<(), Diagnostic> {
        let index = self.files.len() - 1;
        for item in syntax::parse(&self.files[index].source.text, self.files[index].start, limits)? {
            match item {
                Item::Use(path) => self.import(&path, depth, limits, items)?,
                Item::Program(program) if program.is_bare && index > 0 => {}
                other => items.push(other),
            }
        }
        self.files[index].is_open = false;
        Ok(())
    }

    fn import(
        &mut self,
        written: &Name,
        depth: usize,
        limits: &Limits,
        items: &mut Vec<Item>,
    ) -> Result<(), Diagnostic> {
        let error = |message: String| Diagnostic::error(written.span, message);
        let folder = self.file_of(written.span).folder.as_ref();
        let path = folder.ok_or_else(|| error(format!("{:?} cannot be used here", written.text)))?.join(&written.text);
        let name = printable(&path.to_string_lossy());
        let identity = fs::canonicalize(&path).map_err(|cause| error(format!("cannot read {name}: {cause}")))?;
        match self.indexes.get(&identity).map(|&index| &self.files[index]) {
            Some(file) if file.is_open => {
                return Err(error(format!("{name} uses itself")).help("move what both files need to a third"));
            }
            Some(_) => return Ok(()),
            None if !identity.is_file() => return Err(error(format!("{name} is not a regular file"))),
            None => {}
        }
        limits
            .check(Limit::Nesting, depth)
            .map_err(|limit| limits.error(limit, written.span, "this chain of `use`s"))?;
        let source = Source::read(&path, limits).map_err(|message| error(message.replacen("error: ", "", 1)))?;
        let start = self.files.last().map_or(0, |last| last.start + last.source.text.len() + 1);
        let (folder, used_at) =
            (path.parent().map(Path::to_path_buf), self.used_at(written.span).unwrap_or(written.span));
        self.indexes.insert(identity.clone(), self.files.len());
        self.files.push(File { source, start, identity: Some(identity), folder, used_at, is_open: true });
        self.parse_last(depth + 1, limits, items)
    }
}
