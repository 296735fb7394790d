//! The exponential of a constant matrix, enclosed entry by entry and squared to any time.

use crate::number::{Ball, BallF64, BallMp, Mag};
use crate::proof::state::InitialSet;
use crate::series::{Interrupt, Interrupted, MAX_SCALE};
use rug::Rational;

/// The entries of a row that may be other than zero, by column.
pub type Row = Vec<(usize, Ball)>;

/// A matrix `A` whose [`weighted_norm`] `θ` is at most 1/2, and the length of its series.
#[derive(Debug)]
pub struct Generator {
    rows: Vec<Vec<(usize, BallMp)>>,
    weights: Vec<Mag>,
    precision: u32,
    /// From term `n` on the series is at most `2·θ^n/n!` in that norm. This `rest` is below the precision.
    terms: u32,
    rest: Mag,
}

/// Encloses `exp(A)`. Entries that no chain of entries of `A` leads to are exactly zero.
#[derive(Debug)]
pub struct Exponential {
    size: usize,
    precision: u32,
    entries: Vec<BallMp>,
}

/// Bounds the norm of `A` in which a vector counts as `max |x[i]| / weights[i]`.
pub fn weighted_norm(rows: &[Row], weights: &[Mag]) -> Mag {
    let image = |row: &Row| row.iter().map(|(j, entry)| Mag::of(&entry.size()) * weights[*j]).sum::<Mag>();
    rows.iter().zip(weights).map(|(row, &weight)| image(row).over(weight)).fold(Mag::ZERO, Mag::max)
}

/// The columns at which row `i` of some power of `A` may be other than zero.
fn reach(rows: &[Vec<(usize, BallMp)>], i: usize) -> Vec<usize> {
    let (mut found, mut seen, mut next) = (Vec::new(), vec![false; rows.len()], vec![i]);
    while let Some(row) = next.pop() {
        for &(j, _) in &rows[row] {
            if !std::mem::replace(&mut seen[j], true) {
                found.push(j);
                next.push(j);
            }
        }
    }
    found
}

/// A square matrix of zeros. Each is allocated by itself, so a large one takes seconds.
fn zeros(size: usize, precision: u32, interrupt: &mut impl Interrupt) -> Result<Vec<BallMp>, Interrupted> {
    let mut entries = Vec::with_capacity(size * size);
    for row in 1..=size {
        entries.resize(row * size, BallMp::zero(precision));
        interrupt.poll(size * (64 + precision as usize / 64))?;
    }
    Ok(entries)
}

impl Generator {
    pub fn new(rows: &[Row], weights: &[Mag], precision: u32) -> Self {
        let theta = weighted_norm(rows, weights);
        assert!(theta <= Mag::new(0.5));
        let (mut terms, mut rest) = (1, theta.shift(1));
        while rest > Mag::pow2(-i64::from(precision)) {
            terms += 1;
            rest = (rest * theta).over(Mag::new(f64::from(terms)));
        }
        let enclose = |row: &Row| row.iter().map(|(j, entry)| (*j, BallMp::around(entry, precision))).collect();
        Self { rows: rows.iter().map(enclose).collect(), weights: weights.to_vec(), precision, terms, rest }
    }

    /// For each column of row `i` that the terms left out can reach, a bound on what they add.
    fn rests(&self, i: usize) -> impl Iterator<Item = (usize, Mag)> {
        let Self { rows, weights, rest, .. } = self;
        reach(rows, i).into_iter().map(move |j| (j, (*rest * weights[i]).over(weights[j])))
    }

    pub fn exponential(&self, interrupt: &mut impl Interrupt) -> Result<Exponential, Interrupted> {
        let (size, precision) = (self.rows.len(), self.precision);
        let mut sum = Exponential { size, precision, entries: zeros(size, precision, interrupt)? };
        // Horner's rule, from zero: each round makes the sum `I + A·sum/k`.
        for k in (1..=self.terms).rev() {
            sum = sum.left_product(|i| self.rows[i].iter().map(|(j, entry)| (*j, entry)), interrupt)?;
            sum.entries.iter_mut().for_each(|entry| entry.divide(k));
            sum.entries.iter_mut().step_by(size + 1).for_each(|entry| entry.add_whole(1));
        }
        for i in 0..size {
            self.rests(i).for_each(|(j, rest)| sum.entries[i * size + j].radius += rest);
        }
        Ok(sum)
    }

