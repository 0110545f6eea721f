//! The command line's syntax and its help.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use encoding_rs::Encoding;
use etc_compiler::internal::parse_size;

const EXAMPLES: &str = r##"Examples:
  etc run -e 'find r"\d+";' notes.txt                   every number, one a line
  etc run -e 'replace r"\s+$" => "\n";' notes.txt       rewrite a document
  etc run access_log.et access.log.gz > access.jsonl    a program from a file
  etc build access_log.et -o access_log                 the same as a native filter

Exit status: 0 with results, 1 with none, 2 on an error."##;

const RUN_EXAMPLES: &str = r##"Examples:
  etc run -e 'find key{r"\w+"} "=" value{r"\S*"};' app.log       a JSON object for each match
  etc run -e 'replace w{r"\w+"} => upper(w);' --in-place a.txt   rewrite a file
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

#[derive(Subcommand)]
pub enum Command {
    /// Run a program now, with no Rust toolchain
    #[command(after_help = RUN_EXAMPLES, override_usage = "etc run [OPTIONS] <FILE.et | -e SOURCE> [INPUT]...")]
    Run(Run),
    /// Show errors, warnings, sizes, and which guarantee each program has
    Check(Program),
    /// Print the programs as Rust modules, or one program as a whole filter
    #[command(
        after_help = "Examples:\n  etc emit names.et -o src/names.rs\n  etc emit names.et -o src/names.rs --check"
    )]
    Emit(Emit),
    /// Compile a program to a native filter, with rustc
    #[command(after_help = "Example:\n  etc build names.et -o names && ./names singers.txt")]
    Build {
        #[command(flatten)]
        program: Program,
        /// The executable to write
        #[arg(short, long, value_name = "BINARY")]
        output: PathBuf,
    },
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
    },
}

#[derive(Args)]
pub struct Program {
    /// The file with the program
    #[arg(value_name = "FILE.et", required_unless_present = "source", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The program's source, in place of a file
    #[arg(short = 'e', long, value_name = "SOURCE")]
    pub source: Option<String>,
    /// The program to use, where the source has several [default: the last]
    #[arg(short = 'p', long = "program", value_name = "NAME")]
    pub name: Option<String>,
    /// Set a limit: source, nesting, pattern, states, marker_sets, registers or memory
    #[arg(long, value_name = "NAME=N")]
    pub set_limit: Vec<String>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub program: Program,
    /// Files to read, each a document of its own [default: standard input, which is also `-`]
    #[arg(value_name = "INPUT", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// End every result with NUL instead of LF
    #[arg(short = '0', long)]
    pub null: bool,
    /// Print the number of results instead of the results
    #[arg(short, long)]
    pub count: bool,
    /// Stop after N results
    #[arg(short = 'm', long, value_name = "N")]
    pub limit: Option<u64>,
    /// Print each tuple's byte offsets instead of its result
    #[arg(long)]
    pub spans: bool,
    /// Leave out the row of column names
    #[arg(long)]
    pub no_header: bool,
    /// Threads for `each line` programs [default: all cores, on files]
    #[arg(short = 'j', long, value_name = "N")]
    pub threads: Option<usize>,
    /// Fail at the first line, or input, in which nothing matches
    #[arg(long)]
    pub strict: bool,
    /// Save the lines on which nothing matches
    #[arg(long, value_name = "FILE")]
    pub rejects: Option<PathBuf>,
    /// Leave out warnings, the progress bar and the note about lines without a result
    #[arg(short, long)]
    pub quiet: bool,
    /// Write to FILE, which is left as it was on any failure
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Rewrite each INPUT (for `replace` programs)
    #[arg(long)]
    pub in_place: bool,
    /// The most undecided text and results to hold, such as 512M or 8G [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_memory: Option<usize>,
    /// The encoding of inputs without a byte-order mark, such as latin1, shift_jis or utf-16le
    #[arg(long, value_name = "LABEL", value_parser = parse_encoding)]
    pub encoding: Option<&'static Encoding>,
    /// Read bytes that are not valid in the encoding as U+FFFD
    #[arg(long)]
    pub lossy: bool,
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

fn parse_encoding(label: &str) -> Result<&'static Encoding, String> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let known = find(label).or_else(|| find(&label.replace(['-', '_'], "")));
    known.ok_or_else(|| "not a label of an encoding that etc reads, such as latin1, windows-1251 or gbk".to_string())
}
