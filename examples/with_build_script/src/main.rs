//! A filter that streams: `cargo run < input.txt`.

include!(concat!(env!("OUT_DIR"), "/dates.rs"));

fn main() -> std::io::Result<()> {
    dates::stream(std::io::stdin(), std::io::stdout())?;
    Ok(())
}
