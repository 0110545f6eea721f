//! Takes from each rule of a list the words of which every match holds one, so that most rules need not be tried.

use bumpalo::Bump;
use etc_runtime::v3::{Keywords, Scope};

use super::tree::{ClassId, Classes, Node};
use crate::sort;

/// The runtime hashes this many bytes of a word, and more than the second count would add little.
const SHORTEST: usize = 3;
const LONGEST: usize = 12;

pub struct KeywordTable<'t> {
    pub words: &'t [(&'t str, u32)],
    pub others: &'t [u32],
    pub table: &'t Keywords<'t>,
}

/// `None` if hardly any rule has keywords, or there are too many.
pub fn table<'t>(arena: &'t Bump, rules: &[Vec<Node>], classes: &Classes) -> Option<KeywordTable<'t>> {
    let (mut words, mut others): (Vec<(&str, u32)>, Vec<u32>) = (Vec::new(), Vec::new());
    for (rule, nodes) in (0..).zip(rules) {
        match best(nodes, classes) {
            Some(own) => words.extend(own.iter().map(|word| (&*arena.alloc_str(word), rule))),
            None => others.push(rule),
        }
    }
    sort::by_key(&mut words, |word| (Keywords::hash(word.0.as_bytes()), *word));
    words.dedup();
    (2 * others.len() < rules.len() && words.len() <= usize::from(u16::MAX)).then(|| {
        let (words, others) = (&*arena.alloc_slice_copy(&words), &*arena.alloc_slice_copy(&others));
        KeywordTable { words, others, table: arena.alloc(Keywords::new(words, others, rules.len())) }
    })
}

/// Words of which every way through the nodes reads one. Long words are best, and then few.
fn best(nodes: &[Node], classes: &Classes) -> Option<Vec<String>> {
    let (mut options, mut word): (Vec<Vec<String>>, String) = (Vec::new(), String::new());
    for node in nodes {
        let next = match node {
            Node::Save(_) | Node::Look(..) => continue,
            Node::Read(class) => letter(*class, classes),
            _ => None,
        };
        match next {
            Some(letter) => word.push(letter),
            None => options.push(vec![std::mem::take(&mut word)]),
        }
        options.extend(match node {
            Node::Choice(branches) => {
                branches.iter().map(|branch| best(branch, classes)).collect::<Option<Vec<_>>>().map(|all| all.concat())
            }
            Node::Repeat(body, count) if count.min > 0 => best(body, classes),
            Node::Scope(Scope::Atomic, body) => best(body, classes),
            _ => None,
        });
    }
    options.push(vec![word]);
    options.iter_mut().flatten().for_each(|word| word.truncate(2 * LONGEST));
    let shortest = |words: &Vec<String>| words.iter().map(String::len).min().unwrap_or(0);
    let usable = options.into_iter().filter(|words| shortest(words) >= SHORTEST);
    usable.max_by_key(|words| (shortest(words).min(LONGEST), std::cmp::Reverse(words.len())))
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
