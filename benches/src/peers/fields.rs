//! Columns of CSV by the `csv` crate, and values of JSON by `serde_json`.

use std::fs::File;
use std::io::{self, Write};

use serde_json::Value;

pub fn csv_columns(file: File) -> io::Result<()> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).buffer_capacity(crate::BLOCK).from_reader(file);
    let mut writer = csv::WriterBuilder::new().buffer_capacity(crate::BLOCK).from_writer(io::stdout());
    let mut row = csv::ByteRecord::new();
    writer.write_record(["id", "name", "note"])?;
    while reader.read_byte_record(&mut row)? {
        writer.write_record([&row[0], &row[2], &row[5]])?;
    }
    writer.flush()
}

pub fn json_fields(block: &[u8], out: &mut Vec<u8>) {
    for line in block.split_inclusive(|&byte| byte == b'\n') {
        let event: Value = serde_json::from_slice(line).expect("the input is JSON");
        let (level, user, status) = (&event["level"], &event["user"]["name"], &event["request"]["status"]);
        writeln!(out, r#"{{"level":{level},"user":{user},"status":{status}}}"#).expect("a vector takes all");
    }
}
