//! A scanner's registers, and the order in which a transition writes them.

use etc_runtime::v4::{Op, Operand};

/// What a register is to hold after a transition, in terms of the registers before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Operand(Operand),
    /// The union of some nodes, each in a register and extended by an action unless that is 0.
    Paths(Vec<(u16, u32)>),
}

impl Value {
    pub fn into_paths(self) -> Vec<(u16, u32)> {
        match self {
            Value::Operand(Operand(register, _)) => vec![(register, 0)],
            Value::Paths(paths) => paths,
        }
    }

    fn reads(&mut self) -> Vec<&mut u16> {
        match self {
            Value::Operand(Operand(register, _)) => vec![register],
            Value::Paths(paths) => paths.iter_mut().map(|path| &mut path.0).collect(),
        }
    }
}

/// Each column has registers of its own, so that generated code can name them after its variable.
pub struct Registers<'a> {
    columns: &'a [String],
    /// The registers of each column, and last, those for values in transit.
    pools: Vec<Vec<u16>>,
    pub names: Vec<String>,
}

impl<'a> Registers<'a> {
    pub fn new(columns: &'a [String]) -> Registers<'a> {
        Registers {
            columns,
            pools: vec![Vec::new(); columns.len() + 1],
            names: ["here", "unset", "empty"].map(String::from).to_vec(),
        }
    }

    pub fn is_constant(operand: Operand) -> bool {
        operand.0 <= Operand::EMPTY.0
    }

    /// The column's first register that is not taken.
    pub fn free(&mut self, column: usize, is_taken: impl Fn(u16) -> bool) -> u16 {
        let index = self.pools[column].iter().position(|&register| !is_taken(register));
        self.nth(column, index.unwrap_or(self.pools[column].len()))
    }

    fn nth(&mut self, column: usize, index: usize) -> u16 {
        let pool = &mut self.pools[column];
        while pool.len() <= index {
            let name = self.columns.get(column).map_or("spare", String::as_str);
            pool.push(self.names.len() as u16);
            self.names.push(if pool.len() == 1 { name.to_string() } else { format!("{name}_{}", pool.len()) });
        }
        pool[index]
    }

    /// Appends operations that make all these assignments as if at once.
    pub fn assign(&mut self, mut pending: Vec<(u16, Value)>, ops: &mut Vec<Op<'_>>) {
        pending.retain(|(register, value)| *value != Value::Operand(Operand(*register, 0)));
        // Spares 0 and 1 are for the two sides of a union.
        let mut spares = 2;
        while !pending.is_empty() {
            let mut wanted = std::collections::BTreeSet::new();
            for (own, value) in &mut pending {
                wanted.extend(value.reads().into_iter().map(|read| *read).filter(|read| read != own));
            }
            let (ready, blocked): (Vec<_>, Vec<_>) =
                pending.into_iter().partition(|(register, _)| !wanted.contains(register));
            pending = blocked;
            if ready.is_empty() {
                let (saved, spare) = (pending[0].0, self.nth(self.columns.len(), spares));
                spares += 1;
                ops.push(Op::Set(spare, Operand(saved, 0)));
                pending
                    .iter_mut()
                    .flat_map(|(_, value)| value.reads())
                    .filter(|read| **read == saved)
                    .for_each(|read| *read = spare);
            }
            ready.into_iter().for_each(|(register, value)| self.write(register, value, ops));
        }
    }

    fn write(&mut self, register: u16, value: Value, ops: &mut Vec<Op<'_>>) {
        let paths = match value {
            Value::Operand(operand) => return ops.push(Op::Set(register, operand)),
            Value::Paths(paths) => paths,
        };
        let mut so_far = None;
        for (index, &(mut node, action)) in paths.iter().enumerate() {
            let is_last = index + 1 == paths.len();
            if action != 0 {
                let extended = if paths.len() == 1 { register } else { self.nth(self.columns.len(), index.min(1)) };
                ops.push(Op::Extend(extended, node, action));
                node = extended;
            }
            if let Some(left) = so_far {
                let united = if is_last { register } else { self.nth(self.columns.len(), 0) };
                ops.push(Op::Union(united, left, node));
                node = united;
            }
            so_far = Some(node);
        }
    }
}
