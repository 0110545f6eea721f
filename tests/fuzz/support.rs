//! What the fuzz targets share.

use etc_compiler::internal::Options;

/// Small limits keep each run short, and are reached often.
pub fn small_limits() -> Options {
    let mut options = Options::default();
    for setting in ["pattern=2000", "states=1000", "marker_sets=300", "nesting=40"] {
        options.limits.parse(setting).unwrap();
    }
    options
}
