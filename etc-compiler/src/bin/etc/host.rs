//! What `etc run` does beyond a built filter: archives, encodings, invalid bytes, diffs and a progress bar.

use std::io::{self, BufReader, IsTerminal};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16LE};
use etc_compiler::internal::AnyWrite;
use etc_compiler::internal::{Host, InPlace, Input, Reader, Rewrite, say};
use etc_runtime::internal::{Form, peek};

use crate::archive::unpack;
use crate::arguments::Run;
use crate::decode::Decoded;
use crate::diff::Diff;
use crate::invalid::{self, AsBytes, AsStandIns};
use crate::progress::Progress;

const BUFFER_SIZE: usize = 64 << 10;

/// How deep archives may lie in archives. One can be made that holds itself.
const MOST_LAYERS: usize = 4;

#[derive(Default)]
pub struct RunHost {
    encoding: Option<&'static Encoding>,
    is_lossy: bool,
    keeps_invalid: bool,
    shows_diff: bool,
    shows_progress: bool,
    pub memory_limit: u64,
}

impl RunHost {
    /// An error is a whole message.
    pub fn new(run: &Run) -> Result<RunHost, String> {
        let options = &run.flags.0;
        let encoding = options.encoding.as_deref().map(find_encoding).transpose()?;
        let is_recoded = encoding.is_some_and(|encoding| encoding != UTF_8);
        // Results on the terminal would tear the bar apart.
        let prints_results = options.output.is_none() && !options.count && (run.diff || !options.in_place);
        let host = RunHost {
            encoding,
            is_lossy: run.lossy,
            keeps_invalid: run.keep_invalid,
            shows_diff: run.diff,
            shows_progress: !(options.quiet || (prints_results && io::stdout().is_terminal())),
            memory_limit: u64::MAX,
        };
        if (options.in_place || run.diff) && (run.lossy || is_recoded) {
            return Err(format!(
                "error: {} would re-encode the file or lose bytes; use --keep-invalid, or -o FILE with --encoding or \
                 --lossy",
                host.rewrite_flag()
            ));
        } else if run.keep_invalid && is_recoded {
            return Err("error: --keep-invalid is for UTF-8, and does not go with another --encoding".to_string());
        }
        Ok(host)
    }
}

fn find_encoding(label: &str) -> Result<&'static Encoding, String> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    find(label).or_else(|| find(&label.replace(['-', '_'], ""))).ok_or_else(|| {
        format!("error: {label:?} is not a label of an encoding that etc reads, such as latin1, windows-1251 or gbk")
    })
}

impl Host for RunHost {
    fn say(&self, message: &str) {
        say("etc", &if self.keeps_invalid { invalid::name_bytes(message) } else { message.to_string() });
    }

    fn open(&self, mut bytes: Reader, name: &str, size: Option<u64>) -> io::Result<Input> {
        if let (Some(size), true) = (size, self.shows_progress) {
            bytes = Box::new(Progress::new(bytes, name, size));
        }
        let mut peeked = peek(bytes)?;
        let mut form = peeked.form;
        for _ in 0..MOST_LAYERS {
            let archive @ (Form::Gzip | Form::Zstd) = peeked.form else { break };
            let packed = BufReader::with_capacity(BUFFER_SIZE, peeked.bytes);
            peeked = peek(unpack(archive, packed, self.memory_limit))?;
        }
        if self.encoding.is_some() && peeked.form.is_guessed() {
            peeked.form = Form::Plain;
            form = if form.is_guessed() { Form::Plain } else { form };
        }
        let encoding = match peeked.form {
            // The decoder goes by the byte-order mark.
            Form::Utf16WithBom => UTF_16LE,
            Form::Utf8WithBom => UTF_8,
            Form::Plain => self.encoding.unwrap_or(UTF_8),
            Form::Utf16(label) => {
                let advice = format!("read it with --encoding {label}, or if its NULs are text, --encoding utf-8");
                return Err(peeked.form.refuse(&advice));
            }
            Form::Utf32 => {
                return Err(Form::Utf32.refuse("convert it first, or if its NULs are text, say --encoding utf-8"));
            }
            other => return Err(other.refuse("convert it first")),
        };
        let mut text: Reader = if encoding == UTF_8 && !self.is_lossy {
            Box::new(peeked.into_utf8("")?)
        } else {
            Box::new(Decoded::new(BufReader::with_capacity(BUFFER_SIZE, peeked.bytes), encoding, self.is_lossy))
        };
        if self.keeps_invalid {
            text = Box::new(AsStandIns::new(BufReader::with_capacity(BUFFER_SIZE, text)));
        }
        Ok(Input { text, form })
    }

    fn encode<'a>(&self, bytes: &'a mut (dyn AnyWrite + Send)) -> Box<dyn AnyWrite + Send + 'a> {
        if self.keeps_invalid { Box::new(AsBytes(bytes)) } else { Box::new(bytes) }
    }

    fn rewrite(&self, path: &Path) -> io::Result<Box<dyn Rewrite>> {
        if self.shows_diff { Ok(Box::new(Diff::open(path, self.memory_limit)?)) } else { InPlace::open(path) }
    }

    fn rewrite_flag(&self) -> &'static str {
        if self.shows_diff { "--diff" } else { "--in-place" }
    }
}
