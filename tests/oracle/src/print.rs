//! Programs as source.

use crate::program::{
    Body, Bound, Class, Condition, Form, Item, Jump, KEY, Kind, Label, Letter, Look, Pattern, Program, Rule, Statement,
    Symbol, Transducer, Transformation, Unit, VARIABLES,
};

impl Program {
    /// The last program of the source is this one.
    pub fn source(&self) -> String {
        let mut printer = Printer(Vec::new());
        let stages: Vec<String> = self.0.iter().map(|body| printer.program(body)).collect();
        let chain = (stages.len() > 1).then(|| format!("pub program chain = {};\n", stages.join(" then ")));
        printer.0.into_iter().chain(chain).collect()
    }
}

/// The programs so far.
struct Printer(Vec<String>);

impl Printer {
    /// Adds a program, and gives its name.
    fn program(&mut self, body: &Body) -> String {
        let form = match &body.form {
            Form::Rules(kind, rules) => join(rules, "\n", |rule| self.rule(*kind, rule)),
            Form::Nsst(machine) => transducer("nsst", machine),
        };
        let unit = match &body.unit {
            Unit::Input => String::new(),
            Unit::Line => "each line;".to_string(),
            Unit::Paragraph => "each paragraph;".to_string(),
            Unit::Row => "each row;".to_string(),
            Unit::Record(start) => format!("each record {};", pattern(start)),
        };
        let name = format!("p{}", self.0.len());
        self.0.push(format!("pub program {name} {{ {unit}\n{form}\n}}\n"));
        name
    }

    fn rule(&mut self, kind: Kind, rule: &Rule) -> String {
        let keyword = match (kind, &rule.transformation) {
            (_, Transformation::Skip) => "skip",
            (Kind::Replace, Transformation::Template(items)) => {
                return format!("replace {} => {};", pattern(&rule.pattern), self.items(items));
            }
            (Kind::Replace, _) => unreachable!("a `replace` has a template"),
            (Kind::Extract, _) => "extract",
            (Kind::Find, _) => "find",
            (Kind::Match, _) => "match",
        };
        format!("{keyword} {};\n{}", pattern(&rule.pattern), self.transformation(&rule.transformation))
    }

    fn transformation(&mut self, transformation: &Transformation) -> String {
        match transformation {
            Transformation::Default | Transformation::Skip => String::new(),
            Transformation::Template(items) => format!("emit {};", self.items(items)),
            Transformation::Rows(variables, items) => {
                let around = |inner: String, &variable: &usize| format!("for {} {{ {inner} }}", VARIABLES[variable]);
                variables.iter().rfold(format!("emit {};", self.items(items)), around)
            }
            Transformation::Dsst(machine) => transducer("dsst", machine),
            Transformation::Loops(body) => format!("loops {{ flags f; {} }}", statements(body, 0)),
        }
    }

    fn items(&mut self, items: &[Item]) -> String {
        join(items, " ", |item| match item {
            Item::Text(text) => format!("{text:?}"),
            Item::Line => "line()".to_string(),
            Item::Newline => "newline()".to_string(),
            Item::Spans(variable) => VARIABLES[*variable].to_string(),
            Item::First(variable) => format!("first({})", VARIABLES[*variable]),
            Item::Last(variable) => format!("last({})", VARIABLES[*variable]),
            Item::For(variable, glue, body) => {
                format!("for {} join {glue:?} {{ {} }}", VARIABLES[*variable], self.items(body))
            }
            Item::If(variable, then, otherwise) => {
                format!("if {} {{ {} }} else {{ {} }}", VARIABLES[*variable], self.items(then), self.items(otherwise))
            }
            Item::Function("pseudonym", argument) => format!("pseudonym({}, {KEY:?})", self.items(argument)),
            Item::Function(name, argument) => format!("{name}({})", self.items(argument)),
            Item::Call(body, argument) => format!("{}({})", self.program(body), self.items(argument)),
        })
    }
}

fn join<T>(parts: &[T], glue: &str, print: impl FnMut(&T) -> String) -> String {
    parts.iter().map(print).collect::<Vec<_>>().join(glue)
}

fn pattern(part: &Pattern) -> String {
    match part {
        Pattern::Text(text) => format!("{text:?}"),
        Pattern::Class(class) => format!("r\"{}\"", class.0),
        Pattern::Look(look) => format!("r\"{}\"", look.0),
        Pattern::Anything => "..".to_string(),
        Pattern::Capture(variable, inner) => format!("{}{{{}}}", VARIABLES[*variable], pattern(inner)),
        Pattern::Marker(marker) => label(Label::Letter(*marker)),
        Pattern::Sequence(parts) => join(parts, " ", pattern),
        Pattern::Choice(parts) => format!("({})", join(parts, " | ", pattern)),
        Pattern::Repeat { inner, min, max, is_lazy } => {
            format!("(({}){})", pattern(inner), count(*min, *max, *is_lazy))
        }
        Pattern::Around { inner, is_behind: false, is_negative } => {
            format!("({}({}))", if *is_negative { '!' } else { '&' }, pattern(inner))
        }
        Pattern::Around { .. } | Pattern::Atomic(_) => format!("r\"{}\"", regex(part)),
    }
}

