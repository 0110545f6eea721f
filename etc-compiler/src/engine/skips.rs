//! Chooses how a scanner state passes over text that would leave it as it is.

use bumpalo::Bump;
use etc_runtime::v2::{Prefilter, Probes, Skip};

use super::control::{Control, DEAD, Transition};
use crate::byteset::ByteSet;

/// The most ranges that one search tests.
const MOST_RANGES: usize = 4;

/// The search for a state among these rows of transitions, and whether it pays after any character. It pays
/// only after ASCII if the state loops on some characters past ASCII and not on others.
pub fn choose<'t>(
    arena: &'t Bump,
    control: Control<'_>,
    state: usize,
    rows: &[Vec<Transition>],
    prefilter: Option<&Prefilter>,
) -> (Skip<'t>, bool) {
    let (mut stops, mut loops_past_ascii) = (ByteSet::default(), false);
    for (set, &transition) in control.alphabet.sets.iter().zip(&rows[state]) {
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
    let (until, mut stays) = (stops.ranges(), stops.complement().ranges());
    let one_byte_does = |prefilter: &Prefilter| looks_at_one_byte(prefilter) && !stops.contains(0x80);
    if let Some(prefilter) = prefilter.filter(|prefilter| control.optimisations.prefilters && !one_byte_does(prefilter))
    {
        return (Skip::Prefilter(arena.alloc(*prefilter)), true);
    }
    // The dead state always has a search, which is how the runtime tells that a run has died.
    if stays.is_empty() || (!control.optimisations.skips && state != DEAD) {
        return (Skip::No, true);
    }
    let pair = (0..control.alphabet.sets.len()).find_map(|class| detour(control, state, class, rows));
    if let Some((first, seconds)) = pair.filter(|_| until.len() <= MOST_RANGES && !stops.contains(0x80)) {
        let mut stays = stops.complement();
        stays.insert(first, first);
        let [until, seconds] = [stays.complement(), seconds].map(|set| &*arena.alloc_slice_copy(&set.ranges()));
        return (Skip::UntilPair(until, first, seconds), true);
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

fn looks_at_one_byte(prefilter: &Prefilter) -> bool {
    let distances = match prefilter.start {
        Some(Probes::Bytes(probes)) => probes.map(|probe| probe.0),
        Some(Probes::Ranges(probes)) => probes.map(|probe| probe.0),
        Some(Probes::Buckets(..) | Probes::Run(..)) | None => return false,
    };
    distances == [0; 4] && prefilter.inner.is_none() && !prefilter.back_up
}

/// If a class is one byte that leads, without work, to a state that differs from this one only on a few
/// bytes: that byte, and those. The space before a `{` is such a byte, and a search need not stop at the others.
fn detour(control: Control<'_>, state: usize, class: usize, rows: &[Vec<Transition>]) -> Option<(u8, ByteSet)> {
    let first = control.alphabet.sets[class].as_single().filter(|&first| first.is_ascii())?;
    let (other, _) = Some(rows[state][class]).filter(|&(other, ops)| other != state && ops == 0)?;
    let mut seconds = ByteSet::default();
    for (class, (&own, &theirs)) in rows[state].iter().zip(&rows[other]).enumerate() {
        match control.alphabet.sets.get(class) {
            // Which state a run dies in shows in the note about its line.
            Some(set) if own != theirs || own.0 == DEAD => {
                set.is_ascii().then_some(())?;
                set.ranges().iter().for_each(|&(low, high)| seconds.insert(low as u8, high as u8));
            }
            _ => {}
        }
    }
    (1..=2).contains(&seconds.ranges().len()).then_some((first as u8, seconds))
}
