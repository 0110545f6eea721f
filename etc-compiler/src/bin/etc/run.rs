//! `etc run`, once its program is compiled: sets the filter up, and has the last word, after a signal too.

use std::path::PathBuf;
use std::{fs, io};

use etc_compiler::internal::turns::lock;
use etc_compiler::internal::{self as compiler, Filter, FilterOptions, FilterProgram, Host, Plan, Totals};
use etc_compiler::internal::{check_unchanged, crlf, follow, rewrite};
use etc_runtime::v4::Runnable;

use crate::check::Check;
use crate::diff::Diff;
use crate::host::{Preview, RunHost};

/// Gives the exit status.
pub fn run(plan: &Plan<'_>, options: &FilterOptions, host: &RunHost) -> u8 {
    let stages = plan.stages();
    let filter = filter(plan, &stages, options, host);
    #[cfg(unix)]
    crate::signals::clean_up_when_killed(last_words(options, host));
    let status = filter.run();
    let summary = lock(&host.summary);
    if options.in_place && summary.has_folder && !summary.is_cut_off && !options.quiet {
        crate::commands::say(&summary.to_string());
    }
    if host.is_check && status == 0 { u8::from(summary.changed > 0 || summary.is_cut_off) } else { status }
}

/// Runs `stages`, which stand for those of the plan, on one thread, and drops their results. Says whether an input failed.
pub fn unseen(plan: &Plan<'_>, stages: &[&dyn Runnable], options: FilterOptions, host: &RunHost) -> bool {
    // With a NUL after each result, a listener can tell them apart.
    let (options, mut totals) = (FilterOptions { threads: 1, null: true, ..options }, Totals::default());
    let mut filter = filter(plan, stages, &options, host);
    filter.program.follow = None;
    host.run_inputs(&filter, &mut io::sink(), &mut totals).is_err() || totals.has_failed
}

fn filter<'a>(
    plan: &'a Plan<'_>,
    stages: &'a [&'a dyn Runnable],
    options: &'a FilterOptions,
    host: &'a RunHost,
) -> Filter<'a> {
    let program = FilterProgram {
        stages,
        spans: plan.tuples(),
        search_crlf: plan.misreads_crlf().then_some(crlf::search),
        run_on_threads: compiler::parallel_runner(stages),
        run_until_silence: compiler::waits_for_lines(stages).then_some(compiler::run_until_silence),
        follow: follow::misses_early(stages).then_some(follow::run),
        rewrite: Some(rewriter(host.preview)),
    };
    let filter = Filter { program, options, host };
    *lock(&host.unsaid) = crate::folders::digest::Unsaid::new(filter.watched());
    filter
}

fn rewriter(preview: Option<Preview>) -> rewrite::Run {
    match preview {
        None => rewrite::in_place,
        Some(Preview::Paths) => |job, input, output, listener| {
            rewrite::run(Check::open(job.path).map_err(compiler::Fault::of_read)?, job, input, output, listener)
        },
        Some(Preview::Diff) => |job, input, output, listener| {
            let diff = Diff::open(job.path, job.filter.options.max_memory.unwrap_or(u64::MAX));
            rewrite::run(diff.map_err(compiler::Fault::of_read)?, job, input, output, listener)
        },
    }
}

/// What says the notes so far, and which files of the flags have stayed as they were.
#[cfg_attr(not(unix), allow(dead_code))]
fn last_words(options: &FilterOptions, host: &RunHost) -> impl FnOnce() + Send + use<> {
    let (host, is_quiet) = (host.clone(), options.quiet);
    let targets = options.output.iter().chain(&options.rejects).filter(|path| compiler::descriptor(path).is_none());
    let targets: Vec<(PathBuf, io::Result<fs::Metadata>)> =
        targets.map(|path| (path.clone(), fs::metadata(path))).collect();
    move || {
        let notes = lock(&host.unsaid).take_notes();
        notes.iter().filter(|_| !is_quiet).for_each(|note| host.say(note));
        for (path, before) in targets {
            if before.map_or(!path.exists(), |before| before.is_file() && check_unchanged(&path, &before).is_ok()) {
                host.say(&format!("{} was not written, since a signal has ended the run", path.display()));
            }
        }
    }
}
