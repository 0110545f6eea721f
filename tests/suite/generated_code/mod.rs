//! What users of generated code can rely on.

mod api;
mod callees;
mod formats;
mod released;
