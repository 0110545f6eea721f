//! Runs the functions that no transducer can stand for.

use etc_runtime::v4::{Json, Output, Time};

use crate::front::model::{Conversion, Role, TimeFormat, TimePart};

/// Replaces what was written since `mark` by the value of a conversion for it.
#[inline(never)]
pub fn apply(conversion: &Conversion, mark: usize, out: &mut Output) {
    match conversion {
        Conversion::Unquote => out.unquote(mark),
        Conversion::CsvDecode => out.csv_decode(mark),
        Conversion::ParseJson(pointer, role) => {
            let json = if *role == Role::JsonValue { Json::AsValue } else { Json::AsText };
            out.convert(mark, |text, out| match pointer {
                Some(keys) => json.write_at(keys, text, out),
                None => json.write(text, out),
            })
        }
        Conversion::Pseudonym(key) => {
            let (pseudonyms, _) = key.as_deref().expect("a checked call has its key");
            out.convert(mark, |text, out| pseudonyms.write(text, out))
        }
        Conversion::Time(formats, role) => out.convert(mark, |text, out| {
            let time = match &formats[..] {
                [] => Time::of(text).standard(),
                formats => formats.iter().find_map(|format| read(text, format)),
            };
            Time::write(time, role.quote(), role.missing_time().unwrap_or(text), out)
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
