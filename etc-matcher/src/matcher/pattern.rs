//! Compiles one pattern of a matcher, and decides what stands behind its plain backtracking.

use etc_runtime::internal::SHORT_TEXT;
use etc_runtime::v4 as rt;

use super::branches;
use super::firsts::Firsts;
use super::graph::{Graph, Sharing};
use super::pool::Pool;
use super::tree::{self, Node};
use super::{starts, steps};
use crate::support::options::Options;

/// The fuel for any text, and for each of its bytes. Plain backtracking passes over text many times faster than the
/// memoised kind, so it is worth letting it read a line several dozen times.
const FUEL: (u32, u32) = (2048, 64);

/// The same for a pattern with a DFA, which is about what the DFA takes to start and for each byte.
const FUEL_BEFORE_DFA: (u32, u32) = (40, 2);

/// With more ways from one start than this, a text without a match can take several times as long as on a DFA.
const MOST_WAYS_WITHOUT_FLOOR: u64 = 4;

/// A prefilter that stops at a greater share of positions can leave so many attempts that a DFA is faster, if those can
/// fail after their first characters. Keywords are faster than such a prefilter too.
const MOST_STOPS_ALONE: f64 = 0.002;
const LEAST_LENGTH_FOR_FLOOR: usize = 3;

/// A pattern that ends with the text is tried from each of up to this many bytes before the end. Past that, a DFA that reads
/// backwards turns most texts away sooner.
const MOST_BYTES_NEAR_END: u32 = 8;

/// On a text of fewer bytes than this, a search is mostly setting up, and so is each run of a class. The DFA then tells
/// sooner whether a pattern with at least so many runs and choices has a match.
const TINY_TEXT: usize = 32;
const LEAST_CHOICES_FOR_DFA: usize = 3;

/// Where backtracking goes badly, the DFA also gets longer texts first. A search for a start comes before it from this
/// length on, unless that search stops at more than this share of positions.
const SEARCHED_TEXT: usize = 48;
const MANY_STOPS: f64 = 0.05;

pub struct Compiled<'t> {
    pub pattern: rt::Pattern<'t>,
    /// Whether it could take more than linear time without fuel.
    pub needs_fuel: bool,
    /// If a DFA takes over when the fuel is used up, which way that first reads. And what has been built of it.
    pub dfa: Option<rt::Reading>,
    pub cache: rt::Cache,
    units: rt::Units,
    /// If a DFA tells whether some texts have a match, the lengths for [`rt::LazyDfa::answer`]. A pattern can have one for this alone.
    pub answered_by_dfa: Option<[usize; 2]>,
    /// If it is searched for by the keywords of its branches, that search.
    pub branches: Option<rt::Branches<'t>>,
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

impl Compiled<'_> {
    /// The first match from `from` on, by the interpreter.
    #[inline]
    pub fn find(
        &self,
        text: &[u8],
        from: usize,
        meter: &mut rt::Candidates,
        slots: &mut rt::Slots<'_>,
    ) -> Option<rt::Match> {
        if text.len() < self.shortest {
            return None;
        }
        let dfa = self.dfa.map(|reading| rt::LazyDfa::new(&self.pattern, &self.cache, reading).among(self.units));
        match &self.branches {
            Some(branches) => branches.find(&self.pattern, text, from, meter, slots),
            None => rt::interpret(&self.pattern, dfa.as_ref(), text, from, &mut meter.attempts, slots),
        }
    }
}

/// What a pattern may get.
#[derive(Clone, Copy)]
pub struct Extras {
    pub clues: bool,
    pub branches: bool,
}

