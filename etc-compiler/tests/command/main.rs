//! Tests of the `etc` command and of the filters that it builds.

mod attributes;
mod building;
mod bundles;
mod debug;
mod examples;
mod files;
mod filters;
mod folders;
mod following;
mod formats;
mod forms;
mod grok;
mod imports;
mod invalid;
mod limits;
mod losses;
mod manual;
mod notes;
mod outside;
mod pipes;
mod rewrites;
mod signals;
mod subcommands;
mod support;
mod units;
