//! Where characters start and end, and what a matcher takes as one.

/// Stands for the end of the text. UTF-8 has no such byte. In other text, a set that has it lets both through.
pub const END: u8 = 0xFF;

/// The byte at `at`, or [`END`].
#[inline(always)]
pub fn peek(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(END)
}

/// The length of the character that starts with `lead`.
#[inline(always)]
pub fn width(lead: u8) -> usize {
    1 + usize::from(lead >= 0xC0) + usize::from(lead >= 0xE0) + usize::from(lead >= 0xF0)
}

/// The start of the character that `at` lies in, but not before `from`.
#[inline(always)]
pub fn character_start(text: &[u8], from: usize, mut at: usize) -> usize {
    while at > from && peek(text, at) & 0xC0 == 0x80 {
        at -= 1;
    }
    at
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Units {
    /// The text is UTF-8.
    #[default]
    Characters,
    /// The text is any bytes. Each that is no part of a valid character stands alone, and no class has it.
    CheckedCharacters,
    /// The text is any bytes, and each stands alone.
    Bytes,
}

impl Units {
    /// The length of the unit at `at`, which lies before the end.
    #[inline(always)]
    pub(crate) fn width(self, text: &[u8], at: usize) -> usize {
        match self {
            _ if text[at].is_ascii() => 1,
            Units::Characters => width(text[at]),
            Units::CheckedCharacters => valid_width(text, at).unwrap_or(1),
            Units::Bytes => 1,
        }
    }

    /// The start of the unit that ends at `at`, which lies after the start.
    #[inline(always)]
    pub(crate) fn before(self, text: &[u8], at: usize) -> usize {
        let start = character_start(text, at.saturating_sub(4), at - 1);
        if self == Units::Characters || start + self.width(text, start) == at { start } else { at - 1 }
    }

    /// Whether the unit at `at` should be a character, and is none.
    #[inline(always)]
    pub(crate) fn is_invalid(self, text: &[u8], at: usize) -> bool {
        self == Units::CheckedCharacters && valid_width(text, at).is_none()
    }
}

/// The length of the character at `at`, if there is a valid one.
#[inline]
fn valid_width(text: &[u8], at: usize) -> Option<usize> {
    match text[at..] {
        [0..=0x7F, ..] => Some(1),
        [0xC2..=0xDF, 0x80..=0xBF, ..] => Some(2),
        [0xE0, 0x80..=0x9F, ..] | [0xED, 0xA0..=0xBF, ..] | [0xF0, 0x80..=0x8F, ..] | [0xF4, 0x90..=0xBF, ..] => None,
        [0xE0..=0xEF, 0x80..=0xBF, 0x80..=0xBF, ..] => Some(3),
        [0xF0..=0xF4, 0x80..=0xBF, 0x80..=0xBF, 0x80..=0xBF, ..] => Some(4),
        _ => None,
    }
}
