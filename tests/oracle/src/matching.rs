//! The tuples of a pattern, by trying every way to match it.

use std::cell::Cell;
use std::collections::BTreeSet;

use crate::program::{Letter, Pattern, VARIABLES};

/// Past this many ways at once, or this many steps for one text, the evaluator gives up.
const MOST_WAYS: usize = 1_000;
const MOST_STEPS: usize = 300_000;

pub type Span = (usize, usize);
pub type Tuple = [BTreeSet<Span>; VARIABLES.len()];

/// A match so far.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way {
    pub at: usize,
    pub tuple: Tuple,
    opened: [usize; VARIABLES.len()],
}

/// Counts the steps that copying these ways takes, and gives up if there have been too many.
fn spend<'a>(steps: &Cell<usize>, ways: impl IntoIterator<Item = &'a Way>) -> Option<()> {
    let size = |way: &Way| 1 + way.tuple.iter().map(BTreeSet::len).sum::<usize>();
    steps.set(steps.get() + ways.into_iter().map(size).sum::<usize>());
    (steps.get() < MOST_STEPS).then_some(())
}

/// The distinct tuples of the ways to match all of `text`.
pub fn extract(pattern: &Pattern, text: &str) -> Option<Vec<Tuple>> {
    let ways = follow(pattern, text, Way::default(), &Cell::new(0))?.into_iter().filter(|way| way.at == text.len());
    Some(ways.map(|way| way.tuple).collect::<BTreeSet<_>>().into_iter().collect())
}

/// The leftmost-first matches of any of `patterns`, each with its start and the index of its pattern.
/// No repeated part of a pattern can be empty.
pub fn find(patterns: &[&Pattern], text: &str) -> Option<Vec<(usize, usize, Way)>> {
    let (mut matches, steps): (Vec<(usize, usize, Way)>, _) = (Vec::new(), Cell::new(0));
    for start in (0..=text.len()).filter(|&start| text.is_char_boundary(start)) {
        let last_end = matches.last().map(|last| last.2.at);
        if last_end > Some(start) {
            continue;
        }
        for (rule, pattern) in patterns.iter().enumerate() {
            if let Some(way) = follow(pattern, text, Way { at: start, ..Way::default() }, &steps)?.into_iter().next() {
                // An empty match right after another match does not count.
                matches.extend((last_end != Some(way.at)).then_some((start, rule, way)));
                break;
            }
        }
    }
    Some(matches)
}

/// All ways on from `way` through `pattern`, in order of priority.
fn follow(pattern: &Pattern, text: &str, mut way: Way, steps: &Cell<usize>) -> Option<Vec<Way>> {
    spend(steps, [&way])?;
    let (at, rest) = (way.at, &text[way.at..]);
    let ahead = |length: usize| Way { at: at + length, ..way.clone() };
    let mut ways = match pattern {
        Pattern::Text(wanted) => Vec::from_iter(rest.starts_with(wanted).then(|| ahead(wanted.len()))),
        Pattern::Class(class) => {
            Vec::from_iter(rest.chars().next().filter(|&next| class.1(next)).map(|next| ahead(next.len_utf8())))
        }
        Pattern::Look(look) => {
            Vec::from_iter(look.1(text[..at].chars().next_back(), rest.chars().next()).then_some(way))
        }
        Pattern::Anything => (0..=rest.len()).filter(|&length| rest.is_char_boundary(length)).map(ahead).collect(),
        Pattern::Marker(marker) => {
            match *marker {
                Letter::Open(variable) => way.opened[variable] = at,
                Letter::Close(variable) => {
                    _ = way.tuple[variable].insert((std::mem::take(&mut way.opened[variable]), at))
                }
                Letter::Char(_) => unreachable!(),
            }
            vec![way]
        }
        Pattern::Capture(variable, inner) => {
            let mut ways = follow(inner, text, way, steps)?;
            ways.iter_mut().for_each(|way| _ = way.tuple[*variable].insert((at, way.at)));
            ways
        }
        Pattern::Sequence(parts) => {
            parts.iter().try_fold(vec![way], |ways, part| all(ways, |way| follow(part, text, way, steps)))?
        }
        Pattern::Choice(parts) => all(parts, |part| follow(part, text, way.clone(), steps))?,
        Pattern::Repeat { inner, min, max, is_lazy } => {
            let (mut ways, mut seen) = (Vec::new(), BTreeSet::new());
            // A way, the rounds that it has behind it, and whether it is done.
            let mut stack = vec![(way, 0, false)];
            while let Some((way, rounds, is_done)) = stack.pop() {
                if is_done {
                    ways.push(way);
                } else if seen.insert((way.clone(), if max.is_some() { rounds } else { rounds.min(*min) })) {
                    (seen.len() <= MOST_WAYS).then_some(())?;
                    let again =
                        if *max == Some(rounds) { Vec::new() } else { follow(inner, text, way.clone(), steps)? };
                    let mut next: Vec<_> = again.into_iter().map(|way| (way, rounds + 1, false)).collect();
                    if rounds >= *min {
                        next.insert(if *is_lazy { 0 } else { next.len() }, (way, rounds, true));
                    }
                    stack.extend(next.into_iter().rev());
                }
            }
            ways
        }
    };
    spend(steps, &ways)?;
    let mut seen = BTreeSet::new();
    ways.retain(|way| seen.insert(way.clone()));
    Some(ways)
}

/// What `each` gives for all of `inputs`, unless that is too much.
pub fn all<I, T>(inputs: impl IntoIterator<Item = I>, mut each: impl FnMut(I) -> Option<Vec<T>>) -> Option<Vec<T>> {
    let mut outputs = Vec::new();
    for input in inputs {
        outputs.extend(each(input)?);
        (outputs.len() <= MOST_WAYS).then_some(())?;
    }
    Some(outputs)
}
