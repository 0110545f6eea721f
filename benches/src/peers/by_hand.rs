//! The `access_log` workload by hand with AVX2 and without bounds checks, as the practical limit for generated code.
//! It does all that the program does: it checks UTF-8 and the whole format, and escapes what JSON needs escaped.
//!
//! One pass lists the quotes, the line feeds, and the bytes that need a second look. A usual line has six quotes and
//! nothing else, so its fields are known at once, and are copied as they are.

#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m256i, _mm256_cmpeq_epi8, _mm256_cmpgt_epi8, _mm256_movemask_epi8, _mm256_or_si256, _mm256_set1_epi8,
};
use std::fs::File;
use std::io::{self, Read, Write};

/// As much as etc reads at a time.
const READ_SIZE: usize = 130_003;

/// The spare bytes behind the input, and those that the output of a line can need beyond the line's own.
const PADDING: usize = 256;

const KEYS: [&str; 8] = ["ip", "user", "time", "request", "status", "size", "referer", "agent"];

pub fn access_log(mut file: File) -> io::Result<()> {
    if !(is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("popcnt")) {
        return Err(io::Error::other("this filter needs AVX2"));
    }
    let (mut input, mut marks, mut output) = (vec![0; 2 * READ_SIZE + PADDING], Vec::new(), Vec::new());
    let mut held = 0;
    loop {
        let read = file.read(&mut input[held..held.min(READ_SIZE) + READ_SIZE])?;
        if read == 0 {
            return if held == 0 { Ok(()) } else { Err(io::Error::other("a line is too long or has no ending")) };
        }
        let end = memchr::memrchr(b'\n', &input[..held + read]).map_or(0, |feed| feed + 1);
        // SAFETY: the processor has these instructions.
        unsafe { convert(&input, end, &mut marks, &mut output) }?;
        io::stdout().write_all(&output)?;
        output.clear();
        input.copy_within(end..held + read, 0);
        held = held + read - end;
    }
}

/// Converts the whole lines before `end`.
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn convert(input: &[u8], end: usize, marks: &mut Vec<u32>, output: &mut Vec<u8>) -> io::Result<()> {
    assert!(end + PADDING <= input.len());
    marks.resize(marks.len().max(end + PADDING), 0);
    let count = list_marks(input, end, marks);
    let (mut start, mut rest) = (0, &marks[..marks[..count].partition_point(|&mark| (mark as usize) < end)]);
    while start < end {
        // SAFETY: the marks are in order and lie within the input, which has its padding.
        let usual = rest.first_chunk().filter(|marks| unsafe { usual_line(input, start, marks, output) }.is_some());
        if let Some(marks) = usual {
            (start, rest) = (marks[6] as usize + 1, &rest[7..]);
            continue;
        }
        let feed = rest.iter().position(|&mark| input[mark as usize] == b'\n').expect("each line has its ending");
        let line = std::str::from_utf8(&input[start..rest[feed] as usize]).map_err(io::Error::other)?;
        any_line(line.strip_suffix('\r').unwrap_or(line), output);
        (start, rest) = (rest[feed] as usize + 1, &rest[feed + 1..]);
    }
    Ok(())
}

/// Lists the places of quotes, backslashes, control characters and bytes past ASCII, and gives their number.
#[target_feature(enable = "avx2,bmi1,popcnt")]
fn list_marks(input: &[u8], end: usize, marks: &mut [u32]) -> usize {
    let is = |bytes: __m256i, byte: u8| _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8));
    let mut count = 0;
    for (group, base) in input[..end.next_multiple_of(64)].as_chunks::<64>().0.iter().zip((0..).step_by(64)) {
        // As signed numbers, the bytes past ASCII are less than a space too.
        let mut bits = pick(group, |bytes| {
            let is_low = _mm256_cmpgt_epi8(_mm256_set1_epi8(b' ' as i8), bytes);
            _mm256_or_si256(is_low, _mm256_or_si256(is(bytes, b'"'), is(bytes, b'\\')))
        });
        let (room, found) = (&mut marks[count..count + 64], bits.count_ones() as usize);
        // Writing some too many spares a branch that is hard to predict.
        for mark in &mut room[..6] {
            (*mark, bits) = (base + bits.trailing_zeros(), bits & bits.wrapping_sub(1));
        }
        for mark in &mut room[6..found.max(6)] {
            (*mark, bits) = (base + bits.trailing_zeros(), bits & bits.wrapping_sub(1));
        }
        count += found;
    }
    count
}

/// A bit for each byte that `test` picks.
#[target_feature(enable = "avx2")]
fn pick(group: &[u8; 64], test: impl Fn(__m256i) -> __m256i) -> u64 {
    // SAFETY: the group is 64 readable bytes.
    let [low, high] = unsafe { group.as_ptr().cast::<[__m256i; 2]>().read_unaligned() };
    u64::from(_mm256_movemask_epi8(test(low)) as u32) | u64::from(_mm256_movemask_epi8(test(high)) as u32) << 32
}

