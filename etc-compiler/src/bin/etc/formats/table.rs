//! Writes the program for a table with a header.

use etc_compiler::internal::{Arena, Options, compile};
use etc_runtime::v4::Chain;
use indexmap::{IndexMap, IndexSet};

use super::guess::Guess;
use crate::grok::layout::{self, Member, Names, Value};

/// Each with its name, and with what stands for it in a regex.
const SEPARATORS: [(char, &str, &str); 3] = [('\t', "tabs", r"\t"), (';', "semicolons", ";"), (',', "commas", ",")];

/// The most rows that can stand above the header, as a title does.
const MOST_ABOVE: usize = 10;

/// A first row with a longer cell is a sentence, unless the rows below it agree very well.
const MOST_WORDS_IN_NAME: usize = 4;

struct Row<'a> {
    text: &'a str,
    cells: Vec<String>,
}

impl Row<'_> {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// For each separator that makes a table of the text, its program, or what keeps it from having one.
pub fn guesses(text: &str) -> impl Iterator<Item = Result<Guess, String>> {
    let rows = results("each row; match ..;", &[text]).concat();
    SEPARATORS.into_iter().filter_map(move |(separator, name, in_regex)| {
        let field = format!(r##"let field = std::csv_quoted | r#"([^"{in_regex}\n][^{in_regex}\n]*)?"#;"##);
        let splitter = format!("{field} match cell{{field}} ({separator:?} \" \"* cell{{field}})*; for cell {{ emit trim(csv_decode(cell)); }}");
        let texts = Vec::from_iter(rows.iter().map(String::as_str));
        let rows = texts.iter().zip(results(&splitter, &texts)).map(|(text, cells)| Row { text, cells });
        let rows = Vec::from_iter(rows.filter(|row| row.cells.is_empty() || row.filled() > 0));
        let (header, above) = rows[..=header(&rows, separator)?].split_last()?;
        Some(match header.cells.iter().find(|cell| is_value(cell)) {
            Some(value) => Err(format!(
                "it seems to be a table by {name}, but its first row has the value {value:?}, and so is no header; put a row of \
                 names above it"
            )),
            None => Ok(Guess {
                source: program(&field, separator, in_regex, above, header),
                description: format!("a table of {} columns by {name}", header.cells.len()),
            }),
        })
    })
}

/// The results of a program for each of some texts.
fn results(source: &str, texts: &[&str]) -> Vec<Vec<String>> {
    let arena = Arena::new();
    let plan = compile(&arena, source, &Options::default()).plans.pop().expect("the program is valid");
    texts.iter().map(|text| Chain::over(&plan.stages(), text).run().collect()).collect()
}

/// The index of the first row that is as wide as most are and is no title, if the rows from there on look like a table.
fn header(rows: &[Row<'_>], separator: char) -> Option<usize> {
    let mut widths: IndexMap<usize, usize> = IndexMap::new();
    rows.iter().filter(|row| row.cells.len() > 1).for_each(|row| *widths.entry(row.cells.len()).or_default() += 1);
    let (&width, &count) = widths.iter().max_by_key(|(width, count)| (**count, **width))?;
    // A spreadsheet fills the row of a title up with empty cells.
    let is_title = |row: &Row<'_>| row.cells.len() != width || (2 * row.filled() <= width && !row.cells[0].is_empty());
    let index = rows.iter().take(MOST_ABOVE + 1).position(|row| !is_title(row))?;
    let header = &rows[index];
    let is_like_prose = header.text.contains(&format!("{separator} "))
        || header.cells.iter().any(|cell| cell.split(' ').count() > MOST_WORDS_IN_NAME);
    let is_sentence = header.text.ends_with(['.', '!', separator]) || 10 * count < 9 * (rows.len() - index);
    let is_json = header.text.starts_with(['{', '[']) && header.text.contains('"');
    (count > 1 && 2 * count >= rows.len() && !is_json && !(is_like_prose && is_sentence)).then_some(index)
}

/// Whether a cell is a number, a date or the like. A year can be the name of a column.
fn is_value(cell: &str) -> bool {
    let is_year = cell.len() == 4 && matches!(cell.parse(), Ok(1800..2200));
    let is_like_number = |letter: char| letter.is_ascii_digit() || " +-.,:/TZ".contains(letter);
    cell.contains(|letter: char| letter.is_ascii_digit())
        && !cell.starts_with(['T', 'Z'])
        && cell.chars().all(is_like_number)
        && !is_year
}

fn program(field: &str, separator: char, in_regex: &str, above: &[Row<'_>], header: &Row<'_>) -> String {
    let (mut names, mut keys) = (Names::without(&["for", "if", "else", "_"]), IndexSet::new());
    // A header with spaces after its separators shows that those of the other rows are no part of their cells.
    let padding = if header.text.contains(&format!("{separator} "))
        && header.cells.iter().all(|cell| !cell.contains(separator))
    {
        "\" \"* "
    } else {
        ""
    };
    let between = format!("{:?} {padding}", separator.to_string());
    let (mut captures, mut members) = (Vec::new(), Vec::new());
    for (number, cell) in (1..).zip(&header.cells) {
        let mut key = if cell.is_empty() { format!("column_{number}") } else { cell.clone() };
        while !keys.insert(key.clone()) {
            key += &format!("_{number}");
        }
        let name = names.fresh(&key);
        captures.push(format!("{}{name}{{field}}", if number > 1 { &between } else { "" }));
        members.push(Member { key, value: Value::Plain(format!("csv_decode({name})")) });
    }
    let skipped = IndexSet::<&str>::from_iter(above.iter().chain([header]).map(|row| row.text));
    let skips: String = skipped.iter().map(|text| format!("skip {text:?};\n")).collect();
    format!(
        "{field}\n\neach row;\n\n// These are the header, what stands above it, and empty rows.\n{skips}skip r\"[\\s{in_regex}]*\";\n\n\
         {}\n// For a column of numbers, write `number(…)` in place of `csv_decode(…)`.\n{}\n",
        layout::wrapped(&format!("match {};", layout::list(&captures))),
        layout::object("json", &members, 0),
    )
}