/// A pattern without bare markers, as the inside of a regex literal.
fn regex(part: &Pattern) -> String {
    match part {
        Pattern::Text(text) => text.chars().map(|letter| format!("\\x{{{:X}}}", u32::from(letter))).collect(),
        Pattern::Class(Class(text, _)) | Pattern::Look(Look(text, _)) => text.to_string(),
        Pattern::Anything => "(?s:.*?)".to_string(),
        Pattern::Capture(variable, inner) => format!("(?<{}>{})", VARIABLES[*variable], regex(inner)),
        Pattern::Marker(_) => unreachable!("a regex has no bare markers"),
        Pattern::Sequence(parts) => join(parts, "", regex),
        Pattern::Choice(parts) => format!("(?:{})", join(parts, "|", regex)),
        Pattern::Repeat { inner, min, max, is_lazy } => format!("(?:{}){}", regex(inner), count(*min, *max, *is_lazy)),
        Pattern::Around { inner, is_behind, is_negative } => {
            format!("(?{}{}{})", if *is_behind { "<" } else { "" }, if *is_negative { '!' } else { '=' }, regex(inner))
        }
        Pattern::Atomic(inner) => format!("(?>{})", regex(inner)),
    }
}

fn count(min: usize, max: Option<usize>, is_lazy: bool) -> String {
    format!("{{{min},{}}}{}", max.map_or(String::new(), |max| max.to_string()), if is_lazy { "?" } else { "" })
}

fn label(label: Label) -> String {
    match label {
        Label::Letter(Letter::Char(character)) => format!("{character:?}"),
        Label::Letter(Letter::Open(variable)) => format!("open({})", VARIABLES[variable]),
        Label::Letter(Letter::Close(variable)) => format!("close({})", VARIABLES[variable]),
        Label::Class(class) => format!("r\"{}\"", class.0),
        Label::AnyLetter => "_".to_string(),
    }
}

fn transducer(keyword: &str, machine: &Transducer) -> String {
    let word = |word: &Vec<Symbol>| {
        join(word, " ", |symbol| match symbol {
            Symbol::Text(text) => format!("{text:?}"),
            Symbol::Char => "char".to_string(),
            Symbol::Register(register) => format!("R{register}"),
        })
    };
    let jump = |jump: &Jump| {
        format!("s{} {{ {} }}", jump.target, join(&jump.update, " ", |(to, from)| format!("R{to} = {};", word(from))))
    };
    let registers = join(&Vec::from_iter(0..machine.registers), ", ", |register| format!("R{register}"));
    let starts = join(&machine.starts, " ", |start| format!("start {}", jump(start)));
    let states = machine.states.iter().enumerate().map(|(number, state)| {
        let rules = join(&state.rules, " ", |rule| format!("{} => {}", label(rule.0), jump(&rule.1)));
        format!(
            "  state s{number} {{ {rules} {} }}\n",
            join(&state.accepts, " ", |last| format!("accept {};", word(last)))
        )
    });
    format!("{keyword} {{ registers {registers}; {starts}\n{}}}", states.collect::<String>())
}

fn statements(body: &[Statement], depth: usize) -> String {
    let bound = |bound: &Bound| match bound {
        Bound::First => "first".to_string(),
        Bound::Last => "last".to_string(),
        Bound::Position(position) => format!("i{position}"),
    };
    join(body, " ", |statement| match statement {
        Statement::For { is_reversed, low, high, body } => {
            let rev = if *is_reversed { "rev" } else { "" };
            format!("for i{depth} in {rev} {}..={} {{ {} }}", bound(low), bound(high), statements(body, depth + 1))
        }
        Statement::If(test, then, otherwise) => {
            format!(
                "if {} {{ {} }} else {{ {} }}",
                condition(test),
                statements(then, depth),
                statements(otherwise, depth)
            )
        }
        Statement::Set(value) => format!("f = {value};"),
        Statement::WriteText(text) => format!("write {text:?};"),
        Statement::Write(position) => format!("write i{position};"),
    })
}

fn condition(test: &Condition) -> String {
    match test {
        Condition::Flag => "f".to_string(),
        Condition::Is(position, letters) => format!("i{position} is {}", label(*letters)),
        Condition::AtMost(low, high) => format!("i{low} <= i{high}"),
        Condition::Not(inner) => format!("!({})", condition(inner)),
        Condition::And(left, right) => format!("({}) && ({})", condition(left), condition(right)),
        Condition::Or(left, right) => format!("{} || {}", condition(left), condition(right)),
    }
}
