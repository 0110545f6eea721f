//! What `etc run` does beyond a built filter: folders, archives, encodings, invalid bytes and a progress bar.

use std::fs::File;
use std::io::{self, BufReader, Cursor, IsTerminal, Read};
use std::sync::{Arc, Mutex};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use etc_compiler::internal::turns::lock;
use etc_compiler::internal::{AnyWrite, Filter, Host, Input, Outcome, Reader, Stop, Totals, say};
use etc_runtime::internal::{Form, Peeked, peek};
use etc_runtime::v4::Outline;

use crate::archive::unpack;
use crate::arguments::{Decoding, Run, WalkFlags};
use crate::decode::Decoded;
use crate::folders;
use crate::folders::digest::{Summary, Unsaid};
use crate::folders::walk::Selection;
use crate::invalid::{self, AsBytes, AsStandIns};
use crate::progress::Progress;

const BUFFER_SIZE: usize = 64 << 10;

/// How deep archives may lie in archives. One can be made that holds itself.
const MOST_LAYERS: usize = 4;

/// A NUL among this many first bytes shows that a file of a folder is not text.
const TELLING_SIZE: usize = 8 << 10;

/// What is printed in place of rewriting a file.
#[derive(Clone, Copy)]
pub enum Preview {
    Diff,
    Paths,
}

/// A copy shares what the run has found.
#[derive(Clone)]
pub struct RunHost {
    pub encoding: Option<&'static Encoding>,
    pub is_lossy: bool,
    pub keeps_invalid: bool,
    pub preview: Option<Preview>,
    /// Whether the exit status tells if a file would change.
    pub is_check: bool,
    pub shows_progress: bool,
    pub memory_limit: u64,
    pub selection: Arc<Selection>,
    pub unsaid: Arc<Mutex<Unsaid>>,
    pub summary: Arc<Mutex<Summary>>,
    /// Where notes go in place of standard error.
    pub kept_notes: Option<Arc<Mutex<Vec<String>>>>,
}

impl RunHost {
    /// The host of a command that only reads. An error is a whole message.
    pub fn plain(decoding: &Decoding, walk: &WalkFlags) -> Result<RunHost, String> {
        Ok(RunHost {
            encoding: decoding.encoding.as_deref().map(find_encoding).transpose()?,
            is_lossy: decoding.lossy,
            keeps_invalid: false,
            preview: None,
            is_check: false,
            shows_progress: false,
            memory_limit: u64::MAX,
            selection: Arc::new(Selection::new(walk)?),
            unsaid: Arc::new(Mutex::new(Unsaid::new(&Outline::PLAIN))),
            summary: Arc::default(),
            kept_notes: None,
        })
    }

