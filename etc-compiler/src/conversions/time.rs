//! Reads the fields of a time, and writes it as RFC 3339 does.
//!
//! A format becomes a row of calls, such as `time.field('d')?.text("/")?.field('b')?`. They are
//! inlined, so the code for a format has only the fields that it names.

use super::rt;

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// More digits than this could overflow, and lie far past the year 9999.
const LONGEST_EPOCH: usize = 18;

const MINUTES_A_DAY: i64 = 24 * 60;

/// The numbers from 0 to 99, with two digits each.
const PAIRS: &str = "00010203040506070809101112131415161718192021222324252627282930313233343536373839404142434445464748495051\
                     525354555657585960616263646566676869707172737475767778798081828384858687888990919293949596979899";

/// Writes a time between two of `quote`, or else `fallback`.
#[inline(always)]
pub(crate) fn write(time: Option<Time<'_>>, quote: &str, fallback: &str, out: &mut rt::Output) -> Option<rt::Flaw> {
    let Some(time) = time else {
        out.push(fallback);
        return Some(rt::Flaw::Time);
    };
    time.write(quote, out);
    None
}

/// A time as far as it has been read, and the text that is left.
#[derive(Clone, Copy, Default)]
pub(crate) struct Time<'a> {
    rest: &'a str,
    year: i64,
    month: i64,
    day: i64,
    hour: i64,
    minute: i64,
    second: i64,
    /// The digits of the fraction, and how many zeros come before them.
    fraction: &'a str,
    zeros: usize,
    is_afternoon: Option<bool>,
    /// The minutes that its zone is ahead of UTC.
    zone: Option<i64>,
    /// The whole seconds of an epoch, and whether they and the fraction count backwards from 1970.
    epoch: Option<i64>,
    is_negative: bool,
}

impl<'a> Time<'a> {
    #[inline(always)]
    pub(crate) fn of(text: &'a str) -> Time<'a> {
        Time { rest: text, ..Time::default() }
    }

    /// Reads a `std::iso8601` or a `std::http_time`. Their fields have fixed widths, which the lengths check.
    #[inline(always)]
    pub(crate) fn standard(self) -> Option<Time<'a>> {
        let clock = |time: Time<'a>| time.field('H')?.text(":")?.field('M')?.text(":")?.field('S');
        if let [_, _, b'/', _, _, _, b'/', .., b' ', _, _, _, _, _] = self.rest.as_bytes() {
            let date = self.field('d')?.text("/")?.field('b')?.text("/")?.field('Y')?.text(":")?;
            return clock(date)?.text(" ")?.field('z').filter(|_| self.rest.len() == 26)?.end();
        }
        let date = self.field('Y')?.text("-")?.field('m')?.text("-")?.field('d')?;
        let time = clock(date.text("T").or(date.text(" "))?).filter(|time| self.rest.len() - time.rest.len() == 19)?;
        let time = time.field('.')?;
        time.field('z').unwrap_or(time).end()
    }

