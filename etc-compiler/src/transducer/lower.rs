//! A template of linear growth as a deterministic transducer over a document with the markers of one tuple, which
//! the paper calls `enc`.
//!
//! Each bare variable gets a register that takes its text. Each loop gets one that collects its rounds:
//! when a span of its variable closes, the registers of its body are emptied into it. A state knows
//! which variables are open, and which of those that are tested or joined have had a span.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::assignment::{Assignment, Register, Word};
use super::growth::Scope;
use super::product::Reader;
use crate::automata::markers::{MarkerSet, Marks, Slot};
use crate::front::model::{Function, Item, Symbol, Variable};
use crate::support::options::{Limit, Limits};

type Flag = usize;

#[derive(Clone)]
enum Node {
    Text(Arc<str>),
    /// Takes the text of a variable, or of the whole document.
    Copy(Option<Slot>, Register),
    Loop {
        slot: Slot,
        join: Arc<str>,
        body: Vec<Node>,
        register: Register,
        has_run: Flag,
    },
    If {
        slot: Slot,
        then: Vec<Node>,
        otherwise: Vec<Node>,
        has_span: Flag,
    },
    Function(Function, Vec<Node>),
}

pub struct Lowered {
    nodes: Vec<Node>,
    registers: Vec<String>,
}

/// Takes a template that `check_lowering` in `plan/linear.rs` has passed.
pub fn lower(items: &[Item], variables: &[Variable], slots: &[Slot], limits: &Limits) -> Result<Lowered, Limit> {
    let mut builder = Builder { variables, slots, limits, registers: Vec::new(), flags: 0, work: 0 };
    let nodes = builder.nodes(items, &Scope::new(variables), &[])?;
    Ok(Lowered { nodes, registers: builder.registers })
}

struct Builder<'a> {
    variables: &'a [Variable],
    slots: &'a [Slot],
    limits: &'a Limits,
    registers: Vec<String>,
    flags: usize,
    work: usize,
}

impl Builder<'_> {
    /// `decided` says for some variables whether they have a span here.
    fn nodes(&mut self, items: &[Item], scope: &Scope<'_>, decided: &[(usize, bool)]) -> Result<Vec<Node>, Limit> {
        let mut nodes = Vec::new();
        for item in items {
            self.work += 1;
            self.limits.check(Limit::States, self.work)?;
            match item {
                Item::Text(text) => nodes.extend((!text.is_empty()).then(|| Node::Text(text.as_str().into()))),
                Item::Whole => nodes.push(Node::Copy(None, self.register("text")?)),
                Item::Spans(variable, _) => {
                    nodes
                        .push(Node::Copy(Some(self.slots[*variable]), self.register(&self.variables[*variable].name)?));
                }
                Item::If { variable, then, otherwise } => {
                    nodes.extend(self.branch(*variable, decided, |builder, decided, has_span| {
                        builder.nodes(if has_span { then } else { otherwise }, scope, decided)
                    })?);
                }
                Item::For { variable, body, .. } if !scope.has_several(*variable) => {
                    nodes.extend(self.branch(*variable, decided, |builder, decided, has_span| {
                        builder.nodes(if has_span { body } else { &[] }, &scope.inside(*variable), decided)
                    })?);
                }
                Item::For { variable, join, body, .. } => {
                    nodes.extend(self.repeat(*variable, join, body, scope, decided)?)
                }
                Item::Function(function, _, argument) => {
                    nodes.push(Node::Function(*function, self.nodes(argument, scope, decided)?))
                }
                Item::Call(..)
                | Item::Convert(..)
                | Item::Line(_)
                | Item::File(_)
                | Item::Newline(_)
                | Item::EndRow(_) => {
                    unreachable!("a transducer can stand for the template")
                }
            }
        }
        Ok(nodes)
    }

    /// What `build` gives if the variable has a span, and if it has none.
    fn branch(
        &mut self,
        variable: usize,
        decided: &[(usize, bool)],
        mut build: impl FnMut(&mut Self, &[(usize, bool)], bool) -> Result<Vec<Node>, Limit>,
    ) -> Result<Vec<Node>, Limit> {
        if let Some(&(_, has_span)) = decided.iter().find(|known| known.0 == variable) {
            return build(self, decided, has_span);
        }
        let mut side = |has_span: bool| build(self, &[decided, &[(variable, has_span)]].concat(), has_span);
        let (then, otherwise) = (side(true)?, side(false)?);
        Ok(vec![Node::If { slot: self.slots[variable], then, otherwise, has_span: self.flag() }])
    }

    fn repeat(
        &mut self,
        variable: usize,
        join: &str,
        body: &[Item],
        scope: &Scope<'_>,
        decided: &[(usize, bool)],
    ) -> Result<Vec<Node>, Limit> {
        let is_narrowed = |other: usize| other == variable || self.variables[other].inside.contains_key(&variable);
        // A test of a variable from outside may depend on text after the round, so it goes around the loop.
        let is_open_question = |other: &usize| !is_narrowed(*other) && decided.iter().all(|known| known.0 != *other);
        if let Some(outer) = Item::variables(body).into_iter().find(is_open_question) {
            return self
                .branch(outer, decided, |builder, decided, _| builder.repeat(variable, join, body, scope, decided));
        }
        let decided: Vec<_> =
            decided.iter().copied().filter(|known| !is_narrowed(known.0)).chain([(variable, true)]).collect();
        let body = self.nodes(body, &scope.inside(variable), &decided)?;
        let register = self.register(&format!("each_{}", self.variables[variable].name))?;
        Ok(vec![Node::Loop { slot: self.slots[variable], join: join.into(), body, register, has_run: self.flag() }])
    }

    fn register(&mut self, name: &str) -> Result<Register, Limit> {
        self.registers.push(name.to_string());
        self.limits.check(Limit::Registers, self.registers.len()).map(|()| self.registers.len() as Register - 1)
    }

    fn flag(&mut self) -> Flag {
        self.flags += 1;
        self.flags
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct State {
    open: BTreeSet<Slot>,
    flags: BTreeSet<Flag>,
}

/// The step over the markers of one position.
struct Step<'a> {
    markers: &'a MarkerSet,
    state: State,
    action: Assignment,
}

