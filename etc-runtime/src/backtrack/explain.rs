//! Says how far some patterns got in a text that none of them matches, and what they wanted there.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::matcher::{Slots, Storage};
use super::memo::{Attempt, Memo, Observer, exactly, up_to};
use super::steps::{Pattern, Step};
use crate::render::tuple::Spans;
use crate::search::bytes::character_start;
use crate::search::class::Class;
use crate::stream::summary::describe_character;

/// More options than this would not help anyone.
const MOST_OPTIONS: usize = 8;

/// The budget for one explanation: the steps that any text gets, those for each byte that all patterns share, and the bytes
/// of the memo.
const STEPS: u64 = 2_000_000;
const STEPS_PER_BYTE: u64 = 32;
const MEMORY_LIMIT: usize = 16 << 20;

/// The position, and the options there in words. `whole` is what the text is called, as in "line". There are no
/// words if finding them would pass the budget.
///
/// Where a pattern can start anywhere, the attempt that read the most counts.
pub fn explain(patterns: &[&Pattern<'_>], singles: usize, text: &str, whole: &str) -> (usize, String) {
    let mut spans = Spans::new(singles, 0);
    let mut best = Stop { length: 0, at: 0, options: Vec::new() };
    let mut steps_left = STEPS + STEPS_PER_BYTE * (text.len() / patterns.len().max(1)) as u64;
    for pattern in patterns {
        let (mut memo, mut slots) = (Memo::default(), Slots { memory_limit: MEMORY_LIMIT, ..spans.slots() });
        let mut farthest = Farthest { steps: pattern.steps, text, start: 0, best: &mut best };
        let last_start = if pattern.starts.is_anchored { 0 } else { text.len() };
        for start in (0..=last_start).filter(|&start| text.is_char_boundary(start)) {
            farthest.start = start;
            let attempt = Attempt { steps: pattern.steps, entry: 0, text: text.as_bytes(), start };
            memo.attempt(attempt, &mut slots, &mut farthest);
            if memo.steps > steps_left || memo.has_overflowed {
                return (0, String::new());
            }
        }
        steps_left -= memo.steps;
    }
    // A run that takes nearly anything says less than what must come after it.
    let has_better = best.options.iter().any(|option| !matches!(option, Wanted::More(_)));
    let words = best.options.iter().filter_map(|option| match *option {
        Wanted::Character(character) => Some(describe_character(character)),
        Wanted::More(_) if has_better => None,
        Wanted::Class(name) | Wanted::More(name) => Some(name.to_string()),
        Wanted::Start => Some(alloc::format!("the start of the {whole}")),
        Wanted::End => Some(alloc::format!("the end of the {whole}")),
    });
    (best.at, either(words.collect()))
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
struct Stop<'t> {
    length: usize,
    at: usize,
    options: Vec<Wanted<'t>>,
}

struct Farthest<'a, 't> {
    steps: &'t [Step<'t>],
    text: &'a str,
    start: usize,
    best: &'a mut Stop<'t>,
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
                let is_bounded = most != crate::search::class::UNBOUNDED;
                let has_room = !is_bounded || exactly(class, text, at, most).is_none();
                at = if is_bounded { up_to(class, text, at, most) } else { at };
                (has_room && class.next(text, at).is_none()).then(|| more_of(class))
            }
            Step::Field(class, _) => class.next(text, at).is_none().then(|| more_of(class)),
            Step::Start if at > 0 => Some(Wanted::Start),
            Step::End if at < text.len() => Some(Wanted::End),
            _ => None,
        };
        let (best, length) = (&mut *self.best, at.saturating_sub(self.start));
        // If nothing at all has matched, the search has gone on to the end of the text.
        if length > best.length || (best.length == 0 && at > best.at) {
            *best = Stop { length, at, options: Vec::new() };
        }
        if let (Some(wanted), true) = (wanted, at == best.at && length == best.length) {
            if best.options.len() <= 2 * MOST_OPTIONS && !best.options.contains(&wanted) {
                best.options.push(wanted);
            }
        }
    }
}

fn more_of<'t>(class: &Class<'t>) -> Wanted<'t> {
    if class.is_broad() { Wanted::More(class.name) } else { Wanted::Class(class.name) }
}