    /// Encloses `exp(share·A) · vector` in the same way, for a `share` in [0, 1].
    pub fn flow(&self, share: &Rational, vector: &[BallMp]) -> Vec<BallMp> {
        let mut sum = vector.to_vec();
        for k in (1..self.terms).rev() {
            let factor = BallMp::of(&(share / k).into(), self.precision);
            let component = |(row, start): (&Vec<(usize, BallMp)>, &BallMp)| {
                let (mut image, mut next) = (BallMp::zero(self.precision), start.clone());
                row.iter().for_each(|(j, entry)| image.add_product(entry, &sum[*j]));
                next.add_product(&factor, &image);
                next.flush(-4 * MAX_SCALE);
                next
            };
            sum = self.rows.iter().zip(vector).map(component).collect();
        }
        for (i, value) in sum.iter_mut().enumerate() {
            value.radius += self.rests(i).map(|(j, rest)| rest * vector[j].mag()).sum();
        }
        sum
    }
}

impl Exponential {
    /// The matrix with the given rows, times this one.
    fn left_product<'a, I: Iterator<Item = (usize, &'a BallMp)>>(
        &self,
        row: impl Fn(usize) -> I,
        interrupt: &mut impl Interrupt,
    ) -> Result<Self, Interrupted> {
        let mut entries = zeros(self.size, self.precision, interrupt)?;
        let work = 256 + (self.precision as usize / 64).pow(2);
        for (i, sums) in entries.chunks_exact_mut(self.size).enumerate() {
            for (k, factor) in row(i).filter(|(_, factor)| !factor.is_zero()) {
                for (sum, entry) in sums.iter_mut().zip(self.row(k)) {
                    sum.add_product(factor, entry);
                    interrupt.poll(work)?;
                }
            }
            sums.iter_mut().for_each(|sum| sum.flush(-4 * MAX_SCALE));
        }
        Ok(Self { entries, ..*self })
    }

    pub fn row(&self, i: usize) -> &[BallMp] {
        &self.entries[i * self.size..][..self.size]
    }

    /// `exp(2A)`. The entries must be below `2^(4·MAX_SCALE)`.
    pub fn square(&self, interrupt: &mut impl Interrupt) -> Result<Self, Interrupted> {
        self.left_product(|i| self.row(i).iter().enumerate(), interrupt)
    }

    /// Bounds every entry.
    pub fn largest(&self) -> Mag {
        self.entries.iter().map(BallMp::mag).fold(Mag::ZERO, Mag::max)
    }

    pub fn largest_radius(&self) -> Mag {
        self.entries.iter().map(|entry| entry.radius).fold(Mag::ZERO, Mag::max)
    }

    /// Encloses the first components of `exp(A) · (y, 1)` over a set of `y`, each with its part that is linear in the inputs.
    pub fn image(&self, initial: &InitialSet) -> (Vec<BallMp>, Vec<BallF64>) {
        let component = |i| {
            let (constant, factors) = self.row(i).split_last().expect("there is a column for the constant");
            let (mut value, linear) = initial.combined(factors, constant);
            value.flush(-4 * MAX_SCALE);
            (value, linear)
        };
        (0..self.size - 1).map(component).unzip()
    }

    /// Encloses `exp(A) · vector`.
    pub fn apply(&self, vector: &[BallMp]) -> Vec<BallMp> {
        let component = |i| {
            let mut sum = BallMp::zero(self.precision);
            self.row(i).iter().zip(vector).for_each(|(entry, value)| sum.add_product(entry, value));
            sum.flush(-4 * MAX_SCALE);
            sum
        };
        (0..self.size).map(component).collect()
    }
}
