//! Checks a format of `time`, and takes it apart.

use crate::front::model::{TimeFormat, TimePart};
use crate::support::diagnostic::{Diagnostic, Span};

const LETTERS: &str = "the letters are %Y %y %m %b %B %d %e %j %a %A %H %I %p %M %S %f %.f %L %z %s %Q %F %T %D %R, and %% for \
                       a `%`; a count since 1970 is \"unix\", \"unix_ms\", \"unix_us\" or \"unix_ns\"";

/// The formats that are a count since 1970, each with its letter for the runtime. Each has finer units than the one before.
const EPOCHS: [(&str, char); 4] = [("unix", 's'), ("unix_ms", 'Q'), ("unix_us", 'u'), ("unix_ns", 'n')];

/// Each part of a time, with the letters that read it, and what was likely meant if it comes twice.
const PARTS: [(&str, &str, &str); 8] = [
    ("year", "Yy", "keep one"),
    ("month", "mbj", "`%m` is the month, and the minute is `%M`"),
    ("day", "dej", "keep one; `%j` is the day of the year, and so the month too"),
    ("hour", "HI", "keep one"),
    ("minute", "M", "`%M` is the minute, and the month is `%m`"),
    ("second", "S", "`%S` is the second, and its fraction is `%f`"),
    ("fraction", "fL.", "keep one"),
    ("zone", "z", "keep one"),
];

/// How Java, JavaScript and Go write the parts of a time. A longer spelling stands before its start.
const OTHER_SPELLINGS: [(&str, &str); 14] = [
    ("%Y", "yyyy YYYY uuuu 2006"),
    ("%y", "yy YY"),
    ("%b", "MMMM MMM January Jan"),
    ("%a", "EEEE EEE dddd ddd Monday Mon"),
    ("%z", "Z07:00 -07:00 -0700 XXX XX X xxx xx ZZZ ZZ Z"),
    ("%f", "SSSSSSSSS SSSSSS SSS SS S fff 000000 000"),
    ("%m", "MM M 01"),
    ("%d", "dd DD d D 02"),
    ("%H", "HH H 15"),
    ("%I", "hh h 03"),
    ("%M", "mm m 04"),
    ("%S", "ss s 05"),
    ("%p", "a A PM"),
    ("", "'"),
];

pub fn parse(written: &str, span: Span) -> Result<TimeFormat, Diagnostic> {
    let mut parts = Vec::new();
    match EPOCHS.iter().find(|epoch| epoch.0 == written) {
        Some(&(_, letter)) => parts.push(TimePart::Field(letter)),
        None => append(written, &mut parts).map_err(|message| Diagnostic::error(span, message).help(LETTERS))?,
    }
    let has = |letters: &str| count(&parts, letters) > 0;
    let lacks =
        |part: &str| Diagnostic::error(span, format!("this format has no {part}, and a time needs a whole date"));
    if has("sQun") {
        // Unless the format reads the fraction itself, seconds may have one.
        let seconds = parts.iter().position(|part| *part == TimePart::Field('s')).filter(|_| !has("fLQ."));
        seconds.inspect(|index| parts.insert(index + 1, TimePart::Field('.')));
    } else if !written.contains('%') {
        let error = Diagnostic::error(span, "this format has no `%`, so all of it is plain text");
        let translated = Some(with_percents(written)).filter(|format| format.contains("%Y") || format.contains("%M"));
        return Err(error.help(translated.map_or(LETTERS.to_string(), |format| format!("write {format:?}"))));
    } else if !has("Yy") {
        let format = format!("%Y {written}");
        return Err(lacks("year").help(format!(
            "put one in front, as in `time(year \" \" at, {format:?})` after `let year = \"2025\";`, which \
             `--set year=…` can change"
        )));
    } else if !has("mbj") {
        return Err(lacks("month").help("`%m` takes its number, and `%b` its name; `%M` is the minute"));
    } else if !has("dej") {
        return Err(lacks("day").help("`%d` takes the day of the month"));
    }
    Ok(parts)
}

