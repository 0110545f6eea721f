//! Chooses how a scanner state passes over text that would leave it as it is.

use bumpalo::Bump;
use etc_runtime::v4::{Prefilter, Probes, Skip};

use super::control::{Control, DEAD, Skips, Transition};
use crate::support::byteset::ByteSet;
use crate::support::probes::share;
use crate::support::sort;

/// The most ranges that one search tests.
const MOST_RANGES: usize = 4;

/// The searches for a state among these rows of transitions.
pub fn choose<'t>(
    arena: &'t Bump,
    control: Control<'_>,
    state: usize,
    rows: &[Vec<Transition>],
    prefilter: Option<&Prefilter>,
) -> Skips<'t> {
    let always = |usual: Skip<'t>| Skips { usual, always_pays: true, past_ascii: &[] };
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
        return always(Skip::Prefilter(arena.alloc(*prefilter)));
    }
    // A run of one character is seldom long. The line feed does not count, since on lines no state stops at it.
    let loops_on_few = stops.complement().bytes().filter(|&byte| byte != b'\n').count() <= 1;
    // The dead state always has a search, which is how the runtime tells that a run has died.
    if loops_on_few || (!control.optimisations.skips && state != DEAD) {
        return always(Skip::No);
    }
    let pair = (0..control.alphabet.sets.len()).find_map(|class| detour(control, state, class, rows));
    if let Some((first, seconds)) = pair.filter(|_| until.len() <= MOST_RANGES && !stops.contains(0x80)) {
        let mut stays = stops.complement();
        stays.insert(first, first);
        let [until, seconds] = [stays.complement(), seconds].map(|set| &*arena.alloc_slice_copy(&set.ranges()));
        return always(Skip::UntilPair(until, first, seconds));
    }
    let skip = if until.len() <= stays.len().min(MOST_RANGES) {
        Skip::Until(arena.alloc_slice_copy(&until))
    } else {
        sort::by_key(&mut stays, |range| std::cmp::Reverse(range[1] - range[0]));
        stays.truncate(MOST_RANGES);
        stays.sort_unstable();
        Skip::While(arena.alloc_slice_copy(&stays))
    };
    if !(loops_past_ascii && stops.contains(0x80)) {
        return always(skip);
    }
    let leaving = control.alphabet.sets.iter().zip(&rows[state]).filter(|&(_, &transition)| transition != (state, 0));
    let past_ascii = stays_past_ascii(leaving.flat_map(|(set, _)| set.ranges()));
    Skips { usual: skip, always_pays: false, past_ascii: arena.alloc_slice_copy(&past_ascii) }
}

/// [`Skips::past_ascii`] for a state that these characters leave, with the first bytes that are likely the commonest.
fn stays_past_ascii<'a>(leaving: impl Iterator<Item = &'a (char, char)>) -> Vec<[u8; 2]> {
    let first_byte = |character: char| character.encode_utf8(&mut [0; 4]).as_bytes()[0];
    let mut stops = ByteSet::default();
    leaving.for_each(|&(low, high)| stops.insert(first_byte(low), first_byte(high)));
    let mut ranges = ByteSet::of(&[[0xC2, 0xF4]]).without(stops).ranges();
    sort::by(&mut ranges, |&one, &other| share(&ByteSet::of(&[other])).total_cmp(&share(&ByteSet::of(&[one]))));
    ranges.truncate(MOST_RANGES - 1);
    ranges.extend((!ranges.is_empty()).then_some([0x80, 0xBF]));
    ranges.sort_unstable();
    ranges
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
