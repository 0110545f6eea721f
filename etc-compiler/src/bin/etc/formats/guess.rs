//! `etc guess`: runs every program that might fit on the start of an input, and picks the best.

use std::io::{self, BufRead, BufReader, Read};

use etc_compiler::internal::{Arena, FilterOptions, Options, compile, notes};

use super::{FORMATS, table};

const MOST_LINES: usize = 1_000;

/// No more than this is read, however long the lines are.
const MOST_BYTES: u64 = 16 << 20;

/// A format with records takes any line as a part of the one before. It fits only if they are shorter than this on average.
const MOST_LINES_IN_RECORD: usize = 100;

pub struct Guess {
    pub source: String,
    /// What it is, and how many lines it takes.
    pub description: String,
}

/// The first lines of a text.
pub fn head(text: impl Read) -> io::Result<String> {
    let (mut text, mut head) = (BufReader::new(text.take(MOST_BYTES)), Vec::new());
    for _ in 0..MOST_LINES {
        text.read_until(b'\n', &mut head)?;
    }
    match String::from_utf8(head) {
        Ok(head) => Ok(head),
        Err(error) => {
            let valid = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
            if text.get_ref().limit() == 0 && error.utf8_error().error_len().is_none() {
                return Ok(valid.into_owned());
            }
            let line = valid.matches('\n').count() + 1;
            Err(io::Error::other(format!(
                "line {line}: invalid UTF-8; name another encoding with --encoding, or say --lossy"
            )))
        }
    }
}

/// The program with the most results, of those that take half of the lines. An error says why there is none.
pub fn guess(text: &str) -> Result<Guess, String> {
    let lines = filled_lines(text);
    if lines == 0 {
        return Err("it is empty".to_string());
    } else if lines == 1 && text.trim_end().contains('\r') {
        return Err(notes::CR_ALONE.to_string());
    }
    let (tables, objections): (Vec<_>, Vec<_>) = table::guesses(text).partition(Result::is_ok);
    let ready = FORMATS
        .iter()
        .map(|format| Guess { source: format.source.into(), description: format!("std::{}", format.name) });
    let tried = tables.into_iter().flatten().chain(ready).filter_map(|guess| Some((fit(&guess.source, text)?, guess)));
    let fitting = tried.filter(|(fit, _)| 2 * fit.missed <= lines && fit.results * MOST_LINES_IN_RECORD >= lines);
    let Some((Fit { missed, .. }, guess)) = fitting.min_by_key(|(fit, _)| (usize::MAX - fit.results, fit.missed))
    else {
        let usual =
            || format!("no ready program takes half of its first {lines} lines, and it is no table with a header");
        return Err(objections.into_iter().find_map(Result::err).unwrap_or_else(usual));
    };
    Ok(Guess { description: format!("{} takes {} of {lines} lines", guess.description, lines - missed), ..guess })
}

struct Fit {
    results: usize,
    /// The lines of the documents without a result.
    missed: usize,
}

/// `None` for a program that passes a limit.
fn fit(source: &str, text: &str) -> Option<Fit> {
    let arena = Arena::new();
    let plan = compile(&arena, source, &Options::default()).plans.pop()?;
    let (mut worker, mut rejects) =
        (FilterOptions { quiet: true, ..Default::default() }.worker(&plan.stages()), Vec::new());
    let outcome = worker.run(&mut text.as_bytes(), &mut io::sink(), Some(&mut rejects)).ok()?;
    Some(Fit { results: outcome.results? as usize, missed: filled_lines(&String::from_utf8_lossy(&rejects)) })
}

fn filled_lines(text: &str) -> usize {
    text.lines().filter(|line| !line.trim().is_empty()).count()
}
