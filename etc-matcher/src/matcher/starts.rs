//! Finds what rules out starts of a match before any attempt: an anchor, a landmark to search for, and a first run.

use etc_runtime::v4::{Landmark, Lead, Probes, Starts, UNBOUNDED};
use indexmap::IndexSet;

use super::firsts::Firsts;
use super::graph::{Graph, Op, Sharing};
use super::keywords;
use super::literals::Literals;
use super::lookahead::Lookahead;
use super::pool::Pool;
use super::steps::Finished;
use super::tree::{self, AFTER, BEFORE, ClassId, Classes, Count, Node};
use crate::support::byteset::ByteSet;
use crate::support::probes::{self, BUCKET_GAIN, REACH, share};
use crate::support::sort;

/// Probes that fit at a greater share of positions are no better than a look at each first byte.
const MOST_STOPS: f64 = 0.3;

/// An anchored pattern is searched for a landmark first only if that is plain text, and as rare as this.
const RARE: f64 = 1e-4;

/// The slowest kinds of search take as long as attempts at this share of positions.
const SEARCH_COST: f64 = 8e-3;

/// Each real match is walked back from too, however rare the landmark is by itself.
const COST_OF_LEADS: f64 = 1e-4;

/// Buckets mostly stand for words, which are far more common than their letters suggest, and each stop is then walked back
/// from. So within a pattern, nearly any punctuation is the safer landmark.
const COST_OF_LATE_WORDS: f64 = 0.03;

/// How many places in a pattern get probes, of which the best are kept.
const MOST_CANDIDATES: usize = 8;

/// The most parts of a pattern before a landmark that are walked back over one by one. A pattern with so many, or
/// with so many that have no bound, is likely a format for whole lines, so it is tried at the start of the text first.
const MOST_LEADS: usize = 6;
const MANY_OPEN_LEADS: usize = 3;

/// A choice of at least this many branches is searched for by its words, if its probes fit at more than this share of
/// positions.
const LEAST_BRANCHES_FOR_WORDS: usize = 16;
const MOST_STOPS_FOR_LIST: f64 = 4e-3;

/// Probes that fit at a greater share of positions are expected in most lines.
const MOST_STOPS_FOR_CLUE: f64 = 0.005;

/// With attempts at a greater share of positions, it pays to pass the rest of a word after each.
const LEAST_STOPS_FOR_WORDS: f64 = 0.01;

/// A first run that needs this many characters is passed when it is too short, and not tried again from within.
const LEAST_LONG_RUN: usize = 4;

/// Each clue takes a trial at run time.
const MOST_CLUES: usize = 4;

/// The length at which a way back is taken to be as bad as any longer one.
const LONG_LEAD: f64 = 400.0;

/// A landmark is also sought within loops if the best outside them costs more than this, and the pattern has at most so
/// many operations.
const MOST_COST_OUTSIDE_LOOPS: f64 = 0.01;
const MOST_OPS_FOR_LOOPS: usize = 400;

pub struct Analysis<'t> {
    pub starts: Starts<'t>,
    /// Whether the next attempt starts after the first run of one that has failed.
    pub skips_run: bool,
    /// A guess at the share of positions that get an attempt.
    pub stops: f64,
}

