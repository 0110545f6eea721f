//! `for` around an output: takes one tuple at a time, and gives each of its rows as a result.

use core::ops::Deref;

use super::session::Driver;
use crate::engine::sink::{Goal, Request};
use crate::engine::stage::Stage;
use crate::engine::{Engine, Halt};
use crate::output::buffer::Output;

impl<S: Deref<Target: Stage> + Send + Sync, E: Engine> Driver<S, E> {
    /// The driver for a template that gives any number of results, and ends each with `Scratch::end_row`.
    pub fn with_rows(self) -> Self {
        Driver { pull: Self::pull_rows, ..self }
    }

    fn pull_rows(&mut self, buffer: &str, is_complete: bool, out: &mut Output, request: &mut Request) -> Halt {
        if request.goal == Goal::Tuple {
            return self.pull_matches(buffer, is_complete, out, request);
        }
        while request.wants_more(out) {
            let (rows, ends) = (&mut self.state.rows, &mut self.state.sink.scratch.row_ends);
            if let Some(&end) = ends.get(rows.given) {
                let start = ends[..rows.given].last().unwrap_or(&rows.mark);
                request.give_row(&rows.text[start - rows.mark..end - rows.mark], out);
                rows.given += 1;
                continue;
            }
            ends.clear();
            (rows.mark, rows.given) = (out.mark(), 0);
            let mut one_tuple = Request::ONE;
            let halt = self.pull_matches(buffer, is_complete, out, &mut one_tuple);
            if one_tuple.wanted > 0 || out.is_full() {
                return halt;
            }
            self.state.rows.text.replace_range(.., &out.as_str()[self.state.rows.mark..]);
            out.text.truncate(self.state.rows.mark);
            if self.state.sink.scratch.row_ends.is_empty() {
                self.state.sink.excuse_later_stages();
            }
        }
        Halt::Satisfied
    }
}
