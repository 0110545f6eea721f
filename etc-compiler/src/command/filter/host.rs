//! What a built filter and `etc run` each do in their own way: reading inputs, writing text, and speaking.

use std::io;

use super::io::{AnyRead, AnyWrite};
use super::run::{Filter, Stop, Totals};
use super::streams::Blocking;
use super::worker::Outcome;
use crate::runtime::internal::{Form, peek};
use crate::support::paths::printable;

pub type Reader = Box<dyn AnyRead + Send>;

/// An input as UTF-8 without a byte-order mark.
pub struct Input {
    pub text: Reader,
    /// How the file itself is stored.
    pub form: Form,
}

pub trait Host: Sync {
    /// Prints an error or a warning.
    fn say(&self, message: &str);

    fn note(&self, note: &str) {
        self.say(note);
    }

    /// Turns the bytes of an input into text. `size` is their length, if they are those of a file.
    fn open(&self, bytes: Reader, name: &str, size: Option<u64>) -> io::Result<Input>;

    /// Turns text back into bytes. Each write is of whole characters.
    fn encode<'a>(&self, bytes: &'a mut (dyn AnyWrite + Send)) -> Box<dyn AnyWrite + Send + 'a> {
        Box::new(bytes)
    }

    /// Runs the program on all inputs.
    fn run_inputs(
        &self,
        filter: &Filter<'_>,
        output: &mut (dyn AnyWrite + Send),
        totals: &mut Totals,
    ) -> Result<(), Stop> {
        filter.inputs().try_for_each(|path| filter.run_input(path, output, totals).map(drop))
    }

    /// Hears what has come of the current input so far, and `None` once that input is done with.
    fn hear(&self, _name: &str, _so_far: Option<&Outcome>) {}

    /// The flag that has asked for inputs to be rewritten.
    fn rewrite_flag(&self) -> &'static str {
        "--in-place"
    }
}

/// A built filter, which reads UTF-8 alone.
pub struct Built {
    pub name: String,
    /// Whether `--encoding` says that inputs are UTF-8, whatever their NULs suggest.
    pub is_told_utf8: bool,
}

impl Host for Built {
    fn say(&self, message: &str) {
        say(&self.name, message);
    }

    fn open(&self, bytes: Reader, _name: &str, _size: Option<u64>) -> io::Result<Input> {
        let mut peeked = peek(bytes)?;
        if self.is_told_utf8 && peeked.form.is_guessed() {
            peeked.form = Form::Plain;
        }
        let advice = match peeked.form {
            Form::Gzip | Form::Zstd | Form::Utf16WithBom => "convert it first, or use `etc run`, which reads it",
            form if form.is_guessed() => "convert it first, or if its NULs are text, say --encoding utf-8",
            _ => "convert it first",
        };
        Ok(Input { form: peeked.form, text: Box::new(peeked.into_utf8(advice)?) })
    }
}

/// Prints a message of one line on standard error.
pub fn say(name: &str, message: &str) {
    // With standard error gone, there is nobody to tell.
    let _ = Blocking(io::stderr()).send((printable(&format!("{name}: {message}")) + "\n").as_bytes());
}
