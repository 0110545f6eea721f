//! What `#[derive(Parse)]` generates calls: the loops of `parse` and `find_iter`, and the conversion of fields.

pub mod error;
pub mod fields;
pub mod values;
