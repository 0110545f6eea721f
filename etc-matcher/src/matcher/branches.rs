//! Prepares the search for a choice among many branches by a keyword of each.

use etc_runtime::v4::{self as rt, Lead, UNBOUNDED};

use super::firsts::Firsts;
use super::graph::{Graph, Op};
use super::keywords::{self, KeywordTable, Leads};
use super::pool::Pool;
use super::steps::Finished;
use super::tree::{self, Node};
use crate::support::byteset::ByteSet;

/// Fewer branches are quicker to try together.
const LEAST_BRANCHES: usize = 32;

/// A lead of more characters counts as one without a bound, so that the search need not always look so far ahead.
const LONGEST_SHORT_LEAD: u32 = 128;

pub struct Branches<'t> {
    pub keywords: KeywordTable<'t>,
    pub search: rt::Branches<'t>,
}

/// The pattern as one choice, if it is a long one after nodes that read nothing. All other nodes go into each branch.
pub fn as_one_choice(nodes: &[Node]) -> Option<Vec<Vec<Node>>> {
    let index = nodes.iter().position(|node| !matches!(node, Node::Save(_) | Node::Look(..)))?;
    let (before, [Node::Choice(branches), after @ ..]) = nodes.split_at(index) else { return None };
    let reads_nothing = after.iter().all(|node| matches!(node, Node::Save(_) | Node::Look(..) | Node::Match(_)));
    let whole = |branch: &Vec<Node>| [before, branch, after].concat();
    (branches.len() >= LEAST_BRANCHES && reads_nothing).then(|| branches.iter().map(whole).collect())
}

/// The keywords of the branches, if enough have some.
pub fn keywords<'t>(branches: &[Vec<Node>], pool: &Pool<'_, 't>) -> Option<KeywordTable<'t>> {
    keywords::table(pool.arena, branches, pool.classes, Leads::Matter)
}

/// `graph` is that of a choice among `branches` that share no start.
pub fn search<'t>(
    branches: &[Vec<Node>],
    keywords: KeywordTable<'t>,
    (graph, firsts, finished): (&Graph, &Firsts<'_>, &Finished<'_>),
    pool: &mut Pool<'_, 't>,
) -> Branches<'t> {
    let Op::Branches(forks) = &graph.ops[0] else { unreachable!("the graph starts with the choice") };
    let (mut long_leads, mut most_lead_bytes, mut all) = (ByteSet::default(), 0, Vec::new());
    for (index, (branch, &lead_nodes)) in branches.iter().zip(&keywords.lead_nodes).enumerate() {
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
    Branches { search: rt::Branches { keywords: keywords.table, branches, most_lead_bytes, never }, keywords }
}
