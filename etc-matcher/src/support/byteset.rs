//! Sets of bytes, for the searches that work on UTF-8 directly.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ByteSet([u128; 2]);

impl ByteSet {
    pub const ASCII: ByteSet = ByteSet([u128::MAX, 0]);

    pub fn of(ranges: &[[u8; 2]]) -> ByteSet {
        let mut set = ByteSet::default();
        ranges.iter().for_each(|&[low, high]| set.insert(low, high));
        set
    }

    /// The bytes whose low half has a bit in the first mask, and whose high half has one in the second.
    pub fn of_halves([lows, highs]: [u16; 2]) -> ByteSet {
        let mut set = ByteSet::default();
        for high in (0..16).filter(|high| highs >> high & 1 == 1) {
            set.0[high / 8] |= u128::from(lows) << (high % 8 * 16);
        }
        set
    }

    pub fn insert(&mut self, low: u8, high: u8) {
        for (half, first) in self.0.iter_mut().zip([0, 128]) {
            let (low, high) = (low.max(first), high.min(first + 127));
            if low <= high {
                *half |= u128::MAX >> (127 - (high - low)) << (low - first);
            }
        }
    }

    pub fn add(&mut self, other: &ByteSet) {
        *self = self.or(*other);
    }

    #[must_use]
    pub fn or(self, other: ByteSet) -> ByteSet {
        ByteSet([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    #[must_use]
    pub fn and(self, other: ByteSet) -> ByteSet {
        ByteSet([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }

    #[must_use]
    pub fn without(self, other: ByteSet) -> ByteSet {
        self.and(other.complement())
    }

    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)] >> (byte & 127) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0 == [0; 2]
    }

    #[must_use]
    pub fn complement(&self) -> ByteSet {
        ByteSet(self.0.map(|half| !half))
    }

    /// A bit for each byte, from the lowest of the first word.
    pub fn words(&self) -> [u64; 4] {
        std::array::from_fn(|word| (self.0[word / 2] >> (word % 2 * 64)) as u64)
    }

    pub fn bytes(&self) -> impl Iterator<Item = u8> + use<> {
        let [mut low, mut high] = self.0;
        std::iter::from_fn(move || {
            let (half, first) = if low == 0 { (&mut high, 128) } else { (&mut low, 0) };
            let byte = first + half.trailing_zeros();
            *half &= half.checked_sub(1)?;
            Some(byte as u8)
        })
    }

    pub fn ranges(&self) -> Vec<[u8; 2]> {
        let [low, high] = self.0;
        let firsts = ByteSet([low & !(low << 1), high & !(high << 1 | low >> 127)]);
        let lasts = ByteSet([low & !(low >> 1 | high << 127), high & !(high >> 1)]);
        firsts.bytes().zip(lasts.bytes()).map(<[u8; 2]>::from).collect()
    }

    /// At most this many ranges that cover the set, with the narrowest gaps filled.
    pub fn widened(&self, most: usize) -> Vec<[u8; 2]> {
        let mut ranges = self.ranges();
        while let Some(gap) =
            (1..ranges.len()).min_by_key(|&gap| ranges[gap][0] - ranges[gap - 1][1]).filter(|_| ranges.len() > most)
        {
            ranges[gap - 1][1] = ranges.remove(gap)[1];
        }
        ranges
    }
}
