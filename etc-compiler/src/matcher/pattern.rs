//! Compiles one pattern of a matcher, and decides what stands behind its plain backtracking.

use etc_runtime::v3 as rt;

use super::branches::{self, Branches};
use super::firsts::Firsts;
use super::floor::{self, Anchors, Floor};
use super::graph::{Graph, Sharing};
use super::pool::Pool;
use super::tree::{self, Node};
use super::{starts, steps};
use crate::support::byteset::ByteSet;
use crate::support::options::Options;

/// The fuel for any text, and for each of its bytes. Plain backtracking passes over text many times faster than the
/// memoised kind, so it is worth letting it read a line several dozen times.
const FUEL: u32 = 2048;
const FUEL_PER_BYTE: u32 = 64;

/// With more ways from one start than this, a text without a match can take several times as long as on a DFA.
const MOST_WAYS_WITHOUT_FLOOR: u64 = 4;

/// A prefilter that stops at a greater share of positions can leave so many attempts that a DFA is faster, if those can
/// fail after their first characters. Keywords are faster than such a prefilter too.
const MOST_STOPS_ALONE: f64 = 0.002;
const LEAST_LENGTH_FOR_FLOOR: usize = 3;

/// A pattern that ends with the text is tried from each of up to this many bytes before the end. Past that, a DFA that reads
/// backwards turns most texts away sooner.
const MOST_BYTES_NEAR_END: u32 = 8;

pub struct Compiled<'t> {
    pub pattern: rt::Pattern<'t>,
    /// Whether it could take more than linear time without fuel.
    pub needs_fuel: bool,
    pub floor: Option<Floor<'t>>,
    /// If it is searched for by the keywords of its branches, that search.
    pub branches: Option<Branches<'t>>,
    /// Whether every match ends where the text does.
    pub ends_last: bool,
    /// The fewest characters in a match.
    pub shortest: usize,
    /// For a pattern that must match all of a text, the most bytes in such a text.
    pub longest_text: Option<usize>,
    /// See [`rt::Outline`].
    pub barriers: Option<&'t rt::Bytes>,
    pub reach: Option<u32>,
    /// Probes of which each fits somewhere in a line with a match, the rarest first.
    pub clues: Vec<rt::Probes>,
}

/// What a pattern may get.
#[derive(Clone, Copy)]
pub struct Extras {
    pub floor: bool,
    pub clues: bool,
    pub branches: bool,
}

pub fn compile<'t>(nodes: &[Node], extras: Extras, pool: &mut Pool<'_, 't>, options: &Options) -> Compiled<'t> {
    let (classes, optimisations) = (pool.classes, options.optimisations);
    let graph = Graph::new(nodes, classes, if optimisations.prefixes { Sharing::Starts } else { Sharing::Nothing });
    let firsts = Firsts::new(&graph, classes);
    let finished = steps::finish(&graph, &firsts, pool, optimisations);
    let starts::Analysis { mut starts, skips_run, stops } =
        starts::analyse(nodes, &graph, &firsts, &finished, pool, optimisations.prefilters);
    let (fuel, fuel_per_byte) = match options.fuel {
        _ if graph.has_empty_loop => (0, 0),
        Some(fuel) => (fuel, 0),
        None => (FUEL, FUEL_PER_BYTE),
    };
    let anchors = Anchors { start: starts.is_anchored, end: graph.ends_last() };
    let (shortest, stops_often) = (tree::shortest(nodes), !anchors.start && stops > MOST_STOPS_ALONE);
    let needs_fuel = fuel != FUEL || finished.needs_fuel(anchors.start, skips_run);
    let starts_near_end = starts.landmark.as_ref().is_some_and(|landmark| landmark.most_after <= MOST_BYTES_NEAR_END);
    let can_be_slow = needs_fuel
        || finished.ways > Some(MOST_WAYS_WITHOUT_FLOOR)
        || (stops_often && shortest >= LEAST_LENGTH_FOR_FLOOR)
        || (anchors.end && !anchors.start && !starts_near_end);

    let by_keywords = (extras.branches && stops_often && !anchors.end && optimisations.prefilters)
        .then(|| by_keywords(nodes, pool, options));
    let (steps, branches) =
        by_keywords.flatten().map_or((finished.steps, None), |(steps, search)| (steps, Some(search)));
    let has_floor = can_be_slow && extras.floor && optimisations.floor && branches.is_none();
    let floor = has_floor.then(|| floor::build(nodes, anchors, pool)).flatten();
    if floor.is_some_and(|floor| floor.dfa.reading == rt::Reading::Backward) {
        // The DFA finds the start from the end of the text, so nothing before that is searched.
        (starts.landmark, starts.first) = (None, pool.bytes(ByteSet::of(&[[0x80, 0xBF]]).complement()));
    }
    Compiled {
        floor,
        branches,
        clues: if extras.clues { starts::clues(nodes, &graph, &firsts, classes) } else { Vec::new() },
        needs_fuel,
        ends_last: anchors.end,
        shortest,
        longest_text: tree::longest_in_bytes(nodes, classes, false).filter(|_| anchors.start && anchors.end),
        barriers: (!anchors.start).then(|| graph.barriers(classes)).flatten().map(|set| pool.bytes(set)),
        reach: tree::reach(nodes, classes).filter(|_| !anchors.start),
        pattern: rt::Pattern { steps, starts: pool.arena.alloc(starts), fuel, fuel_per_byte },
    }
}

/// The steps and the search for a long choice whose branches have keywords.
fn by_keywords<'t>(
    nodes: &[Node],
    pool: &mut Pool<'_, 't>,
    options: &Options,
) -> Option<(&'t [rt::Step<'t>], Branches<'t>)> {
    let all = branches::as_one_choice(nodes)?;
    let keywords = branches::keywords(&all, pool)?;
    let graph = Graph::new(&[Node::Choice(all.clone())], pool.classes, Sharing::Nothing);
    let firsts = Firsts::new(&graph, pool.classes);
    let finished = steps::finish(&graph, &firsts, pool, options.optimisations);
    Some((finished.steps, branches::search(&all, keywords, (&graph, &firsts, &finished), pool)))
}
