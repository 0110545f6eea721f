//! Random `json`, `csv` and `tsv` outputs on awkward text, read back by `serde_json` and the `csv` crate.

mod rows;

use etc_compiler::internal::Arena;
use fastrand::Rng;
use serde_json::{Map, Value};

use crate::language::functions::number;
use crate::support::{ALL, plan, results, seeds, try_plan};

/// Every shape of variable, with private-use characters between the fields. A `pair` has one `key`, at most one
/// `value`, and any number of `parts`.
const PATTERN: &str = r#"one{r"\P{Co}*"} ("\u{E000}" maybe{r"\P{Co}*"})? ("\u{E001}" many{r"\P{Co}*"})*
    ("\u{E002}" pair{key{r"\P{Co}*"} ("\u{E003}" value{r"\P{Co}*"})? ("\u{E004}" parts{r"\P{Co}*"})*})*"#;

/// The spans that the variables have at one place of the output, in the order of [`NAMES`].
#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    /// The variables inside each `pair`, outside a loop over it.
    pairs: Vec<Vec<Variable>>,
}

#[derive(Clone)]
struct Variable {
    is_many: bool,
    texts: Vec<String>,
}

fn awkward(random: &mut Rng) -> String {
    let pieces =
        ["a", "É", "\"", "\\", ",", "\n", "\r", "\t", "\0", " ", "=", "+", "-", "@", "'", "0", "7", ".", "e", "😀"];
    let pieces = if random.u8(..3) == 0 { &["0", "7", "1", ".", "-", "e"] } else { &pieces[..] };
    let length = random.choice([0, 1, 2, 3, 4, 40]).unwrap();
    (0..length).map(|_| *random.choice(pieces).unwrap()).collect()
}

/// A document for [`PATTERN`], and its variables.
fn document(random: &mut Rng) -> (String, Scope) {
    let (mut text, mut scope, pairs) = (String::new(), Scope::default(), random.usize(..3));
    let mut variable = |lead: &str, counts: std::ops::RangeInclusive<usize>| {
        let texts: Vec<String> = (0..random.usize(counts.clone())).map(|_| awkward(random)).collect();
        text.extend(texts.iter().flat_map(|field| [lead, field]));
        Variable { is_many: *counts.end() > 1, texts }
    };
    scope.variables = vec![variable("", 1..=1), variable("\u{E000}", 0..=1), variable("\u{E001}", 0..=2)];
    for _ in 0..pairs {
        scope.pairs.push(vec![variable("\u{E002}", 1..=1), variable("\u{E003}", 0..=1), variable("\u{E004}", 0..=2)]);
    }
    (text, scope)
}

/// A part of an output, with its variables by their indexes in a [`Scope`].
enum Form {
    /// A variable, bare or in a call.
    Shaped(usize, &'static str),
    /// A variable and text, which makes a string whatever its shape.
    Text(usize),
    Constant(&'static str),
    If(usize, Box<Form>, Option<Box<Form>>),
    Object(Vec<Member>),
    Array(Loop, Box<Form>),
}

enum Member {
    Fixed(String, Form),
    /// Its key is the text of a variable after a prefix.
    Computed(String, usize, Form),
    For(Loop, Vec<Member>),
}

#[derive(Clone, Copy)]
enum Loop {
    Pair,
    Over(usize),
}

const NAMES: [&str; 6] = ["one", "maybe", "many", "key", "value", "parts"];

impl Loop {
    fn random(random: &mut Rng, in_pair: bool) -> (Loop, bool) {
        if !in_pair && random.bool() { (Loop::Pair, true) } else { (Loop::Over(visible(random, in_pair)), in_pair) }
    }

    fn name(self) -> &'static str {
        if let Loop::Over(variable) = self { NAMES[variable] } else { "pair" }
    }

    /// The scope of each round.
    fn rounds(self, scope: &Scope) -> Vec<Scope> {
        let Loop::Over(index) = self else {
            let round =
                |inner: &Vec<Variable>| Scope { variables: [&scope.variables[..], inner].concat(), pairs: Vec::new() };
            return scope.pairs.iter().map(round).collect();
        };
        let round = |text: &String| {
            let mut round = scope.clone();
            round.variables[index] = Variable { is_many: false, texts: vec![text.clone()] };
            round
        };
        scope.variables[index].texts.iter().map(round).collect()
    }
}

fn visible(random: &mut Rng, in_pair: bool) -> usize {
    random.usize(..if in_pair { 6 } else { 3 })
}

impl Form {
    fn random(random: &mut Rng, depth: usize, in_pair: bool) -> Form {
        let inner = |random: &mut Rng, in_pair| Box::new(Form::random(random, depth - 1, in_pair));
        match random.u8(..if depth == 0 { 5 } else { 9 }) {
            0..=2 => Form::Shaped(visible(random, in_pair), random.choice(["", "upper", "number"]).unwrap()),
            3 => Form::Text(visible(random, in_pair)),
            4 => Form::Constant(random.choice(["true", "false", "null"]).unwrap()),
            5 => Form::If(
                visible(random, in_pair),
                inner(random, in_pair),
                random.bool().then(|| inner(random, in_pair)),
            ),
            6 => Form::Object(Member::random(random, depth - 1, in_pair)),
            _ => {
                let (over, in_pair) = Loop::random(random, in_pair);
                Form::Array(over, inner(random, in_pair))
            }
        }
    }

