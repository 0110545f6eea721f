//! Times contenders in turns, once they are known to agree, and prints the figures as Markdown.
//!
//! For scripts, the variable `FIGURES` adds a line of JSON for each race on standard error. If it is `instructions`,
//! nothing is timed, and our job runs once in a function that callgrind can count.

use std::fs::File;
use std::hint::black_box;
use std::io::Read;
use std::path::PathBuf;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

const ROUNDS: usize = 11;

/// How often a job runs before it is counted.
const WARM_UP: usize = 24;

/// A turn repeats its job for at least this long, which is so short that all contenders meet the same machine.
const TURN: Duration = Duration::from_millis(1);

pub struct Bench {
    pub folder: PathBuf,
    pub only: String,
}

impl Bench {
    /// From the arguments `FOLDER [NAME]`. `None`, after a message, without them.
    pub fn from_arguments() -> Option<Bench> {
        let mut arguments = std::env::args().skip(1);
        let folder = arguments.next().or_else(|| {
            eprintln!("expected the folder of the inputs, and optionally a part of the names of the rows to measure");
            None
        })?;
        Some(Bench { folder: folder.into(), only: arguments.next().unwrap_or_default() })
    }

    /// The whole lines among the first bytes of an input.
    pub fn start_of(&self, name: &str, bytes: u64) -> String {
        let (path, mut start) = (self.folder.join(name), Vec::new());
        let read = File::open(&path).and_then(|file| file.take(bytes).read_to_end(&mut start));
        read.unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()));
        start.truncate(start.iter().rposition(|&byte| byte == b'\n').map_or(start.len(), |feed| feed + 1));
        String::from_utf8(start).expect("the inputs are UTF-8")
    }
}

/// A job gives a checksum of all that it has found.
pub type Job<'a> = &'a mut dyn FnMut() -> usize;

/// The time that this thread has run, which other work on the machine does not add to.
fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().expect("a thread's time is not negative")
}

/// The median seconds that each job takes.
pub fn race<const N: usize>(name: &str, mut jobs: [Job<'_>; N]) -> [f64; N] {
    let sums = jobs.each_mut().map(|job| job());
    assert!(sums.iter().all(|sum| *sum == sums[0]), "the results of `{name}` differ: {sums:?}");
    let figures = std::env::var("FIGURES");
    let times = if figures.as_deref() == Ok("instructions") { [warm_count(jobs[0]); N] } else { median_times(jobs) };
    if figures.is_ok() {
        eprintln!("{}", serde_json::json!([name, times[0], times[1]]));
    }
    times
}

/// A matcher learns from its first calls, so those are not counted.
fn warm_count(job: Job<'_>) -> f64 {
    (0..WARM_UP).for_each(|_| _ = black_box(job()));
    counted(job)
}

/// Its result stands in for a time.
#[inline(never)]
fn counted(job: Job<'_>) -> f64 {
    black_box(job());
    black_box(1.0)
}

fn median_times<const N: usize>(mut jobs: [Job<'_>; N]) -> [f64; N] {
    let mut rounds = [(); N].map(|()| Vec::new());
    for _ in 0..ROUNDS {
        for (job, times) in jobs.iter_mut().zip(&mut rounds) {
            let (start, mut repeats) = (processor_time(), 1);
            // The clock is slow to read, so the repeats double between two readings.
            black_box(job());
            while processor_time() - start < TURN {
                (0..repeats).for_each(|_| _ = black_box(job()));
                repeats *= 2;
            }
            times.push((processor_time() - start).as_secs_f64() / f64::from(repeats));
        }
    }
    rounds.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    })
}

/// Mixes a span into a checksum.
#[inline(always)]
pub fn mix(sum: usize, (start, end): (usize, usize)) -> usize {
    sum.rotate_left(1) ^ (start + (end << 16))
}

pub fn heading(cells: &[&str]) {
    let labels = " --- |".repeat(cells[0].split('|').count());
    println!("\n| {} |\n|{labels}{}", cells.join(" | "), " ---: |".repeat(cells.len() - 1));
}

/// A row with a figure for each contender, ours first, and then how many times as fast as each other one we are.
pub fn row(name: &str, times: &[f64], figure: impl Fn(f64) -> f64) {
    let figures = times.iter().map(|&time| format!("{:.*}", usize::from(figure(time) < 100.0), figure(time)));
    let ratios = times[1..].iter().map(|time| format!("{:.2}", time / times[0]));
    println!("| {name} | {} |", figures.chain(ratios).collect::<Vec<_>>().join(" | "));
}
