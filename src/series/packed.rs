//! The coefficients of a variable on one grid, in one block of memory.

use rug::Integer;
use rug::integer::Order;

/// Each coefficient, rounded down to a whole number of `2^unit`.
#[derive(Clone, Debug)]
pub struct Packed {
    pub unit: i64,
    /// For each coefficient, a count and so many words in two's complement, the lowest first.
    words: Vec<u64>,
    /// The number of coefficients, and the words up to the last one that is not 0 or -1.
    terms: usize,
    needed: usize,
}

impl Packed {
    pub fn new(unit: i64) -> Self {
        Self { unit, words: Vec::with_capacity(256), terms: 0, needed: 0 }
    }

    /// Appends `Σ digits[j] · 2^(exponent + bits·j)`, for digits of at most 62 bits and `bits < 64`.
    pub fn push(&mut self, digits: impl Iterator<Item = i64>, bits: i64, exponent: i64) {
        let head = self.words.len();
        self.words.push(0);
        // The next digit lies `place` bits above the word in hand. Below the grid, `sum` is in its units.
        let (mut sum, mut place) = (0_i128, exponent - self.unit);
        for digit in digits.map(i128::from) {
            while place >= 64 {
                self.words.push(sum as u64);
                (sum, place) = (sum >> 64, place - 64);
            }
            sum = if place < 0 { (sum + digit) >> bits.min(-place) } else { sum + (digit << place) };
            place += bits;
        }
        sum >>= (-place).clamp(0, 127);
        self.words.extend([sum as u64, (sum >> 64) as u64]);
        let sign = |word: u64| (word as i64 >> 63) as u64;
        while let [.., below, top] = self.words[head + 1..]
            && top == sign(below)
        {
            self.words.pop();
        }
        self.words[head] = (self.words.len() - head - 1) as u64;
        self.terms += 1;
        if !matches!(self.words[head + 1..], [0 | u64::MAX]) {
            self.needed = self.words.len();
        }
    }

    /// Makes zeros of the last coefficients that are 0 or -1, and returns about how much memory is left.
    pub fn compact(&mut self) -> usize {
        self.words = self.words[..self.needed].to_vec();
        size_of_val(&self.words[..]) + 16
    }

    /// The coefficients by rising order, each within a unit of the exact one.
    pub fn integers(&self) -> Vec<Integer> {
        let (mut integers, mut rest) = (Vec::with_capacity(self.terms), &self.words[..]);
        while let Some((&count, later)) = rest.split_first() {
            let (words, later) = later.split_at(count as usize);
            integers.push(Integer::from_digits(words, Order::Lsf).keep_signed_bits(64 * count as u32));
            rest = later;
        }
        integers.resize(self.terms, Integer::new());
        integers
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::floor_shifted;

    #[test]
    fn coefficients_are_rounded_down_exactly() {
        let rows = [vec![-1, 0, 0, 1 << 62], vec![5, -(1 << 62), 77, -3, 0, 0], vec![0], vec![1 << 27; 9], vec![-1]];
        for (bits, unit) in [28, 43].into_iter().flat_map(|bits| (-200..500).map(move |unit| (bits, unit))) {
            let mut packed = Packed::new(unit);
            rows.iter().for_each(|row| packed.push(row.iter().copied(), bits, -7));
            let value = |row: &Vec<i64>| row.iter().rev().fold(Integer::new(), |high, &x| (high << bits as u32) + x);
            let floors: Vec<_> = rows.iter().map(|row| floor_shifted(value(row), -7 - unit)).collect();
            assert_eq!(packed.integers(), floors);
            packed.compact();
            assert!(packed.integers().iter().zip(&floors).all(|(x, floor)| x == floor || (*x == 0 && *floor == -1)));
        }
    }
}
