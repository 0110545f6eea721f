//! Reads the `#[et(…)]` attributes of a type, of its variants and of its fields.

use etc_compiler::internal::Options;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::{Attribute, Data, DeriveInput, Error, Fields, Ident};

use crate::input;

/// What the attributes of a type say.
#[derive(Default)]
pub struct Definition<'a> {
    pub options: Options,
    pub runtime: crate::runtime::RuntimePath,
    /// Each with its `let`.
    pub lets: Vec<Clause>,
    pub skips: Vec<Clause>,
    pub rules: Vec<Rule<'a>>,
}

/// A struct or a variant, with its pattern.
pub struct Rule<'a> {
    pub name: &'a Ident,
    pub fields: &'a Fields,
    pub pattern: Clause,
}

/// The tokens of an attribute up to a comma, which no pattern has outside brackets.
pub struct Clause {
    pub tokens: Vec<TokenTree>,
    /// The comma or the bracket that ends it.
    pub end: Span,
}

impl Clause {
    /// The name and the value of `name = value`.
    fn setting(&self) -> Option<(&Ident, Clause)> {
        let [TokenTree::Ident(name), TokenTree::Punct(equals), value @ ..] = &self.tokens[..] else { return None };
        (equals.as_char() == '=').then(|| (name, Clause { tokens: value.to_vec(), end: self.end }))
    }

    /// The list in `limits(…)`.
    fn limits(&self) -> Option<TokenStream> {
        let [TokenTree::Ident(name), TokenTree::Group(list)] = &self.tokens[..] else { return None };
        (name == "limits" && list.delimiter() == Delimiter::Parenthesis).then(|| list.stream())
    }

    fn is_let(&self) -> bool {
        matches!(self.tokens.first(), Some(TokenTree::Ident(first)) if first == "let")
    }

    fn is_pattern(&self) -> bool {
        !self.is_let() && self.setting().is_none() && self.limits().is_none()
    }

    pub fn stream(&self) -> TokenStream {
        self.tokens.iter().cloned().collect()
    }

    fn error(&self, message: &str) -> Error {
        Error::new_spanned(self.stream(), message)
    }
}

impl<'a> Definition<'a> {
    /// Fills in what it can. In particular the runtime is known after an error about anything else.
    pub fn read(&mut self, input: &'a DeriveInput) -> Vec<Error> {
        let mut errors = Vec::new();
        let (patterns, settings): (Vec<_>, Vec<_>) =
            clauses(&input.attrs, &mut errors).into_iter().partition(Clause::is_pattern);
        errors.extend(settings.into_iter().filter_map(|setting| self.set(setting).err()));
        if let Some(second) = input.generics.lifetimes().nth(1) {
            errors.push(Error::new_spanned(second, "`Parse` allows one lifetime, which is that of the text"));
        }
        match &input.data {
            Data::Struct(data) => errors.extend(self.add_rule(&input.ident, &data.fields, patterns).err()),
            Data::Enum(data) => {
                errors.extend(patterns.iter().map(|pattern| pattern.error("an enum has a pattern on each variant")));
                if data.variants.is_empty() {
                    errors.push(Error::new_spanned(&input.ident, "an enum without variants has nothing to parse"));
                }
                for variant in &data.variants {
                    let patterns = clauses(&variant.attrs, &mut errors);
                    errors.extend(self.add_rule(&variant.ident, &variant.fields, patterns).err());
                }
            }
            Data::Union(data) => errors.push(Error::new_spanned(data.union_token, "`Parse` needs a struct or an enum")),
        }
        errors
    }

    fn set(&mut self, clause: Clause) -> syn::Result<()> {
        if let Some(list) = clause.limits() {
            return input::set_limits(&mut self.options.limits, list);
        }
        match clause.setting() {
            None => self.lets.push(clause),
            Some((name, pattern)) if name == "skip" => self.skips.push(pattern),
            Some((name, path)) if name == "runtime" => {
                self.runtime = crate::runtime::RuntimePath::parse(path.stream())?
            }
            Some((name, _)) => {
                let message = "the settings of a type are `let name = pattern`, `skip = pattern`, `runtime = path` and \
                               `limits(name = N)`";
                return Err(Error::new_spanned(name, message));
            }
        }
        Ok(())
    }

    fn add_rule(&mut self, name: &'a Ident, fields: &'a Fields, patterns: Vec<Clause>) -> syn::Result<()> {
        if let Some(setting) = patterns.iter().find(|clause| !clause.is_pattern()) {
            return Err(
                setting.error("a variant has only a pattern\nhelp: `with` goes on a field, and the rest on the enum")
            );
        }
        let mut patterns = patterns.into_iter();
        let missing =
            || Error::new_spanned(name, format!("`{name}` has no pattern\nhelp: add one, as in `#[et(\"text\")]`"));
        let pattern = patterns.next().ok_or_else(missing)?;
        if let Some(second) = patterns.next() {
            return Err(
                second.error(&format!("`{name}` has a pattern already\nhelp: to allow either, join them with `|`"))
            );
        }
        self.rules.push(Rule { name, fields, pattern });
        Ok(())
    }
}

/// The function that `#[et(with = path)]` on a field names.
pub fn conversion(attributes: &[Attribute]) -> syn::Result<Option<TokenStream>> {
    let (mut errors, mut function) = (Vec::new(), None);
    for clause in clauses(attributes, &mut errors) {
        match clause.setting() {
            Some((name, _)) if name == "with" && function.is_some() => {
                return Err(clause.error("`with` is given twice"));
            }
            Some((name, path)) if name == "with" => {
                syn::parse2::<syn::ExprPath>(path.stream())
                    .map_err(|_| clause.error("`with` takes the path of a function, without quotes"))?;
                function = Some(path.stream());
            }
            _ => return Err(clause.error("the one setting of a field is `with = path`")),
        }
    }
    errors.pop().map_or(Ok(function), Err)
}

fn clauses(attributes: &[Attribute], errors: &mut Vec<Error>) -> Vec<Clause> {
    let mut clauses = Vec::new();
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("et")) {
        let Ok(list) = attribute.meta.require_list().map_err(|error| errors.push(error)) else { continue };
        // Outside a pattern, a comma can stand between the angle brackets of a path.
        let (mut tokens, mut angles) = (Vec::new(), 0_usize);
        for token in list.tokens.clone() {
            let mark = if let TokenTree::Punct(punct) = &token { punct.as_char() } else { ' ' };
            angles = (angles + usize::from(mark == '<')).saturating_sub(usize::from(mark == '>'));
            if mark == ';' || (mark == ',' && angles == 0) {
                clauses.push(Clause { tokens: std::mem::take(&mut tokens), end: token.span() });
            } else {
                tokens.push(token);
            }
        }
        clauses.push(Clause { tokens, end: list.delimiter.span().close() });
    }
    for clause in &mut clauses {
        // A `macro_rules!` fragment can be a whole setting, and a whole pattern needs no brackets.
        while let [TokenTree::Group(fragment)] = &clause.tokens[..]
            && fragment.delimiter() == Delimiter::None
        {
            clause.tokens = fragment.stream().into_iter().collect();
        }
    }
    clauses.retain(|clause| !clause.tokens.is_empty());
    clauses
}
