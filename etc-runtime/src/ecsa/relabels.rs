//! Relabels: permutations of the registers, numbered so that two compose in constant time.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// The relabel that changes nothing.
pub const IDENTITY: u32 = 0;

/// The program's relabels, and those of their products that a document has called for.
#[derive(Default)]
pub struct Relabels {
    /// Relabel `n` is `sources[n - 1]`: for each register, the register whose value it takes.
    sources: Vec<Vec<u16>>,
    /// How many relabels the program has.
    pub(super) given: u32,
    numbers: BTreeMap<Vec<u16>, u32>,
    products: BTreeMap<(u32, u32), u32>,
}

impl Relabels {
    pub fn new(given: &[&[u16]]) -> Relabels {
        let sources: Vec<Vec<u16>> = given.iter().map(|sources| sources.to_vec()).collect();
        // `collect` would compile a sort into the runtime.
        let mut numbers = BTreeMap::new();
        numbers.extend(sources.iter().cloned().zip(1..));
        Relabels { sources, given: given.len() as u32, numbers, products: BTreeMap::new() }
    }

    pub fn memory(&self) -> usize {
        let each = self.sources.first().map_or(0, |sources| 4 * sources.len() + 96);
        self.sources.len() * each + self.products.len() * 24
    }

    /// For each register, the register whose value it takes. Not for [`IDENTITY`].
    pub fn sources(&self, relabel: u32) -> &[u16] {
        &self.sources[relabel as usize - 1]
    }

    /// The relabel that does `first` and then `second`.
    #[inline]
    pub fn then(&mut self, first: u32, second: u32) -> u32 {
        if first == IDENTITY || second == IDENTITY { first | second } else { self.product(first, second) }
    }

    fn product(&mut self, first: u32, second: u32) -> u32 {
        if let Some(&known) = self.products.get(&(first, second)) {
            return known;
        }
        let earlier = self.sources(first);
        let product: Vec<u16> = self.sources(second).iter().map(|&source| earlier[usize::from(source)]).collect();
        let number = if product.iter().zip(0..).all(|(&source, register)| source == register) {
            IDENTITY
        } else if let Some(&known) = self.numbers.get(&product) {
            known
        } else {
            self.sources.push(product.clone());
            self.numbers.insert(product, self.sources.len() as u32);
            self.sources.len() as u32
        };
        self.products.insert((first, second), number);
        number
    }
}
