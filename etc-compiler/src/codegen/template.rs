//! A template as straight-line code that writes one tuple.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::modules::Modules;
use super::names::{Locals, number};
use super::tables::plain;
use crate::automata::markers::Slot;
use crate::front::model::{Conversion, Pick, Role, Shape, TimeFormat, TimePart};
use crate::plan::render::{Piece, Stage, Template, UsedVariable};

/// The body of `Stage::write`.
pub fn body<'a, 't>(stage: &Stage<'t>, templates: &'a [Template<'t>], modules: &mut Modules<'a, 't>) -> TokenStream {
    let singles = stage.singles;
    // Rules with the same code share an arm.
    let mut rules: IndexMap<String, (TokenStream, Vec<usize>)> = IndexMap::new();
    for (index, template) in templates.iter().enumerate() {
        let code = rule(template, singles, modules);
        rules.entry(code.to_string()).or_insert((code, Vec::new())).1.push(index);
    }
    let last = rules.pop().map(|(_, (code, _))| code);
    if rules.is_empty() {
        return quote! {
            let text = tuple.text;
            #last
        };
    }
    let arms = rules.into_values().map(|(code, indices)| {
        let numbers = indices.into_iter().map(number);
        quote!(#(#numbers)|* => { #code })
    });
    quote! {
        let text = tuple.text;
        match tuple.rule {
            #(#arms)*
            _ => { #last }
        }
    }
}

fn rule<'a, 't>(template: &'a Template<'t>, singles: usize, modules: &mut Modules<'a, 't>) -> TokenStream {
    let with_one_span =
        template.variables.iter().filter(|used| used.shape == Shape::One).map(|used| used.slot).collect();
    let mut writer = Writer { locals: Locals::default(), names: BTreeMap::new(), with_one_span, modules };
    let mut code = TokenStream::new();
    for UsedVariable { slot, name, shape } in &template.variables {
        let name = writer.locals.fresh(name);
        let (kind, index) = match usize::from(*slot).checked_sub(singles) {
            None if *shape == Shape::One => (quote!(required), number(*slot)),
            None => (quote!(single), number(*slot)),
            Some(index) => (quote!(list), number(index)),
        };
        code.extend(quote!(let #name = tuple.#kind(#index);));
        writer.names.insert(*slot, name);
    }
    code.extend(writer.pieces(&template.pieces));
    code
}

struct Writer<'s, 'a, 't> {
    locals: Locals,
    /// The local that holds the spans of each variable. A loop shadows those that it narrows.
    names: BTreeMap<Slot, Ident>,
    /// The variables that have exactly one span at the place that is being written.
    with_one_span: Vec<Slot>,
    modules: &'s mut Modules<'a, 't>,
}

impl<'a, 't> Writer<'_, 'a, 't> {
    fn pieces(&mut self, pieces: &'a [Piece<'t>]) -> TokenStream {
        let stretch = |pieces: &'a [Piece<'t>]| match pieces {
            [only] => self.piece(only),
            _ => self.with_pen(pieces),
        };
        pieces.chunk_by(|first, second| first.is_flat() && second.is_flat()).map(stretch).collect()
    }

    /// Writes pieces that are all flat.
    fn with_pen(&self, pieces: &[Piece<'_>]) -> TokenStream {
        let calls = pieces.iter().map(|piece| match piece {
            Piece::Text(text) => {
                let text = text.as_str();
                quote!(push(#text))
            }
            Piece::Copy { slot, as_json } => {
                let spans = slot.map(|slot| &self.names[&slot]).map_or(quote!(tuple.whole()), |name| quote!(#name));
                if *as_json { quote!(copy_json(#spans)) } else { quote!(copy(#spans)) }
            }
            _ => unreachable!("the piece is flat"),
        });
        match &calls.collect::<Vec<_>>()[..] {
            [only] => quote!(out.pen(text).#only;),
            calls => quote!({
                let mut out = out.pen(text);
                #(out.#calls;)*
            }),
        }
    }

    fn piece(&mut self, piece: &'a Piece<'t>) -> TokenStream {
        match piece {
            Piece::Text(_) | Piece::Copy { .. } => self.with_pen(std::slice::from_ref(piece)),
            Piece::Line => quote!(scratch.write_line(out);),
            Piece::Newline => quote!(scratch.write_newline(out);),
            Piece::File => quote!(scratch.write_file(out);),
            Piece::EndRow => quote!(scratch.end_row(out);),
            Piece::Pick { slot, pick, as_json } => {
                let name = &self.names[slot];
                let range = if *pick == Pick::First {
                    quote!(..#name.len().min(1))
                } else {
                    quote!(#name.len().saturating_sub(1)..)
                };
                let copy = if *as_json { quote!(copy_json) } else { quote!(copy) };
                quote!(out.#copy(text, &#name[#range]);)
            }
            Piece::Convert(conversion, argument) => self.conversion(conversion, argument),
            Piece::For { slot, join, narrowed, body } => self.each_span(*slot, join.as_str(), narrowed, body),
            Piece::If { slot, then, otherwise } => {
                let (then, otherwise) = (self.pieces(then), self.pieces(otherwise));
                let otherwise = (!otherwise.is_empty()).then(|| quote!(else { #otherwise }));
                let name = &self.names[slot];
                quote!(if !#name.is_empty() { #then } #otherwise)
            }
            Piece::Apply(function, argument) => {
                let (function, argument) = (plain(function), self.pieces(argument));
                quote!({
                    let mark = out.mark();
                    #argument
                    out.apply(Function::#function, mark);
                })
            }
            Piece::Call(callee, argument) => {
                let (stage, argument) = (self.modules.stage(callee), self.pieces(argument));
                let call = match self.modules.matcher(callee) {
                    Some(matcher) => quote!(call_matcher(&super::#stage, &super::#matcher, out, mark)),
                    None => quote!(call_stage(&super::#stage, out, mark)),
                };
                quote!({
                    let mark = out.mark();
                    #argument
                    scratch.#call;
                })
            }
        }
    }

    fn conversion(&mut self, conversion: &Conversion, argument: &'a [Piece<'t>]) -> TokenStream {
        let call = match (converter(conversion), argument) {
            (None, _) => plain(&format_args!("{}(mark)", conversion.name())),
            (Some(converter), [Piece::Copy { slot: Some(slot), .. }]) if self.with_one_span.contains(slot) => {
                let name = &self.names[slot];
                return quote!(out.convert_text(&text[#name[0][0]..#name[0][1]], #converter););
            }
            (Some(converter), _) => quote!(convert(mark, #converter)),
        };
        let argument = self.pieces(argument);
        quote!({
            let mark = out.mark();
            #argument
            out.#call;
        })
    }

    fn each_span(&mut self, slot: Slot, join: &str, narrowed: &[Slot], body: &'a [Piece<'t>]) -> TokenStream {
        let inner: Vec<Ident> = narrowed.iter().map(|slot| self.names[slot].clone()).collect();
        let rests: Vec<Ident> = inner.iter().map(|name| self.locals.fresh(&format!("later_{name}"))).collect();
        let join = (!join.is_empty()).then(|| quote!(if index > 0 { out.push(#join); }));
        let within = self.with_one_span.iter().copied().filter(|one| !narrowed.contains(one)).chain([slot]).collect();
        let outside = std::mem::replace(&mut self.with_one_span, within);
        let body = self.pieces(body);
        self.with_one_span = outside;
        let name = &self.names[&slot];
        quote! {
            #(let mut #rests = #inner;)*
            for (index, span) in #name.iter().enumerate() {
                if out.is_full() {
                    return;
                }
                #join
                let #name = ::core::slice::from_ref(span);
                #(let #inner = rt::take_within(&mut #rests, span);)*
                #body
            }
        }
    }
}

/// The function that writes the value for a text, unless `Output` has a method of the conversion's name.
fn converter(conversion: &Conversion) -> Option<TokenStream> {
    Some(match conversion {
        Conversion::Unquote | Conversion::CsvDecode => return None,
        Conversion::ParseJson(pointer, role) => {
            let json = if *role == Role::JsonValue { quote!(Json::AsValue) } else { quote!(Json::AsText) };
            match pointer {
                Some(keys) => quote!(|text, out| #json.write_at(&[#(#keys),*] as &[&str], text, out)),
                None => quote!(|text, out| #json.write(text, out)),
            }
        }
        Conversion::Pseudonym(key) => {
            let (_, key) = key.as_deref().expect("a checked call has its key");
            quote!(|text, out| const { Pseudonyms::new(#key) }.write(text, out))
        }
        Conversion::Time(formats, role) => {
            let (readings, quote) = (formats.iter().map(reading), role.quote());
            let time = match formats[..] {
                [] => quote!(Time::of(text).standard()),
                _ => quote!(None #(.or_else(#[inline(always)] || #readings))*),
            };
            let fallback = role.missing_time().map_or(quote!(text), |fallback| quote!(#fallback));
            quote!(#[inline(always)] |text, out| Time::write(#time, #quote, #fallback, out))
        }
        Conversion::Pick(_) => unreachable!("a pick is a piece of its own"),
    })
}

/// A block that reads `text` by one format. It has a statement for each part, so that a long format does not nest deeply.
fn reading(format: &TimeFormat) -> TokenStream {
    let calls = format.iter().map(|part| match part {
        TimePart::Field(letter) => quote!(field(#letter)),
        TimePart::Text(text) => quote!(text(#text)),
    });
    quote!({
        let mut time = Time::of(text);
        #(time.#calls?;)*
        time.end()
    })
}
