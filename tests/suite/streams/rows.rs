//! `each row` against the `csv` crate.

use etc_compiler::internal::Arena;
use fastrand::Rng;

use crate::support::{Trickle, plan, results, seeds};

etc_macros::et_program! {
    #![limits(memory = 65_536)]
    program cells { each row; match cell{std::csv_field} ("," cell{std::csv_field})*; json { row: csv_decode(cell) } }
}

const SOURCE: &str =
    r#"each row; match cell{std::csv_field} ("," cell{std::csv_field})*; json { row: csv_decode(cell) }"#;

fn table(random: &mut Rng, rows: usize) -> String {
    let cell = |random: &mut Rng| {
        let is_quoted = random.bool();
        let pieces: &[&str] =
            if is_quoted { &["a", ",", "\"\"", "\n", "\r\n", "\\", "é"] } else { &["a", " ", "5\"", "\\", "é"] };
        let text: String = (0..random.usize(..5)).map(|_| *random.choice(pieces).unwrap()).collect();
        if is_quoted { format!("\"{text}\"") } else { text }
    };
    let row = |_| {
        Vec::from_iter((0..random.usize(1..5)).map(|_| cell(random))).join(",")
            + random.choice(["\n", "\r\n", "\n\r\n"]).unwrap()
    };
    (0..rows).map(row).collect::<String>() + &cell(random)
}

#[test]
fn rows_agree_with_the_csv_crate() {
    let arena = Arena::new();
    let plan = plan(&arena, SOURCE);
    for seed in seeds(500) {
        // The long table is many times the memory limit of the stream.
        let text = table(&mut Rng::with_seed(seed), if seed == 0 { 30_000 } else { 6 });
        let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
        // A CRLF inside a row reads as LF, as it does in a record.
        let as_json = |row: csv::StringRecord| serde_json::json!({ "row": Vec::from_iter(row.iter().map(|cell| cell.replace("\r\n", "\n"))) });
        let wanted = Vec::from_iter(reader.into_records().map(|row| as_json(row.unwrap()).to_string()));
        assert_eq!(results(&plan, &text), wanted, "{text:?}");
        let mut streamed = Vec::new();
        cells::stream(Trickle::new(&text, 5, seed), &mut streamed).unwrap();
        assert!(String::from_utf8(streamed).unwrap().lines().eq(&wanted), "{text:?}");
    }
}
