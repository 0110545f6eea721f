//! Any grok expression is refused with a message, or gives a program that passes nothing but a limit.
//!
//! The input is an expression on one line, and then a pattern file.

#![no_main]

#[path = "../../../etc-compiler/src/bin/etc/grok/mod.rs"]
mod grok;

use std::{env, fs, process};

use etc_compiler::internal::{Arena, compile};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let (expression, patterns) = text.split_once('\n').unwrap_or((&text, ""));
    let file = env::temp_dir().join(format!("etc-fuzz-{}.grok", process::id()));
    fs::write(&file, patterns).unwrap();
    let dialect = [grok::Dialect::Logstash, grok::Dialect::FluentBit][bytes.len() % 2];
    let imported = grok::import(&[expression.to_string()], std::slice::from_ref(&file), dialect, false);
    fs::remove_file(file).unwrap();
    let Ok(grok::Imported { program: source, warnings }) = imported else { return };
    assert!(warnings.iter().all(|warning| warning.starts_with("warning")));
    let arena = Arena::new();
    let compilation = compile(&arena, &source, &etc_fuzz::small_limits());
    if compilation.plans.is_empty() {
        let error = &compilation.diagnostics[0];
        assert!(error.message.contains("limit"), "{source}\n{}", error.render("imported.et", &source, false));
    }
});
