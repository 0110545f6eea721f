//! Any source is compiled or refused with a message, and what is compiled runs and prints as Rust.

#![no_main]

use etc_compiler::internal::{self as compiler, Bump, Options, Runtime, Subject, Target};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (source, arena, mut options) = (String::from_utf8_lossy(bytes), Bump::new(), Options::default());
    // Small limits keep each run short, and are reached often.
    for setting in ["pattern=2000", "states=1000", "marker_sets=300"] {
        options.limits.parse(setting).unwrap();
    }
    let compilation = compiler::compile(&arena, &source, &options);
    assert!(!compilation.plans.is_empty() || !compilation.diagnostics.is_empty());
    for diagnostic in &compilation.diagnostics {
        diagnostic.render("fuzz.et", &source, false);
    }
    compiler::stand_in(&source, &Default::default(), &Runtime::default());
    compiler::library(&compilation.plans, &Runtime::default());
    let Some(plan) = compilation.plans.last() else { return };
    plan.report();
    let _ = plan.explain([Subject::Nfa, Subject::Dfa, Subject::Dsst, Subject::Nsst, Subject::Scanner][bytes.len() % 5]);
    if let Ok(converted) = plan.convert([Target::Nsst, Target::Et][bytes.len() % 2]) {
        let again = compiler::compile(&arena, &converted, &options);
        assert!(!again.plans.is_empty() || again.diagnostics[0].message.contains("limit"), "{converted}");
    }
    // An error here is the memory limit.
    let _ = etc_runtime::v1::stream(&plan.stages()[..1], Some(1 << 16), "ab;é\n".as_bytes(), &mut [0; 4096][..]);
});
