//! What `etc-compiler` and the project's tests use beyond `v1`. It can change in any release, which is
//! why the compiler asks for this crate's exact version.

pub use crate::drive::chain::{Chain, Pause};
pub use crate::drive::session::{Batch, Terminator};
#[cfg(feature = "std")]
pub use crate::io::{
    destination::{Destination, is_same_file},
    filter::{Filter, Input, Opener},
    form::{Form, Peeked, peek},
    options::{DEFAULT_MEMORY_LIMIT, Options, parse_size},
};
#[cfg(fuzzing)]
pub use crate::raw::twin;
pub use crate::raw::{SHORT, Text};
pub use crate::render::tuple::FIRST_MARKER;
pub use crate::scan::lazy::LazyScanner;
pub use crate::scan::sweep::Sweeper;
#[cfg(feature = "sources")]
pub use crate::sources::SOURCES;
pub use crate::tables::{BucketProbes, RangeProbes};
