//! What only emitted files of the formats `v1` to `v3` name. Users have checked those in, so each name keeps its meaning and
//! its signature, as a thin layer over today's engines. Nothing here is needed to understand the rest of the crate.

pub mod never_called;
pub mod v1;
pub mod v2;
pub mod v3;

#[doc(hidden)]
#[macro_export]
macro_rules! v1_stream {
    ($($arguments:tt)*) => { $crate::v4_stream!(v1, $($arguments)*); };
}

#[doc(hidden)]
#[macro_export]
macro_rules! v2_stream {
    ($($arguments:tt)*) => { $crate::v4_stream!(v2, $($arguments)*); };
}

#[doc(hidden)]
#[macro_export]
macro_rules! v3_stream {
    ($($arguments:tt)*) => { $crate::v4_stream!($($arguments)*); };
}
