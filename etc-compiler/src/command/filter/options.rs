//! What a filter is asked to do, and the flags that ask it. [`FLAGS`] is their one definition: it gives the parser
//! and the help of built filters, and the arguments, help, completions and man page of `etc run`.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use super::worker::{Worker, Writing};
use crate::runtime::internal::memory_limit;
use crate::runtime::v4::{Chain, Mode, Outline, Output, Runnable};
use crate::support::size::parse_size;

/// Files smaller than this are done before a second thread has started.
const LEAST_SIZE_FOR_THREADS: u64 = 1 << 20;

/// More threads than this would only take memory.
const MOST_THREADS: usize = 256;

pub struct Flag {
    pub short: Option<char>,
    pub long: &'static str,
    /// What the help calls its value. It is empty if the flag takes none.
    pub value: &'static str,
    pub help: &'static str,
}

const fn flag(short: Option<char>, long: &'static str, value: &'static str, help: &'static str) -> Flag {
    Flag { short, long, value, help }
}

/// [`Options::set`] has the effect of each. A flag may be repeated, and then its last value counts.
pub const FLAGS: &[Flag] = &[
    flag(Some('0'), "null", "", "End every result with NUL instead of LF"),
    flag(Some('c'), "count", "", "Print the number of results instead of the results"),
    flag(Some('m'), "limit", "N", "Stop after N results"),
    flag(None, "spans", "", "Print each tuple's byte offsets instead of its result"),
    flag(None, "no-header", "", "Leave out the row of column names"),
    flag(Some('j'), "threads", "N", "Threads for lines, records or paragraphs [default: all cores, on files]"),
    flag(None, "strict", "", "Fail at the first line, record or input in which nothing matches"),
    flag(None, "rejects", "FILE", "Save the lines or records in which nothing matches"),
    flag(None, "pedantic", "", "End with status 2 if there is any note"),
    flag(None, "flush-after", "TIME", "End a record or paragraph after this much silence, such as 2s or 500ms"),
    flag(Some('q'), "quiet", "", "Print nothing but results and errors"),
    flag(Some('o'), "output", "FILE", "Write to FILE, which is left as it was on any failure"),
    flag(None, "in-place", "", "Rewrite each INPUT that a `replace` program changes"),
    flag(None, "max-memory", "SIZE", "The most undecided text and results to hold, such as 512M [default: 4G]"),
    flag(
        None,
        "encoding",
        "LABEL",
        "The inputs' encoding: utf-8, or for `etc run` also latin1, shift_jis, utf-16le...",
    ),
];

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// None, or `-`, is standard input.
    pub inputs: Vec<PathBuf>,
    pub null: bool,
    pub count: bool,
    pub limit: Option<u64>,
    pub spans: bool,
    pub no_header: bool,
    /// 0 leaves the choice to the filter.
    pub threads: usize,
    pub strict: bool,
    pub rejects: Option<PathBuf>,
    pub pedantic: bool,
    pub flush_after: Option<Duration>,
    pub quiet: bool,
    pub output: Option<PathBuf>,
    pub in_place: bool,
    pub max_memory: Option<u64>,
    pub encoding: Option<String>,
    /// If the text has stand-ins for bytes that are not UTF-8, what takes them out of JSON.
    pub json_mender: Option<fn(&mut Output, usize)>,
}

impl Options {
    /// Applies one of the [`FLAGS`], by its long name.
    pub fn set(&mut self, name: &str, value: &OsStr) -> Result<(), String> {
        let text = value.to_string_lossy();
        let not_a_number = |_| format!("--{name} takes a number, not {text:?}");
        match name {
            "null" => self.null = true,
            "count" => self.count = true,
            "limit" => self.limit = Some(text.parse().map_err(not_a_number)?),
            "spans" => self.spans = true,
            "no-header" => self.no_header = true,
            "threads" => self.threads = text.parse().map_err(not_a_number)?,
            "strict" => self.strict = true,
            "rejects" => self.rejects = Some(value.into()),
            "pedantic" => self.pedantic = true,
            "flush-after" => self.flush_after = Some(parse_duration(&text)?),
            "quiet" => self.quiet = true,
            "output" => self.output = Some(value.into()),
            "in-place" => self.in_place = true,
            "max-memory" => self.max_memory = Some(parse_size(&text)? as u64),
            "encoding" => self.encoding = Some(text.to_string()),
            _ => return Err(format!("unknown flag --{name}")),
        }
        Ok(())
    }

