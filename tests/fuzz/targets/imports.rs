//! Any files that use each other are compiled, or refused with messages that can be shown.
//!
//! The input is the files `a`, `b` and `c`, with a NUL between them.

#![no_main]

use std::{env, fs, process};

use etc_compiler::internal::{self as compiler, Arena, Constant, Runtime, Source, Sources};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Without these, no path can lead out of the folder.
    if bytes.contains(&b'/') || bytes.contains(&b'\\') {
        return;
    }
    let folder = env::temp_dir().join(format!("etc-fuzz-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    for (name, text) in ["a", "b", "c"].into_iter().zip(bytes.splitn(3, |&byte| byte == 0)) {
        fs::write(folder.join(name), text).unwrap();
    }
    let (arena, options, path) = (Arena::new(), etc_fuzz::small_limits(), folder.join("a"));
    if let Ok(source) = Source::read(&path, &options.limits) {
        let mut sources = Sources::of_file(source, &path);
        sources.constants.extend((bytes.len() % 4 == 0).then(|| Constant { name: "x".into(), text: "\"é".into() }));
        let compilation = compiler::compile_sources(&arena, &mut sources, &options);
        assert!(!compilation.plans.is_empty() || !compilation.diagnostics.is_empty());
        let _ = compilation.messages(&sources, false);
        compiler::library(&compilation.plans, &Runtime::default());
    }
    fs::remove_dir_all(folder).unwrap();
});
