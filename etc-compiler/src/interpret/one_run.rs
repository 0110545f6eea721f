//! Runs a transducer that never has a choice from its table.

use etc_runtime::internal::Buffer;
use etc_runtime::v2::{self as rt, Buffers};
use smallvec::SmallVec;

use crate::automata::alphabet::Class;
use crate::engine::one_run::{OneRun, Operation, Transition};
use crate::model::Symbol;

impl OneRun {
    /// The result for `text`, as `Automaton::transduce` gives it.
    pub fn interpret<'a>(&self, alphabet: &rt::Alphabet<'_>, text: &[u8], storage: &'a mut Vec<u8>) -> Option<&'a str> {
        let mut buffers = Buffers::new(storage, text, self.registers)?;
        let mut registers: SmallVec<[Buffer; 8]> = (0..self.registers).map(|index| buffers.register(index)).collect();
        let (registers, mut state, mut at) = (&mut registers[..], &self.states[0], 0);
        loop {
            if let Some(run) =
                state.run.as_ref().filter(|run| text.get(at).is_some_and(|&byte| !run.search.contains(byte)))
            {
                let start = at;
                at = run.search.find(text, start);
                for &register in &run.copies {
                    buffers.append(&mut registers[usize::from(register)], buffers.document(start, at))?;
                }
            }
            let (class, width) =
                if at < text.len() { alphabet.classify(text, at) } else { (alphabet.classes as Class, 0) };
            let Transition { action, target } = state.transitions[usize::from(class)]?;
            for operation in &self.actions[action as usize] {
                let source = |symbol: &Symbol| match *symbol {
                    Symbol::Register(register) => registers[usize::from(register)],
                    _ => buffers.document(at, at + width),
                };
                match *operation {
                    Operation::Append(to, Symbol::Text(ref text)) => {
                        buffers.append_text(&mut registers[usize::from(to)], text)?
                    }
                    Operation::Prepend(to, Symbol::Text(ref text)) => {
                        buffers.prepend_text(&mut registers[usize::from(to)], text)?
                    }
                    Operation::Append(to, ref from) => {
                        let from = source(from);
                        buffers.append(&mut registers[usize::from(to)], from)?;
                    }
                    Operation::Prepend(to, ref from) => {
                        let from = source(from);
                        buffers.prepend(&mut registers[usize::from(to)], from)?;
                    }
                    Operation::Swap(first, second) => registers.swap(first.into(), second.into()),
                    Operation::Clear(register) => registers[usize::from(register)].clear(),
                }
            }
            let Some(target) = target else { return buffers.finish(registers[0]) };
            (state, at) = (&self.states[target as usize], at + width);
        }
    }
}