pub fn analyse<'t>(
    nodes: &[Node],
    graph: &Graph,
    firsts: &Firsts<'_>,
    finished: &Finished<'_>,
    pool: &mut Pool<'_, 't>,
    has_landmarks: bool,
) -> Analysis<'t> {
    let is_anchored = graph.always_passes(|op| matches!(op, Op::Start));
    let chooser = Chooser { nodes, graph, firsts, classes: pool.classes };
    let best = match finished.first_open_run {
        _ if !has_landmarks => None,
        _ if !is_anchored => chooser.best_of_all(),
        // Up to its first open run, an anchored pattern turns a text away sooner than a search would.
        Some(run) => {
            let later = graph.entries.partition_point(|&entry| entry <= run);
            chooser
                .candidates(later)
                .filter(|one| one.stops < RARE && matches!(one.probes, Some(Probes::Bytes(_))))
                .min_by(|one, other| one.stops.total_cmp(&other.stops))
        }
        None => None,
    };
    let stops_often = has_landmarks && best.as_ref().is_none_or(|best| best.stops > LEAST_STOPS_FOR_WORDS);
    let stops = best.as_ref().map_or_else(|| share(&firsts.bytes(0)), Candidate::attempts);
    let landmark = best.map(|Candidate { probes, words, most_after, leads, .. }| {
        let arena = pool.arena;
        let list = words.and_then(|words| keywords::word_list(arena, words.iter().map(|word| (word, 0))));
        let sieve = list.map(|list| pool.words(list));
        let lead = |&(bytes, most): &(ByteSet, u32)| Lead { never: pool.bytes(bytes.complement()), most };
        // A search with these probes takes longer to start than an attempt does to fail.
        let is_slow = leads.is_empty() && matches!(probes, Some(Probes::Buckets(..) | Probes::Run(..)));
        // A set has no attempts, and its DFA takes longer to start.
        let has_attempts = !is_anchored && !graph.keeps_all_ways;
        let is_format =
            leads.len() == MOST_LEADS || leads.iter().filter(|lead| lead.1 == UNBOUNDED).count() >= MANY_OPEN_LEADS;
        let is_put_off = has_attempts && most_after == UNBOUNDED && (is_slow || is_format);
        Landmark { probes, sieve, most_after, is_put_off, leads: arena.alloc_slice_fill_iter(leads.iter().map(lead)) }
    });
    let first = first_run(nodes, pool.classes).filter(|_| !is_anchored && !graph.has_empty_loop);
    // Passing over the run pays only if an attempt can fail after it. `needs_fuel` then discounts the first such place,
    // so no other run may come before.
    let is_first = |&risk: &usize| !graph.ops[..risk].iter().any(|op| matches!(op, Op::Run { .. }));
    let run = first.filter(|_| finished.risks.first().is_some_and(is_first)).map(|run| run.class);
    let too_short = first.filter(|run| run.least >= LEAST_LONG_RUN).map(|run| run.class);
    let word = barred_runs(nodes, pool.classes).next().filter(|_| stops_often && !is_anchored).or(too_short);
    let (skips_run, run) = (run.is_some(), run.or(word).map(|class| pool.class(class)));
    Analysis { starts: Starts { is_anchored, first: pool.bytes(firsts.bytes(0)), landmark, run }, skips_run, stops }
}

/// The best probes for a pattern, and the node at which they are.
pub fn best_probes(nodes: &[Node], classes: &Classes) -> Option<(usize, Probes)> {
    let graph = Graph::new(nodes, classes, Sharing::Starts);
    let firsts = Firsts::new(&graph, classes);
    let candidates = Chooser { nodes, graph: &graph, firsts: &firsts, classes }.candidates(0);
    let best =
        candidates.filter(|one| one.probes.is_some()).min_by(|one, other| one.cost().total_cmp(&other.cost()))?;
    Some((best.index, best.probes?))
}

/// What is worth searching for across lines.
pub fn clues(nodes: &[Node], graph: &Graph, firsts: &Firsts<'_>, classes: &Classes) -> Vec<Probes> {
    let candidates = Chooser { nodes, graph, firsts, classes }.candidates(0);
    let mut rare: Vec<Candidate> = candidates.filter(|one| one.stops < MOST_STOPS_FOR_CLUE).collect();
    sort::by(&mut rare, |one, other| one.stops.total_cmp(&other.stops));
    let clues: IndexSet<Probes> = rare.into_iter().filter_map(|one| one.probes).collect();
    clues.into_iter().take(MOST_CLUES).collect()
}

#[derive(Clone, Copy)]
struct FirstRun {
    class: ClassId,
    least: usize,
}

/// A run without a bound that every match starts with. An attempt from within the run can only get to
/// places that the attempt from its start has got to, or fail at an assertion that holds nowhere inside it.
fn first_run(nodes: &[Node], classes: &Classes) -> Option<FirstRun> {
    let first = nodes.iter().position(|node| !matches!(node, Node::Save(_) | Node::Look(..)))?;
    let Node::Repeat(body, Count { min, max: None, .. }) = &nodes[first] else { return None };
    let [Node::Read(class)] = body[..] else { return None };
    let has_looks = nodes[..first].iter().any(|node| matches!(node, Node::Look(..)));
    let fails_inside = |barred: ClassId| classes.set(class).is_subset(classes.set(barred));
    (!has_looks || barred_runs(nodes, classes).any(fails_inside)).then_some(FirstRun { class, least: *min })
}

/// The classes within whose runs no match can start, as that of the letters of a word after `\b`.
fn barred_runs(nodes: &[Node], classes: &Classes) -> impl Iterator<Item = ClassId> {
    nodes.iter().take_while(|node| matches!(node, Node::Save(_) | Node::Look(..))).filter_map(|node| match *node {
        Node::Look(class, allowed) if allowed & BEFORE & AFTER == 0 && classes.is_comparable(class) => Some(class),
        _ => None,
    })
}

#[derive(Clone, Copy)]
enum Round {
    First,
    Last,
}

