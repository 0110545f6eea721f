//! The work on one open input, in the way that the flags and the program ask for.

use std::path::Path;
use std::{fs, io};

use super::host::Input;
use super::io::{AnyRead, AnyWrite};
use super::notes;
use super::rejects::Rejects;
use super::run::Filter;
use super::worker::{Fault, Listener, Outcome, Start, Worker};
use crate::runtime::v4::Unit;

pub struct Job<'a, 'stages> {
    pub filter: &'a Filter<'a>,
    pub path: &'a Path,
    /// If the input is a regular file, what it was like when it was opened.
    pub file: Option<fs::Metadata>,
    /// How many threads may share its lines.
    pub threads: usize,
    pub worker: &'a mut Worker<'stages>,
    pub rejects: Option<&'a mut Rejects>,
}

impl Job<'_, '_> {
    pub fn run(
        &mut self,
        mut input: Input,
        output: &mut (dyn AnyWrite + Send),
        listener: Listener<'_>,
    ) -> Result<Outcome, Fault> {
        let Filter { program, options, .. } = self.filter;
        if let (true, Some(rewrite)) = (options.in_place, program.rewrite) {
            return rewrite(self, input, output, listener);
        }
        let (Some(silence), Some(run_until_silence)) = (options.flush_after, program.run_until_silence) else {
            return self.run_whole(&mut *input.text, output, listener);
        };
        let mut is_stopped = false;
        self.threads = 1;
        run_until_silence(input.text, silence, listener, &mut |text, earlier_lines, listener| {
            let start = Start { earlier_lines, follows_crlf: false };
            let outcome = (!is_stopped).then(|| self.run_from(start, text, output, listener))?;
            is_stopped =
                options.strict && outcome.as_ref().is_ok_and(|part| notes::first_failure(&part.tally).is_some());
            Some(outcome)
        })
    }

    /// Runs the program on all the text of the input.
    pub(super) fn run_whole(
        &mut self,
        text: &mut (dyn AnyRead + Send),
        output: &mut (dyn AnyWrite + Send),
        listener: Listener<'_>,
    ) -> Result<Outcome, Fault> {
        let Filter { program, options, .. } = self.filter;
        match program.search_crlf.filter(|_| !options.quiet || options.pedantic) {
            Some(search) => search(text, &mut |text| self.run_from(Start::default(), text, output, listener)),
            None => self.run_from(Start::default(), text, output, listener),
        }
    }

    fn run_from(
        &mut self,
        start: Start,
        text: &mut (dyn AnyRead + Send),
        output: &mut (dyn AnyWrite + Send),
        listener: Listener<'_>,
    ) -> Result<Outcome, Fault> {
        let (filter, name, mut nowhere) = (self.filter, self.path.to_string_lossy(), io::sink());
        let (options, stages) = (filter.options, filter.stages());
        let output = &mut *filter.host.encode(if options.writes_to_count(stages) { &mut nowhere } else { output });
        if let Some(run_on_threads) = filter.program.run_on_threads.filter(|_| self.threads > 1) {
            return run_on_threads(stages, options, self.threads, &name, text, output, listener);
        }
        self.worker.set_origin(&name, start);
        let mut rejects = self.rejects.as_deref_mut().map(|rejects| {
            rejects.start_input(filter.watched().unit == Unit::Paragraph);
            filter.host.encode(rejects)
        });
        self.worker.run_with(
            listener,
            text,
            output,
            rejects.as_mut().map(|rejects| &mut **rejects as &mut dyn AnyWrite),
        )
    }
}
