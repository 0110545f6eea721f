//! Checks a format of `time`, and takes it apart.

use crate::front::model::{TimeFormat, TimePart};
use crate::support::diagnostic::{Diagnostic, Span};

const LETTERS: &str =
    "the letters are %Y %y %m %b %B %d %e %a %A %H %I %p %M %S %f %L %z %s %Q %F %T, and %% for a `%`";

pub fn parse(written: &str, span: Span) -> Result<TimeFormat, Diagnostic> {
    let mut parts = Vec::new();
    append(written, &mut parts).map_err(|message| Diagnostic::error(span, message).help(LETTERS))?;
    let has = |letters: &str| letters.chars().any(|letter| parts.contains(&TimePart::Field(letter)));
    let lacks =
        |part: &str| Diagnostic::error(span, format!("this format has no {part}, and a time needs a whole date"));
    if has("sQ") {
        // Unless the format reads the fraction itself, seconds may have one.
        let seconds = parts.iter().position(|part| *part == TimePart::Field('s')).filter(|_| !has("fLQ"));
        seconds.inspect(|index| parts.insert(index + 1, TimePart::Field('.')));
    } else if !has("Yy") {
        let format = format!("%Y {written}");
        return Err(lacks("year").help(format!(
            "put one in front, as in `time(year \" \" at, {format:?})` after `let year = \"2025\";`, which \
             `--set year=…` can change"
        )));
    } else if !has("mb") {
        return Err(lacks("month").help("`%m` takes its number, and `%b` its name; `%M` is the minute"));
    } else if !has("de") {
        return Err(lacks("day").help("`%d` takes the day of the month"));
    }
    Ok(parts)
}

fn append(format: &str, parts: &mut Vec<TimePart>) -> Result<(), String> {
    let mut characters = format.chars();
    while let Some(character) = characters.next() {
        match character {
            ' ' if parts.last() == Some(&TimePart::Field(' ')) => {}
            ' ' => parts.push(TimePart::Field(' ')),
            '%' => match characters.next().ok_or("this format ends in a `%` without a letter")? {
                '%' => append_text('%', parts),
                'F' => append("%Y-%m-%d", parts)?,
                'T' => append("%H:%M:%S", parts)?,
                letter @ ('A' | 'B') => parts.push(TimePart::Field(letter.to_ascii_lowercase())),
                letter if "YymbdeaHIpMSfLzsQ".contains(letter) => parts.push(TimePart::Field(letter)),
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
