//! The graphs of transducers: a `dsst` as written or as a template lowers to one, and an NSST.

use indexmap::IndexMap;

use super::automata::{marker, markers};
use super::graph::{Graph, Link, letters};
use crate::automata::alphabet::Class;
use crate::automata::automaton::Numbering;
use crate::automata::markers::{MarkerSet, Slot};
use crate::front::model::{Body, Label, Symbol, Transducer, Transformation};
use crate::plan::linear::{self, Obstacle};
use crate::plan::recognise::Recogniser;
use crate::plan::stage::full_layout;
use crate::support::charset::CharSet;
use crate::support::options::{Limit, Limits};
use crate::tables::Layout;
use crate::transducer::assignment::{Assignment, spell_update, spell_word};
use crate::transducer::product::Reader;
use crate::transducer::{Nsst, written};

pub fn nsst(name: &str, nsst: &Nsst) -> Graph {
    let describe = |action: &Assignment, is_last: bool| effect(action, is_last, &nsst.registers);
    Graph::of(format!("{name}: garbage-free NSST"), &nsst.automaton, &nsst.alphabet, describe)
}

pub fn effect(action: &Assignment, is_last: bool, registers: &[String]) -> String {
    if is_last { accept(&action.word(0), registers).effect } else { spell_update(action, registers).join("; ") }
}

pub fn dsst(body: &Body, recogniser: &Recogniser, limits: &Limits) -> Result<Graph, Obstacle> {
    let (rule, slots) = (linear::extract_rule(body)?, &recogniser.slots[0]);
    let layout = full_layout(recogniser, body.rules());
    let states = match &rule.transformation {
        Transformation::Dsst(transducer) => as_written(transducer, &layout, slots),
        _ => as_reached(&linear::lowered(rule, slots, limits)?, recogniser, &layout, limits)
            .map_err(Obstacle::TooLarge)?,
    };
    Ok(Graph { title: format!("{}: DSST", body.name), states })
}

fn accept(word: &[Symbol], registers: &[String]) -> Link {
    Link { input: "end".to_string(), effect: format!("accept{}", spell_word(word, registers)), target: None }
}

fn as_written(transducer: &Transducer, layout: &Layout, slots: &[Slot]) -> Vec<(String, Vec<Link>)> {
    let spell = |label: &Label| {
        if label.characters == CharSet::any() && label.markers.len() == 2 * slots.len() && !slots.is_empty() {
            return "_".to_string();
        }
        let characters = (label.characters != CharSet::default()).then(|| label.characters.to_string());
        let markers = label.markers.iter().map(|&(variable, side)| marker(layout, slots[variable], side));
        characters.into_iter().chain(markers).collect::<Vec<_>>().join(" | ")
    };
    let link = |input: String, jump| Link {
        input,
        effect: effect(&written::update(jump), false, &transducer.registers),
        target: Some(jump.target + 1),
    };
    let states = transducer.states.iter().map(|state| {
        let rules = state.rules.iter().map(|(label, jump)| link(spell(label), jump));
        let accepts = state.accepts.iter().map(|word| accept(word, &transducer.registers));
        (state.name.to_string(), rules.chain(accepts).collect())
    });
    [("start".to_string(), vec![link("ε".to_string(), &transducer.starts[0])])].into_iter().chain(states).collect()
}

/// The steps that a reader takes on the tuples of the pattern.
fn as_reached<R: Reader>(
    reader: &R,
    recogniser: &Recogniser,
    layout: &Layout,
    limits: &Limits,
) -> Result<Vec<(String, Vec<Link>)>, Limit> {
    let (dfa, alphabet, registers) = (&recogniser.automaton, &recogniser.nfa.alphabet, reader.registers());
    let (mut states, mut pairs) = (Numbering::from_iter([reader.start().0]), Numbering::from_iter([(0, 0)]));
    // The source, markers, effect and target of each link, and the classes that it reads without markers.
    let mut steps: IndexMap<(usize, String, String, Option<usize>), Vec<Class>> = IndexMap::new();
    let mut done = 0;
    while let Some(&(tuple_state, from)) = pairs.get_index(done) {
        limits.check(Limit::States, pairs.len())?;
        done += 1;
        for edge in &dfa.state(tuple_state).edges {
            let Some((marked, action)) = reader.markers(&states[from], dfa.action(edge)) else { continue };
            let marked = states.insert_full(marked).0;
            if *dfa.action(edge) != MarkerSet::default() {
                let input = markers(layout, dfa.action(edge));
                steps.insert((from, input, effect(&action, false, &registers), Some(marked)), Vec::new());
            }
            let step = match edge.target.state() {
                None => reader.accept(&states[marked]).map(|word| (accept(&word, &registers).effect, None)),
                Some(next) => reader.character(&states[marked], alphabet.member(edge.class)).map(|(to, action)| {
                    let to = states.insert_full(to).0;
                    pairs.insert((next, to));
                    (effect(&action, false, &registers), Some(to))
                }),
            };
            if let Some((effect, to)) = step {
                steps.entry((marked, String::new(), effect, to)).or_default().push(edge.class);
            }
        }
    }
    let mut graph: Vec<(String, Vec<Link>)> =
        (0..states.len()).map(|state| (format!("q{state}"), Vec::new())).collect();
    for ((from, markers, effect, target), mut classes) in steps {
        classes.sort_unstable();
        classes.dedup();
        let input = if classes.is_empty() { markers } else { letters(alphabet, &classes) };
        graph[from].1.push(Link { input, effect, target });
    }
    Ok(graph)
}
