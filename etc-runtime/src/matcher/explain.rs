//! Says how far some rules got in a text that none of them matches, and what they wanted there.
//!
//! The place is the farthest that any way has reached. A wildcard such as `..` always reaches the end of the text, so once
//! some way has got past a wildcard and the text that ends it, the ways that are still in that wildcard do not count.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::interface::{Slots, Storage};
use super::memo::{Attempt, Memo, Observer, exactly, up_to};
use super::steps::{Pattern, Save, Step};
use crate::engine::Mismatch;
use crate::engine::words::describe_character;
use crate::output::tuple::Spans;
use crate::search::bytes::character_start;
use crate::search::class::{Class, UNBOUNDED};

/// More options than this would not help anyone.
const MOST_OPTIONS: usize = 8;

/// The budget for one explanation: the steps that any text gets, those for each byte that all patterns share, and the bytes
/// of the memo.
const STEPS: u64 = 2_000_000;
const STEPS_PER_BYTE: u64 = 32;
const MEMORY_LIMIT: usize = 16 << 20;

pub struct Rule<'a> {
    pub pattern: &'a Pattern<'a>,
    /// The name of the variable in each slot.
    pub variables: &'a [&'a str],
    /// Its line in the source, if that helps to tell it from other rules.
    pub line: Option<u32>,
}

