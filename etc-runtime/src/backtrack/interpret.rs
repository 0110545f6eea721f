//! Runs steps from their table: what generated code does, for `etc run` and for patterns that are too large for code.

use super::fuel::Fuel;
use super::matcher::{Failure, Match, Meter, Slots};
use super::stack::{Stack, lazy_bound};
use super::steps::{Pattern, Scope, Step, look, switch};
use crate::raw::stack::Room;
use crate::search::bytes::peek;

impl Pattern<'_> {
    /// The first match that starts at `from` or later.
    pub fn find(&self, text: &[u8], from: usize, fuel: &mut Fuel, slots: &mut Slots<'_>) -> Option<Match> {
        self.starts.search(text, from, |start| {
            fuel.attempt(self, text, start, slots, |fuel, slots| attempt(self.steps, text, start, fuel, slots))
        })
    }
}

#[inline(never)]
fn attempt(
    steps: &[Step<'_>],
    text: &[u8],
    start: usize,
    fuel: &mut Fuel,
    slots: &mut Slots<'_>,
) -> Result<Match, Failure> {
    let mut room = Room::EMPTY;
    let (mut stack, mut at, mut next) = (Stack::new(&mut room), start, 0);
    slots.clear();
    loop {
        let here = next as u32;
        next += 1;
        let mut goes_on = match steps[here as usize] {
            Step::Text(literal) => {
                // Most literals are a byte or two, which a call of `memcmp` would take longer over.
                let end = at + literal.len();
                let found = text.get(at..end).filter(|found| found.iter().zip(literal.bytes()).all(|(&a, b)| a == b));
                found.map(|_| at = end).is_some()
            }
            Step::Take(class, 1) => class.next(text, at).map(|end| at = end).is_some(),
            Step::Take(class, count) => class.take(text, at, count).map(|end| at = end).is_some(),
            Step::Back(class) => class.previous(text, at).map(|end| at = end).is_some(),
            Step::Run(class, most) => {
                at = class.run(text, at, most);
                continue;
            }
            Step::Greedy(class, most, sequel) => {
                let bound = at;
                at = class.run(text, at, most);
                stack.give_back(here, sequel, text, &mut at, bound, fuel)
            }
            Step::Lazy(class, most, sequel) => {
                let bound = lazy_bound(class, text, at, most);
                stack.take_more(here, class, sequel, text, &mut at, bound)
            }
            Step::Start => at == 0,
            Step::End => at == text.len(),
            Step::Look(class, allowed) => look(text, at, class, allowed),
            Step::Save(save) => {
                stack.save(save, slots, at);
                continue;
            }
            Step::Fork(first, second, other) => {
                let byte = peek(text, at);
                if !first.contains(byte) {
                    next = other as usize;
                } else if second.contains(byte) {
                    stack.push(here, at);
                }
                continue;
            }
            Step::Switch(first, targets) => switch(first, targets, peek(text, at)).map(|to| next = to).is_some(),
            Step::Jump(target) => {
                next = target as usize;
                continue;
            }
            Step::Enter(scope, _) => {
                stack.enter(here, scope, at);
                continue;
            }
            Step::Leave(scope) => {
                let entered = stack.leave();
                if scope != Scope::Atomic && !fuel.spend(core::mem::replace(&mut at, entered), entered) {
                    return Err(Failure::OutOfFuel);
                }
                scope != Scope::NotAround
            }
            Step::Match(rule) => return Ok(Match { start, end: at, rule }),
        };
        while !goes_on {
            let choice = stack.pop(slots).ok_or(Failure::At(at))?;
            if !fuel.spend(at, choice.at) {
                return Err(Failure::OutOfFuel);
            }
            (at, next) = (choice.at, choice.step as usize + 1);
            goes_on = match steps[choice.step as usize] {
                Step::Greedy(_, _, sequel) => stack.give_back(choice.step, sequel, text, &mut at, choice.bound, fuel),
                Step::Lazy(class, _, sequel) => {
                    stack.take_more(choice.step, class, sequel, text, &mut at, choice.bound)
                }
                Step::Fork(_, _, other) | Step::Enter(_, other) => {
                    next = other as usize;
                    true
                }
                _ => unreachable!("no other step has a second way"),
            };
        }
    }
}
