//! Splits each action into what a scanner does in plain offsets and what goes into the ECSA.

use bumpalo::Bump;
use etc_runtime::internal::SHORT;
use etc_runtime::v4 as rt;
use rustc_hash::FxHashMap;

use crate::automata::automaton::{Automaton, Numbering, State};
use crate::automata::markers::{Batching, MarkerSet, Marks};
use crate::front::model::{Side, Symbol};
use crate::transducer::copies::{Flow, Step};
use crate::transducer::translation::Translation;

/// An automaton that is ready to run.
pub enum Machine {
    /// Its runs spell out tuples.
    Markers(Automaton<MarkerSet>, Layout),
    /// Its runs fill the registers with these names.
    Steps(Automaton<Step>, Vec<String>),
}

/// Where a tuple keeps its spans.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The number of slots for variables with at most one span, which come first.
    pub singles: usize,
    /// For each slot, a name, and whether its text can show in a result.
    pub slots: Vec<(String, bool)>,
    /// Whether results need the whole match.
    pub whole: bool,
    /// Whether a tuple can have several runs.
    pub is_nfa: bool,
}

impl Machine {
    pub fn states(&self) -> &[State] {
        match self {
            Machine::Markers(automaton, _) => &automaton.states,
            Machine::Steps(automaton, _) => &automaton.states,
        }
    }

    pub fn is_nfa(&self) -> bool {
        matches!(self, Machine::Markers(_, layout) if layout.is_nfa)
    }

    /// How many variables can be kept in plain offsets. A batch has spans for each of its matches, so it needs nodes.
    pub(super) fn singles(&self) -> usize {
        match self {
            Machine::Markers(automaton, _) if has_batches(automaton) => 0,
            Machine::Markers(_, layout) => layout.singles,
            Machine::Steps(..) => 0,
        }
    }
}

fn has_batches(automaton: &Automaton<MarkerSet>) -> bool {
    automaton.actions.iter().any(|set| set.batching.releases)
}

/// What a run carries is a row of columns: its ECSA node, the start of its match, and then the start
/// and the end of each tag.
pub const NODE: usize = 0;
pub const MATCH_START: usize = 1;
pub const FIRST_TAG: usize = 2;

pub struct Effect {
    /// Whether all columns are first put back to those of a run that has done nothing.
    pub restarts: bool,
    /// The columns that take the current position.
    pub sets: Vec<usize>,
    /// The runtime's action for the rest.
    pub action: u32,
}

pub struct Effects {
    /// The effect of each of the automaton's actions.
    pub of: Vec<Effect>,
    /// The name of each column.
    pub columns: Vec<String>,
    /// For each tag, whether its text can show in a result.
    pub shown: Vec<bool>,
    pub shows_match: bool,
}

/// The first `tags` slots become columns.
pub fn split<'t>(arena: &'t Bump, machine: &Machine, tags: usize) -> (rt::Actions<'t>, Effects) {
    let columns = vec!["node".to_string(), "start".to_string()];
    let mut effects = Effects { of: Vec::new(), columns, shown: Vec::new(), shows_match: false };
    let actions = match machine {
        Machine::Markers(automaton, layout) => {
            rt::Actions::Markers(markers(arena, automaton, layout, tags, &mut effects))
        }
        Machine::Steps(automaton, registers) => {
            rt::Actions::Assignments(assignments(arena, automaton, registers.len(), &mut effects))
        }
    };
    (actions, effects)
}

fn markers<'t>(
    arena: &'t Bump,
    automaton: &Automaton<MarkerSet>,
    layout: &Layout,
    tags: usize,
    effects: &mut Effects,
) -> rt::Markers<'t> {
    effects.shows_match = layout.whole;
    for (name, is_shown) in &layout.slots[..tags] {
        effects.columns.extend([format!("{name}_start"), format!("{name}_end")]);
        effects.shown.push(*is_shown);
    }
    let mut rests = Numbering::default();
    for set in &automaton.actions {
        let mut sets: Vec<usize> = set.begins.then_some(MATCH_START).into_iter().collect();
        for &(slot, marks) in set.marks.iter().take_while(|marks| usize::from(marks.0) < tags) {
            sets.extend(marks.sides().map(|side| FIRST_TAG + 2 * usize::from(slot) + usize::from(side == Side::Close)));
        }
        let rest = set.project(|slot, marks| if usize::from(slot) < tags { Marks::default() } else { marks });
        let batching = Batching { restarts: false, ..rest.batching };
        let action = rests.insert_full(MarkerSet { begins: false, batching, ..rest }).0 as u32;
        effects.of.push(Effect { restarts: set.batching.restarts, sets, action });
    }
    let ended: Vec<_> = rests.iter().filter_map(|set| set.batching.ended.clone()).collect();
    rests.extend(ended.iter().map(|ended| MarkerSet::clone(ended)));
    let mut sets: Vec<_> = rests.iter().map(|set| marker_set(arena, set, &rests, layout)).collect();
    // The last set tells the runtime whether to look for batches.
    sets.extend(has_batches(automaton).then_some(rt::MarkerSet { markers: &[], shown: 0, rule: rt::MarkerSet::BATCH }));
    rt::Markers {
        singles: layout.singles,
        lists: layout.slots.len() - layout.singles,
        whole: layout.whole,
        // A stage's outline has the names.
        variables: &[],
        sets: arena.alloc_slice_fill_iter(sets),
    }
}

