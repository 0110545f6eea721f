//! What the macros make of one pattern, and the calls into its matcher.

use alloc::boxed::Box;
use core::any::Any;
use core::panic::AssertUnwindSafe;

use etc_runtime::v4::{Fuel, Matcher, Meter, Slots, UNSET};

/// The start and the end of a match or a group. A group that has taken no part starts at `UNSET`.
pub type Span = [usize; 2];

/// The first match from a position on. It fills in the groups from 1 on, unless it is given no room for them.
pub type Find = fn(&[u8], usize, Call<'_>, &mut [Span]) -> Option<Span>;

pub enum Call<'a> {
    /// All that counts is whether there is a match.
    Test,
    Once,
    /// Calls that share a state have the same text and do not go back, and then take linear time together.
    Next(&'a mut State),
}

/// A pattern for text must get only UTF-8.
#[derive(Clone, Copy)]
pub struct Program {
    pub pattern: &'static str,
    /// One for each group, from 0.
    pub names: &'static [Option<&'static str>],
    /// The number of groups past 0 that take part in a match, if that is the same for all matches.
    pub static_groups: Option<usize>,
    pub is_match: fn(&[u8]) -> bool,
    pub find: Find,
}

impl Program {
    /// Whether a match starts at `start` or later.
    #[inline]
    pub(crate) fn is_match_at(&self, text: &[u8], start: usize) -> bool {
        if start == 0 { (self.is_match)(text) } else { (self.find)(text, start, Call::Test, &mut []).is_some() }
    }
}

pub const fn patterns<const COUNT: usize>(programs: &[Program]) -> [&'static str; COUNT] {
    let (mut patterns, mut index) = ([""; COUNT], 0);
    while index < COUNT {
        patterns[index] = programs[index].pattern;
        index += 1;
    }
    patterns
}

/// A value of any type that searches keep from one to the next. No result depends on it, so a copy starts without.
#[derive(Debug, Default)]
pub struct Kept(AssertUnwindSafe<Option<Box<dyn Any + Send + Sync>>>);

impl Clone for Kept {
    fn clone(&self) -> Kept {
        Kept::default()
    }
}

impl Kept {
    /// The value, which is made on first use.
    #[inline]
    pub(crate) fn get<T: Any + Send + Sync>(&mut self, make: impl FnOnce() -> T) -> &mut T {
        self.0.get_or_insert_with(|| Box::new(make())).downcast_mut().expect("it serves one kind of search")
    }
}

/// What an iterator keeps between its matches: the meter of its matcher, which is set up on first use.
#[derive(Default)]
pub struct State {
    none: (),
    fuel: Option<Fuel>,
    /// A long choice has a meter of its own type, and a pattern from run time has room for its groups.
    pub(crate) other: Kept,
}

impl State {
    /// The types are known where this is inlined, so all but one branch is left out.
    #[inline(always)]
    fn meter<T: Meter + 'static>(&mut self) -> &mut T {
        if let Some(none) = (&mut self.none as &mut dyn Any).downcast_mut() {
            return none;
        }
        if let Some(fuel) = (&mut self.fuel as &mut dyn Any).downcast_mut::<Option<T>>() {
            return fuel.get_or_insert_with(T::default);
        }
        self.other.get(T::default)
    }
}

/// The body of a `Find`.
#[inline(always)]
pub fn find<M: Matcher<Meter: 'static>, const SLOTS: usize>(
    matcher: &M,
    text: &[u8],
    from: usize,
    call: Call<'_>,
    groups: &mut [Span],
) -> Option<Span> {
    if matcher.rules_out(text) {
        return None;
    }
    let (mut own, mut spans) = (None, [[UNSET; 2]; SLOTS]);
    let slots = Slots::new(&mut spans, &mut [], !groups.is_empty());
    let mut slots = if matches!(call, Call::Test) { slots.for_test() } else { slots };
    let meter = match call {
        Call::Test | Call::Once => own.insert(M::Meter::default()),
        Call::Next(state) => state.meter(),
    };
    let found = matcher.find(text, from, meter, &mut slots)?;
    groups.iter_mut().zip(&spans).for_each(|(group, span)| *group = *span);
    Some([found.start, found.end])
}

#[inline(always)]
pub fn is_match(matcher: &impl Matcher, text: &[u8], find: Find) -> bool {
    !matcher.rules_out(text)
        && matcher.is_match_by_dfa(text).unwrap_or_else(|| find(text, 0, Call::Test, &mut []).is_some())
}
