//! The work of `time` and `parse_json`. `etc run` calls these modules, and the code generator copies each into the
//! programs that use it. So they use only `core` and `rt`, and compile in every edition.

use etc_runtime::v3 as rt;

pub mod json;
pub mod time;

pub const JSON_SOURCE: &str = include_str!("json.rs");
pub const TIME_SOURCE: &str = include_str!("time.rs");
