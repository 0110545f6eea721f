//! Tells from its first bytes how an input is stored.

/// How many bytes are looked at.
pub const HEAD: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// UTF-8, for all that the first bytes say.
    Plain,
    Utf8WithBom,
    Utf16WithBom,
    /// It has no byte-order mark, and this is its label.
    Utf16(&'static str),
    Gzip,
    Zstd,
    /// It has no byte-order mark, and no part of the product reads it.
    Utf32,
    /// No part of the product reads it, and this is its name.
    Other(&'static str),
}

const SIGNATURES: &[(&[u8], Form)] = &[
    (b"\xEF\xBB\xBF", Form::Utf8WithBom),
    (b"\xFF\xFE\0\0", Form::Other("UTF-32")),
    (b"\0\0\xFE\xFF", Form::Other("UTF-32")),
    (b"\xFF\xFE", Form::Utf16WithBom),
    (b"\xFE\xFF", Form::Utf16WithBom),
    (b"\x1F\x8B", Form::Gzip),
    (b"\x28\xB5\x2F\xFD", Form::Zstd),
    // A skippable frame, which pzstd starts with.
    (b"\x50\x2A\x4D\x18", Form::Zstd),
    (b"\xFD7zXZ\0", Form::Other("an xz archive")),
    (b"PK\x03\x04", Form::Other("a zip archive")),
    (b"BZh91AY&SY", Form::Other("a bzip2 archive")),
    (b"BZh9\x17rE8P\x90", Form::Other("a bzip2 archive")),
];

/// Whether the bytes agree as far as both go. zstd has 16 magic numbers for skippable frames, and bzip2 has 9 levels.
fn agrees(signature: &[u8], head: &[u8]) -> bool {
    signature.iter().zip(head).enumerate().all(|(at, (&wanted, &byte))| match (at, signature) {
        (0, [0x50, 0x2A, ..]) => byte & 0xF0 == wanted,
        (3, [b'B', b'Z', ..]) => (b'1'..=wanted).contains(&byte),
        _ => byte == wanted,
    })
}

impl Form {
    /// The form of an input that starts with these bytes.
    pub fn of(start: &[u8]) -> Form {
        let head = &start[..start.len().min(HEAD)];
        if let Some(&(_, form)) = SIGNATURES.iter().find(|(bytes, _)| bytes.len() <= head.len() && agrees(bytes, head))
        {
            return form;
        }
        // The high bytes of Latin, Greek, Cyrillic, Hebrew and Arabic letters are control characters.
        let mostly = |size: usize, fits: fn(&[u8]) -> bool| {
            let units = head.len() / size;
            units >= 2 && head.chunks_exact(size).filter(|unit| fits(unit)).count() * 4 >= units * 3
        };
        // So are some field separators. But in UTF-16 every space and line ending has a NUL, so without one, only a
        // long word of Cyrillic, Hebrew or Arabic can be UTF-16.
        if !head.contains(&0) && head.iter().any(|&byte| byte < 4 || byte == b'\n') {
            Form::Plain
        } else if mostly(2, |unit| unit[0] > 8 && unit[1] <= 8) {
            Form::Utf16("utf-16le")
        } else if mostly(2, |unit| unit[0] <= 8 && unit[1] > 8) {
            Form::Utf16("utf-16be")
        } else if mostly(4, |unit| matches!(*unit, [9..=255, 0..=8, 0, 0] | [0, 0, 0..=8, 9..=255])) {
            Form::Utf32
        } else {
            Form::Plain
        }
    }

    /// Whether nothing but the places of its NULs suggests this form, so that a user may know better.
    pub fn is_guessed(self) -> bool {
        matches!(self, Form::Utf16(_) | Form::Utf32)
    }

    /// The form in words, to follow "is".
    pub fn name(self) -> &'static str {
        match self {
            Form::Plain | Form::Utf8WithBom => "UTF-8",
            Form::Utf16WithBom => "UTF-16",
            Form::Utf16(_) => "UTF-16 without a byte-order mark",
            Form::Utf32 => "UTF-32",
            Form::Gzip => "a gzip archive",
            Form::Zstd => "a zstd archive",
            Form::Other(name) => name,
        }
    }
}

/// Whether more bytes could change the form.
pub fn is_undecided(head: &[u8]) -> bool {
    // In UTF-16, an LF at an odd offset comes after a NUL.
    let has_line = head.chunks_exact(2).any(|pair| pair[1] == b'\n');
    head.len() < 2
        || head.contains(&0)
        || (!has_line && head.iter().any(|&byte| byte <= 8))
        || SIGNATURES.iter().any(|(bytes, _)| bytes.len() > head.len() && agrees(bytes, head))
}