pub fn compile<'t>(nodes: &[Node], extras: Extras, pool: &mut Pool<'_, 't>, options: &Options) -> Compiled<'t> {
    let (classes, optimisations) = (pool.classes, options.optimisations);
    let sharing = if optimisations.prefixes { Sharing::Starts } else { Sharing::Nothing };
    let graph = Graph { keeps_all_ways: options.keeps_all_rules, ..Graph::new(nodes, classes, sharing) };
    let firsts = Firsts::new(&graph, classes);
    let finished = steps::finish(&graph, &firsts, pool, optimisations);
    let starts::Analysis { mut starts, skips_run, stops } =
        starts::analyse(nodes, &graph, &firsts, &finished, pool, optimisations.prefilters);
    let (is_anchored, ends_last) = (starts.is_anchored, graph.ends_last());
    let (shortest, stops_often) = (tree::shortest(nodes), !is_anchored && stops > MOST_STOPS_ALONE);
    let needs_fuel = graph.has_empty_loop || options.fuel.is_some() || finished.needs_fuel(is_anchored, skips_run);
    let starts_near_end = starts.landmark.as_ref().is_some_and(|landmark| landmark.most_after <= MOST_BYTES_NEAR_END);
    let can_be_slow = needs_fuel
        || finished.ways > Some(MOST_WAYS_WITHOUT_FLOOR)
        || (stops_often && shortest >= LEAST_LENGTH_FOR_FLOOR)
        || (ends_last && !is_anchored && !starts_near_end);

    let by_keywords =
        (extras.branches && stops_often && !ends_last && optimisations.prefilters && !options.keeps_all_rules)
            .then(|| by_keywords(nodes, pool, options));
    let (steps, branches) =
        by_keywords.flatten().map_or((finished.steps, None), |(steps, search)| (steps, Some(search)));
    // A DFA that reads bytes cannot tell what character they are part of.
    let is_beyond_dfa = steps.iter().any(|step| match step {
        rt::Step::Look(class, _) => {
            classes.units == rt::Units::Bytes && pool.sources.of_class(class).2 != rt::Units::Bytes
        }
        other => matches!(other, rt::Step::Enter(..)),
    });
    let reading = match ends_last && !is_anchored {
        _ if options.keeps_all_rules => rt::Reading::EveryRule,
        true => rt::Reading::Backward,
        false => rt::Reading::Forward,
    };
    let can_have_dfa = optimisations.floor && !is_beyond_dfa && branches.is_none();
    let dfa = (can_have_dfa && (can_be_slow || options.keeps_all_rules)).then_some(reading);
    let (fuel, fuel_per_byte) = match options.fuel {
        _ if graph.has_empty_loop => (0, 0),
        Some(fuel) => (fuel, 0),
        None if dfa.is_some() => FUEL_BEFORE_DFA,
        None => FUEL,
    };
    if dfa == Some(rt::Reading::Backward) {
        // The DFA finds the start from the end of the text, so nothing before that is searched.
        (starts.landmark, starts.first) = (None, pool.bytes(classes.any_byte()));
    }
    Compiled {
        dfa,
        cache: options.cache.map_or_else(rt::Cache::new, rt::Cache::with_cells),
        units: classes.units,
        answered_by_dfa: Some(answered_by_dfa(steps, &starts, stops))
            .filter(|lengths| dfa.is_some() || (can_have_dfa && lengths[0] == TINY_TEXT && finished.ways > Some(1))),
        branches,
        clues: if extras.clues { starts::clues(nodes, &graph, &firsts, classes) } else { Vec::new() },
        needs_fuel,
        ends_last,
        shortest,
        longest_text: tree::longest_in_bytes(nodes, classes, false).filter(|_| is_anchored && ends_last),
        barriers: (!is_anchored).then(|| graph.barriers(classes)).flatten().map(|set| pool.bytes(set)),
        reach: tree::reach(nodes, classes).filter(|_| !is_anchored),
        pattern: rt::Pattern { steps, starts: pool.arena.alloc(starts), fuel, fuel_per_byte },
    }
}

fn answered_by_dfa(steps: &[rt::Step<'_>], starts: &rt::Starts<'_>, stops: f64) -> [usize; 2] {
    use rt::Step::{Field, Fork, Greedy, Lazy, Run, Switch};
    let choices =
        steps.iter().filter(|step| matches!(step, Fork(..) | Switch(..) | Run(..) | Field(..) | Greedy(..) | Lazy(..)));
    let always = if choices.count() >= LEAST_CHOICES_FOR_DFA { TINY_TEXT } else { 0 };
    // Only single values are quick to search a tiny text for.
    let is_quick = matches!(starts.landmark, Some(rt::Landmark { probes: Some(rt::Probes::Bytes(_)), .. }));
    match starts.landmark {
        None if starts.is_anchored => [always, i32::MAX as usize],
        Some(_) if starts.is_anchored => [always, SEARCHED_TEXT],
        Some(_) if is_quick && stops <= MOST_STOPS_ALONE => [always / 2, SEARCHED_TEXT],
        Some(_) if stops <= MANY_STOPS => [always, SEARCHED_TEXT],
        _ => [always, SHORT_TEXT],
    }
}

/// The steps and the search for a long choice whose branches have keywords.
fn by_keywords<'t>(
    nodes: &[Node],
    pool: &mut Pool<'_, 't>,
    options: &Options,
) -> Option<(&'t [rt::Step<'t>], rt::Branches<'t>)> {
    let all = branches::as_one_choice(nodes)?;
    let keys = branches::keys(&all, pool)?;
    let graph = Graph::new(&[Node::Choice(all.clone())], pool.classes, Sharing::Nothing);
    let firsts = Firsts::new(&graph, pool.classes);
    let finished = steps::finish(&graph, &firsts, pool, options.optimisations);
    Some((finished.steps, branches::search(&all, &keys, (&graph, &firsts, &finished), pool)))
}
