//! The Taylor series of one step in doubles: one for a late coefficient, two or more for an early one.

mod arithmetic;
#[cfg(test)]
mod tests;

pub use arithmetic::{Lanes, Quad};

use std::ops::Range;

use rug::Integer;

use super::circuit::{Circuit, Gate, Linear};
use super::digits;
use super::fixed::Fixed;
use super::kernel::Kernel;
use super::packed::Packed;
use super::planes::Planes;
use super::shape::{Shape, ceil_log2};
use super::table::Table;
use super::{Fault, Pulse};
use crate::number::{Mag, Near, pow2};
use arithmetic::{BITS, MAX_LIMBS, RANGE, Row, Sum, carry, convert, count, divide, dot};

/// The highest order: it keeps the divisor within range, and a lane of a product too.
const MAX_ORDER: usize = 160;

/// The most bits by which a sum is scaled down. Scaling it up again must leave room for a carry.
const MAX_GAIN: i64 = 9;

/// The bits of a constant that the longest row can use.
pub const CONSTANT_BITS: i64 = BITS * (MAX_LIMBS as i64 + 2);

/// The limbs of coefficient `k`, which never grow with `k`. Their unit, taken `k + 1` times for each
/// limb, is at most `2^(scale - bits)`.
#[inline(always)]
fn length(shape: &Shape, k: usize) -> usize {
    let needed = shape.bits + ceil_log2(k + 1) - shape.decay * k as i64;
    (1..=MAX_LIMBS).find(|&m| BITS * m as i64 - ceil_log2(m) >= needed).unwrap_or(MAX_LIMBS + 1)
}

/// Whether limbs can hold a series of this shape, as far as can be told before it is computed.
pub fn can_hold(shape: &Shape) -> bool {
    shape.max_order <= MAX_ORDER && shape.decay <= 16 && length(shape, 0) <= MAX_LIMBS
}

/// `multiplier · source`.
#[derive(Clone, Copy, Debug)]
struct Term {
    multiplier: Row,
    source: usize,
}

/// The terms of a sum or an equation. The last is the constant.
#[derive(Clone, Debug, Default)]
struct Combination {
    terms: Range<usize>,
    /// Bounds every level of the sum, and in units what it drops.
    load: f64,
    /// The power of two by which the multipliers were made smaller, to keep the sum in range.
    gain: f64,
}

#[derive(Debug)]
pub struct Limbs {
    pub table: Table,
    terms: Vec<Term>,
    /// For each variable its equation, and for each sum the sum.
    combinations: Vec<Combination>,
    /// The latest coefficient of each node, and then the number 1.
    rows: Vec<Row>,
    /// The largest first limb that each of those rows has had, or may have.
    peaks: Vec<f64>,
    /// The rows of the variables: all of order 0, then all of order 1, and so on.
    history: Vec<Row>,
    /// How many limbs the variables have at each order.
    lengths: Vec<usize>,
    planes: Planes<f64>,
    /// The sum of the units of the orders so far, and of those times `k + 1` for each limb, over
    /// `2^(scale - bits)`.
    units: (f64, f64),
}

impl Limbs {
    pub fn new(circuit: &Circuit) -> Self {
        Self {
            table: Table::new(circuit),
            terms: Vec::new(),
            combinations: Vec::new(),
            rows: Vec::new(),
            peaks: Vec::new(),
            history: Vec::new(),
            lengths: Vec::new(),
            planes: Planes::new(circuit),
            units: (0.0, 0.0),
        }
    }

    pub fn bytes(&self, shape: &Shape) -> f64 {
        let each = 64 * self.table.dim() + 16 * shape.scales.len();
        self.planes.bytes(shape.max_order, length(shape, 0)) + each as f64 * (shape.max_order as f64 + 8.0)
    }

    /// Begins the series of a shape that [`can_hold`] accepts. False if something is out of range.
    #[inline(always)]
    pub fn start(&mut self, circuit: &Circuit, shape: &Shape, state: &[Fixed]) -> bool {
        let (nodes, length) = (circuit.nodes(), length(shape, 0));
        self.table.reset(shape);
        self.units = (0.0, 0.0);
        self.rows.resize(nodes + 1, Row::default());
        self.rows[nodes] = std::array::from_fn(|j| f64::from(j == 0));
        self.peaks.clear();
        self.peaks.resize(nodes, 0.5);
        self.peaks.push(1.0);
        self.combinations.resize(nodes, Combination::default());
        self.history.resize(circuit.dim() * (shape.max_order + 1), Row::default());
        self.lengths.clear();
        self.lengths.push(length);
        self.planes.prepare(shape.max_order, length);
        self.terms.clear();
        for (i, value) in state.iter().enumerate() {
            let row = convert(&value.row, 1, value.exponent - shape.scales[i], length);
            let Some(row) = row.filter(|row| row[0].abs() < 0.5) else { return false };
            (self.history[i], self.rows[i]) = (row, row);
            self.table.start_error[i] = Mag::new(0.51).shift(shape.scales[i] - BITS * length as i64);
            self.admit(i, 0, &row[..length]);
            let factor = (shape.step.mantissa, shape.step.exponent + shape.decay);
            if self.combine(i, &circuit.equations[i], factor).is_none() {
                return false;
            }
        }
        circuit.gates().all(|(node, gate)| match *gate {
            Gate::Sum(ref sum) => self.combine(node, sum, (1, 0)).is_some(),
            Gate::Product(a, b) => {
                assert_eq!(shape.scales[node], shape.scales[a] + shape.scales[b]);
                true
            }
        })
    }

