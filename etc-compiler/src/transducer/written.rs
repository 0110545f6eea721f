//! The transducers that users write: a `dsst` as a reader of `enc`, and an `nsst` as an automaton.

use std::sync::Arc;

use super::Nsst;
use super::assignment::{Assignment, Word};
use super::product::Reader;
use crate::automata::alphabet::Alphabet;
use crate::automata::automaton::{Automaton, Edge, Target};
use crate::automata::markers::{MarkerSet, Slot};
use crate::front::model::{Jump, Label, Side, Transducer};
use crate::support::charset::CharSet;
use crate::support::options::{Limit, Limits};

/// The sets of characters that the rules tell apart.
pub fn labels(transducer: &Transducer) -> Vec<&CharSet> {
    transducer.states.iter().flat_map(|state| &state.rules).map(|rule| &rule.0.characters).collect()
}

pub fn update(jump: &Jump) -> Assignment {
    Assignment::new(jump.update.iter().cloned())
}

pub struct Dsst<'a> {
    pub transducer: &'a Transducer,
    /// The slot of each variable.
    pub slots: &'a [Slot],
}

impl Dsst<'_> {
    /// The markers of a set in the order of `enc`, each with its variable.
    pub fn letters<'a>(&'a self, markers: &'a MarkerSet) -> impl Iterator<Item = (usize, Side)> {
        let slots = if markers.marks.is_empty() { &[] } else { self.slots };
        slots
            .iter()
            .enumerate()
            .flat_map(|(variable, &slot)| markers.of(slot).sides().map(move |side| (variable, side)))
    }

    /// The index of the first rule of a state whose label fits, and where it goes.
    pub fn rule(&self, state: usize, fits: impl Fn(&Label) -> bool) -> Option<(usize, &Jump)> {
        self.transducer.states[state]
            .rules
            .iter()
            .enumerate()
            .find(|(_, rule)| fits(&rule.0))
            .map(|(index, rule)| (index, &rule.1))
    }
}

impl Reader for Dsst<'_> {
    type State = usize;

    fn registers(&self) -> Vec<String> {
        self.transducer.registers.clone()
    }

    fn start(&self) -> (usize, Assignment) {
        let start = &self.transducer.starts[0];
        (start.target, update(start))
    }

    fn markers(&self, state: &usize, markers: &MarkerSet) -> Option<(usize, Assignment)> {
        self.letters(markers).try_fold((*state, Assignment::default()), |(state, so_far), marker| {
            let (_, jump) = self.rule(state, |label| label.markers.contains(&marker))?;
            Some((jump.target, so_far.then(&update(jump).without_char())))
        })
    }

    fn character(&self, state: &usize, member: char) -> Option<(usize, Assignment)> {
        self.rule(*state, |label| label.characters.contains(member)).map(|(_, jump)| (jump.target, update(jump)))
    }

    fn accept(&self, state: &usize) -> Option<Word> {
        self.transducer.states[*state].accepts.first().cloned()
    }

    fn name(&self, state: &usize) -> Option<Arc<str>> {
        Some(self.transducer.states[*state].name.clone())
    }
}

pub fn nsst(transducer: &Transducer, each_line: bool, limits: &Limits) -> Result<Nsst, Limit> {
    let alphabet = Alphabet::new(labels(transducer), each_line)?;
    let end = alphabet.end();
    // `None` stands for all the starts together, before the first step.
    let automaton = Automaton::explore(end, None, limits, |key: &Option<usize>, out| {
        let origins = match *key {
            None => transducer.starts.iter().map(|start| (start.target, update(start))).collect(),
            Some(state) => vec![(state, Assignment::default())],
        };
        for (state, initial) in origins {
            let state = &transducer.states[state];
            out.state.name = Some(state.name.clone());
            for (label, jump) in &state.rules {
                let (action, target) = (out.action(&initial.then(&update(jump))), out.target(Some(jump.target)));
                let classes = alphabet.classes_of(&label.characters).into_iter();
                out.state.edges.extend(classes.map(|class| Edge { class, action, target, is_settled: false }));
                out.spend(1)?;
            }
            for word in &state.accepts {
                let action = out.action(&initial.finish(&Assignment::result(word.clone())));
                out.state.edges.push(Edge { class: end, action, target: Target::Emit, is_settled: false });
                out.spend(1)?;
            }
        }
        Ok(())
    })?;
    Ok(Nsst::new(automaton, &alphabet, transducer.registers.clone()))
}
