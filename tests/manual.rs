//! Makes the Rust snippets of the manual doctests.

#![cfg(doctest)]

#[doc = include_str!("../README.md")]
struct Readme;

#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[doc = include_str!("../docs/rust.md")]
struct Rust;

#[doc = include_str!("../docs/recipes.md")]
struct Recipes;
