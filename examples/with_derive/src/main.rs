//! Adds up the bytes sent to each client of a web server: `cargo run < input.txt`.

use std::collections::BTreeMap;
use std::net::IpAddr;

use etc_macros::Parse;

/// A line in the common log format. What the combined format adds at the end is passed over.
#[derive(Parse)]
#[et(let word = r"\S+")]
#[et(client{std::ip} " " word " " word " [" std::http_time "] " request{std::quoted} " " status{std::int} " "
     (size{std::int} | "-") (" " ..)?)]
struct Entry<'a> {
    client: IpAddr,
    request: &'a str,
    status: u16,
    size: Option<u64>,
}

fn main() -> std::io::Result<()> {
    let log = std::io::read_to_string(std::io::stdin())?;
    let mut sent: BTreeMap<IpAddr, u64> = BTreeMap::new();
    for (number, line) in (1..).zip(log.trim_start_matches('\u{FEFF}').lines()) {
        match Entry::parse(line) {
            Ok(Entry { status: status @ 400.., request, .. }) => {
                println!("line {number}: {request} failed with {status}")
            }
            Ok(entry) => *sent.entry(entry.client).or_default() += entry.size.unwrap_or(0),
            Err(_) if line.trim().is_empty() => {}
            Err(error) => println!("line {number}, {error}"),
        }
    }
    for (client, bytes) in sent {
        println!("{client} was sent {bytes} bytes");
    }
    Ok(())
}
