//! Resolves templates, and spells out the default result as one.

use std::sync::Arc;

use etc_runtime::v4::Output;

use super::conversions::CONVERSIONS;
use super::{Captures, Checker};
use crate::front::model::{Body, Conversion, Form, Function, Item, Mode, Shape, Variable};
use crate::front::syntax::ast::{Name, Piece};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::Limit;

/// The functions that a template can call by their names.
const FUNCTIONS: [Function; 11] = [
    Function::Json,
    Function::Csv,
    Function::Cell,
    Function::Html,
    Function::Upper,
    Function::Lower,
    Function::Trim,
    Function::Number,
    Function::Unescape,
    Function::UrlDecode,
    Function::FormDecode,
];

/// The functions that tell of the place of a match, and take no argument.
const PLACES: [&str; 3] = ["line", "file", "newline"];

impl Checker<'_> {
    /// `loops` has the variable of each `for` around the template, from the outermost.
    pub(super) fn template(&mut self, pieces: &[Piece], captures: Captures<'_>, loops: &[usize]) -> Option<Vec<Item>> {
        let items = self.items(pieces, captures)?;
        self.warn_of_strangers(&items, captures.variables, &mut loops.to_vec());
        Some(items)
    }

    fn items(&mut self, pieces: &[Piece], captures: Captures<'_>) -> Option<Vec<Item>> {
        let variables = captures.variables;
        self.all(pieces, |checker, piece| {
            Some(match piece {
                Piece::Text(text, span) => {
                    checker.warn_of_group_reference(text, *span, captures);
                    Item::Text(text.clone())
                }
                Piece::Variable(name) => checker.variable_or_constant(name, variables)?,
                Piece::For { variable: name, join, body } => {
                    let (variable, body) = (checker.variable(name, variables), checker.items(body, captures));
                    Item::For { variable: variable?, span: name.span, join: join.clone(), body: body? }
                }
                Piece::If { variable, then, otherwise } => {
                    let variable = checker.variable(variable, variables);
                    let (then, otherwise) = (checker.items(then, captures), checker.items(otherwise, captures));
                    Item::If { variable: variable?, then: then?, otherwise: otherwise? }
                }
                Piece::Call { name, argument, further } => {
                    let argument = checker.items(argument, captures);
                    // After an error in the argument, the name is still checked.
                    let stand_in = || vec![Item::Spans(0, name.span)];
                    let call = match &argument {
                        None if PLACES.contains(&name.text.as_str()) => None,
                        _ => checker.call(name, argument.clone().unwrap_or_else(stand_in)),
                    };
                    argument.and(checker.with_further(call?, further, captures))?
                }
            })
        })
    }

    fn variable_or_constant(&mut self, name: &Name, variables: &[Variable]) -> Option<Item> {
        let is_variable = variables.iter().any(|variable| *variable.name == name.text);
        let Some(known) = self.lets.get_mut(&name.text).filter(|_| !is_variable) else {
            return Some(Item::Spans(self.variable(name, variables)?, name.span));
        };
        known.is_used = true;
        known.constant.clone().map(Item::Text).or_else(|| {
            let message = format!("`{0}` is a pattern, and this rule has no variable `{0}`", name.text);
            let help =
                format!("capture it, as in `{0}{{{0}}}`; only a `let` of one plain string is a constant", name.text);
            self.fail(Diagnostic::error(name.span, message).help(help))
        })
    }

    fn call(&mut self, name: &Name, mut argument: Vec<Item>) -> Option<Item> {
        self.require_one(name)?;
        let Some((span, program)) = self.programs.get(&name.text) else { return self.built_in(name, argument) };
        let (span, bodies) = (*span, program.as_ref()?.bodies.clone());
        if !bodies.iter().all(|body| matches!(body.form, Form::Rules(Mode::Replace, _))) {
            let error = Diagnostic::error(name.span, format!("`{}` is not a `replace` program", name.text));
            return self.fail(
                error.related(span, "defined here").help("a template can call only what has exactly one result"),
            );
        }
        self.without_places(name, &bodies, "is called by a template")?;
        self.within(Limit::Nesting, bodies.len() + height(&argument), name.span, "this chain of calls")?;
        for body in bodies {
            argument = vec![Item::Call(body, name.span, argument)];
        }
        argument.pop()
    }

    fn built_in(&mut self, name: &Name, argument: Vec<Item>) -> Option<Item> {
        if let Some(function) = FUNCTIONS.into_iter().find(|function| function.name() == name.text) {
            return Some(Item::Function(function, name.span, argument));
        }
        if let Some(conversion) = CONVERSIONS.into_iter().find(|conversion| conversion.name() == name.text) {
            return self.conversion(conversion, name.span, argument);
        }
        match name.text.as_str() {
            place if PLACES.contains(&place) && !argument.is_empty() => {
                let error = Diagnostic::error(name.span, format!("`{}` takes no argument", name.text));
                self.fail(error.help(format!("write `{}()`", name.text)))
            }
            "line" => Some(Item::Line(name.span)),
            "file" => Some(Item::File(name.span)),
            "newline" => Some(Item::Newline(name.span)),
            _ => {
                let conversions = CONVERSIONS.map(|conversion| conversion.name());
                let built_in = [&FUNCTIONS.map(Function::name)[..], &conversions, &PLACES].concat();
                let known = built_in.iter().copied().chain(self.programs.keys().map(String::as_str));
                let error = Diagnostic::unknown(name.span, "function", &name.text, known);
                let built_in = built_in.join(", ");
                self.fail(
                    error.or_help(format!("the functions are {built_in}, and the `replace` programs defined above")),
                )
            }
        }
    }

    /// Refuses a program that uses `line()` or `file()`, where its document is not the input for the `reason` given.
    pub(super) fn without_places(&mut self, program: &Name, bodies: &[Arc<Body>], reason: &str) -> Option<()> {
        // The later stages of a chain were checked when it was defined.
        let mut place = None;
        for rule in bodies.first().map_or(&[][..], |first| first.rules()) {
            Item::walk(rule.items(), &mut |item| match item {
                Item::Line(span) => place = place.or(Some(("line", *span))),
                Item::File(span) => place = place.or(Some(("file", *span))),
                _ => {}
            });
        }
        let Some((function, span)) = place else { return Some(()) };
        let message = format!("`{}` {reason}, so it cannot use `{function}()`", program.text);
        let help = format!("only the program that reads the input knows its {function}; write `{function}()` there");
        self.fail(Diagnostic::error(program.span, message).related(span, "used here").help(help))
    }

    /// Refuses `newline()` in the rules of a body whose documents are not lines.
    pub(super) fn without_newlines(&mut self, form: &Form) -> Option<()> {
        let (Form::Rules(_, rules), mut call) = (form, None) else { return Some(()) };
        for rule in rules {
            Item::walk(rule.items(), &mut |item| {
                if let Item::Newline(span) = item {
                    call = call.or(Some(*span));
                }
            });
        }
        let Some(span) = call else { return Some(()) };
        let error = Diagnostic::error(span, "`newline()` is the ending of a line, so it needs `each line;`");
        self.fail(error.help(r#"write `each line;` above the rules, or the ending itself, as `"\n"`"#))
    }

    /// Warns of a variable that looks as if it went along with a loop's, but writes all its spans.
    fn warn_of_strangers(&mut self, items: &[Item], variables: &[Variable], loops: &mut Vec<usize>) {
        for item in items {
            let named = match item {
                Item::Convert(Conversion::Pick(_), _, argument) => &argument[0],
                other => other,
            };
            if let Item::Spans(variable, span) | Item::For { variable, span, .. } = named
                && let Some(outer) = outer_of_some(*variable, variables, loops)
            {
                let name = &variables[*variable].name;
                let message = format!("`{name}` has all its spans here, and not only those within this `{outer}`");
                self.diagnostics.push(Diagnostic::warning(*span, message).help(two_names(name, outer)));
                continue;
            }
            match item {
                Item::Spans(variable, span) => {
                    let Variable { name, shape, inside, .. } = &variables[*variable];
                    let is_narrowed = loops.iter().any(|outer| outer == variable || inside.contains_key(outer));
                    let outer = loops.iter().map(|&outer| &variables[outer]).rfind(|outer| outer.shape == Shape::Many);
                    if let (Shape::Many, false, Some(Variable { name: outer, .. })) = (shape, is_narrowed, outer) {
                        let message = format!("this writes all spans of `{name}`, once for each span of `{outer}`");
                        self.diagnostics.push(Diagnostic::warning(*span, message).help(format!(
                            "to keep them in pairs, wrap both in one variable, as in `pair{{ {outer}{{…}} … {name}{{…}} }}`, and \
                             write `for pair`"
                        )));
                    }
                }
                Item::For { variable, body, .. } => {
                    loops.push(*variable);
                    self.warn_of_strangers(body, variables, loops);
                    loops.pop();
                }
                Item::If { then, otherwise, .. } => {
                    self.warn_of_strangers(then, variables, loops);
                    self.warn_of_strangers(otherwise, variables, loops);
                }
                Item::Convert(Conversion::Pick(_), ..) | Item::EndRow(_) => {}
                Item::Function(.., argument) | Item::Call(.., argument) | Item::Convert(.., argument) => {
                    self.warn_of_strangers(argument, variables, loops)
                }
                Item::Text(_) | Item::Whole | Item::Line(_) | Item::File(_) | Item::Newline(_) => {}
            }
        }
    }
}

/// The variable of a loop that a variable is captured inside of, but also outside of, so that the loop does not narrow it.
pub fn outer_of_some<'a>(variable: usize, variables: &'a [Variable], loops: &[usize]) -> Option<&'a str> {
    let Variable { inside, ever_inside, shape, .. } = &variables[variable];
    let is_partly = |outer: &&usize| ever_inside.contains(outer) && !inside.contains_key(outer);
    let outer = loops.iter().rfind(is_partly).filter(|_| *shape == Shape::Many && !loops.contains(&variable))?;
    Some(&variables[*outer].name)
}

