//! Copyless assignments.

use std::collections::{BTreeMap, BTreeSet};

use etc_runtime::v4::End;

use crate::front::model::Symbol;
use crate::support::sort;

pub type Register = u16;
pub type Word = Vec<Symbol>;

/// The new value of each register that changes; the others keep theirs. So a register that a word
/// reads is listed too, if only as empty. No two pieces of text are next to each other.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Assignment(BTreeMap<Register, Word>);

/// Texts and copies of the character, added to one end of a register.
pub struct Addition<'a> {
    pub to: Register,
    pub end: End,
    pub symbols: &'a [Symbol],
}

impl Assignment {
    pub fn new(words: impl IntoIterator<Item = (Register, Word)>) -> Assignment {
        let words = words.into_iter().map(|(register, word)| (register, join_texts(word)));
        Assignment(sort::into_tree(words.filter(|(register, word)| word[..] != [Symbol::Register(*register)])))
    }

    /// The action of an edge that gives this result.
    pub fn result(word: Word) -> Assignment {
        Assignment::new([(0, word)])
    }

    pub fn words(&self) -> impl Iterator<Item = (Register, &Word)> {
        self.0.iter().map(|(&register, word)| (register, word))
    }

    pub fn changes(&self, register: Register) -> bool {
        self.0.contains_key(&register)
    }

    /// The new value of any register.
    pub fn word(&self, register: Register) -> Word {
        self.0.get(&register).cloned().unwrap_or_else(|| vec![Symbol::Register(register)])
    }

    /// `word`, as it is after this assignment, in terms of the registers before it.
    pub fn substitute(&self, word: &[Symbol]) -> Word {
        let expand = |symbol: &Symbol| match symbol {
            Symbol::Register(register) => self.word(*register),
            other => vec![other.clone()],
        };
        word.iter().flat_map(expand).collect()
    }

    /// This assignment, and then `later`.
    #[must_use]
    pub fn then(&self, later: &Assignment) -> Assignment {
        let kept = self
            .words()
            .filter(|(register, _)| !later.changes(*register))
            .map(|(register, word)| (register, word.clone()));
        Assignment::new(kept.chain(later.words().map(|(register, word)| (register, self.substitute(word)))))
    }

    /// This assignment, and then the result that `last` gives.
    #[must_use]
    pub fn finish(&self, last: &Assignment) -> Assignment {
        Assignment::result(self.substitute(&last.word(0)))
    }

    /// The assignment with each symbol replaced by another, or by none.
    #[must_use]
    pub fn map_symbols(&self, change: impl Fn(&Symbol) -> Option<Symbol>) -> Assignment {
        Assignment::new(self.words().map(|(register, word)| (register, word.iter().filter_map(&change).collect())))
    }

    /// The same assignment for a step that reads no character.
    #[must_use]
    pub fn without_char(&self) -> Assignment {
        self.map_symbols(|symbol| (*symbol != Symbol::Char).then(|| symbol.clone()))
    }

    /// The same assignment where only the registers that `may_hold_text` can be other than empty.
    #[must_use]
    pub fn given(&self, may_hold_text: impl Fn(Register) -> bool) -> Assignment {
        let mut known = self.map_symbols(|symbol| match symbol {
            Symbol::Register(register) if !may_hold_text(*register) => None,
            other => Some(other.clone()),
        });
        known.0.retain(|&register, word| !word.is_empty() || may_hold_text(register));
        known
    }

    pub fn is_identity(&self) -> bool {
        self.0.is_empty()
    }

    pub fn applies_function(&self) -> bool {
        self.0.values().flatten().any(|symbol| matches!(symbol, Symbol::Enter | Symbol::Leave(_)))
    }

    /// The assignment as an addition, if it is nothing more.
    pub fn as_addition(&self) -> Option<Addition<'_>> {
        let (&to, word) = self.0.first_key_value().filter(|_| self.0.len() == 1)?;
        let (end, symbols) = match &word[..] {
            [Symbol::Register(first), symbols @ ..] if *first == to => (End::Back, symbols),
            [symbols @ .., Symbol::Register(last)] if *last == to => (End::Front, symbols),
            _ => return None,
        };
        symbols.iter().all(|symbol| matches!(symbol, Symbol::Text(_) | Symbol::Char)).then_some(Addition {
            to,
            end,
            symbols,
        })
    }

    /// Whether it only moves values between registers.
    pub fn writes_nothing(&self) -> bool {
        self.0.values().flatten().all(|symbol| matches!(symbol, Symbol::Register(_)))
    }
}

pub fn reads(word: &[Symbol]) -> impl Iterator<Item = Register> {
    word.iter().filter_map(|symbol| if let Symbol::Register(register) = symbol { Some(*register) } else { None })
}

/// A word as source, with a space before each symbol.
pub fn spell_word(word: &[Symbol], registers: &[String]) -> String {
    let spell = |symbol: &Symbol| match symbol {
        Symbol::Text(text) => format!(" {text:?}"),
        Symbol::Char => " char".to_string(),
        Symbol::Register(register) => format!(" {}", registers[usize::from(*register)]),
        Symbol::Enter => " (".to_string(),
        Symbol::Leave(function) => format!(" ).{function:?}").to_lowercase(),
    };
    word.iter().map(spell).collect()
}

/// The parts of an assignment as source, but for those that only empty a register that is read.
pub fn spell_update(assignment: &Assignment, registers: &[String]) -> Vec<String> {
    let moved: BTreeSet<Register> = assignment.words().flat_map(|(_, word)| reads(word)).collect();
    let spell = |(register, word): (Register, &Word)| {
        let name = &registers[usize::from(register)];
        match word.split_first() {
            None if moved.contains(&register) => None,
            None => Some(format!("{name} = \"\"")),
            Some((first, rest)) if *first == Symbol::Register(register) => {
                Some(format!("{name} +={}", spell_word(rest, registers)))
            }
            Some(_) => Some(format!("{name} ={}", spell_word(word, registers))),
        }
    };
    assignment.words().filter_map(spell).collect()
}

fn join_texts(mut word: Word) -> Word {
    word.dedup_by(|next, last| match (&mut *last, &*next) {
        (Symbol::Text(text), Symbol::Text(more)) => {
            *text = format!("{text}{more}").into();
            true
        }
        _ => false,
    });
    word
}
