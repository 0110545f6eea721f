//! Reads the fields of a time, and writes it as RFC 3339 does.
//!
//! A format becomes a row of calls, such as `time.field('d')?; time.text("/")?;`. They are inlined, so the code for a
//! format has only the fields that it names, and keeps them in registers.

use crate::output::buffer::Output;
use crate::output::flaws::Flaw;

/// More digits than this could overflow, and lie far past the year 9999.
const LONGEST_EPOCH: usize = 18;

const MINUTES_A_DAY: i64 = 24 * 60;

/// The numbers from 0 to 99, with two digits each.
const PAIRS: &str = "00010203040506070809101112131415161718192021222324252627282930313233343536373839404142434445464748495051\
                     525354555657585960616263646566676869707172737475767778798081828384858687888990919293949596979899";

/// A time as far as it has been read, and the text that is left. A method gives `None` if that text does not fit.
#[derive(Clone, Copy, Default)]
pub struct Time<'a> {
    rest: &'a [u8],
    year: i64,
    month: i64,
    day: i64,
    day_of_year: Option<i64>,
    hour: i64,
    minute: i64,
    second: i64,
    /// The digits of the fraction, and how many zeros come before them.
    fraction: &'a [u8],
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
    pub fn of(text: &'a str) -> Time<'a> {
        Time { rest: text.as_bytes(), ..Time::default() }
    }

    /// Writes a time between two of `quote`, or else `fallback`.
    #[inline(always)]
    pub fn write(time: Option<Time<'_>>, quote: &str, fallback: &str, out: &mut Output) -> Option<Flaw> {
        let Some(time) = time else {
            out.push(fallback);
            return Some(Flaw::Time);
        };
        time.write_valid(quote, out);
        None
    }

    /// Reads a `std::http_time` or a `std::iso8601`, whose fields have fixed places.
    #[inline(always)]
    pub fn standard(mut self) -> Option<Time<'a>> {
        let text = self.rest;
        let is_http = text.len() == "01/Mar/2025:09:15:02 +0000".len() && text[2] == b'/';
        if is_http && [text[6], text[11], text[20]] == *b"/: " {
            self.day = pair(text, 0)?;
            self.month = month(&text[3..6])?.0;
            self.year = 100 * pair(text, 7)? + pair(text, 9)?;
            self.clock(&text[12..20])?;
            self.rest = &text[21..];
            self.field('z')?;
        } else if let [_, _, _, _, b'-', _, _, b'-', _, _, b'T' | b't' | b' ', ..] = text {
            self.year = 100 * pair(text, 0)? + pair(text, 2)?;
            self.month = pair(text, 5)?;
            self.day = pair(text, 8)?;
            self.clock(text.get(11..19)?)?;
            self.rest = &text[19..];
            self.field('.')?;
            if !self.rest.is_empty() {
                self.field('z')?;
            }
        }
        self.end()
    }

    /// Takes the eight bytes of `09:15:02`.
    #[inline(always)]
    fn clock(&mut self, text: &[u8]) -> Option<()> {
        self.hour = pair(text, 0)?;
        self.minute = pair(text, 3)?;
        self.second = pair(text, 6)?;
        (text[2] == b':' && text[5] == b':').then_some(())
    }

    /// Reads exactly this text.
    #[inline(always)]
    pub fn text(&mut self, text: &str) -> Option<()> {
        self.rest = self.rest.strip_prefix(text.as_bytes())?;
        Some(())
    }

    /// Reads what a letter of a format stands for. A space is one or more spaces, a point an optional fraction, and `u`
    /// and `n` are counts of microseconds and nanoseconds since 1970.
    #[inline(always)]
    pub fn field(&mut self, letter: char) -> Option<()> {
        match letter {
            'Y' => self.year = 100 * self.two_digits()? + self.two_digits()?,
            'y' => self.year = 1969 + (self.two_digits()? + 31) % 100,
            'm' => self.month = self.small_number()?,
            'b' => {
                let (number, ending) = month(self.rest)?;
                self.month = number;
                self.pass_name(ending);
            }
            'd' => self.day = self.small_number()?,
            'e' => {
                self.text(" ");
                self.day = self.small_number()?;
            }
            'j' => self.day_of_year = Some(value(self.digits(3)?)),
            'a' => self.pass_name(weekday_ending(self.rest)?),
            'H' => self.hour = self.small_number()?,
            'I' => self.hour = self.small_number().filter(|hour| (1..=12).contains(hour))?,
            'p' => {
                let [half @ (b'a' | b'A' | b'p' | b'P'), b'm' | b'M', rest @ ..] = self.rest else { return None };
                self.is_afternoon = Some(half.eq_ignore_ascii_case(&b'p'));
                self.rest = rest;
            }
            'M' => self.minute = self.small_number()?,
            'S' => self.second = self.small_number()?,
            'f' => self.fraction = self.digits(9)?,
            'L' => self.parts_of_second(3)?,
            'z' => self.zone = Some(self.zone()?),
            's' => self.epoch(0)?,
            'Q' => self.epoch(3).and_then(|()| self.parts_of_second(3))?,
            'u' => self.epoch(6).and_then(|()| self.parts_of_second(6))?,
            'n' => self.epoch(9).and_then(|()| self.parts_of_second(9))?,
            ' ' => {
                self.text(" ")?;
                while self.text(" ").is_some() {}
            }
            _ if matches!(self.rest, [b'.' | b',', b'0'..=b'9', ..]) => {
                self.rest = &self.rest[1..];
                self.fraction = self.digits(usize::MAX)?;
            }
            _ => {}
        }
        Some(())
    }

    /// The time, in UTC if it has a zone, provided that all the text has been read and that such a time exists.
    #[inline(always)]
    pub fn end(mut self) -> Option<Time<'a>> {
        if let (Some(is_afternoon), 0..=12) = (self.is_afternoon, self.hour) {
            self.hour = self.hour % 12 + 12 * i64::from(is_afternoon);
        }
        if let Some(day) = self.day_of_year {
            let [year, month, day] = after_days([self.year, 1, 1], day - 1);
            (self.month, self.day) = (year == self.year).then_some((month, day))?;
        }
        if let Some(epoch) = self.epoch {
            let borrows = self.is_negative && self.fraction.iter().any(|&digit| digit != b'0');
            let seconds = epoch - i64::from(borrows);
            self = Time { year: 1970, month: 1, day: 1, hour: 0, minute: 0, zone: Some(0), ..self };
            self.second = seconds.rem_euclid(60);
            self.add_minutes(seconds.div_euclid(60));
        }
        let date = [self.year, self.month, self.day];
        let is_date = (1..=12).contains(&self.month) && ((1..=28).contains(&self.day) || after_days(date, 0) == date);
        if !(self.rest.is_empty() && is_date && self.hour < 24 && self.minute < 60 && self.second <= 60) {
            return None;
        }
        // A zone moves only the minutes, so a leap second stays one.
        if let Some(zone) = self.zone.filter(|&zone| zone != 0) {
            self.add_minutes(-zone);
        }
        if (0..=9999).contains(&self.year) { Some(self) } else { None }
    }

    #[inline(always)]
    fn add_minutes(&mut self, minutes: i64) {
        let mut minutes = 60 * self.hour + self.minute + minutes;
        if !(0..MINUTES_A_DAY).contains(&minutes) {
            let date = [self.year, self.month, self.day];
            [self.year, self.month, self.day] = after_days(date, minutes.div_euclid(MINUTES_A_DAY));
            minutes = minutes.rem_euclid(MINUTES_A_DAY);
        }
        self.hour = minutes / 60;
        self.minute = minutes % 60;
    }

    /// Writes a time that [`Time::end`] has given.
    #[inline(always)]
    fn write_valid(self, quote: &str, out: &mut Output) {
        let mut pen = out.pen("");
        pen.push(quote);
        pen.push(two_digits(self.year / 100));
        pen.push(two_digits(self.year % 100));
        pen.push("-");
        pen.push(two_digits(self.month));
        pen.push("-");
        pen.push(two_digits(self.day));
        pen.push("T");
        pen.push(two_digits(self.hour));
        pen.push(":");
        pen.push(two_digits(self.minute));
        pen.push(":");
        pen.push(two_digits(self.second));
        drop(pen);
        if !self.fraction.is_empty() {
            write_fraction(self.zeros, self.fraction, self.is_negative, out);
        }
        if self.zone.is_some() {
            out.push("Z");
        }
        out.push(quote);
    }

    #[inline(always)]
    fn two_digits(&mut self) -> Option<i64> {
        let number = pair(self.rest, 0)?;
        self.rest = &self.rest[2..];
        Some(number)
    }

    /// Reads two digits if it can, and else one.
    #[inline(always)]
    fn small_number(&mut self) -> Option<i64> {
        let number = self.two_digits();
        if number.is_some() { number } else { Some(i64::from(self.digits(1)?[0] - b'0')) }
    }

    /// Reads at least one digit, and as many more as it may.
    #[inline(always)]
    fn digits(&mut self, most: usize) -> Option<&'a [u8]> {
        let length = self.rest.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        (length > 0).then_some(digits)
    }

    /// Passes the three letters of a name, and then its `ending` if that follows.
    #[inline(always)]
    fn pass_name(&mut self, ending: &str) {
        self.rest = &self.rest[3..];
        if self.rest.get(..ending.len()).is_some_and(|next| next.eq_ignore_ascii_case(ending.as_bytes())) {
            self.rest = &self.rest[ending.len()..];
        }
    }

    #[inline(always)]
    fn zone(&mut self) -> Option<i64> {
        let [sign @ (b'+' | b'-'), unsigned @ ..] = self.rest else {
            return ["Z", "z", "UTC", "UT", "GMT"].iter().find_map(|name| self.text(name)).map(|()| 0);
        };
        self.rest = unsigned;
        let hours = self.two_digits()?;
        if let [b':', b'0'..=b'9', b'0'..=b'9', ..] = self.rest {
            self.rest = &self.rest[1..];
        }
        let minutes = self.two_digits().unwrap_or(0);
        let size = 60 * hours + minutes;
        (hours < 24 && minutes < 60).then_some(if *sign == b'-' { -size } else { size })
    }

    /// Reads a count of the parts of a second that have this many decimals, as milliseconds have three.
    #[inline(always)]
    fn parts_of_second(&mut self, decimals: usize) -> Option<()> {
        self.fraction = self.digits(decimals)?;
        self.zeros = decimals - self.fraction.len();
        Some(())
    }

    /// Reads a number of seconds, and leaves its last `decimals` digits unread.
    #[inline(always)]
    fn epoch(&mut self, decimals: usize) -> Option<()> {
        self.is_negative = self.text("-").is_some();
        let unsigned = self.rest;
        let (digits, rest) = unsigned.split_at(self.digits(LONGEST_EPOCH + decimals)?.len().saturating_sub(decimals));
        let seconds = value(digits);
        self.epoch = Some(if self.is_negative { -seconds } else { seconds });
        self.rest = rest;
        Some(())
    }
}

