//! The matcher and its searches: the matches that `regex` gives, in linear time.

mod backtracking;
mod fields;
mod floor;
mod long_lists;
mod regex_differential;
mod searches;
