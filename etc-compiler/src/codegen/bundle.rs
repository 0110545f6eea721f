//! The runtime's source as modules of one file, which plain `rustc` builds in any edition.

use etc_runtime::internal::SOURCES;

pub const PRELUDE: &str = "\
#![allow(dead_code, unused_extern_crates, unused_imports, clippy::all)]

extern crate alloc;
extern crate core;
";

/// The modules of the file.
const ROOT: &str = "mod automata;\nmod backtrack;\nmod filter;\nmod internal;\nmod parse;\nmod raw;\nmod render;\nmod search;\n\
                    mod span;\nmod stream;\nmod v2;\nmod runtime {\n    pub(crate) use crate::{internal, v2};\n}\n";

const FILTER: &[(&str, &str)] = &[
    ("filter/destination.rs", include_str!("../filter/destination.rs")),
    ("filter/host.rs", include_str!("../filter/host.rs")),
    ("filter/mod.rs", include_str!("../filter/mod.rs")),
    ("filter/options.rs", include_str!("../filter/options.rs")),
    ("filter/parallel.rs", include_str!("../filter/parallel.rs")),
    ("filter/rewrite.rs", include_str!("../filter/rewrite.rs")),
    ("filter/run.rs", include_str!("../filter/run.rs")),
    ("filter/streams.rs", include_str!("../filter/streams.rs")),
    ("filter/turns/mod.rs", include_str!("../filter/turns/mod.rs")),
];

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
        if matches!(
            line,
            "#[cfg(test)]" | "#[cfg(any(test, fuzzing))]" | "#[cfg(fuzzing)]" | "#[cfg(feature = \"sources\")]"
        ) {
            lines.next();
        } else if let Some(path) = line.strip_prefix("#[path = \"") {
            given_path = path.strip_suffix(".rs\"]");
        } else if let Some(name) = declared {
            let stem = format!("{folder}{}", given_path.take().unwrap_or(name));
            let is_its_file = |path: &str| matches!(path.strip_prefix(&stem), Some(".rs" | "/mod.rs"));
            let (_, module) =
                SOURCES.iter().chain(FILTER).find(|file| is_its_file(file.0)).expect("every module is listed");
            text.extend([line.trim_end_matches(';'), " {\n"]);
            inline(module, &format!("{stem}/"), text);
            text.push_str("}\n");
        } else if line.trim_start() != "#[cfg(feature = \"std\")]" {
            text.extend([line, "\n"]);
        }
    }
}
