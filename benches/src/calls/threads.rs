//! What a second thread gains on a pattern whose DFA both share.

use std::hint::black_box;
use std::thread;
use std::time::Instant;

use engines::race::{Bench, heading};

const ROUNDS: usize = 21;

etc_macros::et_program! {
    program shared { find r#"^(?<a>.*?)\s+(?<b>.*?)\s+(?<c>.*?)\s+(?<d>\d+)\s+(?<e>\d+)\s+"-"\s+"\S*"$"#; }
    program own { find r#"^(?<a>.*?)\s+(?<b>.*?)\s+(?<c>.*?)\s+(?<d>\d+)\s+(?<e>\d+)\s+"-"\s+"\S*"$"#; }
}

/// The seconds until each of these functions, on a thread of its own, has been through the lines.
fn seconds(calls: &[fn(&str) -> bool], lines: &[&str]) -> f64 {
    let start = Instant::now();
    thread::scope(|scope| {
        for call in calls {
            scope.spawn(|| black_box(lines.iter().filter(|line| call(line)).count()));
        }
    });
    start.elapsed().as_secs_f64()
}

/// Two threads that each have a pattern of their own share nothing, so they show what the machine has to give.
pub fn measure(bench: &Bench) {
    if !"threads".contains(&bench.only) || std::env::var_os("FIGURES").is_some() {
        return;
    }
    let text = bench.start_of("access.log", 10 << 20);
    let lines = Vec::from_iter(text.lines());
    let (shared, own) = (|line: &str| shared::first(line).is_some(), |line: &str| own::first(line).is_some());
    let gain = |second: fn(&str) -> bool| {
        let mut gains = [(); ROUNDS].map(|()| 2.0 * seconds(&[shared], &lines) / seconds(&[shared, second], &lines));
        gains.sort_by(f64::total_cmp);
        gains[ROUNDS / 2]
    };
    heading(&["Two threads / one", "on one pattern", "each on its own"]);
    println!("| groups of lazy fields | {:.2} | {:.2} |", gain(shared), gain(own));
}