impl Step<'_> {
    /// Shows the nodes of one round those kinds of marks that belong to the round.
    fn pass(&mut self, nodes: &[Node], kinds: Marks) {
        let markers = self.markers;
        let marks_of = |slot: Slot| {
            let Marks { closes, has_empty_span, opens } = markers.of(slot);
            Marks {
                closes: closes && kinds.closes,
                has_empty_span: has_empty_span && kinds.has_empty_span,
                opens: opens && kinds.opens,
            }
        };
        for node in nodes {
            match node {
                Node::Text(_) | Node::Copy(..) => {}
                Node::Function(_, argument) => self.pass(argument, kinds),
                Node::If { slot, then, otherwise, has_span } => {
                    self.state.flags.extend((marks_of(*slot).spans() > 0).then_some(*has_span));
                    self.pass(then, kinds);
                    self.pass(otherwise, kinds);
                }
                Node::Loop { slot, join, body, register, has_run } => {
                    let (marks, empty) = (marks_of(*slot), Marks { has_empty_span: true, ..Marks::default() });
                    for (is_there, kinds) in
                        [(marks.closes, Marks { closes: true, ..empty }), (marks.has_empty_span, empty)]
                    {
                        if is_there {
                            self.pass(body, kinds);
                            self.end_round(join, body, *register, *has_run);
                        }
                    }
                    if marks.opens {
                        self.pass(body, Marks { opens: true, ..empty });
                    } else if self.state.open.contains(slot) && markers.of(*slot).spans() == 0 {
                        self.pass(body, kinds);
                    }
                }
            }
        }
    }

    fn end_round(&mut self, join: &Arc<str>, body: &[Node], register: Register, has_run: Flag) {
        let mut word = vec![Symbol::Register(register)];
        if !join.is_empty() && !self.state.flags.insert(has_run) {
            word.push(Symbol::Text(join.clone()));
        }
        value(body, &self.state.flags, &mut word);
        let mut words = vec![(register, word)];
        walk(body, &mut |node| {
            if let Node::Copy(_, register) | Node::Loop { register, .. } = node {
                words.push((*register, Word::new()));
            }
            if let Node::Loop { has_run: flag, .. } | Node::If { has_span: flag, .. } = node {
                self.state.flags.remove(flag);
            }
        });
        self.action = self.action.then(&Assignment::new(words));
    }
}

impl Reader for Lowered {
    type State = State;

    fn registers(&self) -> Vec<String> {
        self.registers.clone()
    }

    fn start(&self) -> (State, Assignment) {
        (State::default(), Assignment::default())
    }

    fn markers(&self, state: &State, markers: &MarkerSet) -> Option<(State, Assignment)> {
        let mut step = Step { markers, state: state.clone(), action: Assignment::default() };
        step.pass(&self.nodes, Marks { closes: true, has_empty_span: true, opens: true });
        for &(slot, marks) in &markers.marks {
            if marks.opens {
                step.state.open.insert(slot);
            } else if marks.closes {
                step.state.open.remove(&slot);
            }
        }
        Some((step.state, step.action))
    }

    fn character(&self, state: &State, _member: char) -> Option<(State, Assignment)> {
        let mut words = Vec::new();
        walk(&self.nodes, &mut |node| {
            if let Node::Copy(slot, register) = node
                && slot.is_none_or(|slot| state.open.contains(&slot))
            {
                words.push((*register, vec![Symbol::Register(*register), Symbol::Char]));
            }
        });
        Some((state.clone(), Assignment::new(words)))
    }

    fn accept(&self, state: &State) -> Option<Word> {
        let mut word = Word::new();
        value(&self.nodes, &state.flags, &mut word);
        Some(word)
    }

    fn name(&self, _state: &State) -> Option<Arc<str>> {
        None
    }
}

/// Appends what the nodes write, in terms of their registers.
fn value(nodes: &[Node], flags: &BTreeSet<Flag>, word: &mut Word) {
    for node in nodes {
        match node {
            Node::Text(text) => word.push(Symbol::Text(text.clone())),
            Node::Copy(_, register) | Node::Loop { register, .. } => word.push(Symbol::Register(*register)),
            Node::If { then, otherwise, has_span, .. } => {
                value(if flags.contains(has_span) { then } else { otherwise }, flags, word)
            }
            Node::Function(function, argument) => {
                word.push(Symbol::Enter);
                value(argument, flags, word);
                word.push(Symbol::Leave(*function));
            }
        }
    }
}

fn walk(nodes: &[Node], visit: &mut impl FnMut(&Node)) {
    for node in nodes {
        visit(node);
        match node {
            Node::Loop { body, .. } | Node::Function(_, body) => walk(body, visit),
            Node::If { then, otherwise, .. } => {
                walk(then, visit);
                walk(otherwise, visit);
            }
            Node::Text(_) | Node::Copy(..) => {}
        }
    }
}
