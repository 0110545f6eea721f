//! The runtime's source as modules of one file, which plain `rustc` builds in any edition.

use etc_runtime::internal::SOURCES;

pub const PRELUDE: &str = "\
#![allow(dead_code, unused_extern_crates, unused_imports, clippy::all)]

extern crate alloc;
extern crate core;
";

/// The modules that the runtime's `lib.rs` declares for `std`.
const ROOT: &str =
    "mod drive;\nmod ecsa;\nmod io;\nmod raw;\nmod render;\nmod scan;\nmod search;\nmod span;\nmod tables;\nmod v1;\n";

pub fn runtime() -> String {
    let mut text = "// The rest is etc-runtime, under MIT OR Apache-2.0.\n".to_string();
    inline(ROOT, "", &mut text);
    text
}

/// Appends `source`, which stands in `folder`, with each `mod name;` replaced by that module's text.
fn inline(source: &str, folder: &str, text: &mut String) {
    let (mut lines, mut given_path) = (source.lines(), None);
    while let Some(line) = lines.next() {
        let declared = line.trim_start_matches("pub ").strip_prefix("mod ").and_then(|name| name.strip_suffix(';'));
        if matches!(line, "#[cfg(test)]" | "#[cfg(any(test, fuzzing))]") {
            lines.next();
        } else if let Some(path) = line.strip_prefix("#[path = \"") {
            given_path = path.strip_suffix(".rs\"]");
        } else if let Some(name) = declared {
            let stem = format!("{folder}{}", given_path.take().unwrap_or(name));
            let is_its_file = |path: &str| matches!(path.strip_prefix(&stem), Some(".rs" | "/mod.rs"));
            let (_, module) = SOURCES.iter().find(|file| is_its_file(file.0)).expect("every module is listed");
            text.extend([line.trim_end_matches(';'), " {\n"]);
            inline(module, &format!("{stem}/"), text);
            text.push_str("}\n");
        } else if line.trim_start() != "#[cfg(feature = \"std\")]" {
            text.extend([line, "\n"]);
        }
    }
}
