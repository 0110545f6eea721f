//! What each subcommand does. An error is a whole message, and means status 2.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use clap::CommandFactory;
use etc_compiler::internal::turns::lock;
use etc_compiler::internal::{self as compiler, Arena, Plan, Runtime, Subject, Target};
use etc_compiler::internal::{Blocking, Debugger, Destination, FilterOptions, Host, Reader, printable};

use crate::arguments::{Arguments, Command, Debug, Decoding, Emit, Form, Format, Import, Run, Stage, WalkFlags};
use crate::formats::{self, guess};
use crate::host::RunHost;
use crate::loaded::Loaded;
use crate::{build, grok, svg};

type Status = Result<u8, String>;

pub fn execute(command: Command) -> Status {
    let arena = Arena::new();
    match command {
        Command::Run(arguments) => run(&arena, *arguments),
        Command::Debug(arguments) => debug(&arena, arguments),
        Command::Formats { name: None } => print(formats::list().as_bytes()),
        Command::Formats { name: Some(name) } => print(formats::named(&name)?.source.as_bytes()),
        Command::Guess { input, decoding } => guess(input, &decoding),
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

pub fn say(message: &str) {
    // With standard error gone, there is nobody to tell.
    let _ = writeln!(Blocking(io::stderr()), "{message}");
}

fn refuses_colour() -> bool {
    env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
}

pub fn in_colour() -> bool {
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

fn debug(arena: &Arena, Debug { mut program, mut inputs, decoding, max_memory, walk }: Debug) -> Status {
    if !program.source.is_empty() {
        inputs.splice(0..0, program.file.take());
    }
    let loaded = Loaded::new(arena, &program, false)?;
    let mut options = FilterOptions { inputs, ..FilterOptions::default() };
    max_memory
        .iter()
        .try_for_each(|size| options.set("max-memory", size))
        .map_err(|error| format!("error: {error}"))?;
    let memory_limit = *options.max_memory.get_or_insert(loaded.memory_limit as u64);
    let (host, notes) = (RunHost::plain(&decoding, &walk)?, Arc::default());
    let host = RunHost { memory_limit, kept_notes: Some(Arc::clone(&notes)), ..host };
    let in_colour = io::stdout().is_terminal() && !refuses_colour();
    let (has_failed, report) = loaded.limits.with_stack(|| {
        let allocator = Arena::new();
        let debugger = Debugger::new(&allocator, loaded.plan());
        let has_failed = crate::run::unseen(loaded.plan(), &debugger.stages(), options, &host);
        (has_failed, debugger.report(&lock(&notes), &loaded.sources, in_colour))
    });
    print(report.as_bytes()).map(|_| if has_failed { 2 } else { 0 })
}

fn guess(input: Option<PathBuf>, decoding: &Decoding) -> Status {
    let host = RunHost::plain(decoding, &WalkFlags::default())?;
    let (name, bytes) = match input.filter(|path| path.as_os_str() != "-") {
        Some(path) => (path.to_string_lossy().to_string(), fs::File::open(path).map(|file| Box::new(file) as Reader)),
        None => ("standard input".to_string(), Ok(Box::new(Blocking(io::stdin())) as Reader)),
    };
    let head = bytes.and_then(|bytes| guess::head(host.open(bytes, &name, None)?.text));
    match guess::guess(&head.map_err(|error| printable(&format!("error: {name}: {error}")))?) {
        Ok(guess) => {
            host.say(&format!("{name}: {}", guess.description));
            print(guess.source.as_bytes())
        }
        Err(reason) => {
            host.say(&format!("{name}: {reason}"));
            Ok(1)
        }
    }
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

pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
