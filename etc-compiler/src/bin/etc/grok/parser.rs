//! Reads grok expressions, and the patterns that they use, with the syntax and the meanings of Onigmo in Ruby.

use etc_compiler::internal::{Diagnostic, Limit, Limits, Source, Span};
use rustc_hash::FxHashMap;

use super::classes::{self, starts_with_braced_name};
use super::cursor::{Cursor, Error, Flags, Parsed, Range};
use super::dialect::Dialect;
use super::leaves::{self, DOTS};
use super::library::Library;
use super::repetitions::{counts, repeated, skip_comments};
use super::tree::{Definition, Field, Group, Node, Repetition, Rule, Type};
use super::{names, numbers};

/// Patterns that keep defining others anew could be read again an exponential number of times.
const MOST_DEFINITIONS: usize = 20_000;

pub struct Parser<'a> {
    library: &'a Library,
    /// Each comes after those that it uses.
    pub definitions: Vec<Definition>,
    pub warnings: Vec<Error<'a>>,
    /// The patterns that the current expression has defined in place so far, which hide those of the library.
    in_place: FxHashMap<&'a str, (&'a Source, Span)>,
    /// The definitions of each pattern so far, by their flags. Flags that make no difference share one.
    known: FxHashMap<&'a str, Vec<(Flags, usize)>>,
    /// The patterns that are being read, from the outermost.
    open: Vec<&'a str>,
}

