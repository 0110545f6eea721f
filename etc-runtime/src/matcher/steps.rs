//! A pattern as a list of steps. Each either goes on to the next or fails, unless it says otherwise. After a failure,
//! the latest choice that has another way is taken again.

use super::interface::Slots;
use super::starts::Starts;
use crate::search::bytes::Bytes;
use crate::search::class::Class;

pub struct Pattern<'t> {
    pub steps: &'t [Step<'t>],
    pub starts: &'t Starts<'t>,
    /// The fuel that any text gets, and the fuel for each of its bytes. A pattern with no fuel at all is always
    /// memoised, which a loop whose body can be empty needs.
    pub fuel: u32,
    pub fuel_per_byte: u32,
}

/// Sets of bytes here are those that can come next: the first bytes of characters, and `END`.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Step<'t> {
    Text(&'t str),
    /// Exactly this many characters of a class.
    Take(&'t Class<'t>, u32),
    /// One character of a class, backwards.
    Back(&'t Class<'t>),
    /// As many characters as there are, up to a count. None is ever given back.
    Run(&'t Class<'t>, u32),
    /// A `Run` without a bound that is one of many in a row, as in a table. All of a pattern have the same class. This
    /// many pairs of a separator and a field come next, which may be passed at once.
    Field(&'t Class<'t>, u32),
    /// As `Run`, but after a failure it gives back characters, up to the next at which one of the bytes comes.
    Greedy(&'t Class<'t>, u32, &'t Bytes),
    /// As few characters as it takes to get to a place where the sequel can start, and more after a failure.
    Lazy(&'t Class<'t>, u32, &'t Sequel<'t>),
    Start,
    End,
    /// Asks whether the characters on either side are in a class. Bit `2 * before + after` says if that will do.
    Look(&'t Class<'t>, u8),
    Save(Save),
    /// Goes on if one of the first bytes comes, and at the other step, at once or after a failure, if one of the
    /// second does.
    Fork(&'t Bytes, &'t Bytes, u32),
    /// Goes to the step for the next byte, counted from a first one. Step 0 stands for a failure.
    Switch(u8, &'t [u32]),
    Jump(u32),
    /// Starts a scope, after whose `Leave` comes this step.
    Enter(Scope, u32),
    Leave(Scope),
    /// This rule has matched.
    Match(u32),
}

/// What must come after a lazy run.
pub struct Sequel<'t> {
    pub first: &'t Bytes,
    /// Other bytes that must stand at a distance from the first.
    pub later: Option<(u8, &'t Bytes)>,
}

/// A part of a pattern of which only the first match counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Atomic,
    /// Look-ahead, or with backward steps look-behind.
    Around,
    NotAround,
}

/// Keeps the position as the start or the end of a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Save {
    Open(u16),
    /// As `Open`, for a variable that a match can do without, so that stepping back must undo it.
    OpenOptional(u16),
    Close(u16),
    /// A start or an end in a list of spans.
    Append(u16),
    /// The start or the end of a repeated group that keeps only its last span, so stepping back brings back the one before.
    Reopen(u16),
    Reclose(u16),
}

/// What takes a [`Save`] back.
#[derive(Clone, Copy)]
pub enum Undo {
    /// The position with this index, among the starts and ends of all single spans, had this value.
    Restore(u32, usize),
    /// This list was one position shorter.
    Shorten(u32),
}

impl Save {
    /// Gives what stepping back must do, if anything.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply(self, slots: &mut Slots<'_>, at: usize) -> Option<Undo> {
        let index = match self {
            Save::Append(list) => return slots.add_to_list(list.into(), at).then_some(Undo::Shorten(list.into())),
            Save::Open(slot) | Save::OpenOptional(slot) | Save::Reopen(slot) => 2 * u32::from(slot),
            Save::Close(slot) | Save::Reclose(slot) => 2 * u32::from(slot) + 1,
        };
        let earlier = core::mem::replace(&mut slots.singles.as_flattened_mut()[index as usize], at);
        (slots.wants_spans && !matches!(self, Save::Open(_) | Save::Close(_))).then_some(Undo::Restore(index, earlier))
    }
}

impl Undo {
    #[inline(always)]
    pub(super) fn apply(self, slots: &mut Slots<'_>) {
        match self {
            Undo::Restore(index, earlier) => slots.singles.as_flattened_mut()[index as usize] = earlier,
            Undo::Shorten(list) => drop(slots.lists[list as usize].pop()),
        }
    }
}

/// Whether `literal` stands at `at`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn has_text(text: &[u8], at: usize, literal: &str) -> bool {
    text.get(at..).is_some_and(|rest| rest.starts_with(literal.as_bytes()))
}

/// The test of [`Step::Look`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn look(text: &[u8], at: usize, class: &Class<'_>, allowed: u8) -> bool {
    let before = allowed >> 2 != allowed & 3 && class.is_before(text, at);
    let after = allowed >> 1 & 5 != allowed & 5 && class.next(text, at).is_some();
    allowed >> (2 * u8::from(before) + u8::from(after)) & 1 == 1
}

/// The target of [`Step::Switch`] for a byte.
#[inline(always)]
pub fn switch(first: u8, targets: &[u32], byte: u8) -> Option<usize> {
    targets.get(usize::from(byte.wrapping_sub(first))).filter(|&&target| target != 0).map(|&target| target as usize)
}
