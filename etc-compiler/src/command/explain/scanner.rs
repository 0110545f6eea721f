//! The graph of what runs: a scanner with its operations and searches, or the automaton that is simulated.

use etc_runtime::v4::{Op, Operand, Scanner, Skip, Transitions};
use indexmap::IndexMap;

use super::automata::markers;
use super::graph::{Graph, Link, letters};
use super::transducers::effect;
use crate::automata::alphabet::{Alphabet, Class};
use crate::plan::stage::Planned;
use crate::tables::{DEAD, Machine, Notes};
use crate::transducer::copies::{Flow, Step};

pub fn graph(planned: &Planned<'_>) -> Option<Graph> {
    let (name, automaton, (machine, alphabet)) =
        (&planned.stage.name, planned.stage.automaton.as_ref()?, planned.machine.as_ref()?);
    let title = format!("{name}: simulated, since a scanner would be too large");
    Some(match (&automaton.tables.engine, machine) {
        (Transitions::Scanner(scanner), _) => {
            Graph { title: format!("{name}: scanner"), states: states(alphabet, &automaton.notes, scanner) }
        }
        (_, Machine::Markers(automaton, layout)) => {
            Graph::of(title, automaton, alphabet, |set, _| markers(layout, set))
        }
        (_, Machine::Steps(automaton, registers)) => {
            Graph::of(title, automaton, alphabet, |step, is_last| describe_step(step, is_last, registers))
        }
    })
}

fn describe_step(step: &Step, is_last: bool, registers: &[String]) -> String {
    let name = |register: &u16| registers[usize::from(*register)].as_str();
    let names = |registers: &[u16]| registers.iter().map(name).collect::<Vec<_>>().join(", ");
    match step {
        Step::Silent => String::new(),
        Step::Relabel(sources) => format!("{} = {}", registers.join(", "), names(sources)),
        Step::Assign(action, flow) => {
            let flow = match flow {
                Flow::Copy(copy) if copy.is_empty() => return effect(action, is_last, registers),
                Flow::Copy(copy) => format!("copy into {}", names(copy)),
                Flow::Translate(translation) => format!("translate into {}", name(&translation.to)),
            };
            format!("{}; {flow}", effect(action, is_last, registers)).trim_start_matches("; ").into()
        }
    }
}

/// Transitions on which every run dies without a result are left out.
fn states(alphabet: &Alphabet, notes: &Notes<'_>, scanner: &Scanner<'_>) -> Vec<(String, Vec<Link>)> {
    let number = |state: usize| state - usize::from(state > DEAD);
    let state = |state: usize| {
        let cells = &scanner.cells[state * alphabet.sets.len()..][..alphabet.sets.len()];
        let moves = cells.iter().map(|&cell| (cell as usize & 0xFFFF, cell as usize >> 16));
        let mut groups: IndexMap<_, Vec<Class>> = IndexMap::new();
        for (class, (target, step)) in (0..).zip(moves.chain([(DEAD, usize::from(scanner.states[state][0]))])) {
            groups.entry((target, scanner.moves[step].0)).or_default().push(class);
        }
        groups.retain(|&(target, ops), _| target != DEAD || !ops.is_empty());
        let links = groups.into_iter().map(|((target, ops), classes)| Link {
            input: letters(alphabet, &classes),
            effect: ops.iter().map(|op| describe_op(op, &notes.registers)).collect::<Vec<_>>().join("; "),
            target: (target != DEAD).then(|| number(target)),
        });
        let search = match notes.skips[state].usual {
            Skip::No => "",
            Skip::Until(_) | Skip::While(_) | Skip::UntilPair(..) => " (skips)",
            Skip::Prefilter(_) => " (searches)",
        };
        (format!("s{state}{search}"), links.collect())
    };
    (0..scanner.states.len()).filter(|&state| state != DEAD).map(state).collect()
}

fn describe_op(op: &Op<'_>, registers: &[String]) -> String {
    let name = |register: u16| &registers[usize::from(register)];
    let value = |Operand(register, back): Operand| {
        if back == 0 { name(register).clone() } else { format!("{} - {back}", name(register)) }
    };
    match *op {
        Op::Set(to, from) => format!("{} = {}", name(to), value(from)),
        Op::Extend(to, node, action) => format!("{} = extend({}, {action})", name(to), name(node)),
        Op::Union(to, first, second) => format!("{} = union({}, {})", name(to), name(first), name(second)),
        Op::Emit(_, node, _, tags) => {
            let node = (node != Operand::EMPTY.0).then(|| name(node).clone());
            let tags = tags.iter().map(|&[start, end]| format!("{}..{}", value(start), value(end)));
            format!("emit({})", node.into_iter().chain(tags).collect::<Vec<_>>().join(", "))
        }
    }
}