/// The runtime's form of one of `all`.
fn marker_set<'t>(arena: &'t Bump, set: &MarkerSet, all: &Numbering<MarkerSet>, layout: &Layout) -> rt::MarkerSet<'t> {
    let marker = |slot, side| if side == Side::Open { rt::Marker::Open(slot) } else { rt::Marker::Close(slot) };
    let markers = set.marks.iter().flat_map(|&(slot, marks)| marks.sides().map(move |side| marker(slot, side)));
    let shown = set.parts().flat_map(|part| &part.marks).filter(|(slot, _)| layout.slots[usize::from(*slot)].1);
    let shown = shown.map(|(_, marks)| i32::from(marks.opens) - i32::from(marks.closes)).sum();
    let mut rule = if set.batching == Batching::default() { set.rule } else { rt::MarkerSet::BATCH };
    if set.batching.begins_again {
        rule |= rt::MarkerSet::BEGINS;
    }
    if let Some(ended) = set.batching.ended.as_deref() {
        let index = all.get_index_of(ended).expect("each set that ends a match is numbered") as u32;
        rule |= index | rt::MarkerSet::ENDS | if ended.begins { rt::MarkerSet::IS_EMPTY } else { 0 };
    }
    rt::MarkerSet { markers: arena.alloc_slice_copy(&Vec::from_iter(markers)), shown, rule }
}

/// The translations of an automaton, in the order of their numbers.
pub fn translations(automaton: &Automaton<Step>) -> Numbering<&Translation> {
    let translations = automaton.actions.iter().filter_map(|step| match step {
        Step::Assign(_, Flow::Translate(translation)) => Some(&**translation),
        _ => None,
    });
    translations.collect()
}

fn assignments<'t>(
    arena: &'t Bump,
    automaton: &Automaton<Step>,
    registers: usize,
    effects: &mut Effects,
) -> rt::Assignments<'t> {
    let all_relabels = automaton.actions.iter().filter(|step| matches!(step, Step::Relabel(_))).count();
    let (mut relabels, mut steps): (Vec<&[u16]>, Vec<rt::Assignment<'t>>) = (Vec::new(), Vec::new());
    let translations = translations(automaton);
    let (mut texts, mut starts) = (String::new(), FxHashMap::default());
    for step in &automaton.actions {
        let action = match step {
            Step::Silent => 0,
            Step::Relabel(sources) => {
                relabels.push(arena.alloc_slice_copy(sources));
                relabels.len()
            }
            Step::Assign(assignment, flow) => {
                let mut words = Vec::new();
                for (register, word) in assignment.words() {
                    words.extend(word.iter().map(|symbol| match symbol {
                        Symbol::Text(text) => {
                            let start = *starts.entry(text).or_insert_with(|| {
                                texts.push_str(text);
                                texts.len() - text.len()
                            });
                            rt::Symbol::Text(start, start + text.len())
                        }
                        Symbol::Char => rt::Symbol::Char,
                        Symbol::Register(source) => rt::Symbol::Take(*source),
                        Symbol::Enter => rt::Symbol::Enter,
                        Symbol::Leave(function) => rt::Symbol::Leave(*function),
                    }));
                    words.push(rt::Symbol::Store(register));
                }
                let copy = match flow {
                    Flow::Copy(copy) => &copy[..],
                    Flow::Translate(translation) => {
                        words.extend(
                            translations
                                .get_index_of(&**translation)
                                .map(|index| rt::Symbol::Translate(translation.to, translation.end, index as u16)),
                        );
                        &[]
                    }
                };
                steps
                    .push(rt::Assignment { words: arena.alloc_slice_copy(&words), copy: arena.alloc_slice_copy(copy) });
                all_relabels + steps.len()
            }
        };
        effects.of.push(Effect { restarts: false, sets: Vec::new(), action: action as u32 });
    }
    rt::Assignments {
        registers,
        relabels: arena.alloc_slice_copy(&relabels),
        steps: arena.alloc_slice_copy(&steps),
        texts: arena.alloc_str(&format!("{texts} {:SHORT$}", "")),
    }
}
