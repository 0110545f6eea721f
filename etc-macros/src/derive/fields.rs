//! Pairs the fields of a struct or a variant with the variables of its pattern, and writes the code that fills them.
//!
//! That code has the runtime's module `parse` as `__et::parse`, and the match as `tuple`.

use etc_compiler::internal::{Diagnostic, Shape, Variable};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Error, Field, Fields, GenericArgument, PathArguments, Type, TypeReference};

use super::attributes::{self, Rule};
use crate::text::Text;

/// Collects what the fields of all rules need.
pub struct Filler<'a> {
    pub text: &'a Text,
    /// The types that are converted by `FromStr`.
    pub parsed: Vec<&'a Type>,
    pub errors: Vec<TokenStream>,
}

/// A local variable that none of the user's tokens can name.
pub fn local(name: &str) -> Ident {
    // Hygiene does not keep a pattern from naming a constant of the user's, so the name must be an unlikely one too.
    Ident::new(&format!("__et_{name}"), Span::mixed_site())
}

impl<'a> Filler<'a> {
    /// What follows the name of the struct or the variant in an expression that builds it.
    pub fn fields(&mut self, rule: &Rule<'a>, variables: &[Variable]) -> TokenStream {
        if let Fields::Unnamed(fields) = rule.fields
            && let Some(field) = fields.unnamed.first()
        {
            if let Some(second) = fields.unnamed.get(1) {
                self.fail(&Error::new_spanned(second, "a tuple can have only one field\nhelp: give the fields names"));
            } else if let Some(second) = variables.get(1) {
                self.no_field(
                    second,
                    format!("the one field takes `{}`; for more, give them names", variables[0].field),
                );
            }
            let name = variables.first().map_or_else(|| rule.name.unraw().to_string(), |only| only.field.clone());
            let value = self.value(field, &name, variables.first());
            return quote!((#value));
        }
        let names: Vec<String> =
            rule.fields.iter().flat_map(|field| &field.ident).map(|name| name.unraw().to_string()).collect();
        let spare: Vec<&Variable> = variables.iter().filter(|variable| !names.contains(&variable.field)).collect();
        for variable in &spare {
            self.no_field(
                variable,
                format!("add the field `{}` to `{}`, or leave out the name", variable.field, rule.name),
            );
        }
        let mut values = Vec::new();
        for (field, name) in rule.fields.iter().zip(&names) {
            let member = &field.ident;
            if let Some(variable) = variables.iter().find(|variable| variable.field == *name) {
                let value = self.value(field, name, Some(variable));
                values.push(quote!(#member: #value));
                continue;
            }
            let near = Diagnostic::unknown(Default::default(), "", name, spare.iter().map(|spare| &*spare.field)).help;
            let help = near.unwrap_or_else(|| format!("capture it, as in `{name}{{…}}`"));
            self.fail(&Error::new_spanned(member, format!("the pattern has no variable `{name}`\nhelp: {help}")));
        }
        if matches!(rule.fields, Fields::Unit) { quote!() } else { quote!({ #(#values),* }) }
    }

    /// The value of a field, from its variable or else from the whole match.
    fn value(&mut self, field: &'a Field, name: &str, variable: Option<&Variable>) -> TokenStream {
        let shape = variable.map_or(Shape::One, |variable| variable.shape);
        let checked = attributes::conversion(&field.attrs)
            .and_then(|function| Ok((element(&field.ty, shape, name, function.is_some())?, function)));
        let Ok((element, function)) = checked.map_err(|error| self.fail(&error)) else { return quote!() };
        let (tuple, span, error) = (local("tuple"), local("span"), local("error"));
        // rustc reports a type that does not suit at the tokens that have this span.
        let at = Span::call_site().located_at(function.as_ref().map_or(element.span(), Spanned::span));
        let convert = match (function, element) {
            (Some(function), _) => quote_spanned!(at=> __et::parse::field_with::<#element, _>(#span, #name, #function)),
            (None, Type::Reference(reference)) => {
                if !borrows_text(reference) {
                    let message = "a field can borrow the text only as `&'a str`, where `'a` is the type's lifetime\n\
                                   help: for anything else, convert the span with `#[et(with = path)]`";
                    self.fail(&Error::new_spanned(reference, message));
                }
                quote_spanned!(at=> __et::Filled::<#element>::Ok(#span.as_str()))
            }
            _ if matches!(argument(element, "Span"), Some(GenericArgument::Lifetime(_))) => {
                quote_spanned!(at=> __et::Filled::<#element>::Ok(#span))
            }
            _ => {
                self.parsed.push(element);
                let reason = quote_spanned! {at=>
                    |#span| #span.parse::<#element>().err().and_then(|#error| __et::parse::Reason(#error).words())
                };
                quote_spanned!(at=> __et::parse::field_from_str::<#element>(#span, #name, #reason))
            }
        };
        match variable.map(|variable| (variable.shape, variable.index)) {
            None => quote!({ let #span = #tuple.matched(); #convert? }),
            Some((Shape::One, index)) => quote!({ let #span = #tuple.one(#index); #convert? }),
            Some((Shape::Optional, index)) => quote!(#tuple.optional(#index).map(|#span| #convert).transpose()?),
            Some((Shape::Many, index)) => quote!(__et::parse::field_list(#tuple, #index, |#span| #convert)?),
        }
    }

    fn no_field(&mut self, variable: &Variable, help: String) {
        let error = Diagnostic::error(variable.span, format!("the variable `{}` has no field", variable.field));
        self.errors.push(self.text.report(&error.help(help)).error());
    }

    fn fail(&mut self, error: &Error) {
        self.errors.push(error.to_compile_error());
    }
}

/// The type that one span becomes in a field of type `whole`.
fn element<'a>(whole: &'a Type, shape: Shape, name: &str, has_function: bool) -> syn::Result<&'a Type> {
    let inside = |wrapper| match argument(whole, wrapper) {
        Some(GenericArgument::Type(inner)) => Some(bare(inner)),
        _ => None,
    };
    let (fitting, count, help) = match shape {
        // A user's function can make an `Option` or a `Vec` of one span.
        Shape::One if has_function => return Ok(bare(whole)),
        Shape::One => (
            inside("Option").or(inside("Vec")).is_none().then(|| bare(whole)),
            "always has one span",
            "write the inner type alone, or convert the span with `#[et(with = path)]`",
        ),
        Shape::Optional => (inside("Option"), "has one span or none", "write `Option<…>`"),
        Shape::Many => (inside("Vec"), "can have several spans", "write `Vec<…>`"),
    };
    fitting.ok_or_else(|| {
        Error::new_spanned(whole, format!("this type does not fit `{name}`, which {count}\nhelp: {help}"))
    })
}

fn borrows_text(reference: &TypeReference) -> bool {
    let Type::Path(target) = bare(&reference.elem) else { return false };
    target.path.segments.last().is_some_and(|last| last.ident == "str")
        && reference.mutability.is_none()
        && reference.lifetime.as_ref().is_some_and(|lifetime| lifetime.ident != "static")
}

/// The first generic argument of a type whose path ends in `name`.
fn argument<'a>(of: &'a Type, name: &str) -> Option<&'a GenericArgument> {
    let Type::Path(of) = bare(of) else { return None };
    let last = of.path.segments.last().filter(|last| last.ident == name)?;
    if let PathArguments::AngleBracketed(list) = &last.arguments { list.args.first() } else { None }
}

/// A type without the brackets around it, which are invisible if it comes from a `macro_rules!` fragment.
fn bare(mut of: &Type) -> &Type {
    while let Type::Group(syn::TypeGroup { elem, .. }) | Type::Paren(syn::TypeParen { elem, .. }) = of {
        of = elem;
    }
    of
}
