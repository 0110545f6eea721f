//! What code from the second release calls. Users check such code in, so everything named here keeps its meaning and
//! its signature.

pub use crate::released::Buffers;
pub use crate::v3::*;
