//! The command line's syntax and its help.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::ValueParser;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint};
use etc_compiler::internal::{Constant, FLAGS, FilterOptions, Flag, printable};

const EXAMPLES: &str = r##"Examples:
  etc run -e 'find r"\d+";' notes.txt                   every number, one a line
  etc run -e 'each line; replace r"\s+$" => "";' a.txt  trim the end of each line
  etc run std::access_log access.log.gz > access.jsonl  a ready program
  etc guess app.log > app.et                            the program that fits a log or a table
  etc build app.et -o app                               a program as a native filter

Exit status: 0 with results, 1 with none, 2 on an error."##;

const RUN_EXAMPLES: &str = r##"Examples:
  etc run -e 'find key{r"\w+"} "=" value{r"\S*"};' app.log       a JSON object for each match
  etc run -e 'replace w{r"\w+"} => upper(w);' --in-place src     rewrite the files of a folder
  tail -f access.log | etc run access_log.et --rejects bad.log   follow a log, and keep what fails

Exit status: 0 with results, 1 with none, 2 on an error."##;

/// Turns text into other text with extract-transform (ET) programs: regexes that keep every capture
/// and every match, plus a transformation
#[derive(Parser)]
#[command(name = "etc", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

impl Arguments {
    /// Parses the command line, or exits with a message.
    pub fn read() -> Arguments {
        Arguments::try_parse().unwrap_or_else(|mut error| {
            // A mistaken argument can be a file name, with any characters in it.
            for kind in [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand] {
                let Some(ContextValue::String(raw)) = error.get(kind) else { continue };
                let shown = printable(raw);
                if shown != *raw {
                    error.insert(kind, ContextValue::String(shown));
                    error.remove(ContextKind::Suggested);
                }
            }
            error.exit()
        })
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program now, with no Rust toolchain
    #[command(after_help = RUN_EXAMPLES, override_usage = "etc run [OPTIONS] <FILE.et | -e SOURCE> [INPUT]...")]
    #[command(args_override_self = true)]
    Run(Box<Run>),
    /// Show where documents get stuck, and what each rule takes
    #[command(override_usage = "etc debug [OPTIONS] <FILE.et | -e SOURCE> [INPUT]...")]
    Debug(Debug),
    /// List the ready programs, such as std::access_log, or print the source of one
    Formats {
        /// The program to print
        name: Option<String>,
    },
    /// Print the program that fits a log or a table best
    #[command(after_help = "Example:\n  etc guess app.log > app.et && etc run app.et app.log")]
    Guess {
        /// The file to read [default: standard input, which is also `-`]
        #[arg(value_name = "INPUT", value_hint = ValueHint::FilePath)]
        input: Option<PathBuf>,
        #[command(flatten)]
        decoding: Decoding,
    },
    /// Show errors, warnings, sizes, and which guarantee each program has
    Check(Program),
    /// Print the programs as Rust modules, or one program as a whole filter
    #[command(
        after_help = "Examples:\n  etc emit names.et -o src/names.rs\n  etc emit names.et -o src/names.rs --check"
    )]
    Emit(Emit),
    /// Compile a program to a native filter, with rustc
    #[command(after_help = "Example:\n  etc build names.et -o names && ./names singers.txt")]
    Build(Build),
    /// Show a stage of the compilation as text or as a picture
    #[command(after_help = "Example:\n  etc explain names.et --stage dfa --format svg > dfa.svg")]
    Explain {
        #[command(flatten)]
        program: Program,
        /// What to show
        #[arg(long)]
        stage: Stage,
        /// How to show it
        #[arg(long, default_value = "text")]
        format: Format,
    },
    /// Print an equivalent program in another form
    #[command(after_help = "Example:\n  etc convert names.et --to nsst > names_nsst.et")]
    Convert {
        #[command(flatten)]
        program: Program,
        /// The form to print
        #[arg(long, value_name = "FORM")]
        to: Form,
    },
    /// Print an ET program for the patterns of another tool
    #[command(subcommand)]
    Import(Import),
    /// Print completions for a shell
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Subcommand)]
pub enum Import {
    /// Translate grok expressions, or the regexes of Fluent Bit's parsers
    #[command(after_help = "Example:\n  etc import grok '%{HTTPD_COMBINEDLOG}' --patterns patterns/ > access_log.et")]
    Grok {
        /// The expressions, of which the first that matches a line wins
        #[arg(value_name = "EXPRESSION", required = true)]
        expressions: Vec<String>,
        /// A file that defines grok patterns, or a folder of such files
        #[arg(long, value_name = "PATH", value_hint = ValueHint::AnyPath)]
        patterns: Vec<PathBuf>,
        /// Read the expressions as Fluent Bit does: without slashes round them, and `.` stops at a line ending
        #[arg(long)]
        fluent_bit: bool,
    },
}

#[derive(Args)]
pub struct Program {
    /// The file with the program, or a ready one such as std::syslog
    #[arg(value_name = "FILE.et", required_unless_present = "source", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The program's source, in place of a file
    #[arg(short = 'e', long, value_name = "SOURCE")]
    pub source: Vec<String>,
    /// The program to use, where the source has several [default: the last]
    #[arg(short = 'p', long = "program", value_name = "NAME")]
    pub name: Option<String>,
    /// Replace the string of `let NAME = "…";`
    #[arg(long, value_name = "NAME=TEXT", value_parser = constant)]
    pub set: Vec<Constant>,
    /// Set a limit: source, nesting, pattern, states, marker_sets, registers or memory
    #[arg(long, value_name = "NAME=N")]
    pub set_limit: Vec<String>,
}

