//! The runtime's `unsafe` code against its safe twin.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| etc_runtime::internal::twin::compare(bytes));
