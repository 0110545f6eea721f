//! What a built filter and `etc run` each do in their own way: reading inputs, writing text, and speaking.

use std::io;
use std::path::Path;

use super::io::{AnyRead, AnyWrite};
use super::rewrite::{Open, Rewrite};
use super::streams::Blocking;
use crate::runtime::internal::{Form, peek};
use crate::support::paths::printable;

pub type Reader = Box<dyn AnyRead + Send>;

/// An input as UTF-8 without a byte-order mark.
pub struct Input {
    pub text: Reader,
    /// How the file itself is stored.
    pub form: Form,
}

pub trait Host {
    /// Prints an error or a note.
    fn say(&self, message: &str);

    /// Turns the bytes of an input into text. `size` is their length, if they are those of a file.
    fn open(&self, bytes: Reader, name: &str, size: Option<u64>) -> io::Result<Input>;

    /// Turns text back into bytes. Each write is of whole characters.
    fn encode<'a>(&self, bytes: &'a mut (dyn AnyWrite + Send)) -> Box<dyn AnyWrite + Send + 'a> {
        Box::new(bytes)
    }

    /// What takes the new content of an input, and the flag that asks for that.
    fn rewrite(&self, path: &Path) -> io::Result<Box<dyn Rewrite>>;

    fn rewrite_flag(&self) -> &'static str {
        "--in-place"
    }
}

/// A built filter, which reads UTF-8 alone.
pub struct Built {
    pub name: String,
    /// Whether `--encoding` says that inputs are UTF-8, whatever their NULs suggest.
    pub is_told_utf8: bool,
    /// Only a filter that replaces carries the code for `--in-place`.
    pub in_place: Option<Open>,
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

    fn rewrite(&self, path: &Path) -> io::Result<Box<dyn Rewrite>> {
        self.in_place.expect("the flag has been refused for other programs")(path)
    }
}

/// Prints a message of one line on standard error.
pub fn say(name: &str, message: &str) {
    // With standard error gone, there is nobody to tell.
    let _ = Blocking(io::stderr()).send((printable(&format!("{name}: {message}")) + "\n").as_bytes());
}