#[inline(always)]
fn value(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |number, digit| 10 * number + i64::from(digit - b'0'))
}

/// The number that two digits at this place make.
#[inline(always)]
fn pair(text: &[u8], at: usize) -> Option<i64> {
    let (tens, ones) = (text.get(at)?.wrapping_sub(b'0'), text.get(at + 1)?.wrapping_sub(b'0'));
    if tens < 10 && ones < 10 { Some(i64::from(10 * tens + ones)) } else { None }
}

#[inline(always)]
fn two_digits(number: i64) -> &'static str {
    &PAIRS[2 * number as usize..][..2]
}

/// The first three bytes of a text, where a letter is in lower case and no other byte becomes a letter.
#[inline(always)]
fn three_letters(text: &[u8]) -> Option<[u8; 3]> {
    let [first, second, third, ..] = *text else { return None };
    Some([first | 0x20, second | 0x20, third | 0x20])
}

/// The number of the month whose short name `text` starts with, and the rest of its long name.
#[inline(always)]
fn month(text: &[u8]) -> Option<(i64, &'static str)> {
    Some(match &three_letters(text)? {
        b"jan" => (1, "uary"),
        b"feb" => (2, "ruary"),
        b"mar" => (3, "ch"),
        b"apr" => (4, "il"),
        b"may" => (5, ""),
        b"jun" => (6, "e"),
        b"jul" => (7, "y"),
        b"aug" => (8, "ust"),
        b"sep" => (9, "tember"),
        b"oct" => (10, "ober"),
        b"nov" => (11, "ember"),
        b"dec" => (12, "ember"),
        _ => return None,
    })
}

/// The rest of the long name of the weekday whose short name `text` starts with.
#[inline(always)]
fn weekday_ending(text: &[u8]) -> Option<&'static str> {
    Some(match &three_letters(text)? {
        b"mon" | b"fri" | b"sun" => "day",
        b"tue" => "sday",
        b"wed" => "nesday",
        b"thu" => "rsday",
        b"sat" => "urday",
        _ => return None,
    })
}

/// Before 1970, the fraction of an epoch counts backwards, so what is written is its complement to 1.
#[inline]
fn write_fraction(zeros: usize, digits: &[u8], is_negative: bool, out: &mut Output) {
    let last_nonzero = digits.iter().rposition(|&digit| is_negative && digit != b'0');
    let flipped = last_nonzero.map_or(0, |index| zeros + index + 1);
    out.push(".");
    for (index, &digit) in b"00000000"[..zeros].iter().chain(digits).enumerate() {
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
