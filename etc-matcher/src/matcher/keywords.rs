//! Takes from each rule of a list the words of which every match holds one, so that most rules need not be tried.

use bumpalo::Bump;
use etc_runtime::v4::{Keywords, Scope};

use super::tree::{self, ClassId, Classes, Node};
use crate::support::sort;

/// The runtime hashes this many bytes of a word.
const SHORTEST: usize = 3;

/// A longer word than this is hardly any rarer.
const LONGEST: usize = 12;

pub struct KeywordTable<'t> {
    pub words: &'t [(&'t str, u32)],
    pub others: &'t [u32],
    pub table: &'t Keywords<'t>,
    /// For each rule, how many of its first nodes can read text before a keyword.
    pub lead_nodes: Vec<usize>,
}

/// Whether a keyword is better if little can come before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leads {
    Matter,
    DoNotMatter,
}

/// Words of which every way through some nodes reads one.
struct Choice {
    words: Vec<String>,
    lead_nodes: usize,
}

/// `None` if hardly any rule has keywords, or there are too many.
pub fn table<'t>(arena: &'t Bump, rules: &[Vec<Node>], classes: &Classes, leads: Leads) -> Option<KeywordTable<'t>> {
    let (mut words, mut others): (Vec<(&str, u32)>, Vec<u32>) = (Vec::new(), Vec::new());
    let mut lead_nodes = Vec::new();
    for (rule, nodes) in (0..).zip(rules) {
        let choice = best(nodes, classes, leads);
        lead_nodes.push(choice.as_ref().map_or(0, |choice| choice.lead_nodes));
        match choice {
            Some(choice) => words.extend(choice.words.iter().map(|word| (&*arena.alloc_str(word), rule))),
            None => others.push(rule),
        }
    }
    sort::by_key(&mut words, |word| (Keywords::hash(word.0.as_bytes()), *word));
    words.dedup();
    (2 * others.len() < rules.len() && words.len() <= usize::from(u16::MAX)).then(|| {
        let (words, others) = (&*arena.alloc_slice_copy(&words), &*arena.alloc_slice_copy(&others));
        KeywordTable { words, others, table: arena.alloc(Keywords::new(words, others, rules.len())), lead_nodes }
    })
}

/// Long words are best, and then few.
fn best(nodes: &[Node], classes: &Classes, leads: Leads) -> Option<Choice> {
    let (mut options, mut word, mut word_start) = (Vec::new(), String::new(), 0);
    let within = |nodes: &[Node]| best(nodes, classes, leads).map(|choice| choice.words);
    for (index, node) in nodes.iter().enumerate() {
        let next = match node {
            Node::Save(_) | Node::Look(..) => continue,
            Node::Read(class) => letter(*class, classes),
            _ => None,
        };
        match next {
            Some(letter) => word.push(letter),
            None => {
                options.push(Choice { words: vec![std::mem::take(&mut word)], lead_nodes: word_start });
                word_start = index + 1;
            }
        }
        let inner = match node {
            Node::Choice(branches) => {
                branches.iter().map(|branch| within(branch)).collect::<Option<Vec<_>>>().map(|all| all.concat())
            }
            Node::Repeat(body, count) if count.min > 0 => within(body),
            Node::Scope(Scope::Atomic, body) => within(body),
            _ => None,
        };
        options.extend(inner.map(|words| Choice { words, lead_nodes: index + 1 }));
    }
    options.push(Choice { words: vec![word], lead_nodes: word_start });
    options.iter_mut().flat_map(|choice| &mut choice.words).for_each(|word| word.truncate(2 * LONGEST));
    let shortest = |choice: &Choice| choice.words.iter().map(String::len).min().unwrap_or(0);
    let has_short_lead =
        |choice: &Choice| leads == Leads::Matter && tree::longest(&nodes[..choice.lead_nodes], &|_| 1, false).is_some();
    let usable = options.into_iter().filter(|choice| shortest(choice) >= SHORTEST);
    usable.max_by_key(|choice| {
        let is_good = shortest(choice) > SHORTEST && has_short_lead(choice);
        (is_good, shortest(choice).min(LONGEST), std::cmp::Reverse(choice.words.len()))
    })
}

/// The ASCII character, in lower case, that is all of a class in one case or another. The runtime knows of the two
/// other characters whose case folds to ASCII.
fn letter(class: ClassId, classes: &Classes) -> Option<char> {
    let members = classes.set(class).ranges().iter().flat_map(|&(low, high)| low..=high);
    let mut folded = members.map(|member| match member {
        '\u{17F}' => 's',
        '\u{212A}' => 'k',
        other => other.to_ascii_lowercase(),
    });
    folded.next().filter(|&first| first.is_ascii() && folded.all(|other| other == first))
}