/// Nodes for the same texts, with one round of each loop that must have one written out beside it, if there is such a loop.
/// Probes see the start of a run anyway, so that gets only its last characters written out, one for each spare probe.
fn peeled(nodes: &[Node], round: Round) -> Option<Vec<Node>> {
    let peel = |node: &Node| match node {
        Node::Repeat(body, count) if count.min > 0 && body.len() > 1 && !count.can_be_empty => {
            let fewer = Count { min: count.min - 1, max: count.max.map(|max| max - 1), ..*count };
            let rest = [Node::Repeat(body.clone(), fewer)];
            match round {
                Round::First => [&body[..], &rest].concat(),
                Round::Last => [&rest, &body[..]].concat(),
            }
        }
        Node::Repeat(body, count) if matches!((&body[..], round), ([Node::Read(_)], Round::Last)) => {
            let rounds = count.min.min(3);
            let fewer = Count { min: count.min - rounds, max: count.max.map(|max| max - rounds), ..*count };
            let rest = (fewer.max != Some(0)).then(|| Node::Repeat(body.clone(), fewer));
            rest.into_iter().chain(vec![body[0].clone(); rounds]).collect()
        }
        other => vec![other.clone()],
    };
    Some(nodes.iter().flat_map(peel).collect::<Vec<_>>()).filter(|all| all.len() > nodes.len())
}

struct Candidate {
    /// The node at which it is.
    index: usize,
    /// What is searched for: one of these, or near the end of the text neither.
    probes: Option<Probes>,
    words: Option<Vec<String>>,
    /// The share of positions at which it is found.
    stops: f64,
    most_after: u32,
    /// The parts before it, nearest first: the bytes that each can have, and its most characters.
    leads: Vec<(ByteSet, u32)>,
}

impl Candidate {
    /// Each stop costs an attempt, and more for each start that it lets through.
    fn attempts(&self) -> f64 {
        let length = |&(bytes, most): &(ByteSet, u32)| f64::from(most).min(1.0 / share(&bytes.complement()));
        self.stops * (1.0 + self.leads.iter().map(length).sum::<f64>().min(LONG_LEAD) / 4.0)
    }

    /// The attempts and the search itself, in attempts for each position. Where all stops are rare, the search decides.
    fn cost(&self) -> f64 {
        // A probe for one value can search alone, and the rarer that is, the longer it does.
        let value = self.probes.and_then(|probes| probes.values(REACH)[0]);
        let search = match (value, &self.probes) {
            _ if self.most_after != UNBOUNDED => 0.0,
            (Some((_, value)), _) => share(&ByteSet::of(&[[value; 2]])).min(SEARCH_COST) / 8.0,
            (_, Some(Probes::Ranges(_))) => SEARCH_COST / 2.0,
            (_, Some(Probes::Buckets(..))) if !self.leads.is_empty() => COST_OF_LATE_WORDS,
            _ => SEARCH_COST,
        };
        let way_back = if self.leads.is_empty() || self.most_after != UNBOUNDED { 0.0 } else { COST_OF_LEADS };
        search
            + way_back
            + self.attempts() * if matches!(self.probes, Some(Probes::Buckets(..))) { BUCKET_GAIN } else { 1.0 }
    }
}

#[derive(Clone, Copy)]
struct Chooser<'a> {
    nodes: &'a [Node],
    graph: &'a Graph,
    firsts: &'a Firsts<'a>,
    classes: &'a Classes,
}

