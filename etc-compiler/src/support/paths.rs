//! Compares paths, and shows them. Built filters carry this file too, so it uses only `std`.

use std::fs;
use std::path::Path;

/// Whether two paths name one regular file, or would once it exists.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    match (fs::metadata(first), fs::metadata(second)) {
        #[cfg(unix)]
        (Ok(first), Ok(second)) => {
            use std::os::unix::fs::MetadataExt;
            first.is_file() && (first.dev(), first.ino()) == (second.dev(), second.ino())
        }
        _ => {
            let resolve = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
            resolve(first) == resolve(second)
        }
    }
}

/// Text such as a file name, with escapes for the characters that would steer a terminal or start a new line.
pub fn printable(text: &str) -> String {
    let steers = |one: char| one.is_control() || matches!(one, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let mut shown = String::new();
    text.chars().for_each(|one| if steers(one) { shown += &one.escape_default().to_string() } else { shown.push(one) });
    shown
}