    /// Sets the terms of a node to `factor · 2^shift · linear`, in the node's scale.
    #[inline(always)]
    fn combine(&mut self, node: usize, linear: &Linear, (factor, shift): (i16, i64)) -> Option<()> {
        let (scales, first) = (&self.table.shape.scales, self.terms.len());
        let sources = || {
            let terms = linear.terms.iter().map(|(c, source)| (c, *source, scales[*source]));
            terms
                .chain([(&linear.constant, scales.len(), 0)])
                .map(|(c, source, scale)| (c, source, shift + scale - scales[node]))
        };
        let guess = sources().map(|(c, _, shift)| c.near.scaled(shift).abs()).sum::<f64>() * f64::from(factor).abs();
        let gain = (0..=MAX_GAIN).find(|&gain| guess < pow2(gain) * RANGE / 3.0)?;
        for (c, source, shift) in sources() {
            let multiplier = convert(&c.digits.row, factor, c.digits.exponent + shift - gain, self.lengths[0])?;
            self.terms.push(Term { multiplier, source });
        }
        self.combinations[node] = Combination { terms: first..self.terms.len(), load: 0.0, gain: pow2(gain) };
        Some(())
    }

    /// Carries the result of a node's combination, and undoes its gain. False if it is too large.
    #[inline(always)]
    fn finish(&self, node: usize, limbs: &mut [f64]) -> bool {
        carry(limbs);
        let gain = self.combinations[node].gain;
        if gain != 1.0 {
            limbs.iter_mut().for_each(|limb| *limb *= gain);
            carry(limbs);
        }
        limbs[0].abs() < 0.5
    }

    /// Makes carried limbs known to the products and the proof. They add up with a relative error
    /// of little over two roundings, for each is at most half the grid of the one before.
    #[inline(always)]
    fn admit(&mut self, node: usize, k: usize, limbs: &[f64]) {
        self.planes.store(node, k, limbs.iter().copied());
        let value = limbs.iter().rev().copied().reduce(|low, limb| limb + low).unwrap_or(0.0);
        self.table.set(node, k, Near::from_parts(value, self.table.exponent(node, k)));
    }

    /// Raises the order. False if a sum may have left its range, which spoils the series.
    pub fn extend(
        &mut self,
        circuit: &Circuit,
        kernel: Kernel,
        order: usize,
        pulse: &mut impl Pulse,
    ) -> Result<bool, Fault> {
        let mut fits = true;
        while self.table.order < order && fits {
            let first = self.table.order;
            let limbs = length(&self.table.shape, first);
            let last = (first + 1..order).find(|&k| length(&self.table.shape, k) < limbs).unwrap_or(order);
            fits = kernel.with_quads(Orders { limbs: self, circuit, length: limbs, last });
            pulse.beat((last - first) * (self.terms.len() + circuit.nodes() * last) * limbs * limbs)?;
        }
        for combination in &mut self.combinations {
            // Above the first level, a term adds half of either first limb, and under 1 for each limb.
            let load = |term: &Term| (term.multiplier[0].abs() + 0.5) * (self.peaks[term.source] + 0.5);
            let terms = &self.terms[combination.terms.clone()];
            combination.load = terms.iter().map(load).sum::<f64>() + (terms.len() * self.lengths[0]) as f64;
            fits &= combination.load < RANGE;
        }
        Ok(fits)
    }

    /// The combination of a node, uncarried. The constant counts at order 0.
    #[inline(always)]
    fn sum<const M: usize>(&self, node: usize, k: usize) -> [f64; M] {
        let Range { start, end } = self.combinations[node].terms;
        let head = |row: &Row| std::array::from_fn(|j| row[j]);
        let mut sum = Sum::<f64, M>::new();
        for term in &self.terms[start..end - usize::from(k > 0)] {
            sum.add(&head(&term.multiplier), &head(&self.rows[term.source]));
        }
        sum.limbs()
    }

