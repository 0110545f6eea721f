//! What a filter is asked to do, and the flags by which a built one is asked. `etc run` has the same
//! flags and parses them with clap, which this crate cannot depend on.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::runtime::internal::{DEFAULT_MEMORY_LIMIT, Goal, Pump, Terminator, memory_limit};
use crate::runtime::v2::{Chain, Runnable};

pub const USAGE: &str = "\
[OPTIONS] [INPUT]...

Runs a compiled ET program on each INPUT, or on standard input.

Options:
  -0, --null             End every result with NUL instead of LF
  -c, --count            Print the number of results instead of the results
  -m, --limit N          Stop after N results
      --spans            Print each tuple's byte offsets instead of its result
      --no-header        Leave out the row of column names
  -j, --threads N        Threads for `each line` programs [default: all cores, on files]
      --strict           Fail at the first line, or input, in which nothing matches
      --rejects FILE     Save the lines on which nothing matches
  -q, --quiet            Leave out the note about lines without a result
  -o, --output FILE      Write to FILE, which is left as it was on any failure
      --in-place         Rewrite each INPUT (for `replace` programs)
      --max-memory SIZE  The most undecided text and results to hold, such as 512M or 8G
  -h, --help             Print this help

Exit status: 0 with results, 1 with none, 2 on an error.";

#[derive(Clone, Debug, PartialEq, Eq)]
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
    pub quiet: bool,
    pub output: Option<PathBuf>,
    pub in_place: bool,
    pub memory_limit: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            inputs: Vec::new(),
            null: false,
            count: false,
            limit: None,
            spans: false,
            no_header: false,
            threads: 0,
            strict: false,
            rejects: None,
            quiet: false,
            output: None,
            in_place: false,
            memory_limit: DEFAULT_MEMORY_LIMIT,
        }
    }
}

const SHORT_FLAGS: &[(char, &str)] =
    &[('0', "null"), ('c', "count"), ('m', "limit"), ('j', "threads"), ('q', "quiet"), ('o', "output"), ('h', "help")];

const TAKE_VALUES: &[&str] = &["limit", "threads", "rejects", "output", "max-memory"];

impl Options {
    /// The defaults, with a program's own memory limit if it has one.
    pub(crate) fn with_memory_limit(bytes: Option<u64>) -> Options {
        Options { memory_limit: memory_limit(bytes), ..Options::default() }
    }

    /// A pump that does what the flags ask.
    pub(crate) fn pump<'a>(&self, stages: &[&'a dyn Runnable]) -> Pump<'a> {
        let goal = if self.count {
            Goal::Count
        } else if self.spans {
            Goal::Spans
        } else {
            Goal::Write
        };
        let mut pump = Pump::new(Chain::new(stages, self.memory_limit), goal, self.memory_limit);
        (pump.wanted, pump.is_strict) = (self.limit, self.strict);
        if self.null {
            pump.terminator = Terminator::Nul;
        }
        pump
    }

    /// Takes in the arguments. Says whether they ask for help.
    pub(crate) fn parse(&mut self, mut arguments: impl Iterator<Item = OsString>) -> Result<bool, String> {
        while let Some(argument) = arguments.next() {
            let Some(text) = argument.to_str().filter(|text| text.starts_with('-') && text.len() > 1) else {
                self.inputs.push(argument.into());
                continue;
            };
            if text == "--" {
                self.inputs.extend(arguments.by_ref().map(PathBuf::from));
                break;
            }
            for (name, attached) in split_flags(text)? {
                if name == "help" {
                    return Ok(true);
                }
                if !TAKE_VALUES.contains(&name) {
                    *self
                        .switch(name)
                        .filter(|_| attached.is_none())
                        .ok_or_else(|| format!("unknown flag {text}"))? = true;
                    continue;
                }
                let value = attached.map(OsString::from).or_else(|| arguments.next());
                self.set(name, value.ok_or_else(|| format!("--{name} needs a value"))?)?;
            }
        }
        Ok(false)
    }

    fn switch(&mut self, name: &str) -> Option<&mut bool> {
        match name {
            "null" => Some(&mut self.null),
            "count" => Some(&mut self.count),
            "spans" => Some(&mut self.spans),
            "no-header" => Some(&mut self.no_header),
            "strict" => Some(&mut self.strict),
            "quiet" => Some(&mut self.quiet),
            "in-place" => Some(&mut self.in_place),
            _ => None,
        }
    }

    fn set(&mut self, name: &str, value: OsString) -> Result<(), String> {
        let text = value.to_string_lossy().to_string();
        let not_a_number = |_| format!("--{name} takes a number, not {text:?}");
        match name {
            "limit" => self.limit = Some(text.parse().map_err(not_a_number)?),
            "threads" => self.threads = text.parse().map_err(not_a_number)?,
            "rejects" => self.rejects = Some(value.into()),
            "output" => self.output = Some(value.into()),
            _ => self.memory_limit = parse_size(&text)?,
        }
        Ok(())
    }
}

/// The long names of the flags in `--name=value`, `-c0` or `-m5`, each with its attached value.
fn split_flags(text: &str) -> Result<Vec<(&str, Option<&str>)>, String> {
    if let Some(long) = text.strip_prefix("--") {
        return Ok(vec![long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)))]);
    }
    let mut flags = Vec::new();
    for (at, letter) in text.char_indices().skip(1) {
        let known = SHORT_FLAGS.iter().find(|flag| flag.0 == letter);
        let (name, rest) = (known.ok_or_else(|| format!("unknown flag -{letter}"))?.1, &text[at + 1..]);
        if TAKE_VALUES.contains(&name) && !rest.is_empty() {
            flags.push((name, Some(rest.strip_prefix('=').unwrap_or(rest))));
            break;
        }
        flags.push((name, None));
    }
    Ok(flags)
}

/// Reads a number, which `K`, `M` or `G` after it multiplies by a power of 1,024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let digits = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let unit = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let size = unit.and_then(|unit| digits.replace('_', "").parse::<usize>().ok()?.checked_mul(unit));
    size.ok_or_else(|| format!("{text:?} is not a size such as 5000, 512M or 8G"))
}
