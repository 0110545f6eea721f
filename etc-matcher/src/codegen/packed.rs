//! Packs the steps of a pattern with a DFA into a string of bytes. The runtime's `matcher/packed.rs` has the format.

use etc_runtime::v4::{Save, Step, UNBOUNDED, Units};
use indexmap::IndexSet;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::constants::Constants;
use super::names::plain;
use super::sets;

/// A closure that gives the steps, for a module that has the `__private` of `etc-regex` as `api`. They lack what only the
/// interpreter would gain from: the marks of fields, and the second test after a lazy run.
pub fn steps(steps: &[Step<'_>], units: Units, constants: &mut Constants<'_>) -> TokenStream {
    let (mut classes, mut sets, mut body) = (IndexSet::new(), IndexSet::new(), Vec::new());
    for &step in steps {
        let mut set = |bytes| sets.insert_full(constants.set(bytes)).0 as u32;
        let (letter, class, numbers) = match step {
            Step::Text(text) => {
                body.push(b't');
                add_list(&mut body, text.as_bytes());
                continue;
            }
            Step::Take(class, count) => (b'n', Some(class), vec![count]),
            Step::Run(class, most) => (b'r', Some(class), vec![most]),
            Step::Field(class, _) => (b'r', Some(class), vec![UNBOUNDED]),
            Step::Greedy(class, most, sequel) => (b'g', Some(class), vec![most, set(sequel)]),
            Step::Lazy(class, most, sequel) => (b'l', Some(class), vec![most, set(sequel.first)]),
            Step::Start => (b'^', None, vec![]),
            Step::End => (b'$', None, vec![]),
            Step::Look(class, allowed) => (b'b', Some(class), vec![allowed.into()]),
            Step::Save(Save::Open(slot)) => (b'(', None, vec![slot.into()]),
            Step::Save(Save::OpenOptional(slot)) => (b'?', None, vec![slot.into()]),
            Step::Save(Save::Close(slot)) => (b')', None, vec![slot.into()]),
            Step::Save(Save::Reopen(slot)) => (b'[', None, vec![slot.into()]),
            Step::Save(Save::Reclose(slot)) => (b']', None, vec![slot.into()]),
            Step::Fork(first, second, other) => (b'|', None, vec![set(first), set(second), other]),
            Step::Switch(first, targets) => (b's', None, [&[first.into(), targets.len() as u32], targets].concat()),
            Step::Jump(target) => (b'j', None, vec![target]),
            Step::Match(rule) => (b'm', None, vec![rule]),
            Step::Save(Save::Append(_)) | Step::Back(_) | Step::Enter(..) | Step::Leave(_) => {
                unreachable!("a regex has no lists, and one with a DFA has no scopes")
            }
        };
        body.push(letter);
        let class = class.map(|class| classes.insert_full(constants.class(class)).0 as u32);
        class.into_iter().chain(numbers).for_each(|number| add_number(&mut body, number));
    }
    let mut head = Vec::new();
    add_number(&mut head, sets.len() as u32);
    sets.into_iter().for_each(|set| add_list(&mut head, &sets::spelling(set)));
    let (packed, classes) = (Literal::byte_string(&[head, body].concat()), classes.into_iter());
    let units = plain(&format_args!("Units::{units:?}"));
    quote!(|| api::unpack(#packed, &[#(#classes),*], #units))
}

fn add_number(packed: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        packed.push(number as u8 | 0x80);
        number >>= 7;
    }
    packed.push(number as u8);
}

fn add_list(packed: &mut Vec<u8>, list: &[u8]) {
    add_number(packed, list.len() as u32);
    packed.extend(list);
}