pub fn two_names(name: &str, outer: &str) -> String {
    format!("the pattern captures `{name}` both inside `{outer}` and outside it; use two names")
}

/// One JSON object with a key for each variable, or the matched text if there is none.
pub fn default_result(variables: &[Variable]) -> Vec<Item> {
    if variables.is_empty() {
        return vec![Item::Whole];
    }
    let (text, span) = (|text: &str| Item::Text(text.to_string()), Span::default());
    let mut items = Vec::new();
    for (variable, Variable { name, shape, .. }) in variables.iter().enumerate() {
        // An identifier has nothing that JSON escapes.
        items.push(Item::Text(format!("{}\"{name}\":", if variable == 0 { '{' } else { ',' })));
        let string = vec![Item::Function(Function::Json, span, vec![Item::Spans(variable, span)])];
        items.extend(match shape {
            Shape::One => string,
            Shape::Optional => vec![Item::If { variable, then: string, otherwise: vec![text("null")] }],
            Shape::Many => {
                vec![text("["), Item::For { variable, span, join: ",".to_string(), body: string }, text("]")]
            }
        });
    }
    items.push(text("}"));
    items
}

/// The value of a function for text that is known when the program is compiled.
pub fn applied(function: Function, argument: &str) -> String {
    let mut out = Output::with_limit(usize::MAX);
    out.push(argument);
    out.apply(function, 0);
    out.as_str().to_string()
}

