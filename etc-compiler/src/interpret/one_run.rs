//! Runs a transducer that never has a choice from its table.

use etc_runtime::internal::Buffer;
use etc_runtime::v2::{self as rt, Buffers};
use smallvec::SmallVec;

use crate::automata::alphabet::Class;
use crate::engine::one_run::{OneRun, Operation, Place, Side, Source, Target, Transition};

impl OneRun {
    /// The result for `text`, as `Automaton::transduce` gives it.
    pub fn interpret<'a>(&self, alphabet: &rt::Alphabet<'_>, text: &[u8], storage: &'a mut Vec<u8>) -> Option<&'a str> {
        let mut buffers = Buffers::new(storage, text, self.registers)?;
        let mut registers: SmallVec<[Buffer; 8]> = SmallVec::new();
        (0..self.registers).for_each(|index| registers.push(buffers.register(index)));
        let (registers, mut state, mut at) = (&mut registers[..], &self.states[0], 0);
        loop {
            if let Some(run) =
                state.run.as_ref().filter(|run| text.get(at).is_some_and(|&byte| !run.search.contains(byte)))
            {
                let start = at;
                at = run.search.find(text, start);
                let read = buffers.document(start, at);
                run.views.iter().for_each(|&view| registers[usize::from(view)].widen(read));
                for &register in &run.copies {
                    buffers.append(&mut registers[usize::from(register)], read)?;
                }
            }
            let (class, width) = match text.get(at) {
                Some(&byte @ 0..=0x7F) => (alphabet.ascii[usize::from(byte)], 1),
                Some(_) => classify_past_ascii(alphabet, text, at),
                None => (alphabet.classes as Class, 0),
            };
            let Transition { operations, target } = state.transitions[usize::from(class)].as_ref()?;
            let read = buffers.document(at, at + width);
            apply(operations, &mut buffers, registers, read)?;
            match *target {
                Target::Same => {}
                Target::Other(next) => state = &self.states[next as usize],
                Target::Result => return buffers.finish(*registers.last()?),
            }
            at += width;
        }
    }
}

/// Inlined, its tables would take the processor's registers from the rest of the loop.
#[inline(never)]
fn classify_past_ascii(alphabet: &rt::Alphabet<'_>, text: &[u8], at: usize) -> (Class, usize) {
    alphabet.classify(text, at)
}

/// `read` is the text that stands for the character.
#[inline(always)]
fn apply(operations: &[Operation], buffers: &mut Buffers<'_>, registers: &mut [Buffer], read: Buffer) -> Option<()> {
    for operation in operations {
        match *operation {
            Operation::Write { to, side, source, ref text } => {
                let from = match source {
                    Source::Register(from) => registers[usize::from(from)].take(),
                    Source::Char => read,
                    Source::Nothing => buffers.document(0, 0),
                };
                let to = &mut registers[usize::from(to)];
                match side {
                    Side::Start => buffers.prepend(to, from).and_then(|()| buffers.prepend_text(to, text))?,
                    Side::End => buffers.append(to, from).and_then(|()| buffers.append_text(to, text))?,
                }
            }
            Operation::Point(to, Place::Empty) => registers[usize::from(to)].clear(),
            Operation::Point(to, Place::Wider) => registers[usize::from(to)].widen(read),
            Operation::Point(to, Place::Swapped(other)) => registers.swap(to.into(), other.into()),
        }
    }
    Some(())
}
