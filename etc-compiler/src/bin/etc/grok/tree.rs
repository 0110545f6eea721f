//! A grok regex as a tree, and what it says about its fields.

use std::rc::Rc;

use indexmap::IndexMap;

#[derive(PartialEq)]
pub enum Node {
    Leaf(Leaf),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat(Box<Node>, Repetition),
    Group(Group, Box<Node>),
    Capture {
        field: Field,
        kind: Type,
        inner: Box<Node>,
    },
    /// `(?=(?<field>.*))`, the one capture in a look-around that ET can express.
    RestOfLine(Field),
    /// The index of a definition.
    Reference(usize),
}

/// What a capture makes of its text. Where one field has several types of number, the last of these counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Type {
    #[default]
    Text,
    /// A number whose text can only be an integer.
    Digits,
    Int,
    Float,
}

/// One character, a class or an assertion.
#[derive(PartialEq)]
pub struct Leaf {
    /// In the syntax of the `regex` crate. A repetition can follow it.
    pub regex: String,
    /// The character, if it matches that and no other.
    pub literal: Option<char>,
    /// `None` where case makes no difference.
    pub ignores_case: Option<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Repetition {
    pub min: usize,
    pub max: Option<usize>,
    pub is_lazy: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Atomic,
    Ahead,
    NotAhead,
    Behind,
    NotBehind,
}

impl Group {
    pub const ALL: [Group; 5] = [Group::Atomic, Group::Ahead, Group::NotAhead, Group::Behind, Group::NotBehind];

    /// What follows its `(`, in Onigmo and in ET alike.
    pub fn opener(self) -> &'static str {
        match self {
            Group::Atomic => "?>",
            Group::Ahead => "?=",
            Group::NotAhead => "?!",
            Group::Behind => "?<=",
            Group::NotBehind => "?<!",
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Field {
    /// Its keys, from the outermost.
    pub path: Rc<[String]>,
    /// How many captures of the same path nest inside this one. ET needs a variable for each level.
    pub level: usize,
}

/// A grok pattern under the flags that were in force where it was named.
pub struct Definition {
    pub name: String,
    pub node: Node,
    pub summary: Summary,
}

/// A grok expression.
pub struct Rule<'a> {
    pub text: &'a str,
    pub node: Node,
    pub summary: Summary,
}

/// What holds for a node with its references written out.
#[derive(Clone, Default)]
pub struct Summary {
    /// In the order of their first captures.
    pub fields: IndexMap<Field, Usage>,
    pub size: usize,
    pub depth: usize,
}

/// How a field is captured.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The fewest and the most of its groups that take part in a match, where 2 stands for more too.
    pub fewest: usize,
    pub most: usize,
    /// Whether a repetition can give one of those groups several spans.
    pub is_repeated: bool,
    /// The widest of its types.
    pub kind: Type,
    pub as_text: bool,
    /// Whether one of its captures must be cut to an integer, whatever the others are.
    pub as_int: bool,
    pub as_rest_of_line: bool,
}

impl Usage {
    pub fn as_int_and_float(self) -> bool {
        self.as_int && self.kind == Type::Float
    }

    pub fn as_number(self) -> bool {
        self.kind != Type::Text
    }
}

impl Node {
    pub fn parts(&self) -> &[Node] {
        match self {
            Node::Sequence(parts) | Node::Choice(parts) => parts,
            Node::Repeat(inner, _) | Node::Group(_, inner) | Node::Capture { inner, .. } => std::slice::from_ref(inner),
            Node::Leaf(_) | Node::RestOfLine(_) | Node::Reference(_) => &[],
        }
    }

    /// How deep it nests, without the patterns that it names.
    pub fn height(&self) -> usize {
        1 + self.parts().iter().map(Node::height).max().unwrap_or(0)
    }

    pub fn summary(&self, definitions: &[Definition]) -> Summary {
        let once = Usage { fewest: 1, most: 1, ..Usage::default() };
        let mut summary = Summary { fields: IndexMap::new(), size: 1, depth: 0 };
        match self {
            Node::Reference(index) => return definitions[*index].summary.clone(),
            Node::RestOfLine(field) => {
                _ = summary.fields.insert(field.clone(), Usage { as_rest_of_line: true, ..once })
            }
            Node::Capture { field, kind, .. } => {
                summary.fields.insert(
                    field.clone(),
                    Usage { kind: *kind, as_text: *kind == Type::Text, as_int: *kind == Type::Int, ..once },
                );
            }
            _ => {}
        }
        for (index, part) in self.parts().iter().enumerate() {
            summary.add(part.summary(definitions), index > 0 && matches!(self, Node::Choice(_)));
        }
        if let Node::Repeat(_, Repetition { min, max, .. }) = *self {
            for usage in summary.fields.values_mut() {
                usage.fewest *= min.min(1);
                usage.is_repeated |= max.is_none_or(|max| max > 1);
            }
        }
        summary
    }
}

impl Summary {
    /// Adds a part that follows the earlier ones, or that `is_instead` of them.
    fn add(&mut self, part: Summary, is_instead: bool) {
        self.size = self.size.saturating_add(part.size);
        self.depth = self.depth.max(part.depth + 1);
        if is_instead {
            let missing = self.fields.iter_mut().filter(|(field, _)| !part.fields.contains_key(*field));
            missing.for_each(|(_, usage)| usage.fewest = 0);
        }
        for (field, new) in part.fields {
            let usage = self.fields.entry(field).or_default();
            (usage.fewest, usage.most) = if is_instead {
                (usage.fewest.min(new.fewest), usage.most.max(new.most))
            } else {
                (2.min(usage.fewest + new.fewest), 2.min(usage.most + new.most))
            };
            usage.is_repeated |= new.is_repeated;
            usage.kind = usage.kind.max(new.kind);
            usage.as_text |= new.as_text;
            usage.as_int |= new.as_int;
            usage.as_rest_of_line |= new.as_rest_of_line;
        }
    }
}