    /// Takes in the arguments of a built filter. Says whether they ask for help.
    pub(crate) fn parse(&mut self, mut arguments: impl Iterator<Item = OsString>) -> Result<bool, String> {
        while let Some(argument) = arguments.next() {
            let text = argument.to_string_lossy();
            if text == "--" {
                self.inputs.extend(arguments.by_ref().map(PathBuf::from));
            } else if text == "-" || !text.starts_with('-') {
                self.inputs.push(argument.clone().into());
            } else if self.parse_flags(&argument, &mut arguments)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes in an argument such as `--limit=5`, `--limit` or `-cm5`. Says whether it asks for help.
    fn parse_flags(&mut self, argument: &OsStr, later: &mut dyn Iterator<Item = OsString>) -> Result<bool, String> {
        let text = argument.to_string_lossy();
        let (is_long, mut at) = (text.starts_with("--"), 1);
        while let Some(letter) = text[at..].chars().next() {
            let end = if is_long { text.find('=').unwrap_or(text.len()) } else { at + letter.len_utf8() };
            let name = &text[at..end];
            if name == "h" || name == "-help" {
                return Ok(true);
            }
            let known =
                FLAGS.iter().find(|flag| if is_long { flag.long == &name[1..] } else { flag.short == Some(letter) });
            let flag = known.ok_or_else(|| format!("unknown flag -{name}"))?;
            let attached = (end < text.len()).then(|| tail(argument, end + usize::from(text[end..].starts_with('='))));
            if !flag.value.is_empty() {
                let value = attached.or_else(|| later.next()).ok_or_else(|| format!("-{name} needs a value"))?;
                return self.set(flag.long, &value).map(|()| false);
            } else if is_long && attached.is_some() {
                return Err(format!("-{name} takes no value"));
            }
            self.set(flag.long, OsStr::new(""))?;
            at = end;
        }
        Ok(false)
    }

    /// Whether `--count` must write the results and drop them: only writing meets bad values, or holds rejected text.
    pub(crate) fn writes_to_count(&self, stages: &[&dyn Runnable]) -> bool {
        self.count && (self.pedantic || (self.rejects.is_some() && !watched(stages).rejects.is_empty()))
    }

    /// The threads for an input of this size, or for one that is no file.
    pub fn threads_for(&self, size: Option<u64>) -> usize {
        match self.threads {
            // These depend on all that comes before.
            _ if self.limit.is_some() || self.strict || self.spans || self.rejects.is_some() => 1,
            0 if size >= Some(LEAST_SIZE_FOR_THREADS) => std::thread::available_parallelism().map_or(1, usize::from),
            asked => asked.clamp(1, MOST_THREADS),
        }
    }

    /// A worker that does what the flags ask.
    pub fn worker<'a>(&self, stages: &[&'a dyn Runnable]) -> Worker<'a> {
        let written = if self.spans { Writing::Spans } else { Writing::Text };
        let writing = if self.count && !self.writes_to_count(stages) { Writing::Nothing } else { written };
        let limit = memory_limit(self.max_memory);
        let mut worker = Worker::new(Chain::new(stages, limit), writing, limit);
        (worker.wanted, worker.is_strict) = (self.limit, self.strict);
        worker.explains = !self.quiet && watched(stages).reports_misses;
        worker.set_json_mender(self.json_mender);
        if self.null {
            worker.terminator = Some('\0');
        }
        worker
    }
}

/// The stage whose documents are counted: the first that is not a `replace`.
pub fn watched<'a>(stages: &[&'a dyn Runnable]) -> &'a Outline<'a> {
    stages.iter().find(|stage| stage.outline().mode != Mode::Replace).unwrap_or(&stages[0]).outline()
}

/// Reads a number with one of the units `ms`, `s` and `m`. The number may have a fraction.
fn parse_duration(text: &str) -> Result<Duration, String> {
    let number = text.trim_end_matches(['m', 's']);
    let milliseconds = match &text[number.len()..] {
        "ms" => Some(1),
        "s" => Some(1_000),
        "m" => Some(60_000),
        _ => None,
    };
    // Parsing a float would add its tables to every built filter.
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = format!("{whole}{fraction}").parse::<u32>().ok().filter(|&digits| digits > 0 && fraction.len() <= 6);
    let duration = digits.zip(milliseconds).map(|(digits, unit)| Duration::from_millis(unit) * digits);
    let duration = duration.map(|duration| duration / 10_u32.pow(fraction.len() as u32));
    duration.ok_or_else(|| format!("--flush-after takes a time above zero, such as 2s or 500ms, not {text:?}"))
}

/// The help of a built filter.
pub(crate) fn help(name: &str) -> String {
    let mut text = format!("Usage: {name} [OPTIONS] [INPUT]...\n\n");
    text += "Runs a compiled ET program on each INPUT, or on standard input.\n\nOptions:\n";
    for Flag { short, long, value, help } in FLAGS.iter().chain(&[flag(Some('h'), "help", "", "Print this help")]) {
        let short = short.map_or(String::new(), |letter| format!("-{letter},"));
        text += &format!("  {short:3} {:18} {help}\n", format!("--{long} {value}"));
    }
    text + "\nExit status: 0 with results, 1 with none, 2 on an error.\n"
}

/// An argument without its first `length` bytes, which are ASCII. The rest can be a file name that is not UTF-8.
fn tail(argument: &OsStr, length: usize) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(argument.as_encoded_bytes()[length..].to_vec());
    #[cfg(not(unix))]
    return argument.to_string_lossy()[length..].into();
}
