//! Chooses how a scanner state passes over text that would leave it as it is.

use bumpalo::Bump;
use etc_runtime::v1::{Prefilter, Skip};

use super::Control;
use super::scanner::{DEAD, Transition};
use crate::byteset::ByteSet;

/// The most ranges that one search tests.
const MOST_RANGES: usize = 4;

/// The search for a state with these transitions, and whether it pays after any character. It pays
/// only after ASCII if the state loops on some characters past ASCII and not on others.
pub fn choose<'t>(
    arena: &'t Bump,
    control: Control<'_>,
    state: usize,
    row: &[Transition],
    prefilter: Option<Prefilter>,
) -> (Skip<'t>, bool) {
    let (mut stops, mut loops_past_ascii) = (ByteSet::default(), false);
    for (set, &transition) in control.alphabet.sets.iter().zip(row) {
        let is_past_ascii = !set.is_ascii();
        if transition == (state, 0) {
            loops_past_ascii |= is_past_ascii;
            continue;
        }
        set.ranges()
            .iter()
            .take_while(|range| range.0.is_ascii())
            .for_each(|&(low, high)| stops.insert(low as u8, high.min('\x7F') as u8));
        if is_past_ascii {
            stops.insert(0x80, 0xFF);
        }
    }
    if control.each_line {
        // One range costs less than two bytes, and a needless stop does no harm.
        stops.insert(b'\n', b'\r');
    }
    let (until, mut stays) = (stops.ranges(), stops.complement().ranges());
    let one_byte_does = |prefilter: &Prefilter| prefilter.reach == 0 && !prefilter.back_up && !stops.contains(0x80);
    if let Some(prefilter) = prefilter.filter(|prefilter| control.optimisations.prefilters && !one_byte_does(prefilter))
    {
        return (Skip::Prefilter(arena.alloc(prefilter)), true);
    }
    // The dead state always has a search, which is how the runtime tells that a run has died.
    if stays.is_empty() || (!control.optimisations.skips && state != DEAD) {
        return (Skip::No, true);
    }
    let skip = if until.len() <= stays.len().min(MOST_RANGES) {
        Skip::Until(arena.alloc_slice_copy(&until))
    } else {
        stays.sort_by_key(|range| std::cmp::Reverse(range[1] - range[0]));
        stays.truncate(MOST_RANGES);
        stays.sort_unstable();
        Skip::While(arena.alloc_slice_copy(&stays))
    };
    (skip, !(loops_past_ascii && stops.contains(0x80)))
}
