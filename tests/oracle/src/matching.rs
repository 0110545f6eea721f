//! The tuples of a pattern, by trying every way to match it.

use std::cell::Cell;
use std::collections::BTreeSet;

use crate::program::{Kind, Letter, Pattern, Rule, VARIABLES};

/// Past this many ways at once, or this many steps for one text, the evaluator gives up.
const MOST_WAYS: usize = 1_000;
const MOST_STEPS: usize = 300_000;

pub type Span = (usize, usize);
pub type Tuple = [BTreeSet<Span>; VARIABLES.len()];

/// A match so far.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    at: usize,
    tuple: Tuple,
    opened: [usize; VARIABLES.len()],
}

/// Counts the steps that copying these ways takes, and gives up if there have been too many.
fn spend<'a>(steps: &Cell<usize>, ways: impl IntoIterator<Item = &'a Way>) -> Option<()> {
    let size = |way: &Way| 1 + way.tuple.iter().map(BTreeSet::len).sum::<usize>();
    steps.set(steps.get() + ways.into_iter().map(size).sum::<usize>());
    (steps.get() < MOST_STEPS).then_some(())
}

/// A match of one of a body's rules.
pub struct Match {
    pub rule: usize,
    pub whole: Span,
    pub tuple: Tuple,
}

/// The matches that give the results of these rules, and those of their `skip`s. Except under `extract`, no
/// repeated part of a pattern can be empty.
pub fn matches(kind: Kind, rules: &[Rule], text: &str) -> Option<Vec<Match>> {
    let (mut matches, steps) = (Vec::new(), Cell::new(0));
    if let Kind::Find | Kind::Replace = kind {
        return find(rules, text);
    }
    for (rule, Rule { pattern, .. }) in rules.iter().enumerate() {
        let ways = follow(pattern, text, Way::default(), &steps)?.into_iter().filter(|way| way.at == text.len());
        let tuples = ways.map(|way| way.tuple).take(if kind == Kind::Match { 1 } else { usize::MAX });
        matches.extend(BTreeSet::from_iter(tuples).into_iter().map(|tuple| Match {
            rule,
            whole: (0, text.len()),
            tuple,
        }));
        if !matches.is_empty() {
            break;
        }
    }
    Some(matches)
}

pub fn starts_with(pattern: &Pattern, text: &str) -> Option<bool> {
    Some(!follow(pattern, text, Way::default(), &Cell::new(0))?.is_empty())
}

/// The leftmost-first matches of any of the rules.
fn find(rules: &[Rule], text: &str) -> Option<Vec<Match>> {
    let (mut matches, steps) = (Vec::<Match>::new(), Cell::new(0));
    for start in (0..=text.len()).filter(|&start| text.is_char_boundary(start)) {
        let last_end = matches.last().map(|last| last.whole.1);
        if last_end > Some(start) {
            continue;
        }
        for (rule, Rule { pattern, .. }) in rules.iter().enumerate() {
            if let Some(way) = follow(pattern, text, Way { at: start, ..Way::default() }, &steps)?.into_iter().next() {
                // An empty match right after another match does not count.
                matches.extend((last_end != Some(way.at)).then_some(Match {
                    rule,
                    whole: (start, way.at),
                    tuple: way.tuple,
                }));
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
        Pattern::Around { inner, is_behind, is_negative } => {
            let starts = (if *is_behind { 0 } else { at }..=at).filter(|&start| text.is_char_boundary(start));
            let ends = all(starts, |start| follow(inner, text, Way { at: start, ..Way::default() }, steps))?;
            Vec::from_iter((ends.iter().any(|end| !is_behind || end.at == at) != *is_negative).then_some(way))
        }
        Pattern::Atomic(inner) => follow(inner, text, way, steps)?.into_iter().take(1).collect(),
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
