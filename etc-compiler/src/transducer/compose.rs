//! The paper's composition: one NSST for `first then second`, which never lists the bag in between.
//!
//! For each register of the first NSST that has text, a state remembers a *subrun* of the second on
//! that text: where it starts (a guess, checked when the text gets its place), where it ends, and its
//! *summary*: which registers it moves where. The text that the subrun writes between those registers
//! is held in the new NSST's own registers, the *gaps*. A run of the second on a result of the first
//! falls into subruns in exactly one way, so multiplicities multiply.

use std::collections::BTreeMap;

use super::Nsst;
use super::assignment::{Assignment, Register, Word, reads};
use crate::automata::alphabet::{Alphabet, Class};
use crate::automata::automaton::{Automaton, Edge, Frontier, Numbering, StateId, Target};
use crate::front::model::Symbol;
use crate::support::options::{Limit, Limits};
use crate::support::sort;

/// Words here hold the second NSST's registers under their own numbers, and gaps from this one up.
const FIRST_GAP: Register = 1 << 15;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Subrun {
    from: StateId,
    to: StateId,
    summary: Assignment,
}

/// A state of the first NSST, and the subrun for each of its registers that is not empty.
type Key = (StateId, BTreeMap<Register, Subrun>);

/// A gap belongs to a register of the first NSST, lies in the summary's word for a register of the
/// second, and follows one of that word's registers, or none.
type Gap = (Register, Register, Option<Register>);

/// Both are garbage-free, and the first calls no function.
pub fn compose(first: &Nsst, second: &Nsst, each_line: bool, limits: &Limits) -> Result<Nsst, Limit> {
    let alphabet = Alphabet::new(first.alphabet.sets.iter().chain(&second.alphabet.sets), each_line)?;
    let end = alphabet.end();
    let mut composer = Composer { first, second, gaps: Numbering::default(), limits };
    let automaton = Automaton::explore(end, (0, BTreeMap::new()), limits, |key: &Key, out| {
        for class in 0..end {
            let member = alphabet.member(class);
            for edge in first.automaton.state(key.0).edges_on(first.alphabet.classify(member)) {
                composer.step(key, edge, class, member, out)?;
            }
        }
        first
            .automaton
            .state(key.0)
            .edges_on(first.automaton.end)
            .iter()
            .try_for_each(|edge| composer.finish(key, edge, end, out))
    })?;
    let name = |&(outer, inner, after): &Gap| {
        let inner_name = |register: Register| &second.registers[usize::from(register)];
        let after = after.map_or(String::new(), |after| format!("_after_{}", inner_name(after)));
        format!("{}_in_{}{after}", first.registers[usize::from(outer)], inner_name(inner))
    };
    Ok(Nsst::new(automaton, &alphabet, composer.gaps.iter().map(name).collect()))
}

struct Composer<'a> {
    first: &'a Nsst,
    second: &'a Nsst,
    gaps: Numbering<Gap>,
    limits: &'a Limits,
}

type Out = Frontier<Key, Assignment>;

