//! The graph of a matcher's steps.

use etc_runtime::v4::{Class, Save, Scope, Step, UNBOUNDED};

use super::graph::{Graph, Link};
use crate::matcher::Matcher;
use crate::support::byteset::ByteSet;
use crate::support::charset::CharSet;

pub fn graph(name: &str, matcher: &Matcher<'_>) -> Graph {
    let mut states = Vec::new();
    for (rule, compiled) in matcher.patterns.iter().enumerate() {
        let first = states.len();
        for (index, &step) in compiled.pattern.steps.iter().enumerate() {
            let name = if index == 0 && matcher.patterns.len() > 1 {
                format!("rule {}", rule + 1)
            } else {
                format!("step {}", first + index)
            };
            let link = |(input, target): (String, Option<u32>)| Link {
                input,
                effect: String::new(),
                target: target.map(|target| first + target as usize),
            };
            states.push((name, ways(step, index as u32 + 1, matcher).into_iter().map(link).collect()));
        }
    }
    Graph { title: format!("{name}: matcher"), states }
}

/// What each way from a step asks, and the step that it leads to.
fn ways(step: Step<'_>, next: u32, matcher: &Matcher<'_>) -> Vec<(String, Option<u32>)> {
    let class = |class: &Class<'_>| {
        let ranges = matcher.sources.of_class(class).1.iter();
        CharSet::new(ranges.filter_map(|&[low, high]| char::from_u32(low).zip(char::from_u32(high)))).to_string()
    };
    let up_to = |most: u32| if most == UNBOUNDED { "*".to_string() } else { format!("{{0,{most}}}") };
    let input = match step {
        Step::Text(text) => format!("{text:?}"),
        Step::Take(set, count) => format!("{}{{{count}}}", class(set)),
        Step::Back(set) => format!("{} backwards", class(set)),
        Step::Run(set, most) => format!("{}{}, never given back", class(set), up_to(most)),
        Step::Field(set, _) => format!("{}*, never given back, as a field", class(set)),
        Step::Greedy(set, most, _) => format!("{}{}", class(set), up_to(most)),
        Step::Lazy(set, most, _) => format!("{}{}?", class(set), up_to(most)),
        Step::Start => "start".to_string(),
        Step::End => "end".to_string(),
        Step::Look(set, _) => format!("look for {}", class(set)),
        Step::Save(Save::Open(slot) | Save::OpenOptional(slot) | Save::Reopen(slot)) => {
            format!("open({})", matcher.names[usize::from(slot)])
        }
        Step::Save(Save::Close(slot) | Save::Reclose(slot)) => format!("close({})", matcher.names[usize::from(slot)]),
        Step::Save(Save::Append(list)) => format!("mark({})", matcher.names[matcher.singles + usize::from(list)]),
        Step::Fork(first, second, other) => {
            let [first, second] = [first, second].map(|bytes| describe(matcher.sources.of_bytes(bytes)));
            return vec![(format!("before {first}"), Some(next)), (format!("else before {second}"), Some(other))];
        }
        Step::Switch(first, targets) => {
            let mut groups: indexmap::IndexMap<u32, ByteSet> = indexmap::IndexMap::new();
            for (byte, &target) in (first..=u8::MAX).zip(targets).filter(|pair| *pair.1 != 0) {
                groups.entry(target).or_default().insert(byte, byte);
            }
            return groups
                .into_iter()
                .map(|(target, bytes)| (format!("before {}", describe(bytes)), Some(target)))
                .collect();
        }
        Step::Jump(target) => return vec![("ε".to_string(), Some(target))],
        Step::Enter(Scope::NotAround, after) => {
            return vec![("(?!".to_string(), Some(next)), ("else".to_string(), Some(after))];
        }
        Step::Enter(scope, _) => if scope == Scope::Atomic { "(?>" } else { "(?=" }.to_string(),
        Step::Leave(Scope::NotAround) => return Vec::new(),
        Step::Leave(_) => ")".to_string(),
        Step::Match(_) => return vec![("ε".to_string(), None)],
    };
    vec![(input, Some(next))]
}

/// The characters that can start with some bytes, roughly, and the end of the text.
fn describe(bytes: ByteSet) -> String {
    let ascii = bytes.and(ByteSet::ASCII).ranges().into_iter().map(|[low, high]| (char::from(low), char::from(high)));
    let has_others = bytes.without(ByteSet::ASCII).bytes().any(|byte| byte != etc_runtime::internal::END);
    let set = CharSet::new(ascii.chain(has_others.then_some(('\u{80}', char::MAX))));
    if bytes.contains(etc_runtime::internal::END) { format!("{set} | end") } else { set.to_string() }
}
