use std::sync::atomic::AtomicU64;

use super::*;

#[test]
fn pieces_that_end_early_are_written_in_order_until_the_work_stops() {
    let (mut output, mut collected, is_read) = (Vec::new(), Vec::new(), AtomicBool::new(true));
    let mut collect = |number, written: io::Result<()>| {
        collected.push(number);
        written.is_ok() && number != 2
    };
    let turns = Turns::new(&mut output, &mut collect, 4);
    for (number, goes_on) in [(3, true), (2, true), (1, true), (0, false)] {
        let mut turn = turns.turn(number, &is_read);
        turn.send(number.to_string().as_bytes()).unwrap();
        assert_eq!(turn.end(number), goes_on);
    }
    assert!(turns.turn(4, &is_read).send(b"4").is_err());
    assert_eq!((output, collected), (b"012".to_vec(), vec![0, 1, 2]));
}

#[test]
fn threads_that_must_wait_lose_nothing_and_hold_little() {
    const MOST_EARLY: usize = 32;
    let share = MOST_HELD / MOST_EARLY;
    let piece = |number: u64| vec![number as u8; if number % 80 == 7 { share / 2 + 1 } else { 3 }];
    let (mut output, mut collected, taken) = (Vec::new(), Vec::new(), AtomicU64::new(0));
    let mut collect = |number, written: io::Result<()>| {
        // While this piece keeps the turn, the other threads run ahead as far as they may.
        thread::sleep(Duration::from_millis(if number % 80 == 0 { 20 } else { 0 }));
        collected.push(number);
        written.is_ok()
    };
    let turns = Turns::new(&mut output, &mut collect, MOST_EARLY);
    let work = || {
        for number in std::iter::repeat_with(|| taken.fetch_add(1, Ordering::Relaxed)).take_while(|&one| one < 400) {
            let is_read = AtomicBool::new(number % 75 != 0);
            let mut turn = turns.turn(number, &is_read);
            for _ in 0..2 {
                turn.send(&piece(number)).unwrap();
                assert!(turn.held.len() <= if number % 75 == 0 { 0 } else { share });
                thread::yield_now();
            }
            assert!(turn.end(number));
            assert!(lock(&turns.order).early.len() <= MOST_EARLY + 1);
        }
    };
    on_threads(4, &work, &mut || work());
    assert_eq!(collected, (0..400).collect::<Vec<_>>());
    assert!(output == (0..400).map(|number| piece(number).repeat(2)).collect::<Vec<_>>().concat());
}
