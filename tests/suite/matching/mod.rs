//! The matcher and its searches: the matches that `regex` gives, in linear time.

mod backtracking;
mod bytes;
mod dfa;
mod fields;
mod keywords;
mod long_lists;
mod long_texts;
mod regex_differential;
mod searches;
