//! Turns an assignment, whose words are all read at once, into operations that run one after the other.

use std::collections::BTreeSet;
use std::sync::Arc;

use etc_runtime::v4::End;

use crate::front::model::Symbol;
use crate::support::sort;
use crate::transducer::assignment::{Register, Word, reads};

/// A plain tag is quicker to read than one hidden in a field.
#[repr(u8)]
pub enum Operation {
    /// Adds a source and then a text to one end of a register. Most words alternate between the two.
    Write {
        to: Register,
        end: End,
        source: Source,
        text: Arc<str>,
    },
    Clear(Register),
    /// A [view](super::views) takes the character in.
    Widen(Register),
    Swap(Register, Register),
}

/// A register or a view is left empty when it is read.
#[derive(Clone, Copy)]
pub enum Source {
    Register(Register),
    View(Register),
    Char,
    Nothing,
}

/// Each word is built around one of the registers that it reads, in the buffer of that register. The buffers then
/// change places, and words that read no buffer are written into those that are left over. Views change last, when
/// all words have read them.
pub fn of_words(words: &[(Register, &Word)], views: &BTreeSet<Register>, registers: usize) -> Vec<Operation> {
    let (mut operations, mut swaps, mut others) = (Vec::new(), Vec::new(), Vec::new());
    // For each register, the one whose buffer it has now.
    let mut owners: Vec<Register> = (0..registers as Register).collect();
    for &(to, word) in words {
        // A register that is assigned to itself is the one that grows, so it is the longest to copy.
        let buffers = || reads(word).filter(|read| !views.contains(read));
        let Some(kept) = buffers().find(|&read| read == to).or(buffers().last()) else {
            others.push((to, word));
            continue;
        };
        let (before, after) =
            word.split_at(word.iter().take_while(|&symbol| *symbol != Symbol::Register(kept)).count());
        operations.extend(writes(kept, End::Front, before.iter().rev(), views));
        operations.extend(writes(kept, End::Back, after[1..].iter(), views));
        let place = owners.iter().take_while(|&&owner| owner != kept).count();
        owners.swap(to.into(), place);
        swaps.extend((place != usize::from(to)).then_some(Operation::Swap(to, place as Register)));
    }
    operations.append(&mut swaps);
    sort::by_key(&mut others, |(to, _)| views.contains(to));
    for (to, word) in others {
        // A word that has read a register has emptied it, and a view that reads itself keeps its text.
        let owner = owners[usize::from(to)];
        if !words.iter().any(|(_, word)| reads(word).any(|read| read == owner)) {
            operations.push(Operation::Clear(to));
        }
        if views.contains(&to) {
            operations.extend(word.contains(&Symbol::Char).then_some(Operation::Widen(to)));
        } else {
            operations.extend(writes(to, End::Back, word.iter(), views));
        }
    }
    operations
}

/// Adds these symbols to one end of a register, one after the other.
fn writes<'a>(
    to: Register,
    end: End,
    symbols: impl Iterator<Item = &'a Symbol>,
    views: &BTreeSet<Register>,
) -> Vec<Operation> {
    let (mut symbols, mut operations) = (symbols.peekable(), Vec::new());
    while symbols.peek().is_some() {
        let source = match symbols.next_if(|symbol| !matches!(symbol, Symbol::Text(_))) {
            Some(Symbol::Register(from)) if views.contains(from) => Source::View(*from),
            Some(Symbol::Register(from)) => Source::Register(*from),
            Some(_) => Source::Char,
            None => Source::Nothing,
        };
        let text = match symbols.next_if(|symbol| matches!(symbol, Symbol::Text(_))) {
            Some(Symbol::Text(text)) => text.clone(),
            _ => Arc::default(),
        };
        operations.push(Operation::Write { to, end, source, text });
    }
    operations
}
