#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| touchchain::internals::fuzz_upgrade(bytes));
