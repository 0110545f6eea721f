//! The names, literals, line breaks and indentation of the printed program.

use rustc_hash::FxHashSet;
use unicode_ident::{is_xid_continue, is_xid_start};

use super::escapes::is_visible;

pub const WIDTH: usize = 110;
const INDENT: &str = "    ";

/// The marks that [`list`] leaves for [`wrapped`]. Literals have these characters only as escapes.
const GAP: char = '\0';
const OPEN: char = '\x01';
const CLOSE: char = '\x02';

/// Hands out identifiers that are all different.
pub struct Names(FxHashSet<String>);

impl Names {
    pub fn without(reserved: &[&str]) -> Names {
        Names(reserved.iter().map(|name| name.to_string()).collect())
    }

    /// `wanted`, or an identifier that is near it.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let words: Vec<&str> =
            wanted.split(|letter| !is_xid_continue(letter)).filter(|word| !word.is_empty()).collect();
        let stem = words.join("_");
        let stem = if is_identifier(&stem) { stem } else { format!("field_{stem}") };
        let mut names = (1..).map(|number| if number == 1 { stem.clone() } else { format!("{stem}_{number}") });
        names.find(|name| self.0.insert(name.clone())).expect("some number is free")
    }
}

pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|first| first == '_' || is_xid_start(first)) && text.chars().all(is_xid_continue)
}

pub fn raw_string(regex: &str) -> String {
    let after_quotes = regex.split('"').skip(1).map(|after| after.bytes().take_while(|&byte| byte == b'#').count() + 1);
    let hashes = "#".repeat(after_quotes.max().unwrap_or(0));
    format!("r{hashes}\"{regex}\"{hashes}")
}

/// One line of comment, in which a line break or another control character is an escape.
pub fn comment(text: &str) -> String {
    let shown = |letter: char| if is_visible(letter) { letter.to_string() } else { letter.escape_debug().to_string() };
    format!("// {}", text.chars().map(shown).collect::<String>()).trim_end().to_string()
}

/// The items with a space or a line break between them, which [`wrapped`] chooses.
pub fn list(items: &[String]) -> String {
    format!("{OPEN}{}{CLOSE}", items.join(&GAP.to_string()))
}

/// The text with a line break before each item of a list that does not fit on the line.
pub fn wrapped(text: &str) -> String {
    let (mut out, mut column, mut depth) = (String::new(), 0, 0);
    for (at, character) in text.char_indices() {
        match character {
            OPEN => depth += 1,
            CLOSE => depth -= 1,
            GAP if column + item_width(&text[at + 1..]) >= WIDTH => {
                out.extend(["\n", &INDENT.repeat(depth)]);
                column = INDENT.len() * depth;
            }
            _ => {
                out.push(if character == GAP { ' ' } else { character });
                column += 1;
            }
        }
    }
    out
}

/// The width, up to that of a line, of the item that `text` starts with and the brackets that close after it.
fn item_width(text: &str) -> usize {
    let mut depth = 0;
    let item = text.chars().take_while(|&character| {
        depth += i32::from(character == OPEN) - i32::from(character == CLOSE);
        character != GAP || depth > 0
    });
    item.filter(|character| ![OPEN, CLOSE].contains(character)).take(WIDTH).count()
}

pub struct Member {
    pub key: String,
    pub value: Value,
}

pub enum Value {
    /// The text of a value that is no object.
    Plain(String),
    Object(Vec<Member>),
}

/// An object after `lead`, on one line if it fits, and else with a line for each member.
pub fn object(lead: &str, members: &[Member], depth: usize) -> String {
    let member = |Member { key, value }: &Member| {
        let key = if is_identifier(key) { key.clone() } else { format!("{key:?}") };
        match value {
            Value::Plain(value) if *value == key => key,
            Value::Plain(value) => format!("{key}: {value}"),
            Value::Object(inner) => object(&format!("{key}:"), inner, depth + 1),
        }
    };
    let (members, indent): (Vec<String>, _) = (members.iter().map(member).collect(), INDENT.repeat(depth));
    let line = if members.is_empty() { format!("{lead} {{}}") } else { format!("{lead} {{ {} }}", members.join(", ")) };
    if members.is_empty() || (indent.len() + line.len() < WIDTH && !line.contains('\n')) {
        return line;
    }
    let lines: String = members.iter().map(|member| format!("{indent}{INDENT}{member},\n")).collect();
    format!("{lead} {{\n{lines}{indent}}}")
}
