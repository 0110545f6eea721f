//! What programs mean, and what the compiler says about them.

mod around;
mod cases;
mod diagnostics;
mod functions;
mod habits;
mod limits;
mod outputs;
mod ready;
mod rules;