fn constant(setting: &str) -> Result<Constant, &'static str> {
    let (name, text) = setting.split_once('=').ok_or("write NAME=TEXT, as in year=2025")?;
    Ok(Constant { name: name.to_string(), text: text.to_string() })
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub program: Program,
    /// Files or folders to read; each file is a document of its own [default: standard input, which is also `-`]
    #[arg(value_name = "INPUT", value_hint = ValueHint::AnyPath)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub flags: FilterFlags,
    /// Read bytes that are not valid in the encoding as U+FFFD
    #[arg(long)]
    pub lossy: bool,
    /// Read each byte that is not UTF-8 as one character, and write it back as it was
    #[arg(long, conflicts_with_all = ["lossy", "spans"])]
    pub keep_invalid: bool,
    /// Print what --in-place would change as a unified diff, and change nothing
    #[arg(long)]
    pub diff: bool,
    /// Print the files that --in-place would change, change nothing, and exit with status 1 if there are any
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub walk: WalkFlags,
}

#[derive(Args)]
pub struct Debug {
    #[command(flatten)]
    pub program: Program,
    /// Files or folders to read [default: standard input, which is also `-`]
    #[arg(value_name = "INPUT", value_hint = ValueHint::AnyPath)]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub decoding: Decoding,
    /// The most text and results to hold, such as 512M [default: 4G]
    #[arg(long, value_name = "SIZE")]
    pub max_memory: Option<OsString>,
    #[command(flatten)]
    pub walk: WalkFlags,
}

/// How the bytes of an input become text.
#[derive(Args)]
pub struct Decoding {
    /// The encoding of the input, such as latin1, shift_jis or utf-16le
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
    /// Read bytes that are not valid in the encoding as U+FFFD
    #[arg(long)]
    pub lossy: bool,
}

/// Which files of a folder are read.
#[derive(Args, Default)]
pub struct WalkFlags {
    /// In a folder, read only the files that match GLOB, or with `!` before it, leave them out; it can be repeated
    #[arg(short, long, value_name = "GLOB")]
    pub glob: Vec<String>,
    /// In a folder, read hidden files and folders too
    #[arg(long)]
    pub hidden: bool,
    /// In a folder, read also what .gitignore and .ignore files leave out
    #[arg(long)]
    pub no_ignore: bool,
}

/// The flags that `etc run` shares with built filters.
pub struct FilterFlags(pub FilterOptions);

fn to_argument(flag: &Flag) -> Arg {
    let argument = Arg::new(flag.long).short(flag.short).long(flag.long).help(flag.help);
    if flag.value.is_empty() {
        return argument.action(ArgAction::SetTrue);
    }
    let hint = if flag.value == "FILE" { ValueHint::FilePath } else { ValueHint::Other };
    argument.value_name(flag.value).value_hint(hint).value_parser(ValueParser::os_string()).allow_hyphen_values(true)
}

impl Args for FilterFlags {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(FLAGS.iter().map(to_argument))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        FilterFlags::augment_args(command)
    }
}

impl FromArgMatches for FilterFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<FilterFlags, clap::Error> {
        let mut flags = FilterFlags(FilterOptions::default());
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for flag in FLAGS {
            let value = match flag.value {
                "" => matches.get_flag(flag.long).then(OsString::new),
                _ => matches.get_one(flag.long).cloned(),
            };
            let Some(value) = value else { continue };
            self.0.set(flag.long, &value).map_err(|message| clap::Error::raw(ErrorKind::InvalidValue, message))?;
        }
        Ok(())
    }
}

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    pub program: Program,
    /// The executable to write
    #[arg(short, long, value_name = "BINARY")]
    pub output: PathBuf,
    /// Build for another kind of machine, such as x86_64-unknown-linux-musl
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Pass an argument on to rustc, such as -Clinker=clang; it can be repeated
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    pub rustc_arg: Vec<OsString>,
}

#[derive(Args)]
pub struct Emit {
    #[command(flatten)]
    pub program: Program,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT.rs")]
    pub output: Option<PathBuf>,
    /// One file with `main` and the runtime, which plain `rustc -O` builds
    #[arg(long)]
    pub main: bool,
    /// Write nothing, and exit with status 1 if OUT.rs is not up to date
    #[arg(long, requires = "output")]
    pub check: bool,
    /// The path of etc-runtime, for a crate that renames it [default: ::etc_runtime]
    #[arg(long, value_name = "PATH", conflicts_with = "main")]
    pub runtime: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Stage {
    /// The pattern, step by step
    Nfa,
    /// The pattern, with one run for each tuple
    Dfa,
    /// The transformation
    Dsst,
    /// Pattern and transformation in one, without garbage
    Nsst,
    /// The automaton as it runs
    Scanner,
    /// The steps of the backtracking matcher
    Matcher,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Dot,
    Svg,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Form {
    /// One nondeterministic streaming string transducer
    Nsst,
    /// A pattern and a `dsst`
    Et,
}