    /// An error is a whole message.
    pub fn new(run: &Run) -> Result<RunHost, String> {
        let options = &run.flags.0;
        let plain = RunHost::plain(&Decoding { encoding: options.encoding.clone(), lossy: run.lossy }, &run.walk)?;
        let is_recoded = plain.encoding.is_some_and(|encoding| encoding != UTF_8);
        let preview = run.diff.then_some(Preview::Diff).or(run.check.then_some(Preview::Paths));
        // Results on the terminal would tear the bar apart.
        let prints_results = options.output.is_none() && !options.count && (preview.is_some() || !options.in_place);
        let host = RunHost {
            keeps_invalid: run.keep_invalid,
            preview,
            is_check: run.check,
            shows_progress: !(options.quiet || (prints_results && io::stdout().is_terminal())),
            ..plain
        };
        if (options.in_place || preview.is_some()) && (run.lossy || is_recoded) {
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

    /// Opens a file that a walk has found. It gives `None` for one that holds no text, or none that can be rewritten.
    pub fn open_found(&self, file: File, is_rewritten: bool) -> io::Result<Option<Input>> {
        let mut bytes: Reader = Box::new(file);
        let mut outermost = None;
        for _ in 0..=MOST_LAYERS {
            let mut head = Vec::with_capacity(TELLING_SIZE);
            let has_ended = (&mut bytes).take(TELLING_SIZE as u64).read_to_end(&mut head)? < TELLING_SIZE;
            let (form, has_nul) = (peek(&head[..])?.form, head.contains(&0));
            let (whole, stored_as) = (Cursor::new(head), *outermost.get_or_insert(form));
            bytes = if has_ended { Box::new(whole) } else { Box::new(whole.chain(bytes)) };
            match form {
                Form::Gzip | Form::Zstd | Form::Utf16WithBom if is_rewritten => break,
                Form::Other(_) => break,
                Form::Gzip | Form::Zstd => bytes = self.unpack(form, bytes),
                Form::Utf16WithBom => return self.decode(stored_as, peek(bytes)?).map(Some),
                _ if has_nul && ![Some(UTF_16LE), Some(UTF_16BE)].contains(&self.encoding) => break,
                Form::Plain if self.is_verbatim() => return Ok(Some(Input { text: bytes, form: stored_as })),
                _ => return self.decode(stored_as, peek(bytes)?).map(Some),
            }
        }
        Ok(None)
    }

    /// Whether plain bytes are the text as they stand.
    fn is_verbatim(&self) -> bool {
        self.encoding.is_none_or(|encoding| encoding == UTF_8) && !self.is_lossy && !self.keeps_invalid
    }

    fn unpack(&self, archive: Form, packed: impl Read + Send + 'static) -> Reader {
        unpack(archive, BufReader::with_capacity(BUFFER_SIZE, packed), self.memory_limit)
    }

    /// The text of bytes that are no archive, from a file that is stored in `form`.
    fn decode(&self, mut form: Form, mut peeked: Peeked<Reader>) -> io::Result<Input> {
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

    fn note(&self, note: &str) {
        self.kept_notes.as_ref().map_or_else(|| self.say(note), |notes| lock(notes).push(note.to_string()));
    }

    fn open(&self, mut bytes: Reader, name: &str, size: Option<u64>) -> io::Result<Input> {
        if let (Some(size), true) = (size, self.shows_progress) {
            bytes = Box::new(Progress::new(bytes, name, size));
        }
        let mut peeked = peek(bytes)?;
        let form = peeked.form;
        for _ in 0..MOST_LAYERS {
            let archive @ (Form::Gzip | Form::Zstd) = peeked.form else { break };
            peeked = peek(self.unpack(archive, peeked.bytes))?;
        }
        self.decode(form, peeked)
    }

    fn encode<'a>(&self, bytes: &'a mut (dyn AnyWrite + Send)) -> Box<dyn AnyWrite + Send + 'a> {
        if self.keeps_invalid { Box::new(AsBytes(bytes)) } else { Box::new(bytes) }
    }

    fn run_inputs(
        &self,
        filter: &Filter<'_>,
        output: &mut (dyn AnyWrite + Send),
        totals: &mut Totals,
    ) -> Result<(), Stop> {
        let ended = filter.inputs().try_for_each(|path| match self.selection.walk(path) {
            Some(walk) => {
                lock(&self.summary).has_folder = true;
                folders::run(filter, self, &walk, output, totals)
            }
            None => filter.run_input(path, output, totals).map(|outcome| lock(&self.summary).add(outcome.as_ref())),
        });
        if matches!(ended, Err(Stop::ClosedPipe)) {
            // A run that its reader has cut off ends quietly, and the counts would be those of a part.
            lock(&self.summary).is_cut_off = true;
            return ended;
        }
        let warning = lock(&self.unsaid).warning().filter(|_| !filter.options.quiet);
        let notes = lock(&self.unsaid).take_notes();
        notes.iter().for_each(|note| filter.note(note, totals));
        warning.iter().for_each(|warning| self.say(warning));
        ended
    }

    fn hear(&self, name: &str, so_far: Option<&Outcome>) {
        lock(&self.unsaid).current = so_far.map(|so_far| (name.to_string(), so_far.clone()));
    }

    fn rewrite_flag(&self) -> &'static str {
        match self.preview {
            _ if self.is_check => "--check",
            Some(_) => "--diff",
            None => "--in-place",
        }
    }
}