/// Converts a line whose marks are six quotes and its line feed, and whose other fields are short. Else it writes nothing.
///
/// # Safety
///
/// The marks are in order from `start` on, and the input goes on for [`PADDING`] bytes after the last.
#[target_feature(enable = "avx2,bmi1,popcnt")]
#[inline]
unsafe fn usual_line(input: &[u8], start: usize, marks: &[u32; 7], output: &mut Vec<u8>) -> Option<()> {
    let [request, request_end, referer, referer_end, agent, agent_end, feed] = marks.map(|mark| mark as usize);
    // SAFETY: every position lies at most 128 bytes after a mark or the start.
    let group = |at: usize| unsafe { &*input.as_ptr().add(at).cast::<[u8; 64]>() };
    let has = |at: usize, text: &[u8]| group(at).starts_with(text);
    let places = |at: usize, byte: u8| pick(group(at), |bytes| _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8)));
    let first = |at: usize, bits: u64| at + bits.trailing_zeros() as usize;
    let later = |bits: u64| bits & bits.wrapping_sub(1);

    let spaces = places(start, b' ');
    let [ip_end, name_end, user_end] = [spaces, later(spaces), later(later(spaces))].map(|bits| first(start, bits));
    let time_end = first(user_end, places(user_end, b']'));
    let spaces = places(request_end + 2, b' ');
    let [status_end, size_end] = [spaces, later(spaces)].map(|bits| first(request_end + 2, bits));
    let is_usual = (start < ip_end && ip_end + 1 < name_end && name_end + 1 < user_end && has(user_end, b" ["))
        && (user_end + 2 < time_end && time_end + 2 == request && has(time_end, b"] \"") && has(request_end, b"\" "))
        && (status_end == request_end + 5 && group(request_end + 2)[..3].iter().all(u8::is_ascii_digit))
        && (status_end + 1 < size_end && size_end + 1 == referer && has(size_end, b" \""))
        && (referer_end + 2 == agent && has(referer_end, b"\" \"") && agent_end + 1 == feed && has(agent_end, b"\"\n"));
    is_usual.then_some(())?;

    output.reserve(feed - start + PADDING);
    // SAFETY: the keys and one block too many take less than the padding, on both sides.
    unsafe {
        let mut to = output.as_mut_ptr().add(output.len());
        let mut put = |key: &[u8], from: usize, end: usize| {
            to.copy_from_nonoverlapping(key.as_ptr(), key.len());
            to = to.add(key.len());
            for done in (0..(end - from).max(1)).step_by(64) {
                to.add(done).cast::<[u8; 64]>().write(*group(from + done));
            }
            to = to.add(end - from);
        };
        put(b"{\"ip\":\"", start, ip_end);
        put(b"\",\"user\":\"", name_end + 1, user_end);
        put(b"\",\"time\":\"", user_end + 2, time_end);
        put(b"\",\"request\":\"", request + 1, request_end);
        put(b"\",\"status\":\"", request_end + 2, status_end);
        put(b"\",\"size\":\"", status_end + 1, size_end);
        put(b"\",\"referer\":\"", referer + 1, referer_end);
        put(b"\",\"agent\":\"", agent + 1, agent_end);
        to.copy_from_nonoverlapping(b"\"}\n".as_ptr(), 3);
        output.set_len(to.add(3).offset_from_unsigned(output.as_ptr()));
    }
    Some(())
}

#[cold]
fn any_line(line: &str, output: &mut Vec<u8>) {
    let Some(values) = fields(line) else { return };
    for (index, (key, value)) in KEYS.iter().zip(values).enumerate() {
        output.extend(format!("{}\"{key}\":{}", if index == 0 { '{' } else { ',' }, serde_json::json!(value)).bytes());
    }
    output.extend(b"}\n");
}

fn fields(mut line: &str) -> Option<[&str; 8]> {
    let mut field = |least: usize, after: &str| {
        let (text, rest) = line.split_at(line.find(&after[..1])?);
        line = rest.strip_prefix(after)?;
        Some(text).filter(|text| text.len() >= least)
    };
    let (ip, _, user, time) = (field(1, " ")?, field(1, " ")?, field(1, " [")?, field(1, "] \"")?);
    let (request, status, size) = (field(0, "\" ")?, field(1, " ")?, field(1, " \"")?);
    let values = [ip, user, time, request, status, size, field(0, "\" \"")?, field(0, "\"")?];
    (line.is_empty() && status.bytes().all(|byte| byte.is_ascii_digit())).then_some(values)
}