    fn source(&self) -> String {
        match self {
            Form::Shaped(variable, "") => NAMES[*variable].to_string(),
            Form::Shaped(variable, function) => format!("{function}({})", NAMES[*variable]),
            Form::Text(variable) => format!(r#"{} "\"""#, NAMES[*variable]),
            Form::Constant(word) => word.to_string(),
            Form::If(variable, then, otherwise) => {
                let otherwise =
                    otherwise.as_ref().map_or(String::new(), |form| format!(" else {{ {} }}", form.source()));
                format!("if {} {{ {} }}{otherwise}", NAMES[*variable], then.source())
            }
            Form::Object(members) => Member::source(members),
            Form::Array(over, element) => format!("[for {} => {}]", over.name(), element.source()),
        }
    }

    fn value(&self, scope: &Scope) -> Value {
        match self {
            Form::Shaped(variable, function) => {
                let Variable { is_many, texts } = &scope.variables[*variable];
                let mut values = texts.iter().map(|text| match *function {
                    "number" => serde_json::from_str(&number(text)).unwrap(),
                    "upper" => Value::from(text.to_uppercase()),
                    _ => Value::from(text.clone()),
                });
                if *is_many { values.collect() } else { values.next().unwrap_or(Value::Null) }
            }
            Form::Text(variable) => Value::from(scope.variables[*variable].texts.concat() + "\""),
            Form::Constant(word) => serde_json::from_str(word).unwrap(),
            Form::If(variable, then, _) if !scope.variables[*variable].texts.is_empty() => then.value(scope),
            Form::If(_, _, otherwise) => otherwise.as_ref().map_or(Value::Null, |form| form.value(scope)),
            Form::Object(members) => Value::Object(Map::from_iter(Member::entries(members, scope))),
            Form::Array(over, element) => over.rounds(scope).iter().map(|round| element.value(round)).collect(),
        }
    }

    /// Whether a table can hold it. Only `many` is an array outside a `pair`.
    fn is_column(&self) -> bool {
        match self {
            Form::Shaped(variable, _) => NAMES[*variable] != "many",
            Form::If(_, then, otherwise) => then.is_column() && otherwise.as_ref().is_none_or(|form| form.is_column()),
            other => matches!(other, Form::Text(_) | Form::Constant(_)),
        }
    }
}

impl Member {
    fn random(random: &mut Rng, depth: usize, in_pair: bool) -> Vec<Member> {
        let member = |random: &mut Rng| {
            let key = format!("{}{}", awkward(random), random.u32(..));
            match random.u8(..if depth == 0 { 2 } else { 4 }) {
                0 => Member::Fixed(key, Form::random(random, depth, in_pair)),
                1 => Member::Computed(key, visible(random, in_pair), Form::random(random, depth, in_pair)),
                _ => {
                    let (over, in_pair) = Loop::random(random, in_pair);
                    Member::For(over, Member::random(random, depth - 1, in_pair))
                }
            }
        };
        (0..random.usize(..4)).map(|_| member(random)).collect()
    }

    fn source(members: &[Member]) -> String {
        let member = |member: &Member| match member {
            Member::Fixed(key, form) => format!("{key:?}: {}", form.source()),
            Member::Computed(key, variable, form) => format!("({key:?} {}): {}", NAMES[*variable], form.source()),
            Member::For(over, members) => format!("for {} {}", over.name(), Member::source(members)),
        };
        format!("{{ {} }}", members.iter().map(member).collect::<Vec<_>>().join(", "))
    }

