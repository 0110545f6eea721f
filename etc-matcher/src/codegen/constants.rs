//! The classes, sets of bytes and slots that the code of a matcher names, each declared once.
//!
//! They are constants rather than statics, so that the optimiser can fold them into the searches that use them.

use etc_runtime::v4::{Branch, Branches, Bytes, Class, Probes, Save, Sequel, Starts, Step, UNBOUNDED, Units, Words};
use indexmap::IndexMap;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::names::plain;
use super::names::{Locals, byte, number};
use super::sets;
use crate::matcher::Matcher;
use crate::support::byteset::ByteSet;

/// A set of more ranges than this is tested by its table.
const MOST_RANGES_IN_CODE: usize = 3;

/// A class of more ranges than this keeps them in a static, so that the binary has them once.
const MOST_RANGES_IN_CONSTANT: usize = 8;

pub struct Constants<'m> {
    matcher: &'m Matcher<'m>,
    /// Whether each kind of search is one function, in place of a copy at each use.
    shares_searches: bool,
    /// Whether classes have the names by which a note on a miss calls them.
    has_names: bool,
    /// The name of each item by what it is, and its declaration.
    items: IndexMap<String, (Ident, TokenStream)>,
    locals: Locals,
}

impl<'m> Constants<'m> {
    pub fn new(matcher: &'m Matcher<'m>, shares_searches: bool, has_names: bool) -> Constants<'m> {
        Constants { matcher, shares_searches, has_names, items: IndexMap::new(), locals: Locals::default() }
    }

    pub fn declarations(self) -> TokenStream {
        self.items.into_values().map(|item| item.1).collect()
    }

    pub fn set(&self, bytes: &Bytes) -> ByteSet {
        self.matcher.sources.of_bytes(bytes)
    }

    pub fn class(&mut self, class: &Class<'_>) -> Ident {
        let (words, ranges, units) = self.matcher.sources.of_class(class);
        let (ascii, words) = (sets::ascii_of(ranges), if self.has_names { words.as_str() } else { "" });
        let reading = (*units != Units::Characters).then(|| plain(&format_args!(".reading(Units::{units:?})")));
        self.constant(format!("{class:p}"), &sets::name(ascii).unwrap_or("class".to_string()), |name| {
            if let Some(known) = sets::well_known(ranges) {
                let (known, list) = (format_ident!("{known}"), sets::list(ascii));
                return quote!(const #name: &Class<'static> = &unicode_16::#known.with_ascii(#words, #list)#reading;);
            }
            let point = |point: u32| match u8::try_from(point) {
                Ok(point @ b' '..=b'~') => {
                    Some(char::from(point)).map(|character| quote!(#character as u32)).unwrap_or_default()
                }
                _ => plain(&format_args!("{point:#X}")),
            };
            let (list, declaration) = if ranges.len() <= MOST_RANGES_IN_CONSTANT {
                let ranges = ranges.iter().map(|range| range.map(point)).map(|[low, high]| quote!([#low, #high]));
                (quote!(&[#(#ranges),*]), None)
            } else {
                let (table, ends) = (format_ident!("{name}_RANGES"), plain(&ranges.as_flattened()));
                (quote!(#table.as_chunks().0), Some(quote!(static #table: &[u32] = &#ends;)))
            };
            // A class that has all characters of two bytes, or none, has no use for a table of them.
            let splits_narrow =
                ranges.as_flattened().iter().any(|end| (0x81..0x800).contains(end)) && *units != Units::Bytes;
            let table = splits_narrow.then(|| quote!(.with_table(&const { Class::narrow(#list) })));
            quote! {
                const #name: &Class<'static> = &Class::new(#words, #list)#table #reading;
                #declaration
            }
        })
    }

    pub fn bytes(&mut self, bytes: &Bytes) -> Ident {
        let set = self.set(bytes);
        let wanted = sets::name(set).map_or("bytes".to_string(), |name| name + "_bytes");
        let units = self.matcher.units;
        let among = (units != Units::Characters).then(|| plain(&format_args!(".among(Units::{units:?})")));
        self.constant(format!("{bytes:p}"), &wanted, |name| {
            let list = sets::list(set);
            quote!(const #name: &Bytes = &Bytes::of(#list)#among;)
        })
    }

    /// What an assertion wants of the characters on either side; see [`Step::Look`].
    pub fn sides(&mut self, allowed: u8) -> Ident {
        let wanted = match allowed {
            0b0110 => "on_one_side",
            0b1001 => "on_both_sides_or_neither",
            0b0010 => "only_after",
            0b0100 => "only_before",
            0b1010 => "after",
            0b1100 => "before",
            0b0101 => "not_after",
            0b0011 => "not_before",
            _ => "sides",
        };
        let bits = plain(&format_args!("{allowed:#06b}"));
        self.constant(format!("sides {allowed}"), wanted, |name| quote!(const #name: u8 = #bits;))
    }

    /// Whether the next byte is in a set.
    pub fn test(&mut self, bytes: &Bytes) -> TokenStream {
        let set = self.set(bytes);
        if (1..=MOST_RANGES_IN_CODE).contains(&set.ranges().len()) {
            let pattern = byte_pattern(&set);
            return quote!(::core::matches!(peek(text, at), #pattern));
        }
        let bytes = self.bytes(bytes);
        quote!(#bytes.contains(peek(text, at)))
    }

    pub fn sequel(&mut self, sequel: &Sequel<'_>) -> TokenStream {
        let first = self.bytes(sequel.first);
        let later = sequel.later.map(|(distance, bytes)| (number(distance), self.bytes(bytes)));
        let later = later.map_or(quote!(None), |(distance, bytes)| quote!(Some((#distance, #bytes))));
        quote!(&Sequel { first: #first, later: #later })
    }

    /// The end of a run from `at`.
    pub fn run(&mut self, class: &Class<'_>, most: u32) -> TokenStream {
        let (class, most) = (self.class(class), count(most));
        self.search("run", quote!(#class.run(text, at, #most)), quote!(usize))
    }

    /// The end of a run from `at`, unless that is empty.
    pub fn run_of_some(&mut self, class: &Class<'_>) -> TokenStream {
        let class = self.class(class);
        self.search("run_of_some", quote!(#class.run_of_some(text, at)), quote!(Option<usize>))
    }

    /// The end of exactly so many characters from `at`, if they are there.
    pub fn take(&mut self, class: &Class<'_>, times: u32) -> TokenStream {
        let (class, times) = (self.class(class), number(times));
        self.search("take", quote!(#class.exactly(text, at, #times)), quote!(Option<usize>))
    }

    pub fn slot(&mut self, slot: u16) -> Ident {
        let index = number(usize::from(slot).checked_sub(self.matcher.singles).unwrap_or(slot.into()));
        let wanted = format!("{}_slot", self.matcher.names[usize::from(slot)]);
        self.constant(format!("slot {slot}"), &wanted, |name| quote!(const #name: u16 = #index;))
    }

    pub fn save(&mut self, save: Save) -> TokenStream {
        let (variant, slot) = match save {
            Save::Open(slot) => (quote!(Open), slot),
            Save::OpenOptional(slot) => (quote!(OpenOptional), slot),
            Save::Close(slot) => (quote!(Close), slot),
            Save::Reopen(slot) => (quote!(Reopen), slot),
            Save::Reclose(slot) => (quote!(Reclose), slot),
            Save::Append(list) => (quote!(Append), list + self.matcher.singles as u16),
        };
        let slot = self.slot(slot);
        quote!(Save::#variant(#slot))
    }

    pub fn starts(&mut self, starts: &Starts<'_>) -> TokenStream {
        let (is_anchored, first) = (starts.is_anchored, self.bytes(starts.first));
        let run = optional(starts.run.map(|class| self.class(class)));
        let landmark = optional(starts.landmark.as_ref().map(|landmark| {
            let probes = optional(landmark.probes.as_ref().map(probes));
            let sieve = optional(landmark.sieve.map(|words| self.words(words)));
            let leads = landmark.leads.iter().map(|lead| (self.bytes(lead.never), count(lead.most)));
            let (leads, most_after) =
                (leads.map(|(never, most)| quote!(Lead { never: #never, most: #most })), count(landmark.most_after));
            let is_put_off = landmark.is_put_off;
            quote!(Landmark { probes: #probes, sieve: #sieve, most_after: #most_after, is_put_off: #is_put_off, leads: &[#(#leads),*] })
        }));
        quote!(&Starts { is_anchored: #is_anchored, first: #first, landmark: #landmark, run: #run })
    }

    pub fn branches(&mut self, search: &Branches<'_>) -> TokenStream {
        let (most_lead_bytes, never) = (number(search.most_lead_bytes), self.bytes(search.never));
        let keywords = self.words(search.keywords);
        let others = search.others.iter().map(|(branch, own)| {
            let (branch, own) = (number(*branch), optional(own.as_ref().map(probes)));
            quote!((#branch, #own))
        });
        let branches = search.branches.iter().map(|Branch { entry, first, lead }| {
            let (entry, first, never, most) =
                (number(*entry), self.bytes(first), self.bytes(lead.never), count(lead.most));
            quote!(Branch { entry: #entry, first: #first, lead: Lead { never: #never, most: #most } })
        });
        quote!(Branches { keywords: #keywords, others: &[#(#others),*], branches: &[#(#branches),*], most_lead_bytes: #most_lead_bytes, never: #never })
    }

    /// A step as an entry of a table.
    pub fn step(&mut self, step: Step<'_>) -> TokenStream {
        let (variant, fields) = match step {
            Step::Text(text) => (quote!(Text), vec![quote!(#text)]),
            Step::Take(class, times) => (quote!(Take), vec![self.class_tokens(class), count(times)]),
            Step::Back(class) => (quote!(Back), vec![self.class_tokens(class)]),
            Step::Run(class, most) => (quote!(Run), vec![self.class_tokens(class), count(most)]),
            Step::Field(class, more) => (quote!(Field), vec![self.class_tokens(class), count(more)]),
            Step::Greedy(class, most, sequel) => {
                (quote!(Greedy), vec![self.class_tokens(class), count(most), self.bytes_tokens(sequel)])
            }
            Step::Lazy(class, most, sequel) => {
                (quote!(Lazy), vec![self.class_tokens(class), count(most), self.sequel(sequel)])
            }
            Step::Start => return quote!(Step::Start),
            Step::End => return quote!(Step::End),
            Step::Look(class, allowed) => {
                (quote!(Look), vec![self.class_tokens(class), self.sides(allowed).into_token_stream()])
            }
            Step::Save(save) => (quote!(Save), vec![self.save(save)]),
            Step::Fork(first, second, other) => {
                (quote!(Fork), vec![self.bytes_tokens(first), self.bytes_tokens(second), plain(&other)])
            }
            Step::Switch(first, targets) => (quote!(Switch), vec![plain(&first), plain(&format_args!("&{targets:?}"))]),
            Step::Jump(target) => (quote!(Jump), vec![plain(&target)]),
            Step::Enter(scope, after) => (quote!(Enter), vec![plain(&format_args!("Scope::{scope:?}")), plain(&after)]),
            Step::Leave(scope) => (quote!(Leave), vec![plain(&format_args!("Scope::{scope:?}"))]),
            Step::Match(rule) => (quote!(Match), vec![plain(&rule)]),
        };
        quote!(Step::#variant(#(#fields),*))
    }

    /// A static, since the binary needs its table only once.
    fn words(&mut self, words: &Words<'_>) -> TokenStream {
        let list = plain(&self.matcher.sources.of_words(words));
        let name = self.constant(
            format!("{words:p}"),
            "words",
            |name| quote!(static #name: Words<'static> = Words::of(&#list);),
        );
        quote!(&#name)
    }

    fn class_tokens(&mut self, class: &Class<'_>) -> TokenStream {
        self.class(class).into_token_stream()
    }

    fn bytes_tokens(&mut self, bytes: &Bytes) -> TokenStream {
        self.bytes(bytes).into_token_stream()
    }

    fn search(&mut self, wanted: &str, call: TokenStream, result: TokenStream) -> TokenStream {
        if !self.shares_searches {
            return call;
        }
        let locals = &mut self.locals;
        let (name, _) = self.items.entry(call.to_string()).or_insert_with(|| {
            let name = locals.fresh(wanted);
            let function = quote!(#[inline(never)] fn #name(text: &[u8], at: usize) -> #result { #call });
            (name, function)
        });
        quote!(#name(text, at))
    }

    fn constant(&mut self, key: String, wanted: &str, declare: impl FnOnce(&Ident) -> TokenStream) -> Ident {
        let locals = &mut self.locals;
        let item = self.items.entry(key).or_insert_with(|| {
            let name = locals.constant(wanted);
            let declaration = declare(&name);
            (name, declaration)
        });
        item.0.clone()
    }
}

pub fn probes(probes: &Probes) -> TokenStream {
    let Probes::Bytes(bytes) = probes else { return plain(&format_args!("Probes::{probes:?}")) };
    let pairs = bytes
        .iter()
        .map(|&(distance, value)| (number(distance), byte(value)))
        .map(|(distance, value)| quote!((#distance, #value)));
    quote!(Probes::Bytes([#(#pairs),*]))
}

/// A count that may have no bound.
pub fn count(most: u32) -> TokenStream {
    if most == UNBOUNDED { quote!(UNBOUNDED) } else { plain(&most) }
}

pub fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or(quote!(None), |value| quote!(Some(#value)))
}

/// The bytes of a set as a pattern of `match`.
pub fn byte_pattern(set: &ByteSet) -> TokenStream {
    let ranges = set.ranges().into_iter().map(|[low, high]| {
        let (first, last) = (byte(low), byte(high));
        if low == high { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#ranges)|*)
}
