//! The runtime's `unsafe` code against safe code that does the same.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| etc_runtime::internal::differential::compare(bytes));