/// The warning for a format that cannot be meant, alone or after the `earlier` formats of its call.
pub fn warning(format: &TimeFormat, earlier: &[TimeFormat], span: Span) -> Option<Diagnostic> {
    let warn = |message: &str, help: &str| Some(Diagnostic::warning(span, message).help(help));
    let follows_point = |letter: char| {
        format.windows(2).any(|pair| matches!(pair, [TimePart::Text(text), TimePart::Field(next)] if *next == letter && text.ends_with(['.', ','])))
    };
    let (epochs, fractions) = (count(format, "sQun"), count(format, ".") + usize::from(follows_point('f')));
    let ends_as_utc =
        matches!(format.last(), Some(TimePart::Text(text)) if text.ends_with('Z') || text.ends_with("UTC"));
    if follows_point('L') {
        warn("`%L` is a count of milliseconds, so this reads `.5` as `.005`", "write `%f` for the digits of a fraction")
    } else if epochs > 0 && count(format, "YymbdejaHIpMSfLzsQ.") > 1 + fractions * count(format, "s") {
        warn(
            "a count since 1970 is a whole time, so it cannot stand beside another part",
            "the second of a minute is `%S`",
        )
    } else if let Some((part, _, help)) = PARTS.iter().find(|part| count(format, part.1) > 1) {
        warn(&format!("this format reads the {part} twice, and keeps only one"), help)
    } else if ends_as_utc && epochs + count(format, "z") == 0 {
        warn("this zone is plain text, so the time is left without one", "write `%z`, which takes `Z` and `UTC`")
    } else if earlier.iter().any(|earlier| covers(earlier, format)) {
        warn("an earlier format takes the times that this one is for", "put this one first, or leave it out")
    } else {
        None
    }
}

fn count(parts: &[TimePart], letters: &str) -> usize {
    parts.iter().filter(|part| matches!(part, TimePart::Field(letter) if letters.contains(*letter))).count()
}

/// Whether one format is sure to take what another does. A count in coarser units is also one in finer units.
fn covers(mut one: &[TimePart], mut other: &[TimePart]) -> bool {
    use TimePart::{Field, Text};
    let rank = |letter: &char| EPOCHS.iter().position(|epoch| epoch.1 == *letter);
    loop {
        (one, other) = match (one, other) {
            ([], []) => return true,
            ([first, one @ ..], [second, other @ ..]) if first == second => (one, other),
            ([Field('e'), one @ ..], [Field('d'), other @ ..]) => (one, other),
            ([Field('.'), one @ ..], [Text(point), Field('f'), other @ ..]) if point == "." => (one, other),
            ([Field('.'), one @ ..], other) => (one, other),
            ([Field(fine), one @ ..], [Field(coarse), Field('.'), other @ ..] | [Field(coarse), other @ ..])
                if rank(coarse).is_some() && rank(fine) > rank(coarse) =>
            {
                (one, other)
            }
            _ => return false,
        };
    }
}

/// A format such as `yyyy-MM-dd` in our spelling.
fn with_percents(mut rest: &str) -> String {
    let mut format = String::new();
    while let Some(first) = rest.chars().next() {
        let spellings =
            OTHER_SPELLINGS.iter().flat_map(|(ours, theirs)| theirs.split(' ').map(move |one| (*ours, one)));
        let plain = &rest[..first.len_utf8()];
        let (ours, theirs) = { spellings }.find(|pair| rest.starts_with(pair.1)).unwrap_or((plain, plain));
        format += ours;
        rest = &rest[theirs.len()..];
    }
    format
}

fn append(format: &str, parts: &mut Vec<TimePart>) -> Result<(), String> {
    let mut characters = format.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            ' ' if parts.last() == Some(&TimePart::Field(' ')) => {}
            ' ' => parts.push(TimePart::Field(' ')),
            '%' => match characters.next().ok_or("this format ends in a `%` without a letter")? {
                '%' => append_text('%', parts),
                'F' => append("%Y-%m-%d", parts)?,
                'T' => append("%H:%M:%S", parts)?,
                'D' => append("%m/%d/%y", parts)?,
                'R' => append("%H:%M", parts)?,
                ':' if characters.next_if_eq(&'z').is_some() => parts.push(TimePart::Field('z')),
                '.' if characters.next_if_eq(&'f').is_some() => parts.push(TimePart::Field('.')),
                letter @ ('A' | 'B') => parts.push(TimePart::Field(letter.to_ascii_lowercase())),
                letter if "YymbdejaHIpMSfLzsQ".contains(letter) => parts.push(TimePart::Field(letter)),
                other => return Err(format!("`%{}` is no part of a time format", other.escape_debug())),
            },
            other => append_text(other, parts),
        }
    }
    Ok(())
}

fn append_text(character: char, parts: &mut Vec<TimePart>) {
    match parts.last_mut() {
        Some(TimePart::Text(text)) => text.push(character),
        _ => parts.push(TimePart::Text(character.to_string())),
    }
}
