//! Finds the source that the arguments name, and compiles it. An error is a whole message.

use std::path::{Path, PathBuf};

use etc_compiler::internal::{self as compiler, Arena, Diagnostic, Limit, Limits, Plan, Source, Sources};
use etc_compiler::internal::{is_same_file, printable, stuck_at};

use crate::arguments::Program;
use crate::commands::{in_colour, say, shown};
use crate::formats;

/// A compiled source.
pub struct Loaded<'t> {
    pub sources: Sources,
    /// The file of the program, unless it was given with `-e`.
    file: Option<PathBuf>,
    /// All its programs, or the one that was asked for.
    pub plans: Vec<Plan<'t>>,
    pub memory_limit: usize,
    pub limits: Limits,
}

impl<'t> Loaded<'t> {
    pub fn new(arena: &'t Arena, program: &Program, is_quiet: bool) -> Result<Loaded<'t>, String> {
        Loaded::with_options(arena, program, is_quiet, compiler::Options::default())
    }

    pub fn with_options(
        arena: &'t Arena,
        program: &Program,
        is_quiet: bool,
        mut options: compiler::Options,
    ) -> Result<Loaded<'t>, String> {
        for setting in &program.set_limit {
            options.limits.parse(setting).map_err(|error| format!("error: --set-limit: {}", printable(&error)))?;
        }
        let mut sources = match (&program.file, program.source.last()) {
            (Some(path), None) if !path.exists() && path.to_string_lossy().contains([';', '"']) => {
                return Err(format!("error: there is no file {path:?}; to give the source itself, put -e before it"));
            }
            (Some(path), None) if !path.exists() && path.to_string_lossy().starts_with("std::") => Sources::new(
                Source { name: shown(path), text: formats::named(&path.to_string_lossy())?.source.into() },
                None,
            ),
            (Some(path), None) => Sources::of_file(Source::read(path, &options.limits)?, path),
            (None, Some(text)) => Sources::new(
                Source { name: "-e".to_string(), text: with_last_semicolon(text, &options.limits) },
                Some(PathBuf::new()),
            ),
            _ => return Err("error: give either FILE.et or -e SOURCE".to_string()),
        };
        if program.source.len() > 1 && !is_quiet {
            say("warning: only the last `-e` counts; write all the rules in one\n");
        }
        sources.constants.clone_from(&program.set);
        let compilation = compiler::compile_sources(arena, &mut sources, &options);
        let warnings = compilation.messages(&sources, in_colour())?;
        warnings.iter().filter(|_| !is_quiet).for_each(|warning| say(&format!("{warning}\n")));
        let mut plans = compilation.plans;
        if let Some(name) = &program.name {
            plans.splice(0..0, compilation.imported);
            let all = plans.iter().map(Plan::name).collect::<Vec<_>>().join(", ");
            plans.retain(|plan| plan.name() == name);
            if plans.is_empty() {
                return Err(format!(
                    "error: {} has no program `{}`; it has {all}",
                    sources.main().name,
                    printable(name)
                ));
            }
        }
        let last = plans.last().map(Plan::name).filter(|_| !options.is_library);
        if let Some(name) = last.filter(|&name| plans.iter().filter(|plan| plan.name() == name).count() > 1) {
            return Err(format!("error: several programs are named `{name}`, each under a `cfg`, so none can be run"));
        }
        Ok(Loaded {
            sources,
            file: program.file.clone(),
            plans,
            memory_limit: options.limits.get(Limit::Memory),
            limits: options.limits,
        })
    }

    /// Fails if writing to `target` would destroy the program, or a file that it uses.
    pub fn spare_sources(&self, target: &Path) -> Result<(), String> {
        match self.file.as_deref().into_iter().chain(self.sources.used_paths()).find(|file| is_same_file(file, target))
        {
            Some(file) => Err(format!("error: {} is the program itself; name another file to write", shown(file))),
            None => Ok(()),
        }
    }

    pub fn plan(&self) -> &Plan<'t> {
        &self.plans[self.plans.len() - 1]
    }

    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        self.sources.render(diagnostic, in_colour())
    }
}

/// The source of `-e`, with the last `;` added if only that is missing.
fn with_last_semicolon(text: &str, limits: &Limits) -> String {
    // The second is for a source that ends with a comment.
    let mut completed = [";", "\n;"].into_iter().map(|end| format!("{text}{end}"));
    let is_stuck = |text: &str| stuck_at(text, limits).is_some();
    is_stuck(text).then(|| completed.find(|text| !is_stuck(text))).flatten().unwrap_or_else(|| text.to_string())
}
