//! `parse_json` takes what `serde_json` takes, and whatever `time` gives is a time for `jiff`.
//!
//! The input is a format of `time`, a NUL and a value.

#![no_main]

use etc_compiler::internal::{Arena, compile};
use etc_runtime::v4::Chain;
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let Some((format, value)) = text.split_once('\0') else { return };
    let arena = Arena::new();
    let plan = |times: &str| {
        let source = format!("match v{{..}}; json {{ json: parse_json(v), standard: time(v), {times} }}");
        compile(&arena, &source, &etc_fuzz::small_limits()).plans.pop()
    };
    let plan = plan(&format!("own: time(v, {format:?})")).or_else(|| plan("")).unwrap();
    let result = Chain::over(&plan.stages(), value).run().next().unwrap();
    let result: Value = serde_json::from_str(&result).unwrap();

    // The two allow other numbers of levels.
    if value.matches(['[', '{']).count() <= 100 {
        let parsed = serde_json::from_str::<Value>(value).ok().filter(|parsed| parsed.is_object() || parsed.is_array());
        assert_eq!(result["json"], parsed.unwrap_or(value.into()));
    }
    for time in ["standard", "own"].into_iter().filter_map(|key| result[key].as_str()) {
        let (whole, rest) = time.split_at("2025-03-03T08:15:02".len());
        whole.parse::<jiff::civil::DateTime>().unwrap();
        let fraction = rest.strip_suffix('Z').unwrap_or(rest);
        assert!(
            matches!(fraction.as_bytes(), [] | [b'.', _, ..])
                && fraction.bytes().skip(1).all(|byte| byte.is_ascii_digit())
        );
    }
});