impl Composer<'_> {
    /// Adds the edges that go with an edge of the first NSST, on a class that `member` belongs to.
    fn step(
        &mut self,
        (_, subruns): &Key,
        edge: &Edge,
        class: Class,
        member: char,
        out: &mut Out,
    ) -> Result<(), Limit> {
        let (action, Some(target)) = (self.first.automaton.action(edge), edge.target.state()) else { return Ok(()) };
        // The gaps of every register that changes are read, or were empty.
        let (changed, kept): (BTreeMap<_, _>, BTreeMap<_, _>) =
            subruns.clone().into_iter().partition(|subrun| action.changes(subrun.0));
        let old_gaps = changed.values().flat_map(|subrun| subrun.summary.words()).flat_map(|(_, word)| reads(word));
        let emptied: BTreeMap<Register, Word> =
            sort::into_tree(old_gaps.filter_map(|gap| Some((gap.checked_sub(FIRST_GAP)?, Vec::new()))));
        let mut choices = vec![(kept, emptied)];
        for (register, word) in action.words() {
            let Some(options) = self.run(None, word, subruns, member, out)? else { continue };
            let options =
                options.into_iter().map(|subrun| self.store(register, subrun)).collect::<Result<Vec<_>, _>>()?;
            out.spend(choices.len() * options.len() * (8 + subruns.len()))?;
            let combine = |(subruns, words): &(BTreeMap<Register, Subrun>, BTreeMap<Register, Word>),
                           (subrun, gaps): &(Subrun, Vec<_>)| {
                let (mut subruns, mut words) = (subruns.clone(), words.clone());
                subruns.insert(register, subrun.clone());
                words.extend(gaps.iter().cloned());
                (subruns, words)
            };
            choices =
                choices.iter().flat_map(|choice| options.iter().map(move |option| combine(choice, option))).collect();
        }
        for (subruns, words) in choices {
            let (action, target) = (out.action(&Assignment::new(words)), out.target((target, subruns)));
            out.state.edges.push(Edge { class, action, target, is_settled: false });
        }
        Ok(())
    }

    /// Adds the results that go with a result of the first NSST.
    fn finish(&self, (_, subruns): &Key, edge: &Edge, class: Class, out: &mut Out) -> Result<(), Limit> {
        let (second, word) = (&self.second.automaton, self.first.automaton.action(edge).word(0));
        let start = Subrun { from: 0, to: 0, summary: Assignment::default() };
        // No word of a result has a `char`.
        for run in self.run(Some(vec![start]), &word, subruns, '\0', out)?.unwrap_or_default() {
            for last in second.state(run.to).edges_on(second.end) {
                let word = run.summary.substitute(&second.action(last).word(0));
                let action = out.action(&Assignment::result(word.into_iter().filter_map(as_own_symbol).collect()));
                out.state.edges.push(Edge { class, action, target: Target::Emit, is_settled: false });
            }
        }
        Ok(())
    }

    /// All ways to extend `runs` over `word`. `None` is the subrun on no text, which has no states yet.
    fn run(
        &self,
        mut runs: Option<Vec<Subrun>>,
        word: &[Symbol],
        subruns: &BTreeMap<Register, Subrun>,
        member: char,
        out: &mut Out,
    ) -> Result<Option<Vec<Subrun>>, Limit> {
        for symbol in word {
            match symbol {
                Symbol::Register(register) => {
                    let Some(next) = subruns.get(register) else { continue };
                    let join =
                        |run: Subrun| Subrun { from: run.from, to: next.to, summary: run.summary.then(&next.summary) };
                    runs = Some(match runs {
                        None => vec![next.clone()],
                        Some(runs) => runs.into_iter().filter(|run| run.to == next.from).map(join).collect(),
                    });
                }
                Symbol::Char => runs = Some(self.read(runs, member, &Symbol::Char, out)?),
                Symbol::Text(text) => {
                    for character in text.chars() {
                        runs = Some(self.read(runs, character, &Symbol::Text(character.to_string().into()), out)?);
                    }
                }
                Symbol::Enter | Symbol::Leave(_) => unreachable!("the first stage calls no function"),
            }
        }
        Ok(runs)
    }

    /// All ways to extend `runs` over one character, for which the second NSST's `char` is `symbol`.
    fn read(
        &self,
        runs: Option<Vec<Subrun>>,
        character: char,
        symbol: &Symbol,
        out: &mut Out,
    ) -> Result<Vec<Subrun>, Limit> {
        let second = &self.second.automaton;
        let guess = |state: StateId| Subrun { from: state, to: state, summary: Assignment::default() };
        let mut extended = Vec::new();
        for run in runs.unwrap_or_else(|| (0..second.states.len() as StateId).map(guess).collect()) {
            out.spend(1)?;
            for edge in second.state(run.to).edges_on(self.second.alphabet.classify(character)) {
                out.spend(8 + run.summary.words().map(|(_, word)| word.len()).sum::<usize>())?;
                let action = second
                    .action(edge)
                    .map_symbols(|own| Some(if *own == Symbol::Char { symbol } else { own }.clone()));
                extended.extend(edge.target.state().map(|to| Subrun {
                    from: run.from,
                    to,
                    summary: run.summary.then(&action),
                }));
            }
        }
        Ok(extended)
    }

    /// Moves the text of a subrun into the gaps of `register`. Gives the subrun that is left, and the
    /// new values of those gaps.
    fn store(&mut self, register: Register, subrun: Subrun) -> Result<(Subrun, Vec<(Register, Word)>), Limit> {
        let is_inner = |symbol: &Symbol| matches!(symbol, Symbol::Register(..FIRST_GAP));
        let (mut summary, mut values) = (Vec::new(), Vec::new());
        for (inner, word) in subrun.summary.words() {
            let mut skeleton = Word::new();
            for part in word.chunk_by(|first, second| !is_inner(first) && !is_inner(second)) {
                if is_inner(&part[0]) {
                    skeleton.push(part[0].clone());
                    continue;
                }
                let gap = self.gaps.insert_full((register, inner, reads(&skeleton).last())).0;
                self.limits.check(Limit::Registers, self.gaps.len())?;
                values.push((gap as Register, part.iter().cloned().filter_map(as_own_symbol).collect()));
                skeleton.push(Symbol::Register(FIRST_GAP + gap as Register));
            }
            summary.push((inner, skeleton));
        }
        Ok((Subrun { summary: Assignment::new(summary), ..subrun }, values))
    }
}

/// A symbol as the new NSST has it. The second NSST's registers start empty.
fn as_own_symbol(symbol: Symbol) -> Option<Symbol> {
    match symbol {
        Symbol::Register(register) => register.checked_sub(FIRST_GAP).map(Symbol::Register),
        other => Some(other),
    }
}
