use alloc::string::String;
use alloc::vec::Vec;

use super::register::{End, Register, total_size};
use super::writer::Writer;
use crate::output::buffer::Output;

fn add(model: &mut String, end: End, text: &str) {
    model.insert_str(if end == End::Front { 0 } else { model.len() }, text);
}

#[test]
fn registers_hold_what_strings_hold() {
    let source = "aé€😀".repeat(40_000);
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut registers: Vec<Register> = Register::some(3, usize::MAX);
        let mut models = [const { String::new() }; 3];
        for _ in 0..300 {
            let (to, end) = (random.usize(..3), if random.bool() { End::Front } else { End::Back });
            let most = [4, 4, 4, 40, 40, 3_000, 30_000][random.usize(..7)];
            let start = 10 * random.usize(..5);
            let piece = start..start + 10 * random.usize(..most) + [0, 1, 3, 6][random.usize(..4)];
            match random.u8(..20) {
                0 => {
                    registers[to].clear();
                    models[to].clear();
                }
                1..6 => {
                    let from = (to + random.usize(1..3)) % 3;
                    let [register, other] = registers.get_disjoint_mut([to, from]).unwrap();
                    register.add_register(end, other);
                    let text = core::mem::take(&mut models[from]);
                    add(&mut models[to], end, &text);
                }
                6..10 => {
                    registers[to].add_text(end, &source[piece.clone()]);
                    add(&mut models[to], end, &source[piece]);
                }
                _ => {
                    registers[to].add(end, source.as_bytes(), piece.clone());
                    add(&mut models[to], end, &source[piece]);
                }
            }
        }
        for (register, model) in registers.iter_mut().zip(models) {
            let (mut out, mut writer) = (Output::with_limit(usize::MAX), Writer::default());
            while !writer.drain(register, &mut out, 1) {}
            assert!(out.as_str() == model && register.len() == 0, "seed {seed}");
        }
    }
}

#[test]
fn a_register_past_its_limit_drops_its_text_and_says_so() {
    let mut registers = Register::some(1, 1_000);
    (0..1_000_000).for_each(|_| registers[0].add_text(End::Back, "0123456789"));
    assert!(registers[0].len() < 300_000);
    registers[0].clear();
    assert_eq!(total_size(&registers), usize::MAX);
}
