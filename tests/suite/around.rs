//! Look-around and atomic groups.
