//! `time` against `jiff`, interpreted and as generated code.

use etc_compiler::internal::Arena;
use fastrand::Rng;
use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, date};

use crate::support::{plan, results, seeds};

/// Defines the module `times`, and the same program as `SOURCE`.
macro_rules! both_ways {
    ($($source:tt)*) => {
        etc_macros::et_program!($($source)*);
        const SOURCE: &str = stringify!($($source)*);
    };
}

both_ways! {
    program times {
        each line;
        match "standard " t{..}; json { t: time(t) }
        match "names " t{..};    json { t: time(t, "%A, %e %B %Y %I:%M:%S %p", "%a %b %d %T %z %Y") }
        match "digits " t{..};   json { t: time(t, "%F %T.%f%z", "%y%m%d %H%%%M:%L", "%d.%m.%Y") }
        match "seconds " t{..};  json { t: time(t, "%s") }
        match "millis " t{..};   json { t: time(t, "%Q") }
        match "short " t{..};    json { t: time(t, "%D %R%:z", "%Y-%j %T%.f") }
        match "unix " t{..};     json { t: time(t, "unix") }
        match "micros " t{..};   json { t: time(t, "unix_us") }
    }
}

/// A line for the program, and the time that it must give.
struct Case {
    line: String,
    wanted: Option<String>,
}

fn check(cases: &[Case]) {
    let text: String = cases.iter().flat_map(|case| [&case.line, "\n"]).collect();
    let (interpreted, generated) = (results(&plan(&Arena::new(), SOURCE), &text), Vec::from_iter(times::run(&text)));
    assert_eq!((interpreted.len(), generated.len()), (cases.len(), cases.len()));
    for (index, Case { line, wanted }) in cases.iter().enumerate() {
        let wanted = serde_json::json!({ "t": wanted }).to_string();
        assert_eq!([&interpreted[index], &generated[index]], [&wanted; 2], "{line:?}");
    }
}

fn rfc_3339(time: DateTime, ending: &str) -> Option<String> {
    (time.year() >= 0).then(|| format!("{}{ending}", time.strftime("%Y-%m-%dT%H:%M:%S")))
}

/// `offset` is in minutes.
fn in_utc(local: DateTime, offset: i64, fraction: &str) -> Option<String> {
    rfc_3339(local.checked_sub(SignedDuration::from_mins(offset)).ok()?, &format!("{fraction}Z"))
}

/// Half are on the first or the last day of a month, where a zone changes the most.
fn some_time(year: i16, random: &mut Rng) -> DateTime {
    let month = date(year, random.choice([1, 2, 3, 12, random.clone().i8(1..=12)]).unwrap(), 1);
    let day = random.choice([1, month.days_in_month(), random.clone().i8(1..=month.days_in_month())]).unwrap();
    date(year, month.month(), day).at(random.i8(0..24), random.i8(0..60), random.i8(0..60), 0)
}

fn zone(offset: i64, colon: &str) -> String {
    format!("{}{:02}{colon}{:02}", if offset < 0 { '-' } else { '+' }, offset.abs() / 60, offset.abs() % 60)
}