/// `whole` is what the text is called, as in "line". Nothing is expected if finding the place would pass the budget.
///
/// Where a pattern can start anywhere, the attempt that read the most counts.
pub fn explain_rules(rules: &[Rule<'_>], singles: usize, text: &str, whole: &str) -> Mismatch {
    explain_among(rules, singles, text, whole, None)
}

/// The same, but given a position, only the ways that end there count.
pub fn explain_among(rules: &[Rule<'_>], singles: usize, text: &str, whole: &str, end: Option<usize>) -> Mismatch {
    let mut spans = Spans::new(singles, 0);
    let (mut best, mut best_place) = (Stop::default(), None);
    let mut steps_left = STEPS + STEPS_PER_BYTE * (text.len() / rules.len().max(1)) as u64;
    for rule in rules {
        let (steps, is_anchored) = (rule.pattern.steps, rule.pattern.starts.is_anchored);
        let (mut memo, mut slots) = (Memo::default(), Slots { memory_limit: MEMORY_LIMIT, ..spans.slots() });
        let mut farthest = Farthest { steps, text, start: 0, stops: alloc::vec![None; steps.len()], seen: 0 };
        for start in (0..=if is_anchored { 0 } else { text.len() }).filter(|&start| text.is_char_boundary(start)) {
            farthest.start = start;
            memo.attempt(Attempt { steps, entry: 0, text: text.as_bytes(), start }, &mut slots, &mut farthest);
            if memo.steps > steps_left || memo.has_overflowed {
                return Mismatch::default();
            }
        }
        steps_left -= memo.steps;
        for (step, reach) in farthest.those_that_count().filter(|(_, reach)| end.is_none_or(|end| reach.at == end)) {
            if reach.is_past(best.length, best.at) {
                (best, best_place) = (Stop { length: reach.length, at: reach.at, options: Vec::new() }, None);
            }
            let Some(wanted) = reach.wanted.filter(|_| (reach.length, reach.at) == (best.length, best.at)) else {
                continue;
            };
            if best.options.iter().all(|option| matches!(option, Wanted::More(_))) {
                best_place = Some((rule, step));
            }
            if best.options.len() <= 2 * MOST_OPTIONS && !best.options.contains(&wanted) {
                best.options.push(wanted);
            }
        }
    }
    Mismatch {
        at: best.at,
        expected: in_words(&best.options, whole),
        variable: best_place.and_then(|(rule, step)| variable_at(rule, step, singles)),
        rule_line: best_place.and_then(|(rule, _)| rule.line),
    }
}

/// The innermost variable that is open at a step. The steps of a variable lie between those that open and close it.
fn variable_at(rule: &Rule<'_>, step: usize, singles: usize) -> Option<String> {
    let mut open: Vec<usize> = Vec::new();
    for step in &rule.pattern.steps[..step] {
        match *step {
            Step::Save(Save::Open(slot) | Save::OpenOptional(slot)) => open.push(slot.into()),
            Step::Save(Save::Close(slot)) => open.retain(|&other| other != usize::from(slot)),
            Step::Save(Save::Append(list)) if open.last() == Some(&(singles + usize::from(list))) => drop(open.pop()),
            Step::Save(Save::Append(list)) => open.push(singles + usize::from(list)),
            _ => {}
        }
    }
    rule.variables.get(*open.last()?).map(|name| name.to_string())
}

fn in_words(options: &[Wanted<'_>], whole: &str) -> String {
    // A run that takes nearly anything says less than what must come after it.
    let has_better = options.iter().any(|option| !matches!(option, Wanted::More(_)));
    let words = options.iter().filter_map(|option| match *option {
        Wanted::Character(character) => Some(describe_character(character)),
        Wanted::More(_) if has_better => None,
        Wanted::Class(name) | Wanted::More(name) => Some(name.to_string()),
        Wanted::Start => Some(alloc::format!("the start of the {whole}")),
        Wanted::End => Some(alloc::format!("the end of the {whole}")),
    });
    either(words.collect())
}

fn either(mut words: Vec<String>) -> String {
    if words.len() > MOST_OPTIONS {
        words.truncate(MOST_OPTIONS - 1);
        words.push("something else".to_string());
    }
    match words.pop() {
        None => "something else".to_string(),
        Some(last) if words.is_empty() => last,
        Some(last) => alloc::format!("{} or {last}", words.join(", ")),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted<'t> {
    Character(char),
    Class(&'t str),
    /// Another character of a run that takes most.
    More(&'t str),
    Start,
    End,
}

/// The end of the longest way so far.
#[derive(Default)]
struct Stop<'t> {
    length: usize,
    at: usize,
    options: Vec<Wanted<'t>>,
}

/// The farthest that one step has got.
#[derive(Clone, Copy)]
struct Reach<'t> {
    length: usize,
    at: usize,
    wanted: Option<Wanted<'t>>,
    /// How many steps were seen before, which gives the order in which the pattern prefers its options.
    order: u64,
}

impl Reach<'_> {
    /// If nothing at all has matched, the search has gone on to the end of the text.
    fn is_past(&self, length: usize, at: usize) -> bool {
        self.length > length || (length == 0 && self.at > at)
    }
}

struct Farthest<'a, 't> {
    steps: &'t [Step<'t>],
    text: &'a str,
    start: usize,
    /// One for each step that has been seen.
    stops: Vec<Option<Reach<'t>>>,
    seen: u64,
}

impl<'t> Farthest<'_, 't> {
    /// The steps that have been seen, in order, without the wildcards that some way has left behind and the texts that end
    /// those.
    fn those_that_count(mut self) -> impl Iterator<Item = (usize, Reach<'t>)> {
        for (index, step) in self.steps.iter().enumerate() {
            if !matches!(*step, Step::Greedy(class, UNBOUNDED, _) | Step::Lazy(class, UNBOUNDED, _) if class.is_wildcard())
            {
                continue;
            }
            // The steps up to the first that reads lead to each text that can end the wildcard.
            let (mut inside, mut next, mut is_left) = (alloc::vec![index, index + 1], 1, false);
            while let Some(&step) = inside.get(next) {
                let following = match self.steps[step] {
                    Step::Save(_) | Step::Look(..) => alloc::vec![step as u32 + 1],
                    Step::Jump(target) => alloc::vec![target],
                    Step::Fork(_, _, other) => alloc::vec![step as u32 + 1, other],
                    Step::Switch(_, targets) => targets.to_vec(),
                    _ => Vec::new(),
                };
                is_left |= matches!(self.steps[step], Step::Text(_) | Step::Take(..)) && self.stops[step + 1].is_some();
                for target in following.into_iter().map(|target| target as usize) {
                    inside.extend((target > index && !inside.contains(&target)).then_some(target));
                }
                next += 1;
            }
            inside.into_iter().filter(|_| is_left).for_each(|step| self.stops[step] = None);
        }
        let mut in_order = BTreeMap::new();
        for (step, reach) in self.stops.into_iter().enumerate() {
            in_order.extend(reach.map(|reach| (reach.order, (step, reach))));
        }
        in_order.into_values()
    }
}

impl Observer for Farthest<'_, '_> {
    const SEES_ALL: bool = true;

    fn see(&mut self, step: usize, mut at: usize) {
        let text = self.text.as_bytes();
        let wanted = match self.steps[step] {
            Step::Text(literal) => {
                let same = literal.bytes().zip(&text[at..]).take_while(|(wanted, found)| wanted == *found).count();
                let same = character_start(literal.as_bytes(), 0, same);
                at += same;
                literal[same..].chars().next().map(Wanted::Character)
            }
            Step::Take(class, count) if exactly(class, text, at, count).is_none() => {
                at = up_to(class, text, at, count);
                Some(Wanted::Class(class.name))
            }
            Step::Run(class, most) | Step::Greedy(class, most, _) | Step::Lazy(class, most, _) => {
                let is_bounded = most != UNBOUNDED;
                let has_room = !is_bounded || exactly(class, text, at, most).is_none();
                at = if is_bounded { up_to(class, text, at, most) } else { at };
                (has_room && class.next(text, at).is_none()).then(|| more_of(class))
            }
            Step::Field(class, _) => class.next(text, at).is_none().then(|| more_of(class)),
            Step::Start if at > 0 => Some(Wanted::Start),
            Step::End if at < text.len() => Some(Wanted::End),
            _ => None,
        };
        self.seen += 1;
        let reach = Reach { length: at.saturating_sub(self.start), at, wanted, order: self.seen };
        if self.stops[step].is_none_or(|known| reach.is_past(known.length, known.at)) {
            self.stops[step] = Some(reach);
        }
    }
}

fn more_of<'t>(class: &Class<'t>) -> Wanted<'t> {
    if class.is_broad() { Wanted::More(class.name) } else { Wanted::Class(class.name) }
}
