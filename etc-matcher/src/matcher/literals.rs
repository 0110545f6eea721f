//! Spells out the words of which every way through some nodes starts with one: for `v[12]\.\d+`, `v1.` and `v2.`.

use etc_runtime::v4::{Scope, Units, Words};

use super::tree::{ClassId, Classes, Count, Node};

/// Words that are too short to search for can be multiplied up to this many, as by a class of letters and digits.
const MOST_OF_NEED: usize = 40;

/// Longer ones are multiplied only up to this many, and from this length on not at all.
const MOST_OF_CHOICE: usize = 8;
const LONG_ENOUGH: usize = 6;

/// Words with ASCII in lower case.
pub struct Literals {
    /// Those that spell all that has been read on their way, and so can grow.
    open: Vec<String>,
    closed: Vec<String>,
    /// How many of the nodes they come from.
    pub nodes: usize,
}

impl Literals {
    pub fn of(nodes: &[Node], classes: &Classes) -> Literals {
        let mut literals = Literals { open: vec![String::new()], closed: Vec::new(), nodes: 0 };
        for node in nodes {
            if literals.open.is_empty() {
                break;
            }
            literals.read(node, classes);
            literals.nodes += 1;
        }
        literals
    }

    /// The words, if each is long enough to search for.
    pub fn words(self) -> Option<Vec<String>> {
        Some([self.open, self.closed].concat()).filter(|all| all.iter().all(|word| word.len() >= Words::SHORTEST))
    }

    fn read(&mut self, node: &Node, classes: &Classes) {
        let of = |nodes: &[Node]| Literals::of(nodes, classes);
        match node {
            Node::Save(_) | Node::Look(..) | Node::Start => {}
            Node::Read(class) => match letters(*class, classes) {
                Some(open) => self.append(&[Literals { open, closed: Vec::new(), nodes: 1 }], MOST_OF_NEED),
                None => self.close(0),
            },
            Node::Choice(branches) => {
                self.append(&Vec::from_iter(branches.iter().map(|branch| of(branch))), usize::MAX)
            }
            Node::Scope(Scope::Atomic, body) => self.append(&[of(body)], usize::MAX),
            Node::Repeat(body, Count { min: 0, max: Some(1), .. }) => self.append(&[of(body), of(&[])], usize::MAX),
            Node::Repeat(body, Count { min: 1.., .. }) => {
                self.append(&[of(body)], usize::MAX);
                self.close(0);
            }
            _ => self.close(0),
        }
    }

    /// Goes on with any one of `next`, or stops if that gives too many words. A single short word can become `most_of_one`.
    fn append(&mut self, next: &[Literals], most_of_one: usize) {
        let factor: usize = next.iter().map(|one| one.open.len() + one.closed.len()).sum();
        self.close(if factor > 1 { LONG_ENOUGH } else { Words::LONGEST });
        let is_needed = self.open.iter().any(|word| word.len() < Words::SHORTEST);
        let most = match self.open.len() {
            1 if is_needed => most_of_one,
            count => count.max(if is_needed { MOST_OF_NEED } else { MOST_OF_CHOICE }),
        };
        if self.open.len() * factor > most {
            return self.close(0);
        }
        for start in std::mem::take(&mut self.open) {
            for one in next {
                self.open.extend(one.open.iter().map(|end| start.clone() + end));
                self.closed.extend(one.closed.iter().map(|end| start.clone() + end));
            }
        }
    }

    /// Lets no word of at least this length grow any more.
    fn close(&mut self, length: usize) {
        self.closed.extend(self.open.extract_if(.., |word| word.len() >= length));
    }
}

/// The members of a small class, with one for both cases of an ASCII letter.
pub fn letters(class: ClassId, classes: &Classes) -> Option<Vec<String>> {
    let members = classes.set(class).ranges().iter().flat_map(|&(low, high)| low..=high);
    let mut letters = Vec::new();
    for member in members.map(|member| member.to_ascii_lowercase()) {
        // Among bytes, the other characters only stand for bytes.
        (letters.len() <= MOST_OF_NEED && (member.is_ascii() || classes.units != Units::Bytes)).then_some(())?;
        if !letters.contains(&member) {
            letters.push(member);
        }
    }
    Some(letters.iter().map(char::to_string).collect())
}
