//! Shortest documents that show something about a trimmed automaton whose runs all count.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::alphabet::{Alphabet, Class};
use super::automaton::{Action, Automaton, Edge, StateId};
use super::markers::MarkerSet;

/// How many pairs of edges to try before giving up.
const MOST_STEPS: usize = 2_000_000;

/// How many results one document can have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ambiguity {
    AtMostOne,
    /// This is a shortest document with several.
    Several(String),
    Unknown,
}

/// How many runs one document can have.
pub fn ambiguity<A: Action>(automaton: &Automaton<A>, alphabet: &Alphabet) -> Ambiguity {
    search(automaton, alphabet, |edge, other| !std::ptr::eq(edge, other))
}

/// How many tuples one document can have, however many runs each of them has.
pub fn ambiguity_of_tuples(automaton: &Automaton<MarkerSet>, alphabet: &Alphabet) -> Ambiguity {
    search(automaton, alphabet, |edge, other| edge.action != other.action)
}

fn search<A: Action>(automaton: &Automaton<A>, alphabet: &Alphabet, differs: fn(&Edge, &Edge) -> bool) -> Ambiguity {
    // Two runs on one document, and whether they have differed; then the pair before and the class read.
    let mut pairs: IndexMap<(StateId, StateId, bool), (usize, Class), FxBuildHasher> = IndexMap::default();
    pairs.insert((0, 0, false), (0, 0));
    let (mut index, mut steps) = (0, 0);
    while let Some((&(first, second, differ), _)) = pairs.get_index(index) {
        for edge in &automaton.state(first).edges {
            for other in automaton.state(second).edges_on(edge.class) {
                let differ = differ || differs(edge, other);
                match edge.target.state().zip(other.target.state()) {
                    Some((first, second)) => {
                        pairs.entry((first.min(second), first.max(second), differ)).or_insert((index, edge.class));
                    }
                    None if differ => return Ambiguity::Several(spell(alphabet, way_to(index, |index| pairs[index]))),
                    None => {}
                }
                steps += 1;
                if steps > MOST_STEPS {
                    return Ambiguity::Unknown;
                }
            }
        }
        index += 1;
    }
    Ambiguity::AtMostOne
}

/// The edges of a shortest run that gives a result.
pub fn shortest_run<A: Action>(automaton: &Automaton<A>) -> Option<Vec<Edge>> {
    let mut states: IndexMap<StateId, (usize, Edge), FxBuildHasher> = IndexMap::default();
    states.insert(0, (0, *automaton.states[0].edges.first()?));
    let mut index = 0;
    while let Some((&state, _)) = states.get_index(index) {
        for &edge in &automaton.state(state).edges {
            let Some(target) = edge.target.state() else {
                return Some(way_to(index, |index| states[index]).into_iter().chain([edge]).collect());
            };
            states.entry(target).or_insert((index, edge));
        }
        index += 1;
    }
    None
}

/// A document with a character for each of these classes, the end apart.
pub fn spell(alphabet: &Alphabet, classes: impl IntoIterator<Item = Class>) -> String {
    classes.into_iter().filter_map(|class| alphabet.sets.get(usize::from(class))?.example()).collect()
}

/// The steps from entry 0 of a search to this one.
fn way_to<T>(mut index: usize, before: impl Fn(usize) -> (usize, T)) -> Vec<T> {
    let mut steps = Vec::new();
    while index > 0 {
        let (earlier, step) = before(index);
        steps.push(step);
        index = earlier;
    }
    steps.reverse();
    steps
}
