//! Tests of the `etc` command and of the filters that it builds.

mod examples;
mod filters;
mod forms;
mod grok;
mod manual;
mod outside;
mod subcommands;
mod support;
