//! A hash that never changes, because checkpoints store its values.

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Digest(pub u64);

impl Digest {
    /// One step of SplitMix64 (Steele, Lea and Flood 2014).
    pub fn word(self, word: u64) -> Self {
        let mut z = (self.0 ^ word).wrapping_add(0x9E37_79B9_7F4A_7C15);
        z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        Self(z ^ (z >> 31))
    }

    pub fn words(self, words: impl IntoIterator<Item = u64>) -> Self {
        words.into_iter().fold(self, Self::word).word(u64::MAX)
    }

    pub fn number(self, number: f64) -> Self {
        // Adding zero makes -0 and 0 the same.
        self.word((number + 0.0).to_bits())
    }

    pub fn numbers(self, numbers: &[f64]) -> Self {
        numbers.iter().copied().fold(self.word(numbers.len() as u64), Self::number)
    }

    pub fn text(self, text: &str) -> Self {
        self.words(text.as_bytes().chunks(8).map(|chunk| chunk.iter().fold(0, |word, &b| word << 8 | u64::from(b))))
    }
}
