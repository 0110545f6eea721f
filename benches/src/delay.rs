//! Measures preprocessing and delay at 1, 10 and 100 MB, and prints them as JSON Lines.
//!
//! The program has a number of results that grows with the square of the document, and cannot give one
//! before it has seen the full stop at the end. So the time to the first result is all the preprocessing.

use std::hint::black_box;
use std::time::Instant;

etc_macros::et_program! {
    program pairs {
        extract .. "<" earlier{r"[a-z]+"} ">" .. "<" later{r"[a-z]+"} ">" .. ".";
        emit later " " earlier;
    }
}

const RESULTS: usize = 1_000_000;
const ROUNDS: usize = 5;

fn main() {
    for megabytes in [1, 10, 100] {
        let (document, tags) = document(megabytes * 1_000_000);
        assert_eq!(pairs::count(&document), Some(tags * (tags - 1) / 2));
        let mut rounds: Vec<[f64; 3]> = (0..ROUNDS).map(|_| measure(&document)).collect();
        let [preprocessing, median, worst] = std::array::from_fn(|figure| {
            rounds.sort_by(|first, second| first[figure].total_cmp(&second[figure]));
            rounds[ROUNDS / 2][figure]
        });
        let row = serde_json::json!({
            "megabytes": megabytes,
            "preprocessing_ms": preprocessing * 1e3,
            "delay_median_ns": median * 1e9,
            "delay_99.9_ns": worst * 1e9,
        });
        println!("{row}");
    }
}

/// Words, one in ten of them in angle brackets, and the number of those.
fn document(size: usize) -> (String, u128) {
    let (mut random, mut text, mut tags) = (fastrand::Rng::with_seed(1), String::new(), 0);
    while text.len() < size {
        let word: String = (0..random.usize(3..9)).map(|_| random.lowercase()).collect();
        let is_tag = random.usize(..10) == 0;
        text.extend(if is_tag { ["<", &word, "> "] } else { ["", &word, " "] });
        tags += u128::from(is_tag);
    }
    (text + ".", tags)
}

/// The seconds to the first result, and the median and the 99.9th percentile of those between results.
fn measure(document: &str) -> [f64; 3] {
    let (mut times, mut last) = (Vec::with_capacity(RESULTS), Instant::now());
    for result in pairs::run(document).take(RESULTS) {
        black_box(result);
        times.push(last.elapsed().as_secs_f64());
        last = Instant::now();
    }
    let preprocessing = times.swap_remove(0);
    times.sort_by(f64::total_cmp);
    [preprocessing, times[times.len() / 2], times[times.len() * 999 / 1000]]
}
