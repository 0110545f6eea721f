//! The workloads as a careful user would write them without etc: `peers regex|set|pcre2|hand|crate|library WORKLOAD FILE`.
//!
//! Input comes in blocks of whole lines that stay in the cache, nothing is allocated for a match, and
//! output is written once for each block.

#[cfg(target_arch = "x86_64")]
mod by_hand;
mod fields;
mod workloads;

use std::fs::File;
use std::io::{self, Read, Write};

use engines::{Pcre2, Regex};

use self::workloads::Work;

const BLOCK: usize = 128 << 10;

/// A program of etc in a library, to be held against the same as a built filter.
mod durations {
    etc_macros::et_program!(file = "workloads/durations.et");
}

fn main() -> io::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let usage = || io::Error::other("usage: peers regex|set|pcre2|hand|crate|library WORKLOAD FILE");
    let [engine, workload, path] = &arguments[..] else { return Err(usage()) };
    let file = File::open(path)?;
    match (engine.as_str(), workload.as_str()) {
        ("regex", _) => by_lines(file, workloads::named::<Regex>(workload).ok_or_else(usage)?),
        ("set", _) => by_set(file, workload.strip_prefix("rules=").ok_or_else(usage)?),
        ("pcre2", _) => by_lines(file, workloads::named::<Pcre2>(workload).ok_or_else(usage)?),
        #[cfg(target_arch = "x86_64")]
        ("hand", "access_log") => by_hand::access_log(file),
        ("crate", "csv_columns") => fields::csv_columns(file),
        ("crate", "json_fields") => by_lines(file, Box::new(fields::json_fields)),
        ("library", "durations") => durations::main::stream(file, io::stdout()).map(drop),
        ("hand", "motifs") => motifs(file),
        _ => Err(usage()),
    }
}

fn by_lines(file: File, mut work: Work) -> io::Result<()> {
    by_blocks(file, |bytes, is_last, out| {
        let end = if is_last { bytes.len() } else { memchr::memrchr(b'\n', bytes).map_or(0, |feed| feed + 1) };
        work(&bytes[..end], out);
        end
    })
}

/// For each line, the number of the first regex in a file that matches, by one `RegexSet`.
fn by_set(file: File, list: &str) -> io::Result<()> {
    let mut builder = regex::bytes::RegexSetBuilder::new(std::fs::read_to_string(list)?.lines());
    let set = builder.size_limit(1 << 30).dfa_size_limit(1 << 30).build().map_err(io::Error::other)?;
    let work = move |block: &[u8], out: &mut Vec<u8>| {
        for line in block.split_inclusive(|&byte| byte == b'\n') {
            if let Some(first) = set.matches(line.strip_suffix(b"\n").unwrap_or(line)).iter().next() {
                out.extend(format!("{first}\n").bytes());
            }
        }
    };
    by_lines(file, Box::new(work))
}

/// A substring search for the second motif, and for each hit one for the first. The input is all bases.
fn motifs(file: File) -> io::Result<()> {
    const LONGEST: usize = 108;
    let (first, second) = (memchr::memmem::Finder::new("TTAC"), memchr::memmem::Finder::new("CACC"));
    let mut from = 0;
    by_blocks(file, |bytes, _, out| {
        while let Some(end) = second.find(&bytes[from..]).map(|offset| from + offset + 4) {
            let window = end.saturating_sub(LONGEST);
            for start in first.find_iter(&bytes[window..end - 4]) {
                out.extend_from_slice(&bytes[window + start..end]);
                out.push(b'\n');
            }
            from = end - 3;
        }
        let done = bytes.len().saturating_sub(LONGEST);
        from = from.max(bytes.len().saturating_sub(3)) - done;
        done
    })
}

/// `work` says how many of the bytes it is done with.
fn by_blocks(mut file: File, mut work: impl FnMut(&[u8], bool, &mut Vec<u8>) -> usize) -> io::Result<()> {
    let (mut buffer, mut held, mut out) = (Vec::new(), 0, Vec::new());
    loop {
        buffer.resize(buffer.len().max(held + BLOCK), 0);
        let read = file.read(&mut buffer[held..])?;
        let done = work(&buffer[..held + read], read == 0, &mut out);
        io::stdout().write_all(&out)?;
        out.clear();
        if read == 0 {
            return io::stdout().flush();
        }
        buffer.copy_within(done..held + read, 0);
        held = held + read - done;
    }
}
