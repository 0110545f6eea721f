#[derive(etc_macros::Parse)]
#[et(one{"1"} also_one{"1"} optional{"2"}? not_many{"2"}? many{"3"}* also_many{"3"}{2})]
struct Shapes {
    one: Option<u8>,
    also_one: Vec<u8>,
    optional: u8,
    not_many: Vec<u8>,
    many: u8,
    also_many: Option<u8>,
}

fn main() {}
