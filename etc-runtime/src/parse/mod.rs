//! What the code of `#[derive(Parse)]` calls: the loops of `parse` and `find_iter`, and the conversion of fields.
//!
//! Nobody checks that code in, and `etc-macros` asks for this crate's exact version, so this can change in any release.

mod error;
mod fields;
mod values;

pub use self::error::ParseError;
pub use self::fields::{FieldError, Reason, field_from_str, field_list, field_with};
pub use self::values::{find_iter, parse};
