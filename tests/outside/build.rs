//! Compiles the programs a second way.

use etc_compiler::build::{Builder, Error};

fn main() -> Result<(), Error> {
    // A build script runs the compiler unoptimised, which is when the deepest nesting takes the most stack.
    Builder::new().compile("src/deepest.et")?;
    Builder::new().runtime("::renamed").limit("states", 500_000).compile("src/for_build_script.et")
}
