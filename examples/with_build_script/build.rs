fn main() -> Result<(), etc_compiler::build::Error> {
    etc_compiler::build::compile("src/dates.et")
}
