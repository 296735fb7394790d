//! The linearised equations `T' = h·Df(P)·T`, solved in doubles and certified by their own defect.

use super::defect::Defect;
use super::frame::{Frame, LANES};
use super::roundings;
use super::step::Refusal;
use crate::number::{Mag, Near, pow2};
use crate::series::{Circuit, Gate, Linear, Pulse, Series};

type Lanes = [f64; LANES];

/// The most that a node's coefficients may add up to, in its own unit.
const MAX_NORM: f64 = pow2(64);

/// Covers, in a node's unit, underflow and constants flushed to zero: at most 2^40 terms, each
/// under `2^Near::FLUSH · MAX_NORM`.
const FLOOR: i64 = Near::FLUSH + 64 + 40;

/// What a tangent series is made from.
#[derive(Clone, Copy)]
pub struct Along<'a> {
    pub circuit: &'a Circuit,
    pub series: &'a Series,
    pub defect: &'a Defect,
}

/// The derivative of every node along the columns of a frame, as polynomials in `s`.
///
/// Norms of rows are sums of sizes, which are at least their Euclidean lengths.
#[derive(Debug)]
pub struct Tangent {
    terms: usize,
    /// The unit of each node is `2^exponents[node]`.
    exponents: Vec<i64>,
    /// The constants of the sums, the series of the factors, and the constants of the equations.
    multipliers: Vec<f64>,
    /// `terms + 1` coefficients for each node, for the columns in hand.
    columns: Vec<Lanes>,
    /// The same, as sizes added over all columns.
    sizes: Vec<Lanes>,
    norms: Vec<Mag>,
    rests: Vec<Mag>,
    /// Bounds each row of `T(s)`, for `0 <= s <= 1`.
    pub reach: Vec<Mag>,
    /// Bounds each row of `T' - h·Df(P)·T`, plus the rounding of `T` where it was read.
    pub error: Vec<Mag>,
}

/// The pairs of a factor and the other factor, whose tangent it multiplies. A square has one pair,
/// taken twice.
#[inline(always)]
fn sides(a: usize, b: usize) -> impl Iterator<Item = (usize, usize, i64)> {
    [(a, b, i64::from(a == b)), (b, a, 0)].into_iter().take(if a == b { 1 } else { 2 })
}

#[inline(always)]
fn accumulate(sum: &mut Lanes, factor: f64, lanes: &Lanes) {
    for lane in 0..LANES {
        sum[lane] += factor * lanes[lane];
    }
}

impl Tangent {
    pub fn new(circuit: &Circuit) -> Self {
        Self {
            terms: 0,
            exponents: vec![0; circuit.nodes()],
            multipliers: Vec::new(),
            columns: Vec::new(),
            sizes: Vec::new(),
            norms: vec![Mag::ZERO; circuit.nodes()],
            rests: vec![Mag::ZERO; circuit.nodes()],
            reach: vec![Mag::ZERO; circuit.dim()],
            error: vec![Mag::ZERO; circuit.dim()],
        }
    }

    /// Chooses the degree of `T`, and units for the nodes: those of `start` for the variables.
    #[inline(always)]
    pub fn prepare(&mut self, along: Along, terms: usize, start: &Frame, units: &[Mag]) {
        let Along { circuit, series, .. } = along;
        self.terms = terms;
        self.exponents.clone_from(&start.exponents);
        // A constant has no tangent. Its unit is next to nothing, and far above those of its operands.
        let unit = |node: usize| {
            if units[node].is_zero() { i64::MIN / 8 + ((node as i64) << 32) } else { units[node].exponent() }
        };
        self.exponents.extend((circuit.dim()..circuit.nodes()).map(unit));
        let (exponents, multipliers) = (&self.exponents, &mut self.multipliers);
        multipliers.clear();
        for (node, gate) in circuit.gates() {
            match *gate {
                Gate::Sum(ref sum) => {
                    let terms = sum.terms.iter();
                    multipliers.extend(terms.map(|(c, j)| c.near.scaled(exponents[*j] - exponents[node])));
                }
                Gate::Product(a, b) => {
                    for (factor, other, twice) in sides(a, b) {
                        let shift = exponents[other] - exponents[node] + twice;
                        let known = terms.min(series.order());
                        multipliers.extend(series.coefficients(factor).take(known).map(|u| u.scaled(shift)));
                        multipliers.resize(multipliers.len() + terms - known, 0.0);
                    }
                }
            }
        }
        let step = series.shape().step;
        for (i, equation) in circuit.equations.iter().enumerate() {
            for (c, j) in &equation.terms {
                let scaled = c.near.scaled(exponents[*j] - exponents[i] + step.exponent);
                multipliers.push(scaled * f64::from(step.mantissa));
            }
        }
    }

    /// Expands `T` from `T(0) = start`, sets `end` to `T(at)`, and bounds the errors. `at` lies in
    /// [0, 1]; without it, the step's end is meant.
    #[inline(always)]
    pub fn advance(
        &mut self,
        along: Along,
        start: &Frame,
        at: Option<Near>,
        end: &mut Frame,
        pulse: &mut impl Pulse,
    ) -> Result<(), Refusal> {
        let (circuit, stride) = (along.circuit, self.terms + 1);
        let s = at.map_or(1.0, |s| s.scaled(0).min(1.0));
        self.columns.resize(circuit.nodes() * stride, [0.0; LANES]);
        self.sizes.clear();
        self.sizes.resize(self.columns.len(), [0.0; LANES]);
        end.exponents.clone_from(&start.exponents);
        for first in (0..start.width).step_by(LANES) {
            for i in 0..circuit.dim() {
                self.columns[i * stride].copy_from_slice(&start.row(i)[first..][..LANES]);
            }
            self.expand(circuit);
            for (size, lanes) in self.sizes.iter_mut().zip(&self.columns) {
                accumulate(size, 1.0, &lanes.map(f64::abs));
            }
            for i in 0..circuit.dim() {
                let mut value = [0.0; LANES];
                for &(mut lanes) in self.columns[i * stride..][..stride].iter().rev() {
                    accumulate(&mut lanes, s, &value);
                    value = lanes;
                }
                end.row_mut(i)[first..][..LANES].copy_from_slice(&value);
            }
            pulse.beat(self.multipliers.len() * stride)?;
        }
        self.certify(along, at.is_some())
    }

