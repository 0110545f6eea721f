//! Any source is compiled or refused with a message, and what is compiled runs and prints as Rust.

#![no_main]

use etc_compiler::internal::{self as compiler, Arena, Runtime, Subject, Target};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (source, arena, options) = (String::from_utf8_lossy(bytes), Arena::new(), etc_fuzz::small_limits());
    let compilation = compiler::compile(&arena, &source, &options);
    assert!(!compilation.plans.is_empty() || !compilation.diagnostics.is_empty());
    for diagnostic in &compilation.diagnostics {
        diagnostic.render("fuzz.et", &source, false);
    }
    compiler::stand_in(&source, &Default::default(), &Runtime::default());
    compiler::library(&compilation.plans, &Runtime::default());
    let Some(plan) = compilation.plans.last() else { return };
    plan.report();
    plan.misreads_crlf();
    let subjects = [Subject::Nfa, Subject::Dfa, Subject::Dsst, Subject::Nsst, Subject::Scanner, Subject::Matcher];
    let _ = plan.explain(subjects[bytes.len() / 2 % subjects.len()]);
    if let Ok(converted) = plan.convert([Target::Nsst, Target::Et][bytes.len() % 2]) {
        let again = compiler::compile(&arena, &converted, &options);
        assert!(!again.plans.is_empty() || again.diagnostics[0].message.contains("limit"), "{converted}");
    }
    // An error here is the memory limit.
    let _ = etc_runtime::v4::stream(&plan.stages()[..1], Some(1 << 16), "ab;é\n".as_bytes(), &mut [0; 4096][..]);
});
