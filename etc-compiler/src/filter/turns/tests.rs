use std::sync::atomic::{AtomicU64, Ordering};

use super::*;
use crate::runtime::internal::Tally;

fn counted(count: u128) -> Result<Outcome, Fault> {
    Ok(Outcome { tally: Tally::default(), results: Some(count), is_cut_short: false })
}

#[test]
fn runs_that_end_early_are_written_in_order_up_to_the_first_fault() {
    let mut output = Vec::new();
    let turns = Turns::new(&mut output, 4);
    let is_read = Cell::new(true);
    for (number, goes_on) in [(3, true), (2, false), (1, true), (0, false)] {
        let mut turn = turns.turn(number, &is_read);
        write!(turn, "{number}").unwrap();
        let outcome = if number == 2 { Err(Fault::of_read(io::ErrorKind::Other.into())) } else { counted(1) };
        assert_eq!(turn.end(outcome), goes_on);
    }
    assert!(turns.turn(4, &is_read).write(b"4").is_err());
    assert!(matches!(turns.into_outcome(), Err(Fault::Input(_))));
    assert_eq!(output, b"012");
}

#[test]
fn threads_that_must_wait_lose_nothing() {
    let piece = |number: u64| vec![number as u8; if number % 40 == 7 { MOST_HELD / 2 + 1 } else { 3 }];
    let (mut output, taken) = (Vec::new(), AtomicU64::new(0));
    let turns = Turns::new(&mut output, 1);
    let work = || {
        for number in std::iter::repeat_with(|| taken.fetch_add(1, Ordering::Relaxed)).take_while(|&one| one < 200) {
            let is_read = Cell::new(number % 5 != 0);
            let mut turn = turns.turn(number, &is_read);
            for _ in 0..2 {
                turn.write_all(&piece(number)).unwrap();
                assert!(is_read.get() || turn.held.is_empty());
                thread::yield_now();
            }
            assert!(turn.end(counted(number.into())));
            assert!(lock(&turns.order).early.len() <= 2);
        }
    };
    thread::scope(|scope| (0..5).for_each(|_| drop(scope.spawn(work))));
    assert_eq!(turns.into_outcome().unwrap().results, Some((0..200).sum()));
    assert!(output == (0..200).map(|number| piece(number).repeat(2)).collect::<Vec<_>>().concat());
}