impl Chooser<'_> {
    fn best_of_all(self) -> Option<Candidate> {
        let outside = self.best();
        let is_good = outside.as_ref().is_some_and(|best| best.cost() < MOST_COST_OUTSIDE_LOOPS);
        if is_good || self.graph.ops.len() > MOST_OPS_FOR_LOOPS {
            return outside;
        }
        let inside = [Round::First, Round::Last].map(|round| {
            let nodes = peeled(self.nodes, round)?;
            let graph = Graph::new(&nodes, self.classes, Sharing::Starts);
            Chooser { nodes: &nodes, graph: &graph, firsts: &Firsts::new(&graph, self.classes), ..self }.best()
        });
        outside.into_iter().chain(inside.into_iter().flatten()).min_by(|one, other| one.cost().total_cmp(&other.cost()))
    }

    fn best(self) -> Option<Candidate> {
        let best = self
            .near_the_end()
            .into_iter()
            .chain(self.candidates(0))
            .min_by(|one, other| one.cost().total_cmp(&other.cost()));
        best.filter(|best| best.stops < RARE || best.cost() < MOST_STOPS)
    }

    /// In a pattern that ends with the text, the first place from which the rest has a bounded length.
    fn near_the_end(self) -> Option<Candidate> {
        let end = self.nodes.iter().rposition(|node| *node == Node::End)?;
        let length = |from: usize, to: usize| tree::longest_in_bytes(&self.nodes[from..to], self.classes, false);
        let index = (0..end).rfind(|&index| length(index, index + 1).is_none()).map_or(0, |index| index + 1);
        let most_after = u32::try_from(length(index, end)?).ok().filter(|&bytes| bytes < 1 << 12)?;
        // So few positions are left that a wide search would take longer to start than all attempts.
        let found = self.at(index).filter(|found| matches!(found.probes, Some(Probes::Bytes(_) | Probes::Ranges(_))));
        let stops = found.as_ref().map_or(1.0, |found| found.stops) * f64::from(most_after + 1) / 1e5;
        Some(Candidate {
            index,
            probes: found.and_then(|found| found.probes),
            words: None,
            stops,
            most_after,
            leads: self.leads(index),
        })
    }

    /// The start of the pattern and the places where a stretch of fixed width starts, from node `first` on.
    fn candidates(self, first: usize) -> impl Iterator<Item = Candidate> {
        let (mut places, mut covered) = (Vec::new(), 0);
        for (index, node) in self.nodes.iter().enumerate().skip(first) {
            let width = match node {
                Node::Read(class) => self.classes.width(*class),
                Node::Choice(_) | Node::Repeat(..) | Node::Scope(..) => None,
                _ => continue,
            };
            if covered == 0 {
                places.push(index);
                covered = REACH / 2;
            }
            covered = width.map_or(0, |width| covered.saturating_sub(width));
        }
        // Texts are rarer than their first byte tells, so the next nodes count too.
        let rarity = |&index: &usize| -> f64 {
            let rest = self.nodes[index + 1..].iter().filter(|node| !matches!(node, Node::Save(_))).take(3);
            let is_fixed = matches!(self.nodes[index], Node::Read(_));
            let next = rest
                .map_while(|node| if let (Node::Read(class), true) = (node, is_fixed) { Some(*class) } else { None });
            next.map(|class| share(&self.classes.first_bytes(class))).product::<f64>()
                * share(&self.firsts.bytes(self.graph.entries[index]))
        };
        if let Some(later) = places.get_mut(1..) {
            sort::by(later, |one, other| rarity(one).total_cmp(&rarity(other)));
        }
        places.into_iter().take(MOST_CANDIDATES).filter_map(move |index| self.at(index))
    }

    fn at(self, index: usize) -> Option<Candidate> {
        let (entry, lookahead) =
            (self.graph.entries[index], Lookahead { graph: self.graph, classes: self.classes, leaves_groups: true });
        let shapes = |distances, most| lookahead.shapes(entry, distances, most);
        let required = lookahead.required(entry, REACH);
        let choice = probes::choose(&required, MOST_STOPS, shapes);
        let (probes, stops) = choice.map_or((None, 1.0), |choice| (Some(choice.probes), choice.stops));
        let is_list =
            matches!(&self.nodes[index], Node::Choice(branches) if branches.len() >= LEAST_BRANCHES_FOR_WORDS);
        let spell = || Literals::of(&self.nodes[index..], self.classes).words();
        let words = (is_list && stops > MOST_STOPS_FOR_LIST).then(spell).flatten();
        let of_word =
            |word: &String| word.bytes().take(4).map(|byte| share(&ByteSet::of(&[[byte; 2]]))).product::<f64>();
        (probes.is_some() || words.is_some()).then(|| Candidate {
            index,
            probes: probes.filter(|_| words.is_none()),
            stops: words.as_ref().map_or(stops, |words| stops.min(words.iter().map(of_word).sum())),
            words,
            most_after: UNBOUNDED,
            leads: self.leads(index),
        })
    }

    fn leads(self, index: usize) -> Vec<(ByteSet, u32)> {
        let mut leads: Vec<(ByteSet, u32)> = Vec::new();
        for node in self.nodes[..index].chunks(1).rev() {
            let most =
                tree::longest(node, &|_| 1, false).and_then(|most| u32::try_from(most).ok()).unwrap_or(UNBOUNDED);
            let (bytes, is_full) = (tree::bytes_read(node, self.classes), leads.len() == MOST_LEADS);
            match leads.last_mut() {
                _ if most == 0 => {}
                Some(last) if is_full || (most == 1 && last.1 != UNBOUNDED) => {
                    *last = (last.0.or(bytes), last.1.saturating_add(most))
                }
                _ => leads.push((bytes, most)),
            }
        }
        leads
    }
}
