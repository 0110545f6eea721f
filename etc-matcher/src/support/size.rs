//! Sizes as people write them. Built filters carry this file too, so it uses only `std`.

/// Reads a number, which `K`, `M` or `G` after it multiplies by a power of 1,024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let digits = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let unit = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let digits: String = digits.chars().filter(|&digit| digit != '_').collect();
    let size = unit.and_then(|unit| digits.parse::<usize>().ok()?.checked_mul(unit));
    size.ok_or_else(|| format!("{text:?} is not a size such as 5000, 512M or 8G"))
}
