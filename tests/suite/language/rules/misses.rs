//! What a stream does with documents that have no result.

use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering};

use etc_compiler::internal::{Arena, FilterOptions, Worker, Writing, parallel_runner};
use etc_runtime::v4::{self as rt, Chain};

use crate::support::plan;

#[test]
fn a_miss_is_counted_but_not_explained_unless_someone_asks() {
    let arena = Arena::new();
    let plan = plan(&arena, r#"each line; match "a" ..;"#);
    for (explains, is_strict, misses) in [(false, false, 200), (true, false, 200), (false, true, 1)] {
        let mut worker = Worker::new(Chain::new(&plan.stages(), usize::MAX), Writing::Text, usize::MAX);
        (worker.explains, worker.is_strict) = (explains, is_strict);
        let tally = worker.run(&mut "a\nb\n".repeat(200).as_bytes(), &mut Vec::new(), None).unwrap().tally;
        assert_eq!((tally.misses, tally.first_miss.is_some()), (misses, explains || is_strict));
    }
}

#[test]
fn a_strict_replace_prints_no_part_of_the_line_that_it_refuses() {
    let (arena, text) = (Arena::new(), "a x b\nrefused line\nx\n");
    for source in [r#"each line; replace "x" => "y";"#, r#"each line; replace r"x+" => "y";"#] {
        let plan = plan(&arena, source);
        for (before, after) in (1..text.len()).map(|cut| text.as_bytes().split_at(cut)) {
            let (mut worker, mut output) =
                (Worker::new(Chain::new(&plan.stages(), usize::MAX), Writing::Text, usize::MAX), Vec::new());
            worker.is_strict = true;
            worker.run(&mut before.chain(after), &mut output, None).unwrap();
            assert_eq!(String::from_utf8(output).unwrap(), "a y b\n", "with a read of {} bytes", before.len());
        }
    }
}

#[test]
fn a_closed_output_loses_no_reject_that_came_before_a_result() {
    let arena = Arena::new();
    let plan = plan(&arena, r#"each line; match "a";"#);
    let (mut worker, mut rejects) =
        (Worker::new(Chain::new(&plan.stages(), usize::MAX), Writing::Text, usize::MAX), Vec::new());
    let mut room_for_one_result = &mut [0; 2][..];
    worker.run(&mut "b\na\nc\na\n".as_bytes(), &mut room_for_one_result, Some(&mut rejects)).unwrap_err();
    assert_eq!(rejects, b"b\nc\n");
}

/// A stage on lines that matches none, and counts how often it is asked why.
#[derive(Default)]
struct Refusing(AtomicUsize);

impl rt::Matcher for Refusing {
    type Storage = rt::FixedSpans<0, 0>;
    type Meter = ();

    fn storage(&self) -> Self::Storage {
        rt::FixedSpans::EMPTY
    }

    fn find(&self, _: &[u8], _: usize, _: &mut (), _: &mut rt::Slots<'_>) -> Option<rt::Match> {
        None
    }

    fn mismatch(&self, _: &str) -> Option<rt::Mismatch> {
        self.0.fetch_add(1, Ordering::Relaxed);
        Some(rt::Mismatch::default())
    }
}

impl rt::Stage for Refusing {
    fn outline(&self) -> &rt::Outline<'_> {
        &rt::Outline { unit: rt::Unit::Line, reports_misses: true, ..rt::Outline::PLAIN }
    }
}

impl rt::Runnable for Refusing {
    fn session(&self, memory_limit: usize) -> Box<dyn rt::Session + '_> {
        rt::by_matcher(self, self, memory_limit).line_session(&[])
    }
}

#[test]
fn each_thread_explains_one_miss_at_most() {
    let (stage, text) = (Refusing::default(), "a line without a result\n".repeat(200_000));
    let run = parallel_runner(&[&stage]).unwrap();
    let outcome =
        run(&[&stage], &FilterOptions::default(), 3, "", &mut text.as_bytes(), &mut Vec::new(), None).unwrap();
    assert_eq!((outcome.tally.misses, outcome.tally.first_miss.unwrap().line()), (200_000, 1));
    assert!((1..=3).contains(&stage.0.into_inner()));
}