    /// Computes the gates up to order `last - 1` and the variables up to `last`, all in `M` limbs.
    /// False if one does not fit its scale.
    #[inline(always)]
    fn raise<Q: Quad, const M: usize>(&mut self, circuit: &Circuit, last: usize) -> bool {
        let (dim, mut fits) = (circuit.dim(), true);
        for k in self.table.order..last {
            for (node, gate) in circuit.gates() {
                let limbs = if let Gate::Product(a, b) = *gate {
                    let limbs = dot::<Q, M>(self.planes.dot(node, (a, b), k, M));
                    let (peak, first) = (self.peaks[node], limbs[0].abs());
                    self.peaks[node] = if first > peak { first } else { peak };
                    limbs
                } else {
                    let mut limbs = self.sum::<M>(node, k);
                    if !self.finish(node, &mut limbs) {
                        return false;
                    }
                    self.admit(node, k, &limbs);
                    limbs
                };
                self.rows[node][..M].copy_from_slice(&limbs);
            }
            let divisor = (k + 1) as f64;
            for i in 0..dim {
                let mut limbs = self.sum::<M>(i, k);
                divide(&mut limbs, divisor, 1.0 / divisor);
                fits &= self.finish(i, &mut limbs);
                self.history[(k + 1) * dim + i][..M].copy_from_slice(&limbs);
                self.admit(i, k + 1, &limbs);
            }
            if !fits {
                return false;
            }
            for (row, next) in self.rows.iter_mut().zip(&self.history[(k + 1) * dim..][..dim]) {
                row[..M].copy_from_slice(&next[..M]);
            }
            let shape = &self.table.shape;
            let unit = pow2((shape.bits - shape.decay * k as i64 - BITS * M as i64).max(-200));
            self.units = (self.units.0 + unit, self.units.1 + unit * divisor * M as f64);
            self.lengths.push(M);
        }
        self.table.order = last;
        true
    }

    /// The rounding of a node over all orders, in units of `2^(scale - bits)`.
    ///
    /// At each order a sum drops at most `load` units, and rounds by half as many and one more. An
    /// equation's division adds 0.51 units, which the derivative multiplies by `k + 1`. The gain multiplies all.
    #[inline(always)]
    pub fn rounding(&self, node: usize, is_product: bool) -> Mag {
        let ((plain, weighted), Combination { load, gain, .. }) = (self.units, &self.combinations[node]);
        let units = if is_product { weighted } else { gain * ((1.5 * load + 1.0) * plain + 0.51 * weighted) };
        // The factor covers the rounding of these sums of at most `MAX_ORDER` terms.
        Mag::new(units) * Mag::new(1.001)
    }

    pub fn exact(&self, i: usize) -> Vec<(Integer, i64)> {
        let coefficient = |(k, &length): (usize, &usize)| {
            let row = &self.history[k * self.table.dim() + i];
            let mantissa = (0..length).fold(Integer::new(), |high, j| (high << BITS as u32) + count(row[j], j));
            (mantissa, self.table.exponent(i, k) - BITS * length as i64)
        };
        self.lengths.iter().enumerate().map(coefficient).collect()
    }

    pub fn pack(&self, i: usize, packed: &mut Packed) {
        for (k, &length) in self.lengths.iter().enumerate() {
            let row = &self.history[k * self.table.dim() + i];
            packed.push(
                (0..length).rev().map(|j| count(row[j], j)),
                BITS,
                self.table.exponent(i, k) - BITS * length as i64,
            );
        }
    }

    /// Adds up each limb over as many orders as fit 64 bits, and moves those sums into digits.
    #[inline(always)]
    pub fn end(&self, i: usize, value: &mut Fixed) {
        let decay = self.table.shape.decay;
        let group = (18 / decay + 1) as usize;
        value.exponent = self.table.shape.scales[i];
        value.row.clear();
        let (mut rows, mut depth) = (self.history[i..].iter().step_by(self.table.dim()), -decay);
        for lengths in self.lengths.chunks(group) {
            let mut sums = [0; MAX_LIMBS + 1];
            for (&length, row) in lengths.iter().zip(&mut rows) {
                for (j, sum) in sums.iter_mut().enumerate() {
                    *sum = (*sum << decay) + if j < length { count(row[j], j) } else { 0 };
                }
            }
            depth += decay * lengths.len() as i64;
            for (j, &sum) in (1..).zip(&sums[..lengths[0]]) {
                digits::add_at(&mut value.row, sum, depth + BITS * j);
            }
        }
        digits::carry(&mut value.row);
    }

    #[cfg(test)]
    pub fn latest(&self, node: usize) -> rug::Rational {
        self.rows[node][..self.lengths[self.table.order]].iter().map(|&limb| crate::testing::exact(limb)).sum()
    }
}

/// A run of orders that have the same number of limbs.
pub struct Orders<'a> {
    limbs: &'a mut Limbs,
    circuit: &'a Circuit,
    length: usize,
    last: usize,
}

impl Orders<'_> {
    /// False if a coefficient does not fit its scale.
    #[inline(always)]
    pub fn compute<Q: Quad>(self) -> bool {
        let Self { limbs, circuit, length, last } = self;
        match length {
            1 => limbs.raise::<Q, 1>(circuit, last),
            2 => limbs.raise::<Q, 2>(circuit, last),
            3 => limbs.raise::<Q, 3>(circuit, last),
            4 => limbs.raise::<Q, 4>(circuit, last),
            5 => limbs.raise::<Q, 5>(circuit, last),
            6 => limbs.raise::<Q, 6>(circuit, last),
            _ => limbs.raise::<Q, MAX_LIMBS>(circuit, last),
        }
    }
}
