//! Cuts an input into the documents of a stage, and holds one at a time.

use std::io::{self, BufRead, Read};

use etc_runtime::internal::is_blank;
use etc_runtime::v4::{Stage, Unit};

pub struct Documents<'a, R> {
    input: R,
    stage: &'a dyn Stage,
    memory_limit: usize,
    /// The line that has been read and belongs to no document yet, with its ending. It is empty at the end of the input.
    line: String,
    /// The number of that line, or 0 before the first.
    number: usize,
    document: String,
}

impl<'a, R: BufRead> Documents<'a, R> {
    pub fn new(input: R, stage: &'a dyn Stage, memory_limit: usize) -> Documents<'a, R> {
        Documents { input, stage, memory_limit, line: String::new(), number: 0, document: String::new() }
    }

    /// The next document, with the number of its first line.
    pub fn next(&mut self) -> io::Result<Option<(usize, &str)>> {
        let (unit, is_first) = (self.stage.outline().unit, self.number == 0);
        self.document.clear();
        while self.number == 0
            || (unit == Unit::Paragraph && !self.line.is_empty() && is_blank(self.content().as_bytes()))
        {
            self.read_line()?;
        }
        let first = self.number;
        if self.line.is_empty() && !(is_first && unit == Unit::Input) {
            return Ok(None);
        }
        while !self.line.is_empty() && (self.number == first || self.goes_on(unit)) {
            match unit {
                Unit::Input => self.document += &self.line,
                _ => self.document += &format!("{}{}", if self.number > first { "\n" } else { "" }, self.content()),
            }
            self.read_line()?;
        }
        Ok(Some((first, &self.document)))
    }

    /// Whether the line at hand belongs to the document before it.
    fn goes_on(&self, unit: Unit) -> bool {
        match unit {
            Unit::Input => true,
            Unit::Line => false,
            Unit::Paragraph => !is_blank(self.content().as_bytes()),
            Unit::Record => !self.stage.starts_record(self.content().as_bytes()),
        }
    }

    fn content(&self) -> &str {
        self.line.strip_suffix('\n').map_or(&self.line, |line| line.strip_suffix('\r').unwrap_or(line))
    }

    fn read_line(&mut self) -> io::Result<()> {
        self.line.clear();
        self.number += 1;
        let (room, number) = (self.memory_limit.saturating_sub(self.document.len()), self.number);
        let mut limited = Read::take(&mut self.input, (room as u64).saturating_add(1));
        match limited.read_line(&mut self.line) {
            _ if limited.limit() == 0 => Err(io::Error::other(format!("line {number}: the `memory` limit is passed"))),
            Ok(_) => Ok(()),
            Err(error) => Err(io::Error::new(error.kind(), format!("line {number}: {error}"))),
        }
    }
}
