//! Prepares the search for a choice among many branches by a keyword of each.

use etc_runtime::v4::{self as rt, Lead, UNBOUNDED};

use super::firsts::Firsts;
use super::graph::{Graph, Op};
use super::keywords::{self, WordList};
use super::pool::Pool;
use super::starts;
use super::steps::Finished;
use super::tree::{self, Node};
use crate::support::byteset::ByteSet;

/// Fewer branches are quicker to try together.
const LEAST_BRANCHES: usize = 32;

/// A lead of more characters counts as one without a bound, so that the search need not always look so far ahead.
const LONGEST_SHORT_LEAD: u32 = 128;

/// The pattern as one choice, if it is a long one after nodes that read nothing. All other nodes go into each branch.
pub fn as_one_choice(nodes: &[Node]) -> Option<Vec<Vec<Node>>> {
    let index = nodes.iter().position(|node| !matches!(node, Node::Save(_) | Node::Look(..)))?;
    let (before, [Node::Choice(branches), after @ ..]) = nodes.split_at(index) else { return None };
    let reads_nothing = after.iter().all(|node| matches!(node, Node::Save(_) | Node::Look(..) | Node::Match(_)));
    let whole = |branch: &Vec<Node>| [before, branch, after].concat();
    (branches.len() >= LEAST_BRANCHES && reads_nothing).then(|| branches.iter().map(whole).collect())
}

/// Where each branch is searched for.
pub struct Keys<'t> {
    words: WordList<'t>,
    /// The branches without keywords, each with probes if it has any.
    others: Vec<(u32, Option<rt::Probes>)>,
    /// For each branch, how many of its first nodes can read text before its keyword or its probes.
    lead_ends: Vec<usize>,
}

/// `None` unless most branches have keywords.
pub fn keys<'t>(branches: &[Vec<Node>], pool: &Pool<'_, 't>) -> Option<Keys<'t>> {
    let required = Vec::from_iter(branches.iter().map(|branch| keywords::near_start(branch, pool.classes)));
    (2 * required.iter().flatten().count() > branches.len()).then_some(())?;
    let (mut words, mut others, mut lead_ends) = (Vec::new(), Vec::new(), Vec::new());
    for ((label, branch), required) in (0..).zip(branches).zip(&required) {
        if let Some(required) = required {
            words.extend(required.words.iter().map(|word| (word, label)));
            lead_ends.push(required.lead_end);
        } else {
            let (lead_end, probes) = starts::best_probes(branch, pool.classes).unzip();
            others.push((label, probes));
            lead_ends.push(lead_end.unwrap_or(0));
        }
    }
    Some(Keys { words: keywords::word_list(pool.arena, words.into_iter())?, others, lead_ends })
}

/// `graph` is that of a choice among `branches` that share no start.
pub fn search<'t>(
    branches: &[Vec<Node>],
    keys: &Keys<'t>,
    (graph, firsts, finished): (&Graph, &Firsts<'_>, &Finished<'_>),
    pool: &mut Pool<'_, 't>,
) -> rt::Branches<'t> {
    let Op::Branches(forks) = &graph.ops[0] else { unreachable!("the graph starts with the choice") };
    let (mut long_leads, mut most_lead_bytes, mut all) = (ByteSet::default(), 0, Vec::new());
    for (index, (branch, &lead_nodes)) in branches.iter().zip(&keys.lead_ends).enumerate() {
        // Each branch but the last starts with a fork to the next.
        let entry = forks[index] + usize::from(index + 1 < forks.len());
        let bytes = tree::bytes_read(&branch[..lead_nodes], pool.classes);
        let most = tree::longest(&branch[..lead_nodes], &|_| 1, false).and_then(|most| u32::try_from(most).ok());
        let most = most.unwrap_or(UNBOUNDED);
        if most > LONGEST_SHORT_LEAD {
            long_leads.add(&bytes);
        } else {
            most_lead_bytes = most_lead_bytes.max(4 * most);
        }
        let lead = Lead { never: pool.bytes(bytes.complement()), most };
        all.push(rt::Branch { entry: finished.step_of_op[entry], first: pool.bytes(firsts.bytes(entry)), lead });
    }
    let (branches, never) = (&*pool.arena.alloc_slice_fill_iter(all), pool.bytes(long_leads.complement()));
    let (keywords, others) = (pool.words(keys.words), &*pool.arena.alloc_slice_copy(&keys.others));
    rt::Branches { keywords, others, branches, most_lead_bytes, never }
}
