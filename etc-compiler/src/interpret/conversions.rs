//! Runs `unquote`, `time` and `parse_json`.

use etc_runtime::v4::Output;

use crate::embedded::json;
use crate::embedded::time::{self, Time};
use crate::front::model::{Conversion, Role, TimeFormat, TimePart};

/// Replaces what was written since `mark` by the value of a conversion for it.
#[inline(never)]
pub fn apply(conversion: &Conversion, mark: usize, out: &mut Output) {
    match conversion {
        Conversion::Unquote => out.unquote(mark),
        Conversion::ParseJson(Role::JsonValue) => out.convert(mark, json::write_value),
        Conversion::ParseJson(_) => out.convert(mark, json::write_text),
        Conversion::Time(formats, role) => out.convert(mark, |text, out| {
            let time = match &formats[..] {
                [] => Time::of(text).standard(),
                formats => formats.iter().find_map(|format| read(text, format)),
            };
            time::write(time, role.quote(), role.missing_time().unwrap_or(text), out)
        }),
        Conversion::Pick(_) => unreachable!("a pick is a piece of its own"),
    }
}

fn read<'a>(text: &'a str, format: &TimeFormat) -> Option<Time<'a>> {
    let mut time = Time::of(text);
    for part in format {
        match part {
            TimePart::Field(letter) => time.field(*letter)?,
            TimePart::Text(text) => time.text(text)?,
        }
    }
    time.end()
}
