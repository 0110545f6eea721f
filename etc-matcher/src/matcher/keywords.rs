//! Takes from each rule of a list the words of which every match holds one, so that most rules need not be tried.

use std::ops::Range;

use bumpalo::Bump;
use etc_runtime::v4::{Keywords, Scope, Words};
use rustc_hash::FxHashMap;

use super::literals::{Literals, letters};
use super::tree::{self, Classes, Node};
use crate::support::sort;

/// A rule gets a second set of keywords only if that is no larger than this.
const MOST_SECOND_WORDS: usize = 8;

/// A word that more rules name, such as `Mozilla` in a list of browsers, is likely to be in most texts. It then rules little
/// out, and each place where it stands takes a step for each of those rules.
const MOST_USES: u32 = 8;

/// By how much each further byte is taken to make a word rarer.
const RARITY_OF_BYTE: f64 = 6.0;

/// Words with their labels, in the runtime's order.
pub type WordList<'t> = &'t [(&'t str, u32)];

/// The runtime's table, and what it has been made from.
pub struct KeywordTable<'t> {
    pub words: WordList<'t>,
    pub others: &'t [u32],
    pub rules: usize,
    pub table: &'t Keywords<'t>,
}

/// Words of which every way through a pattern reads one.
pub struct Required {
    pub words: Vec<String>,
    /// The nodes that they come from. Only those before `lead_end` can read text before a word.
    nodes: Range<usize>,
    pub lead_end: usize,
}

impl Required {
    /// A guess at how often the words come.
    fn frequency(&self) -> f64 {
        self.words.iter().map(|word| RARITY_OF_BYTE.powi(-(word.len().min(Words::LONGEST) as i32))).sum()
    }
}

/// `None` if there are too many for the runtime.
pub fn word_list<'t, 'w>(arena: &'t Bump, words: impl Iterator<Item = (&'w String, u32)>) -> Option<WordList<'t>> {
    let mut words = Vec::from_iter(words.map(|(word, label)| (&*arena.alloc_str(word), label)));
    sort::by_key(&mut words, |word| (Words::hash(word.0.as_bytes()), *word));
    words.dedup();
    (words.len() <= usize::from(u16::MAX)).then(|| &*arena.alloc_slice_copy(&words))
}

/// The keywords that tell which rules to try on a text. `None` if hardly any rule has some, or there are too many.
pub fn table<'t>(arena: &'t Bump, rules: &[Vec<Node>], classes: &Classes) -> Option<KeywordTable<'t>> {
    let (mut sets, mut others) = (Vec::new(), Vec::new());
    let (options, mut uses) =
        (Vec::from_iter(rules.iter().map(|nodes| rarest_first(nodes, classes))), FxHashMap::default());
    for word in options.iter().flatten().flat_map(|option| &option.words) {
        *uses.entry(word.clone()).or_insert(0) += 1;
    }
    let most_uses = |option: &Required| option.words.iter().map(|word| uses[word]).max().unwrap_or(1);
    for (rule, mut options) in (0..).zip(options) {
        let cost = |option: &Required| option.frequency() * f64::from(most_uses(option));
        sort::by(&mut options, |one, other| cost(one).total_cmp(&cost(other)));
        let mut options = options.into_iter();
        let Some(first) = options.next() else {
            others.push(rule);
            continue;
        };
        let is_apart = |other: &Required| other.nodes.end <= first.nodes.start || first.nodes.end <= other.nodes.start;
        let is_cheap = |other: &Required| other.words.len() <= MOST_SECOND_WORDS && most_uses(other) <= MOST_USES;
        match options.find(|other| is_apart(other) && is_cheap(other)) {
            Some(second) => sets.extend([(first.words, 4 * rule + 1), (second.words, 4 * rule + 2)]),
            None => sets.push((first.words, 4 * rule + 3)),
        }
    }
    (2 * others.len() < rules.len()).then_some(())?;
    let words = word_list(arena, sets.iter().flat_map(|(words, label)| words.iter().map(|word| (word, *label))))?;
    let (others, rules) = (&*arena.alloc_slice_copy(&others), rules.len());
    Some(KeywordTable { words, others, rules, table: arena.alloc(Keywords::new(words, others, rules)) })
}

/// The words that tell best where a match starts: rare ones, and if possible with a bound on what comes before them.
pub fn near_start(nodes: &[Node], classes: &Classes) -> Option<Required> {
    let mut options = rarest_first(nodes, classes);
    let is_good = |option: &Required| {
        option.words.iter().all(|word| word.len() > Words::SHORTEST)
            && tree::longest(&nodes[..option.lead_end], &|_| 1, false).is_some()
    };
    let best = options.iter().position(is_good).unwrap_or(0);
    (!options.is_empty()).then(|| options.swap_remove(best))
}

fn rarest_first(nodes: &[Node], classes: &Classes) -> Vec<Required> {
    let within = |nodes: &[Node]| rarest_first(nodes, classes).into_iter().next().map(|best| best.words);
    let (mut options, mut is_in_word) = (Vec::new(), false);
    for (index, node) in nodes.iter().enumerate().filter(|(_, node)| !matches!(node, Node::Save(_) | Node::Look(..))) {
        if !is_in_word {
            let literals = Literals::of(&nodes[index..], classes);
            // The last node that has been looked at is the one that has ended the words, unless it is the only one.
            let own = index..index + literals.nodes.saturating_sub(1).max(1);
            options.extend(literals.words().map(|words| Required { words, nodes: own, lead_end: index }));
        }
        // Where case is ignored, `s` and `k` each have a second letter.
        is_in_word = matches!(node, Node::Read(class) if letters(*class, classes).is_some_and(|all| all.len() <= 2));
        let inner = match node {
            Node::Choice(branches) => {
                branches.iter().map(|branch| within(branch)).collect::<Option<Vec<_>>>().map(|all| all.concat())
            }
            Node::Repeat(body, count) if count.min > 0 => within(body),
            Node::Scope(Scope::Atomic, body) => within(body),
            _ => None,
        };
        options.extend(inner.map(|words| Required { words, nodes: index..index + 1, lead_end: index + 1 }));
    }
    sort::by(&mut options, |one, other| one.frequency().total_cmp(&other.frequency()));
    options
}
