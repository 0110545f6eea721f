//! `for` around an output: a session that takes one tuple at a time from another, and gives each row as a result.

use alloc::boxed::Box;
use alloc::string::String;

use super::session::{Session, State};
use crate::engine::sink::{Batch, Goal};
use crate::engine::stage::Outline;
use crate::engine::{Halt, Work};
use crate::output::buffer::Output;
use crate::raw::Text;

pub struct Rows<'a> {
    tuples: Box<dyn Session + 'a>,
    /// The rows of the latest tuple, and where they stood in the output when the template noted their ends.
    text: String,
    mark: usize,
    /// How many of them have been given.
    given: usize,
}

impl<'a> Rows<'a> {
    #[inline]
    pub fn of(tuples: Box<dyn Session + 'a>) -> Box<dyn Session + 'a> {
        Box::new(Rows { tuples, text: String::new(), mark: 0, given: 0 })
    }
}

impl Session for Rows<'_> {
    fn pull(&mut self, buffer: &str, is_complete: bool, out: &mut Output, batch: &mut Batch) -> Halt {
        if matches!(batch.goal, Goal::Spans | Goal::Tuple) {
            return self.tuples.pull(buffer, is_complete, out, batch);
        }
        while batch.wants_more(out) {
            let ends = &mut self.tuples.state().sink.scratch.row_ends;
            if let Some(&end) = ends.get(self.given) {
                let start = ends[..self.given].last().unwrap_or(&self.mark);
                batch.give(&self.text[start - self.mark..end - self.mark], out);
                self.given += 1;
                continue;
            }
            ends.clear();
            (self.mark, self.given) = (out.mark(), 0);
            let mut one_tuple = Batch::ONE;
            let halt = self.tuples.pull(buffer, is_complete, out, &mut one_tuple);
            if one_tuple.wanted > 0 || out.is_full() {
                return halt;
            }
            self.text.replace_range(.., &out.as_str()[self.mark..]);
            out.text.truncate(self.mark);
            if self.state().sink.scratch.row_ends.is_empty() {
                self.state().sink.excuse_later_stages();
            }
        }
        Halt::Satisfied
    }

    fn reset(&mut self) {
        self.state().sink.scratch.row_ends.clear();
        self.tuples.reset();
    }

    fn outline(&self) -> &Outline<'_> {
        self.tuples.outline()
    }

    fn release(&mut self, buffer: &mut Text) {
        self.tuples.release(buffer);
    }

    fn state(&mut self) -> &mut State {
        self.tuples.state()
    }

    fn work(&self) -> Work {
        self.tuples.work()
    }
}
