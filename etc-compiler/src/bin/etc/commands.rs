//! What each subcommand does. An error is a whole message, and means status 2.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::CommandFactory;
use etc_compiler::internal::{
    self as compiler, Arena, Diagnostic, Limit, Plan, Runtime, Source, Sources, Subject, Target,
};
use etc_compiler::internal::{Blocking, Debugger, Destination, is_same_file, printable};

use crate::arguments::{Arguments, Command, Emit, Form, Format, Import, Program, Run, Stage, WalkFlags};
use crate::host::RunHost;
use crate::{build, grok, svg};

type Status = Result<u8, String>;

pub fn execute(command: Command) -> Status {
    let arena = Arena::new();
    match command {
        Command::Run(arguments) => run(&arena, *arguments),
        Command::Debug { program, inputs, walk } => debug(&arena, program, inputs, &walk),
        Command::Check(program) => check(&Loaded::new(&arena, &program, false)?),
        Command::Emit(arguments) => {
            let options = compiler::Options { is_library: !arguments.main, ..Default::default() };
            emit(&Loaded::with_options(&arena, &arguments.program, false, options)?, &arguments)
        }
        Command::Build(arguments) => {
            let loaded = Loaded::new(&arena, &arguments.program, false)?;
            loaded.spare_sources(&arguments.output)?;
            let code = compiler::binary(loaded.plan());
            build::compile(&code, &arguments).map(|()| 0).map_err(|message| format!("error: {}", printable(&message)))
        }
        Command::Explain { program, stage, format } => explain(&Loaded::new(&arena, &program, false)?, stage, format),
        Command::Convert { program, to } => {
            let loaded = Loaded::new(&arena, &program, false)?;
            let target = if matches!(to, Form::Nsst) { Target::Nsst } else { Target::Et };
            print(loaded.plan().convert(target).map_err(|error| loaded.render(&error))?.as_bytes())
        }
        Command::Import(Import::Grok { expressions, patterns, fluent_bit }) => {
            let dialect = if fluent_bit { grok::Dialect::FluentBit } else { grok::Dialect::Logstash };
            let imported = grok::import(&expressions, &patterns, dialect, in_colour())?;
            imported.warnings.iter().for_each(|warning| say(&format!("{warning}\n")));
            print(imported.program.as_bytes())
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "etc", &mut script);
            print(&script)
        }
        Command::Man => print(&man_page().map_err(|error| format!("error: {error}"))?),
    }
}

/// A compiled source.
struct Loaded<'t> {
    sources: Sources,
    /// The file of the program, unless it was given with `-e`.
    file: Option<PathBuf>,
    /// All its programs, or the one that was asked for.
    plans: Vec<Plan<'t>>,
    memory_limit: usize,
    limits: compiler::Limits,
}