fn some_case(year: i16, kind: usize, random: &mut Rng) -> Case {
    let (time, offset) = (some_time(year, random), random.i64(-1439..=1439));
    let digits: String = (0..random.usize(1..=9)).map(|_| random.digit(10)).collect();
    let (written, fraction) = (|format: &str| time.strftime(format).to_string(), format!(".{digits}"));
    let epoch = date(1970, 1, 1).at(0, 0, 0, 0);
    let millis = time.duration_since(epoch).as_millis() + i128::from(random.u16(0..1000));
    let (line, wanted) = match kind {
        0 => (written("standard %FT%T") + &fraction + &zone(offset, ":"), in_utc(time, offset, &fraction)),
        1 => (written("standard %F %T,") + &digits, rfc_3339(time, &fraction)),
        2 => (written("standard %d/%b/%Y:%T ") + &zone(offset, ""), in_utc(time, offset, "")),
        3 => (written("names %^A,   %e %B %Y %-I:%-M:%-S %P"), rfc_3339(time, "")),
        4 => {
            (written(&format!("names %a %^b %-d %T {} %Y", &zone(offset, "")[..3])), in_utc(time, offset / 60 * 60, ""))
        }
        5 => (
            written("digits %F %T") + &fraction + random.choice(["Z", "UTC", "GMT"]).unwrap(),
            in_utc(time, 0, &fraction),
        ),
        6 => {
            let (time, count) =
                (some_time(1969 + year % 100, random).with().second(0).build().unwrap(), random.u16(..1000));
            (format!("digits {}:{count}", time.strftime("%y%m%d %H%%%M")), rfc_3339(time, &format!(".{count:03}")))
        }
        7 => (format!("seconds {}", time.duration_since(epoch).as_secs()), in_utc(time, 0, "")),
        10 => (written("short %Y-%j %T") + &fraction, rfc_3339(time, &fraction)),
        11 => {
            let time = some_time(1969 + year % 100, random).with().second(0).build().unwrap();
            (format!("short {}{}", time.strftime("%m/%d/%y %R"), zone(offset, ":")), in_utc(time, offset, ""))
        }
        12 => {
            let micros = time.duration_since(epoch).as_micros() + i128::from(random.u32(..1_000_000));
            (format!("micros {micros}"), in_utc(time, 0, &format!(".{:06}", micros.rem_euclid(1_000_000))))
        }
        _ => {
            let (sign, size) = (if millis < 0 { "-" } else { "" }, millis.abs());
            let line = if kind == 8 {
                format!("millis {millis}")
            } else {
                format!("seconds {sign}{}.{:03}", size / 1000, size % 1000)
            };
            (line, in_utc(time, 0, &format!(".{:03}", millis.rem_euclid(1000))))
        }
    };
    Case { line, wanted }
}

#[test]
fn times_agree_with_jiff_in_every_year() {
    for seed in seeds(2) {
        let random = &mut Rng::with_seed(seed);
        let mut cases: Vec<Case> = (0..=9999).map(|year| some_case(year, random.usize(..13), random)).collect();
        for year in [0, 1969, 1970, 9999] {
            cases.extend((0..500).map(|round| some_case(year, round % 13, random)));
        }
        check(&cases);
    }
}

#[test]
fn a_day_exists_where_jiff_has_it() {
    let mut cases = Vec::new();
    for year in [0, 1, 4, 100, 400, 1900, 2000, 2023, 2024, 9999] {
        for (month, day) in (0..=13).flat_map(|month| [0, 1, 28, 29, 30, 31, 32, 99].map(|day| (month, day))) {
            let wanted = Date::new(year, month, day).ok().and_then(|day| rfc_3339(day.into(), ""));
            cases.push(Case { line: format!("digits {day}.{month}.{year:04}"), wanted });
        }
    }
    check(&cases);
}

#[test]
fn the_edges_of_a_format_are_kept() {
    let cases = [
        ("standard 2016-12-31T23:59:60Z", Some("2016-12-31T23:59:60Z")),
        ("standard 2017-01-01T00:59:60+01", Some("2016-12-31T23:59:60Z")),
        ("standard 2025-01-01T00:00:00.123456789012", Some("2025-01-01T00:00:00.123456789012")),
        ("standard 0000-01-01T00:00:00+00:01", None),
        ("standard 9999-12-31T23:59:59-00:01", None),
        ("standard 2025-01-01T24:00:00", None),
        ("standard 2025-01-01T00:60:00", None),
        ("standard 2025-01-01T00:00:61", None),
        ("standard 2025-01-01T00:00:00+24:00", None),
        ("standard 2025-01-01T00:00:00+01:", None),
        ("standard 2025-01-01T00:00:00.", None),
        ("standard 2025-1-1T0:0:0", None),
        ("standard 2025-01-01", None),
        ("standard é5/Mär/2025:00:00:00 +0000", None),
        ("standard ", None),
        ("names Monday, 1 May 2025 13:00:00 PM", None),
        ("digits 2025-01-01 00:00:00.1234567890Z", None),
        ("seconds -0.0", Some("1970-01-01T00:00:00.0Z")),
        ("seconds 253402300800", None),
        ("seconds 999999999999999999", None),
        ("seconds -99999999999999999999999", None),
        ("unix 86400", Some("1970-01-02T00:00:00Z")),
        ("short 2024-366 00:00:00", Some("2024-12-31T00:00:00")),
        ("short 2023-366 00:00:00", None),
        ("short 2023-000 00:00:00", None),
        ("short 03/01/25 09:15UT", Some("2025-03-01T09:15:00Z")),
        ("millis -7", Some("1969-12-31T23:59:59.993Z")),
    ];
    check(&cases.map(|(line, wanted)| Case { line: line.to_string(), wanted: wanted.map(String::from) }));
}