/// The variable of a template that is one variable, bare or inside calls.
pub struct Lone {
    pub variable: usize,
    /// Where it is named.
    pub span: Span,
    /// How many spans it has there.
    pub shape: Shape,
}

/// `loops` has the variable of each `for` around the template, from the outermost.
pub fn lone_variable(items: &[Item], variables: &[Variable], loops: &[usize]) -> Option<Lone> {
    match items {
        &[Item::Spans(variable, span)] => {
            Some(Lone { variable, span, shape: variables[variable].shape_within(variable, loops.iter().copied()) })
        }
        [Item::Convert(Conversion::Pick(_), _, argument)] => {
            let lone = lone_variable(argument, variables, loops)?;
            Some(if lone.shape == Shape::Many { Lone { shape: Shape::Optional, ..lone } } else { lone })
        }
        [Item::Function(.., argument) | Item::Call(.., argument) | Item::Convert(.., argument)] => {
            lone_variable(argument, variables, loops)
        }
        _ => None,
    }
}

/// The word of a template that is `true`, `false` or `null`, unless a variable has that name.
pub fn constant<'a>(pieces: &'a [Piece], variables: &[Variable]) -> Option<&'a str> {
    let [Piece::Variable(Name { text, .. })] = pieces else { return None };
    let is_hidden = variables.iter().any(|variable| *variable.name == **text);
    (["true", "false", "null"].contains(&text.as_str()) && !is_hidden).then_some(text)
}

/// How deep the templates of a body nest, with those of the programs that they call.
pub fn depth(form: &Form) -> usize {
    let Form::Rules(_, rules) = form else { return 0 };
    rules.iter().map(|rule| height(rule.items())).max().unwrap_or(0)
}

fn height(items: &[Item]) -> usize {
    let heights = items.iter().map(|item| match item {
        Item::Text(_)
        | Item::Spans(..)
        | Item::Whole
        | Item::Line(_)
        | Item::File(_)
        | Item::Newline(_)
        | Item::EndRow(_) => 0,
        Item::For { body, .. } | Item::Function(.., body) | Item::Convert(.., body) => 1 + height(body),
        Item::If { then, otherwise, .. } => 1 + height(then).max(height(otherwise)),
        Item::Call(callee, _, argument) => 1 + height(argument).max(callee.depth),
    });
    heights.max().unwrap_or(0)
}
