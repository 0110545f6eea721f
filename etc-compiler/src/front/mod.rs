//! Takes text and gives the checked [`model`] of its programs: [`sources`] reads a file with those that it uses, [`syntax`]
//! parses them, and [`check`] resolves the names.

pub mod check;
pub mod model;
pub mod source;
pub mod sources;
pub mod syntax;

pub use etc_matcher::slots;
