//! The outline of a stage, as a Rust expression.

use etc_runtime::v4::Outline;
use proc_macro2::TokenStream;
use quote::quote;

use super::sets;
use super::tables::plain;
use crate::plan::render::Stage;

/// The fields that differ from those of `Outline::PLAIN`, and the rest from that.
pub fn expression(stage: &Stage<'_>) -> TokenStream {
    let Outline {
        mode,
        unit,
        matches_whole,
        keeps_dense_lists,
        reports_misses,
        skips,
        rejects,
        variables,
        uses_line,
        uses_newline,
        may_write_feeds,
        header,
        barriers,
        looks_behind,
        reach,
    } = stage.outline;
    let barriers = barriers.zip(stage.matcher.as_ref()).map(|(barriers, matcher)| {
        let list = sets::list(matcher.sources.of_bytes(barriers));
        quote!(barriers: Some(&Bytes::of(#list)))
    });
    let [mode, unit, skip_list, variable_list] = [&mode as &dyn std::fmt::Debug, &unit, &skips, &variables].map(plain);
    let fields = [
        Some(quote!(mode: Mode::#mode, unit: Unit::#unit)),
        matches_whole.then(|| quote!(matches_whole: true)),
        keeps_dense_lists.then(|| quote!(keeps_dense_lists: true)),
        reports_misses.then(|| quote!(reports_misses: true)),
        (!skips.is_empty()).then(|| quote!(skips: &#skip_list)),
        (!rejects.is_empty()).then(|| quote!(rejects: &[#(#rejects),*])),
        (!variables.is_empty()).then(|| quote!(variables: &#variable_list)),
        uses_line.then(|| quote!(uses_line: true)),
        uses_newline.then(|| quote!(uses_newline: true)),
        may_write_feeds.then(|| quote!(may_write_feeds: true)),
        header.map(|header| quote!(header: Some(#header))),
        barriers,
        looks_behind.then(|| quote!(looks_behind: true)),
        reach.map(|reach| quote!(reach: Some(#reach))),
    ];
    let fields = fields.into_iter().flatten();
    quote!(Outline { #(#fields,)* ..Outline::PLAIN })
}
