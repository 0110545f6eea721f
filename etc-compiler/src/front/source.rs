//! Reads `.et` files as editors save them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use etc_runtime::internal::Form;

use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::options::{Limit, Limits};
use crate::support::paths::printable;

/// The text of a program, and what messages call it.
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// Reads UTF-8, or UTF-16 with a byte-order mark. The error is a whole message.
    pub fn read(path: &Path, limits: &Limits) -> Result<Source, String> {
        let name = printable(&path.to_string_lossy());
        // Enough to tell that the text passes the limit, in either encoding.
        let most = 2 * limits.get(Limit::Source) + 8;
        let (form, bytes) = read_bytes(path, most).map_err(|error| format!("error: cannot read {name}: {error}"))?;
        let source = |text: String| Source { name: name.clone(), text };
        if bytes.len() == most {
            let error = limits.error(Limit::Source, Span::default(), "the size of this file");
            return Err(source(String::new()).render(&error, false));
        }
        let (text, fault) = match form {
            Form::Plain | Form::Utf8WithBom => from_utf8(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes)),
            Form::Utf16WithBom => from_utf16(&bytes),
            other => return Err(format!("error: {name} is {}; save it as UTF-8 text", other.name())),
        };
        let Some(fault) = fault else { return Ok(source(text)) };
        let error = Diagnostic::error(Span::new(text.len(), text.len()), fault).help("save the file as UTF-8");
        Err(source(text).render(&error, false))
    }

    pub fn render(&self, diagnostic: &Diagnostic, in_colour: bool) -> String {
        diagnostic.render(&self.name, &self.text, in_colour)
    }
}

fn read_bytes(path: &Path, most: usize) -> io::Result<(Form, Vec<u8>)> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most as u64).read_to_end(&mut bytes)?;
    Ok((Form::of(&bytes), bytes))
}

/// The text up to the first fault, and that fault.
type Decoded = (String, Option<String>);

fn from_utf8(bytes: &[u8]) -> Decoded {
    bytes.utf8_chunks().next().map_or_else(Decoded::default, |chunk| {
        (chunk.valid().to_string(), chunk.invalid().first().map(|byte| format!("invalid UTF-8 (0x{byte:02X})")))
    })
}

fn from_utf16(bytes: &[u8]) -> Decoded {
    let (pairs, odd) = bytes[2..].as_chunks();
    let unit = if bytes[0] == 0xFF { u16::from_le_bytes } else { u16::from_be_bytes };
    let text: String = char::decode_utf16(pairs.iter().copied().map(unit)).map_while(Result::ok).collect();
    let is_whole = odd.is_empty() && text.encode_utf16().count() == pairs.len();
    (text, (!is_whole).then(|| "invalid UTF-16".to_string()))
}
