//! Finds bytes that a run must meet after it leaves an idle `..`. Where they are not, that run dies
//! without a result, so the scan need not start it.

mod landmarks;
mod shapes;

use std::sync::Arc;

use etc_runtime::v4::{Inner, Prefilter};
use rustc_hash::FxHashMap;

use self::landmarks::Landmark;
use self::shapes::Shapes;
use super::nfa::{Nfa, NodeId};
use crate::support::probes::{self, Choice, REACH, share};
use crate::support::sort;

/// Probes that fit at a greater share of positions cost more than they save.
const MOST_STOPS: f64 = 0.03;

/// The same where the pattern has a `\b` or its like, and the scan would change its state at the edge of every word.
const MOST_STOPS_AT_WORDS: f64 = 0.15;

/// The share of positions at which inner probes may fit. It is small, since each fit sends the scan back.
const MOST_INNER_STOPS: f64 = 0.01;

/// Probes for the start that do this well are worth a search beside inner ones.
const FEW_STOPS: f64 = 0.003;

/// The length of a lead over which a run from the start of a line is not expected to die soon.
const LONG_LEAD: f64 = 8.0;

/// How many landmarks get probes, of which the best are kept.
const MOST_CANDIDATES: usize = 6;

#[derive(Default)]
pub struct Prefilters {
    known: FxHashMap<NodeId, Option<Arc<Prefilter>>>,
    shapes: Shapes,
}

impl Prefilters {
    /// The prefilter for a state that is in `node` alone, if that is an idle loop and one pays.
    pub fn of(&mut self, nfa: &Nfa, node: NodeId) -> Option<Arc<Prefilter>> {
        let exit = nfa.exit_of_idle_loop(node)?;
        if !self.known.contains_key(&node) {
            let prefilter = self.choose(nfa, exit).map(Arc::new);
            self.known.insert(node, prefilter);
        }
        self.known[&node].clone()
    }

    fn choose(&mut self, nfa: &Nfa, entry: NodeId) -> Option<Prefilter> {
        // The scan finds the start of a line faster than probes would, and most runs from there die soon.
        let is_anchored = self.shapes.starts_a_line(nfa, entry);
        let start = if is_anchored { None } else { self.probes(nfa, entry) };
        let start_stops = start.as_ref().map_or(1.0, |start| start.stops);
        let keeps_start = start_stops < FEW_STOPS;
        let inners = self.candidates(nfa, entry).into_iter().filter_map(|landmark| {
            let Choice { probes, stops } = self.probes(nfa, landmark.node)?;
            let is_any = (0..0x80).all(|byte| landmark.lead.contains(byte) || nfa.each_line && byte == b'\n');
            let farthest = landmark.farthest.unwrap_or(u32::MAX);
            // Without a bound or a byte to end it, the lead reaches back to where the search began.
            if is_any && landmark.farthest.is_none() && !nfa.each_line {
                return None;
            }
            let length = f64::from(farthest).min(1.0 / share(&landmark.lead.complement()));
            if is_anchored && length < LONG_LEAD {
                return None;
            }
            let cost = stops * (1.0 + length / 8.0);
            let pays = cost < MOST_INNER_STOPS && (cost < start_stops / 4.0 || farthest > REACH as u32);
            let needs_lead = !(is_any || keeps_start && landmark.farthest.is_some());
            pays.then(|| (cost, Inner { probes, farthest, lead: needs_lead.then(|| landmark.lead.words()) }))
        });
        let inner = inners.min_by(|first, second| first.0.total_cmp(&second.0)).map(|(_, inner)| inner);
        let start = start.filter(|_| keeps_start || inner.is_none()).map(|start| start.probes);
        (start.is_some() || inner.is_some()).then_some(Prefilter { start, inner, back_up: nfa.looks_back() })
    }

    fn probes(&mut self, nfa: &Nfa, node: NodeId) -> Option<Choice> {
        let required = self.shapes.required(nfa, node, REACH);
        let most_stops = if nfa.looks.contains_word() { MOST_STOPS_AT_WORDS } else { MOST_STOPS };
        probes::choose(&required, most_stops, |distances, most| self.shapes.all(nfa, node, distances, most))
    }

    /// The landmarks whose first bytes are rarest.
    fn candidates(&mut self, nfa: &Nfa, entry: NodeId) -> Vec<Landmark> {
        let landmarks = landmarks::find(&mut self.shapes, nfa, entry).into_iter();
        let mut ranked: Vec<(f64, Landmark)> = landmarks
            .filter_map(|landmark| Some((share(self.shapes.required(nfa, landmark.node, 1).first()?), landmark)))
            .collect();
        sort::by(&mut ranked, |first, second| first.0.total_cmp(&second.0));
        ranked.into_iter().take(MOST_CANDIDATES).map(|(_, landmark)| landmark).collect()
    }
}