    /// Reads exactly this text.
    #[inline(always)]
    pub(crate) fn text(self, text: &str) -> Option<Time<'a>> {
        Some(Time { rest: self.rest.strip_prefix(text)?, ..self })
    }

    /// Reads what a letter of a format stands for. A space is one or more spaces, and a point an optional fraction.
    #[inline(always)]
    pub(crate) fn field(mut self, letter: char) -> Option<Time<'a>> {
        match letter {
            'Y' => self.year = self.number(4, 4)?,
            'y' => self.year = 1969 + (self.number(2, 2)? + 31) % 100,
            'm' => self.month = self.number(1, 2)?,
            'b' => self.month = self.name(&MONTHS)? as i64 + 1,
            'd' => self.day = self.number(1, 2)?,
            'e' => self.day = self.past(" ").number(1, 2)?,
            'a' => _ = self.name(&WEEKDAYS)?,
            'H' => self.hour = self.number(1, 2)?,
            'I' => self.hour = self.number(1, 2).filter(|hour| (1..=12).contains(hour))?,
            'p' => self.is_afternoon = Some(self.name(&["am", "pm"])? == 1),
            'M' => self.minute = self.number(1, 2)?,
            'S' => self.second = self.number(1, 2)?,
            'f' => self.fraction = self.digits(1, 9)?,
            'L' => self.set_milliseconds()?,
            'z' => self.zone = Some(self.zone()?),
            's' | 'Q' => self.set_epoch(if letter == 'Q' { 3 } else { 0 })?,
            ' ' => self.rest = self.rest.strip_prefix(' ')?.trim_start_matches(' '),
            _ if matches!(self.rest.as_bytes(), [b'.' | b',', b'0'..=b'9', ..]) => {
                self.rest = &self.rest[1..];
                self.fraction = self.digits(1, usize::MAX)?;
            }
            _ => {}
        }
        Some(self)
    }

    /// The time, in UTC if it has a zone, provided that all the text has been read and that such a time exists.
    #[inline(always)]
    pub(crate) fn end(mut self) -> Option<Time<'a>> {
        if let Some(is_afternoon) = self.is_afternoon.filter(|_| self.hour <= 12) {
            self.hour = self.hour % 12 + 12 * i64::from(is_afternoon);
        }
        let mut minutes = 60 * self.hour + self.minute - self.zone.unwrap_or(0);
        if let Some(epoch) = self.epoch {
            let borrows = self.is_negative && self.fraction.bytes().any(|digit| digit != b'0');
            let seconds = epoch - i64::from(borrows);
            minutes = seconds.div_euclid(60);
            self = Time { year: 1970, month: 1, day: 1, second: seconds.rem_euclid(60), zone: Some(0), ..self };
        }
        let date = [self.year, self.month, self.day];
        let is_date = (1..=12).contains(&self.month) && ((1..=28).contains(&self.day) || after_days(date, 0) == date);
        let exists = is_date && self.hour < 24 && self.minute < 60 && self.second <= 60;
        // A zone moves only the minutes, so a leap second stays one.
        if !(0..MINUTES_A_DAY).contains(&minutes) {
            [self.year, self.month, self.day] = after_days(date, minutes.div_euclid(MINUTES_A_DAY));
        }
        (self.hour, self.minute) = (minutes.rem_euclid(MINUTES_A_DAY) / 60, minutes.rem_euclid(60));
        (exists && self.rest.is_empty() && (0..=9999).contains(&self.year)).then_some(self)
    }

    /// Writes a time that [`Time::end`] has given.
    #[inline(always)]
    fn write(&self, quote: &str, out: &mut rt::Output) {
        let mut pen = out.pen("");
        let pair = |number: i64| &PAIRS[2 * number as usize..][..2];
        let date = [quote, pair(self.year / 100), pair(self.year % 100), "-", pair(self.month), "-", pair(self.day)];
        let clock = ["T", pair(self.hour), ":", pair(self.minute), ":", pair(self.second)];
        for part in date {
            pen.push(part);
        }
        for part in clock {
            pen.push(part);
        }
        drop(pen);
        if !self.fraction.is_empty() {
            write_fraction(self.zeros, self.fraction, self.is_negative, out);
        }
        if self.zone.is_some() {
            out.push("Z");
        }
        out.push(quote);
    }

    /// Passes `text` if it comes next.
    #[inline(always)]
    fn past(&mut self, text: &str) -> &mut Self {
        self.rest = self.rest.strip_prefix(text).unwrap_or(self.rest);
        self
    }

    #[inline(always)]
    fn digits(&mut self, fewest: usize, most: usize) -> Option<&'a str> {
        let length = self.rest.bytes().take(most).take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.rest.split_at_checked(length).filter(|_| length >= fewest)?;
        self.rest = rest;
        Some(digits)
    }

    #[inline(always)]
    fn number(&mut self, fewest: usize, most: usize) -> Option<i64> {
        Some(self.digits(fewest, most)?.bytes().fold(0, |number, digit| 10 * number + i64::from(digit - b'0')))
    }

    /// Reads one of the `names` in any case, whole or cut to three letters, and gives its index.
    #[inline(always)]
    fn name(&mut self, names: &[&str]) -> Option<usize> {
        let (text, short) = (self.rest.as_bytes(), names[0].len().min(3));
        let index = names.iter().position(|name| starts_with_letters(text, &name[..short]))?;
        self.rest = &self.rest[if starts_with_letters(text, names[index]) { names[index].len() } else { short }..];
        Some(index)
    }

    #[inline(always)]
    fn zone(&mut self) -> Option<i64> {
        let Some(unsigned) = self.rest.strip_prefix(['+', '-']) else {
            self.rest = ["Z", "UTC", "GMT"].iter().find_map(|name| self.rest.strip_prefix(name))?;
            return Some(0);
        };
        let sign = if self.rest.starts_with('-') { -1 } else { 1 };
        self.rest = unsigned;
        let hours = self.number(2, 2)?;
        let mut later = self.text(":").unwrap_or(*self);
        let minutes = later.number(2, 2).inspect(|_| self.rest = later.rest).unwrap_or(0);
        (hours < 24 && minutes < 60).then_some(sign * (60 * hours + minutes))
    }

    #[inline(always)]
    fn set_milliseconds(&mut self) -> Option<()> {
        self.fraction = self.digits(1, 3)?;
        self.zeros = 3 - self.fraction.len();
        Some(())
    }

    /// Reads a number whose last `decimals` digits are milliseconds.
    #[inline(always)]
    fn set_epoch(&mut self, decimals: usize) -> Option<()> {
        self.is_negative = self.rest.starts_with('-');
        let length = self.past("-").clone().digits(1, LONGEST_EPOCH)?.len();
        let seconds = self.number(0, length.saturating_sub(decimals))?;
        self.epoch = Some(if self.is_negative { -seconds } else { seconds });
        if decimals > 0 { self.set_milliseconds() } else { Some(()) }
    }
}