/// `depth` is always the number of groups and patterns around the place that is being read.
impl<'a> Parser<'a> {
    pub fn new(library: &'a Library) -> Parser<'a> {
        Parser {
            library,
            definitions: Vec::new(),
            warnings: Vec::new(),
            in_place: FxHashMap::default(),
            known: FxHashMap::default(),
            open: Vec::new(),
        }
    }

    pub fn expression(&mut self, source: &'a Source, dialect: Dialect) -> Parsed<'a, Rule<'a>> {
        let cursor = &mut dialect.cursor(source)?;
        self.warnings
            .extend(dialect.warning(&source.text).map(|warning| Error { source, diagnostic: Box::new(warning) }));
        let node = self.whole(cursor, 0)?;
        if !std::mem::take(&mut self.in_place).is_empty() {
            self.known.clear();
        }
        let summary = node.summary(&self.definitions);
        let limits = Limits::default();
        if summary.size > limits.get(Limit::Pattern) || summary.depth > limits.get(Limit::Nesting) {
            return cursor.fail(cursor.error(0, "written out, this expression is too large for a program"));
        }
        for (field, _) in summary.fields.iter().filter(|(_, usage)| usage.is_repeated && usage.most > 1) {
            let message =
                format!("the field `{}` has several groups, and one is repeated", field.path.join(".").escape_debug());
            self.warn(cursor, 0, message, "it gets every span, where Logstash keeps the last of each group");
        }
        let uncertain = summary.fields.iter().find(|(_, usage)| {
            let is_once = usage.fewest == 1 && usage.most == 1 && !usage.is_repeated;
            usage.as_rest_of_line && (!is_once || usage.as_text || usage.as_number())
        });
        match uncertain {
            Some((field, _)) => cursor.fail(in_look_around(cursor, 0, field)),
            None => Ok(Rule { text: &source.text, node, summary }),
        }
    }

    /// Warns of the text from `start` up to the cursor.
    fn warn(&mut self, cursor: &Cursor<'a>, start: usize, message: String, help: &str) {
        let warning = Diagnostic::warning(Span::new(start, cursor.at), message).help(help);
        self.warnings.push(Error { source: cursor.source, diagnostic: Box::new(warning) });
    }

    fn whole(&mut self, cursor: &mut Cursor<'a>, depth: usize) -> Parsed<'a, Node> {
        let node = self.choice(cursor, depth)?;
        let start = cursor.at;
        if cursor.eat(")") {
            return cursor
                .fail(cursor.error(start, "this `)` closes no group").help(r"write `\)` for the character itself"));
        }
        Ok(node)
    }

    /// Reads up to a `)` or the end.
    fn choice(&mut self, cursor: &mut Cursor<'a>, depth: usize) -> Parsed<'a, Node> {
        cursor.check_depth(cursor.at, depth)?;
        let mut branches = vec![self.sequence(cursor, depth)?];
        while cursor.eat("|") {
            branches.push(self.sequence(cursor, depth)?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Node::Choice(branches) })
    }

    fn sequence(&mut self, cursor: &mut Cursor<'a>, depth: usize) -> Parsed<'a, Node> {
        let mut parts = Vec::new();
        skip_comments(cursor);
        while !cursor.rest().is_empty() && !cursor.rest().starts_with(['|', ')']) {
            let atom = self.atom(cursor, depth)?;
            match repeated(atom, cursor)? {
                Node::Sequence(inner) => parts.extend(inner),
                other => parts.push(other),
            }
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Node::Sequence(parts) })
    }

    fn atom(&mut self, cursor: &mut Cursor<'a>, depth: usize) -> Parsed<'a, Node> {
        let start = cursor.at;
        if counts(cursor)?.is_some() {
            let error = cursor.error(start, "this repetition follows nothing");
            return cursor.fail(error.help("put a backslash before it for the character itself"));
        }
        match cursor.take().expect("a sequence stops at the end") {
            '(' => self.group(cursor, start, depth + 1),
            '%' if starts_with_braced_name(cursor.rest()) => self.reference(cursor, start, depth + 1),
            '[' => Ok(leaves::class(classes::class(cursor, depth)?, cursor.flags)),
            other => leaves::leaf(other, cursor),
        }
    }

    /// Reads what follows the `(` at `start`.
    fn group(&mut self, cursor: &mut Cursor<'a>, start: usize, depth: usize) -> Parsed<'a, Node> {
        let outer_flags = cursor.flags;
        let kind = Group::ALL.into_iter().find(|kind| cursor.eat(kind.opener()));
        let mut name = None;
        if let Some(kind) = kind {
            cursor.flags.is_negated |= matches!(kind, Group::NotAhead | Group::NotBehind);
        } else if let Some((_, closing)) =
            [("?<", '>'), ("?P<", '>'), ("?'", '\'')].iter().find(|form| cursor.eat(form.0))
        {
            name = cursor.until(*closing);
            if name.is_none() {
                return cursor.fail(cursor.error(start, "the name of this group is never closed"));
            }
        } else if cursor.eat("?") && read_flags(cursor, start)? == ')' {
            // Flags on their own start a group that ends with the one around them, so `a(?i)b|c` is `a(?i:b|c)`.
            return self.choice(cursor, depth);
        }
        let inner = self.choice(cursor, depth)?;
        cursor.flags = outer_flags;
        if !cursor.eat(")") {
            let error = Diagnostic::error(Span::new(start, start + 1), "this `(` is never closed");
            return cursor.fail(error.help(r"write `\(` for the character itself"));
        }
        match (kind, name) {
            (Some(kind), _) => self.special_group(kind, inner, cursor, start),
            // Logstash itself writes a group as `(?<PATTERN:field:type>…)`.
            (_, Some(name)) => match name.split_once(':') {
                Some((_, field)) if field.contains(':') => self.capture(field, inner, cursor, start),
                _ => self.capture(name, inner, cursor, start),
            },
            _ => Ok(inner),
        }
    }

    fn special_group(&self, kind: Group, inner: Node, cursor: &Cursor<'a>, start: usize) -> Parsed<'a, Node> {
        if let (Group::Ahead, Node::Capture { field, kind: Type::Text, inner }) = (kind, self.resolved(&inner))
            && let Node::Repeat(repeated, Repetition { min: 0, max: None, is_lazy: false }) = self.resolved(inner)
            && matches!(&**repeated, Node::Leaf(leaf) if DOTS.contains(&leaf.regex.as_str()))
        {
            return Ok(Node::RestOfLine(field.clone()));
        }
        let fields = inner.summary(&self.definitions).fields;
        match fields.iter().find(|(_, usage)| kind != Group::Atomic || usage.as_rest_of_line) {
            Some((field, _)) => cursor.fail(in_look_around(cursor, start, field)),
            None => Ok(Node::Group(kind, Box::new(inner))),
        }
    }

    /// The node itself, or the one that it names.
    fn resolved<'n>(&'n self, mut node: &'n Node) -> &'n Node {
        while let Node::Reference(index) = node {
            node = &self.definitions[*index].node;
        }
        node
    }

    /// `written` is the field's name, with or without a type.
    fn capture(&mut self, written: &str, inner: Node, cursor: &Cursor<'a>, start: usize) -> Parsed<'a, Node> {
        let (name, type_name) = written.split_once(':').unwrap_or((written, "string"));
        let name = names::trimmed(name);
        if name.is_empty() {
            return cursor.fail(cursor.error(start, "this field has no name"));
        }
        if let Some(stray) = names::stray_character(name) {
            let message = format!("Logstash would not take {stray:?} in the name of a field");
            self.warn(cursor, start, message, "it stays in the key here; a type comes after a `:`");
        }
        let kind = match names::field_type(type_name) {
            Some(Type::Int | Type::Float) if numbers::is_integer(&inner, &self.definitions) => Type::Digits,
            Some(kind) => kind,
            None => {
                let message = format!("unknown type `{}`, so this field is text", type_name.escape_debug());
                self.warn(cursor, start, message, "write `:int` or `:float` for a number, and nothing for a string");
                Type::Text
            }
        };
        if cursor.flags.is_negated {
            return Ok(inner);
        }
        let path = names::path(name);
        let nested = inner.summary(&self.definitions).fields.into_keys().filter(|field| field.path == path);
        let level = nested.map(|field| field.level + 1).max().unwrap_or(0);
        Ok(Node::Capture { field: Field { path, level }, kind, inner: Box::new(inner) })
    }

    /// Reads what follows the `%` at `start`.
    fn reference(&mut self, cursor: &mut Cursor<'a>, start: usize, depth: usize) -> Parsed<'a, Node> {
        let names::Reference { pattern: name, field, definition } = names::reference(cursor, start)?;
        if let Some(regex) = definition {
            let earlier = self.in_place.insert(name, (cursor.source, regex));
            if earlier.is_none_or(|(source, span)| !std::ptr::eq(source, cursor.source) || span != regex) {
                // Any pattern that has been read may use this one.
                self.known.clear();
            }
        }
        if self.definitions.len() > MOST_DEFINITIONS {
            return cursor.fail(cursor.error(start, "written out, this expression is too large for a program"));
        }
        let Some((source, regex)) = self.in_place.get(name).copied().or_else(|| self.library.get(name)) else {
            let span = Span::new(start + 2, start + 2 + name.len());
            return cursor.fail(
                Diagnostic::unknown(span, "grok pattern", name, self.library.names()).or_help(
                    "no patterns come with etc; name the file or folder that defines it with `--patterns PATH`",
                ),
            );
        };
        if self.open.contains(&name) {
            let error = cursor.error(start, format!("the pattern `{name}` uses itself"));
            return cursor.fail(error.help(format!("{} uses {name}", self.open.join(" uses "))));
        }
        let node = Node::Reference(self.definition(name, &mut Cursor::new(source, regex, cursor.flags), depth)?);
        match field {
            Some(field) => self.capture(field, node, cursor, start),
            None => Ok(node),
        }
    }

    /// The index of the definition whose regex is at the cursor.
    fn definition(&mut self, name: &'a str, cursor: &mut Cursor<'a>, depth: usize) -> Parsed<'a, usize> {
        let flags = cursor.flags;
        if let Some(&(_, index)) = self.known.entry(name).or_default().iter().find(|known| known.0 == flags) {
            return Ok(index);
        }
        self.open.push(name);
        let node = self.whole(cursor, depth)?;
        self.open.pop();
        let known = self.known.entry(name).or_default();
        let same = known.iter().map(|known| known.1).find(|&index| self.definitions[index].node == node);
        let index = same.unwrap_or_else(|| {
            let mut summary = node.summary(&self.definitions);
            // Naming a pattern is a step for whatever follows references.
            summary.depth += 1;
            self.definitions.push(Definition { name: name.to_string(), node, summary });
            self.definitions.len() - 1
        });
        known.push((flags, index));
        Ok(index)
    }
}

fn in_look_around(cursor: &Cursor<'_>, start: usize, field: &Field) -> Diagnostic {
    let message = format!("the field `{}` is captured inside a look-around", field.path.join(".").escape_debug());
    cursor
        .error(start, message)
        .help("ET captures only text that it passes over; move the field out, or take its name off")
}

/// Reads what follows `(?` up to a `:` or a `)`, and gives that.
fn read_flags<'a>(cursor: &mut Cursor<'a>, start: usize) -> Parsed<'a, char> {
    let mut is_on = true;
    loop {
        match cursor.take() {
            Some(end @ (':' | ')')) => return Ok(end),
            Some('-') => is_on = false,
            Some('i') => cursor.flags.ignores_case = is_on,
            Some('m') => cursor.flags.dot_matches_new_line = is_on,
            Some('x') => cursor.flags.ignores_white_space = is_on,
            Some('a') => cursor.flags.range = Range::Ascii,
            Some('d') => cursor.flags.range = Range::Default,
            Some('u') => cursor.flags.range = Range::Unicode,
            Some('(') => return cursor.fail(cursor.error(start, "conditional groups are not supported")),
            Some('~') => return cursor.fail(cursor.error(start, "the absence operator is not supported")),
            _ => {
                let error = cursor.error(start, "Onigmo has no such group or flag");
                return cursor.fail(error.help("its flags are `i`, `x`, and `m`, which lets `.` match a line ending"));
            }
        }
    }
}
