//! Programs as source.

use crate::program::{
    Body, Bound, Condition, Form, Item, Jump, Label, Letter, Pattern, Program, Statement, Symbol, Transducer,
    Transformation, VARIABLES,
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
            Form::Extract(from, to) => format!("extract {};\n{}", pattern(from), self.transformation(to)),
            Form::Find(from, to) => format!("find {};\n{}", pattern(from), self.transformation(to)),
            Form::Replace(rules) => {
                join(rules, "\n", |(from, to)| format!("replace {} => {};", pattern(from), self.items(to)))
            }
            Form::Nsst(machine) => transducer("nsst", machine),
        };
        let (name, each_line) = (format!("p{}", self.0.len()), if body.each_line { "each line;" } else { "" });
        self.0.push(format!("pub program {name} {{ {each_line}\n{form}\n}}\n"));
        name
    }

    fn transformation(&mut self, transformation: &Transformation) -> String {
        match transformation {
            Transformation::Default => String::new(),
            Transformation::Template(items) => format!("emit {};", self.items(items)),
            Transformation::Dsst(machine) => transducer("dsst", machine),
            Transformation::Loops(body) => format!("loops {{ flags f; {} }}", statements(body, 0)),
        }
    }

    fn items(&mut self, items: &[Item]) -> String {
        join(items, " ", |item| match item {
            Item::Text(text) => format!("{text:?}"),
            Item::Spans(variable) => VARIABLES[*variable].to_string(),
            Item::For(variable, glue, body) => {
                format!("for {} join {glue:?} {{ {} }}", VARIABLES[*variable], self.items(body))
            }
            Item::If(variable, then, otherwise) => {
                format!("if {} {{ {} }} else {{ {} }}", VARIABLES[*variable], self.items(then), self.items(otherwise))
            }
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
            let (max, lazy) = (max.map_or(String::new(), |max| max.to_string()), if *is_lazy { "?" } else { "" });
            format!("(({}){{{min},{max}}}{lazy})", pattern(inner))
        }
    }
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