impl<'t> Loaded<'t> {
    fn new(arena: &'t Arena, program: &Program, is_quiet: bool) -> Result<Loaded<'t>, String> {
        Loaded::with_options(arena, program, is_quiet, compiler::Options::default())
    }

    fn with_options(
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
            (Some(path), None) => Sources::of_file(Source::read(path, &options.limits)?, path),
            (None, Some(text)) => {
                Sources::new(Source { name: "-e".to_string(), text: text.clone() }, Some(PathBuf::new()))
            }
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
    fn spare_sources(&self, target: &Path) -> Result<(), String> {
        match self.file.as_deref().into_iter().chain(self.sources.used_paths()).find(|file| is_same_file(file, target))
        {
            Some(file) => Err(format!("error: {} is the program itself; name another file to write", shown(file))),
            None => Ok(()),
        }
    }

    fn plan(&self) -> &Plan<'t> {
        &self.plans[self.plans.len() - 1]
    }

    fn render(&self, diagnostic: &Diagnostic) -> String {
        self.sources.render(diagnostic, in_colour())
    }
}

pub fn say(message: &str) {
    // With standard error gone, there is nobody to tell.
    let _ = writeln!(Blocking(io::stderr()), "{message}");
}

fn refuses_colour() -> bool {
    env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
}

fn in_colour() -> bool {
    io::stderr().is_terminal() && !refuses_colour() && env::var_os("TERM").is_some_and(|terminal| terminal != "dumb")
}

fn run(arena: &Arena, mut arguments: Run) -> Status {
    if !arguments.program.source.is_empty() {
        arguments.inputs.splice(0..0, arguments.program.file.take());
    }
    let host = RunHost::new(&arguments)?;
    let mut options = arguments.flags.0;
    let loaded = Loaded::new(arena, &arguments.program, options.quiet)?;
    options.output.iter().chain(&options.rejects).try_for_each(|target| loaded.spare_sources(target))?;
    let host = RunHost { memory_limit: *options.max_memory.get_or_insert(loaded.memory_limit as u64), ..host };
    options.inputs = arguments.inputs;
    options.in_place |= host.preview.is_some();
    options.json_mender = arguments.keep_invalid.then_some(etc_compiler::internal::mend_json);
    Ok(crate::run::run(loaded.plan(), &options, &host))
}

fn debug(arena: &Arena, mut program: Program, mut inputs: Vec<PathBuf>, walk: &WalkFlags) -> Status {
    if !program.source.is_empty() {
        inputs.splice(0..0, program.file.take());
    }
    inputs.extend(inputs.is_empty().then(|| "-".into()));
    let loaded = Loaded::new(arena, &program, false)?;
    let host = RunHost { memory_limit: loaded.memory_limit as u64, ..RunHost::plain(walk)? };
    let in_colour = io::stdout().is_terminal() && !refuses_colour();
    let report = loaded.limits.with_stack(|| {
        let allocator = Arena::new();
        let mut debugger = Debugger::new(&allocator, loaded.plan()).map_err(|error| loaded.render(&error))?;
        for path in &inputs {
            host.read_each(path, &mut |name, input| debugger.read(name, io::BufReader::new(input.text)))?;
        }
        Ok::<_, String>(debugger.report(&loaded.sources, in_colour))
    });
    print(report?.as_bytes())
}

fn check(loaded: &Loaded<'_>) -> Status {
    let reports: Vec<_> = loaded.plans.iter().map(Plan::report).collect();
    for warning in reports.iter().flat_map(|report| &report.warnings) {
        say(&format!("{}\n", loaded.render(warning)));
    }
    print(reports.iter().map(|report| report.text.as_str()).collect::<Vec<_>>().join("\n").as_bytes())
}

fn emit(loaded: &Loaded<'_>, arguments: &Emit) -> Status {
    let runtime = arguments.runtime.as_deref().map(Runtime::parse).transpose();
    let runtime = runtime.map_err(|error| format!("error: --runtime: {error}"))?.unwrap_or_default();
    let code =
        if arguments.main { compiler::binary(loaded.plan()) } else { compiler::library(&loaded.plans, &runtime) };
    let Some(path) = &arguments.output else { return print(code.as_bytes()) };
    loaded.spare_sources(path)?;
    if !arguments.check {
        let write = |file: Destination| (&file).write_all(code.as_bytes()).and_then(|()| file.commit());
        return Destination::create(path).and_then(write).map(|()| 0).map_err(|error| cannot("write", path, &error));
    }
    let stored = if path.exists() { fs::read(path).map_err(|error| cannot("read", path, &error))? } else { Vec::new() };
    // Git may have checked the file out with CRLF.
    let is_stale = String::from_utf8_lossy(&stored).replace("\r\n", "\n") != code;
    if is_stale {
        say(&format!("{} is not up to date; run this command without --check", shown(path)));
    }
    Ok(u8::from(is_stale))
}

fn explain(loaded: &Loaded<'_>, stage: Stage, format: Format) -> Status {
    let subject = match stage {
        Stage::Nfa => Subject::Nfa,
        Stage::Dfa => Subject::Dfa,
        Stage::Dsst => Subject::Dsst,
        Stage::Nsst => Subject::Nsst,
        Stage::Scanner => Subject::Scanner,
        Stage::Matcher => Subject::Matcher,
    };
    let graphs = loaded.plan().explain(subject).map_err(|error| loaded.render(&error))?;
    let text = match format {
        Format::Text => compiler::to_text(&graphs),
        Format::Dot => compiler::to_dot(&graphs),
        Format::Svg => svg::draw(&graphs)?,
    };
    print(text.as_bytes())
}

/// One page, with a section for each subcommand.
fn man_page() -> io::Result<Vec<u8>> {
    let (mut command, mut page) = (Arguments::command().disable_help_subcommand(true), Vec::new());
    command.build();
    let top = clap_mangen::Man::new(command.clone());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let mut options = Vec::new();
        clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
        let (name, about) = (subcommand.get_name(), subcommand.get_about().unwrap_or_default());
        let heading = format!(".SH \"ETC {}\"\n{about}.", name.to_uppercase());
        page.extend(String::from_utf8_lossy(&options).replacen(".SH OPTIONS", &heading, 1).bytes());
    }
    let mut examples = Vec::new();
    top.render_extra_section(&mut examples)?;
    page.extend(String::from_utf8_lossy(&examples).replacen(".SH EXTRA", ".SH EXAMPLES\n.nf", 1).bytes());
    Ok(page)
}

fn print(bytes: &[u8]) -> Status {
    let mut stdout = Blocking(io::stdout());
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot write to standard output: {error}"))
        }
        _ => Ok(0),
    }
}

fn cannot(verb: &str, path: &Path, error: &io::Error) -> String {
    format!("error: cannot {verb} {}: {error}", shown(path))
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
