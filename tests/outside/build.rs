//! Compiles the programs a second way.

fn main() -> Result<(), etc_compiler::build::Error> {
    etc_compiler::build::Builder::new().runtime("::renamed").limit("states", 500_000).compile("src/for_build_script.et")
}
