//! The same programs by each way in, without `std`.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

/// From the macro.
pub mod inline {
    etc_macros::et_program! {
        #![runtime(::renamed)]
        /// Each word, in brackets.
        pub program words { find w{r"\w+"}; emit "[" w "]"; }
        program unused { replace "a" => "b"; }
    }
}

/// From the derive.
#[derive(etc_macros::Parse)]
#[et(runtime = ::renamed, skip = " ")]
pub enum Token<'a> {
    /// A number, with its unit.
    #[et(value{std::int} unit{r"[a-z]+"}?)]
    Amount {
        /// The number.
        value: u32,
        /// The unit.
        unit: Option<&'a str>,
    },
    /// Any other word.
    #[et(r"\w+")]
    Word(renamed::Span<'a>),
}

/// From the derive, with `FromStr`.
#[derive(etc_macros::Parse)]
#[et(runtime = ::renamed, "#" r"[0-9]+")]
pub struct Tag;

/// From the macro and a file.
pub mod from_file {
    etc_macros::et_program!(#![runtime(::renamed)] file = "src/for_macro.et");
}

/// From the build script.
pub mod built {
    include!(concat!(env!("OUT_DIR"), "/for_build_script.rs"));
}

/// From `etc emit`.
pub mod emitted {
    include!("emitted.rs");
}