/// Whether `text` starts with these small letters, in any case.
#[inline(always)]
fn starts_with_letters(text: &[u8], letters: &str) -> bool {
    text.len() >= letters.len() && letters.bytes().zip(text).all(|(letter, byte)| letter == byte | 0x20)
}

/// Before 1970, the fraction of an epoch counts backwards, so what is written is its complement to 1.
#[inline]
fn write_fraction(zeros: usize, digits: &str, is_negative: bool, out: &mut rt::Output) {
    let flipped = if is_negative { zeros + digits.trim_end_matches('0').len() } else { 0 };
    out.push(".");
    for (index, digit) in ::core::iter::repeat_n(b'0', zeros).chain(digits.bytes()).enumerate() {
        let complement = b'9' - (digit - b'0') + u8::from(index + 1 == flipped);
        out.letter(u32::from(if index < flipped { complement } else { digit }));
    }
}

/// The year, month and day that come some days after these, in the Gregorian calendar.
///
/// It counts in years that start in March, so that a leap day is the last of its year, and the months before it
/// follow a pattern of 153 days in five months. 400 years have 146,097 days.
#[inline]
fn after_days([year, month, day]: [i64; 3], days: i64) -> [i64; 3] {
    let start_of = |year: i64| 365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    let days = start_of(year - i64::from(month < 3)) + (153 * ((month + 9) % 12) + 2) / 5 + day - 1 + days;
    let guess = (400 * (days + 2)).div_euclid(146_097);
    let year = guess - i64::from(start_of(guess) > days);
    let month = (5 * (days - start_of(year)) + 2) / 153;
    [year + i64::from(month >= 10), (month + 2) % 12 + 1, days - start_of(year) - (153 * month + 2) / 5 + 1]
}
