use super::*;

const PIECE: u64 = 2 * SAMPLE;

/// The mean cycles for a byte over 1,000 pieces, after one that costs the simulation `first` for a byte.
fn mean_rate(first: u64, simulated: u64, lazy: u64) -> u64 {
    let mut choice = Chooser::default();
    choice.after_simulation(first * PIECE, PIECE);
    let piece = |_| {
        if choice.is_lazy() {
            choice.after_lazy_scan(lazy * PIECE, PIECE);
            lazy
        } else {
            choice.after_simulation(simulated * PIECE, PIECE);
            simulated
        }
    };
    (0..1_000).map(piece).sum::<u64>() / 1_000
}

#[test]
fn the_slower_way_adds_little() {
    assert!(mean_rate(400, 400, 20) <= 22);
    assert!(mean_rate(100, 100, 600) <= 110);
}

#[test]
fn a_costly_start_does_not_keep_a_losing_lazy_scanner_going() {
    assert!(mean_rate(1_000, 100, 600) <= 130);
}
