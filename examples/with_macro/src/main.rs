//! Sums the scores on each line, with typed captures: `cargo run < input.txt`.

etc_macros::et_program! {
    /// A team, and any number of scores.
    program scores {
        each line;
        extract team{r"[^:]+"} ":" (" " points{r"[0-9]+"})*;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let document = std::io::read_to_string(std::io::stdin())?;
    for line in scores::captures(&document) {
        let total = line.points.iter().map(|points| points.parse::<u64>()).sum::<Result<u64, _>>()?;
        println!("{}: {total} in {} rounds", line.team, line.points.len());
    }
    Ok(())
}