    fn entries(members: &[Member], scope: &Scope) -> Vec<(String, Value)> {
        let entries = |member: &Member| match member {
            Member::Fixed(key, form) => vec![(key.clone(), form.value(scope))],
            Member::Computed(key, variable, form) => {
                vec![(key.clone() + &scope.variables[*variable].texts.concat(), form.value(scope))]
            }
            Member::For(over, members) => {
                over.rounds(scope).iter().flat_map(|round| Member::entries(members, round)).collect()
            }
        };
        members.iter().flat_map(entries).collect()
    }
}

/// `extract` and `match` write their results by different means.
fn source(seed: u64, output: &str) -> String {
    format!("{} {PATTERN}; {output}", if seed.is_multiple_of(2) { "match" } else { "extract" })
}

#[test]
fn serde_json_reads_every_object_back() {
    for seed in seeds(100) {
        let (random, arena) = (&mut Rng::with_seed(seed), Arena::new());
        let object = Form::Object(Member::random(random, 3, false));
        let source = source(seed, &format!("json {}", object.source()));
        let plan = plan(&arena, &source);
        for _ in 0..20 {
            let (text, scope) = document(random);
            let [result] = &results(&plan, &text)[..] else { panic!("{source}\non {text:?}") };
            let read: Value =
                serde_json::from_str(result).unwrap_or_else(|error| panic!("{source}\n{result}: {error}"));
            // As text, so that the order of the members counts too.
            assert_eq!(read.to_string(), object.value(&scope).to_string(), "{source}\non {text:?}");
        }
    }
}

#[test]
fn every_row_is_read_back() {
    for seed in seeds(100) {
        let (random, arena) = (&mut Rng::with_seed(seed), Arena::new());
        let (is_csv, is_verbatim, count) = (random.bool(), random.bool(), random.usize(1..4));
        let columns: Vec<Form> =
            std::iter::repeat_with(|| Form::random(random, 2, false)).filter(Form::is_column).take(count).collect();
        let written: String =
            columns.iter().enumerate().map(|(index, form)| format!("c{index}: {},", form.source())).collect();
        let keywords = [if is_csv { "csv" } else { "tsv" }, if is_verbatim { "verbatim" } else { "" }].join(" ");
        let source = source(seed, &format!("{keywords} {{ {written} }}"));
        let plan = plan(&arena, &source);
        for _ in 0..20 {
            let (text, scope) = document(random);
            let [row] = &results(&plan, &text)[..] else { panic!("{source}\non {text:?}") };
            let read = if is_csv { read_csv(row) } else { read_tsv(row) };
            let are_right =
                read.iter().zip(&columns).all(|(text, form)| shows(text, form.value(&scope), is_csv, is_verbatim));
            assert!(read.len() == count && are_right, "{source}\non {text:?}\ngives {row:?}");
        }
    }
}

/// Whether this is the column for a JSON value.
fn shows(column: &str, value: Value, is_csv: bool, is_verbatim: bool) -> bool {
    match value {
        Value::Null => column.is_empty(),
        Value::String(text) => {
            let starts = |text: &str| text.starts_with(['=', '+', '-', '@', '\t', '\r', '\n', '＝', '＋', '－', '＠']);
            let is_quoted_formula = !is_csv && text.starts_with('"') && starts(text.trim_start_matches('"'));
            let is_formula = is_quoted_formula || (starts(&text) && text != "-" && number(&text) == "null");
            column == if is_formula && !is_verbatim { format!("'{text}") } else { text }
        }
        other => serde_json::from_str::<Value>(column).is_ok_and(|read| read == other),
    }
}

fn read_csv(row: &str) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(row.as_bytes());
    let [record] = &reader.records().map(Result::unwrap).collect::<Vec<_>>()[..] else {
        panic!("{row:?} is not one row")
    };
    record.iter().map(String::from).collect()
}

fn read_tsv(row: &str) -> Vec<String> {
    assert!(!row.contains(['\n', '\r']), "{row:?}");
    let unescaped = |piece: &str| piece.replace(r"\t", "\t").replace(r"\n", "\n").replace(r"\r", "\r");
    row.split('\t').map(|column| column.split(r"\\").map(unescaped).collect::<Vec<_>>().join("\\")).collect()
}

#[test]
fn what_nests_without_round_or_curly_brackets_counts_towards_the_limit() {
    let sources = |depth: usize| {
        [
            format!(r#"find x{{"a"}}; json {{ x: {}x{} }}"#, "[for x => ".repeat(depth), "]".repeat(depth)),
            format!(r#"find x{{"a"}}; json {{ x: {}{{ x }} }}"#, "if x { x } else ".repeat(depth)),
            format!(r#"find x{{"a"}}; emit {}{{ x }};"#, "if x { x } else ".repeat(depth)),
            format!(r#"find x{{"a"}}; json {{ x: {}x{} }}"#, "if x { ".repeat(depth), r#" } """#.repeat(depth)),
            format!(r#"find {}"a" "a";"#, "!!".repeat(depth / 2)),
        ]
    };
    for source in sources(100) {
        let got = results(&plan(&Arena::new(), &source), "a");
        assert!(got.len() == 1 && got[0].contains('a'), "{source:.60}");
    }
    for source in sources(5_000) {
        let message = try_plan(&Arena::new(), &source, ALL).err().expect("it is too deep");
        assert!(message.contains("`nesting` limit"), "{message:.500}");
    }
}