    /// Fills in the columns in hand from their order 0.
    #[inline(always)]
    fn expand(&mut self, circuit: &Circuit) {
        let (terms, stride) = (self.terms, self.terms + 1);
        for k in 0..terms {
            let mut multipliers = &self.multipliers[..];
            let combine = |linear: &Linear, multipliers: &mut &[f64], columns: &[Lanes]| {
                let mut sum = [0.0; LANES];
                let (own, later) = multipliers.split_at(linear.terms.len());
                for ((_, j), &factor) in linear.terms.iter().zip(own) {
                    accumulate(&mut sum, factor, &columns[j * stride + k]);
                }
                *multipliers = later;
                sum
            };
            for (node, gate) in circuit.gates() {
                self.columns[node * stride + k] = match *gate {
                    Gate::Sum(ref sum) => combine(sum, &mut multipliers, &self.columns),
                    Gate::Product(a, b) => {
                        let of = |node: usize| self.columns[node * stride..][..=k].iter();
                        let (mut sum, mut second) = ([0.0; LANES], [0.0; LANES]);
                        let (left, later) = multipliers.split_at(terms);
                        multipliers = later;
                        if a == b {
                            for (lanes, &u) in of(b).zip(left[..=k].iter().rev()) {
                                accumulate(&mut sum, u, lanes);
                            }
                        } else {
                            let (right, later) = multipliers.split_at(terms);
                            multipliers = later;
                            let factors = left[..=k].iter().zip(&right[..=k]).rev();
                            for ((of_b, of_a), (&u, &v)) in of(b).zip(of(a)).zip(factors) {
                                accumulate(&mut sum, u, of_b);
                                accumulate(&mut second, v, of_a);
                            }
                            accumulate(&mut sum, 1.0, &second);
                        }
                        sum
                    }
                };
            }
            let share = 1.0 / (k + 1) as f64;
            for (i, equation) in circuit.equations.iter().enumerate() {
                let sum = combine(equation, &mut multipliers, &self.columns);
                self.columns[i * stride + k + 1] = sum.map(|x| x * share);
            }
        }
        for (node, _) in circuit.gates() {
            self.columns[node * stride + terms] = [0.0; LANES];
        }
    }

    /// Bounds a row from the rounded sum of its sizes, which has fewer than 2^30 terms.
    #[inline(always)]
    fn norm(&self, node: usize, size: f64) -> Mag {
        (Mag::new(size) * Mag::new(1.0 + pow2(-20))).shift(self.exponents[node])
    }

    #[inline(always)]
    fn size(&self, node: usize, k: usize) -> f64 {
        self.sizes[node * (self.terms + 1) + k].iter().sum()
    }

    /// Bounds what a sum in doubles misses: its terms' rests, and its rounding. A constant is off by
    /// 8 roundings, and the step and the division of an equation add 3.
    #[inline(always)]
    fn missed(&self, linear: &Linear) -> Mag {
        linear.weigh(&self.rests) + roundings(linear.terms.len() + 12) * linear.weigh(&self.norms)
    }

    /// Bounds how far each node's tangent is from its first `terms` coefficients, and so the defect.
    #[inline(always)]
    fn certify(&mut self, along: Along, inside: bool) -> Result<(), Refusal> {
        let Along { circuit, series, defect } = along;
        let terms = self.terms;
        for node in 0..circuit.nodes() {
            let size: f64 = (0..terms).map(|k| self.size(node, k)).sum();
            let top = self.size(node, terms);
            if (size + top).is_nan() || size + top > MAX_NORM {
                return Err(Refusal::TooLong);
            }
            (self.norms[node], self.rests[node]) = (self.norm(node, size), self.norm(node, top));
        }
        for (node, gate) in circuit.gates() {
            let mut rest = Mag::pow2(self.exponents[node] + FLOOR);
            match *gate {
                Gate::Sum(ref sum) => rest += self.missed(sum),
                Gate::Product(a, b) => {
                    for (factor, other, twice) in sides(a, b) {
                        let suffixes = defect.suffixes(factor);
                        let dropped = suffixes.iter().take(terms + 1).enumerate().skip(1);
                        let tail = dropped.map(|(m, &u)| u * Mag::new(self.size(other, terms - m)));
                        let tail = tail.sum::<Mag>() * self.norm(other, 1.0);
                        let off = defect.rests[factor] + roundings(terms + 10) * suffixes[0];
                        let inherited = defect.sizes[factor] * self.rests[other];
                        rest += (tail + off * self.norms[other] + inherited).shift(twice);
                    }
                }
            }
            self.rests[node] = rest;
        }
        // Horner's rule rounds twice an order; inside the step, `s` is off by 8 roundings too.
        let reading = roundings((terms + 1) * if inside { 10 } else { 2 });
        let step = series.shape().step;
        let floor = Mag::new(step.mantissa.into()).shift(FLOOR);
        for (i, equation) in circuit.equations.iter().enumerate() {
            self.reach[i] = self.norms[i] + self.rests[i];
            let defect = step.length() * self.missed(equation) + floor.shift(self.exponents[i]);
            self.error[i] = defect + reading * self.reach[i];
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
