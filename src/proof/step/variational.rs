//! The variational equation `T' = h·Df(P)·T`, solved in doubles and certified by its own defect.
//!
//! The tangent of a node is its derivative along the columns of `T`.

use super::defect::Defect;
use super::frame::Frame;
use super::lipschitz::Field;
use crate::number::{Mag, Near, pow2};
use crate::proof::step::Refusal;
use crate::series::{
    Circuit, Doubles, Gate, Integers, Interrupt, Job, LANES, Lanes, Linear, Series, VariationalRecurrence, no_unroll,
};
use std::array::from_fn;

/// The most that a node's coefficients and its rest may add up to, in its own unit.
const MAX_NORM: f64 = pow2(64);

/// Covers, in a node's unit, underflow and constants flushed to zero: at most 2^40 terms, each
/// under `2^Near::FLUSH · MAX_NORM`.
const FLOOR: f64 = pow2(Near::FLUSH + 64 + 40);

/// Makes up for the rounding of a sum of fewer than 2^30 positive terms, each of a few factors.
const INFLATION: f64 = 1.0 + pow2(-20);

/// Bounds the relative error of one rounding among fewer than 2^40.
const ROUNDING: f64 = 1.01 * pow2(-53);

/// The Taylor polynomial of a step, with the bounds along it.
#[derive(Clone, Copy)]
pub struct MeasuredSeries<'a> {
    pub circuit: &'a Circuit,
    pub series: &'a Series,
    pub defect: &'a Defect,
}

impl<'a> MeasuredSeries<'a> {
    /// The right-hand side near the polynomial.
    #[inline(always)]
    pub fn field(self) -> Field<'a> {
        Field { circuit: self.circuit, sizes: &self.defect.sizes, step: self.series.shape().step.length() }
    }
}

/// The sizes of a node's tangent, in its unit, added over all columns.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sizes {
    /// Of the first `terms` coefficients.
    norm: f64,
    /// Bounds the distance of the true tangent from those coefficients. [`Measure`] adds the terms that are dropped at
    /// this node, and [`Variational::certify`] what it inherits from its operands and loses to rounding.
    pub(super) rest: f64,
}

/// The derivative of every node along the columns of a frame, as polynomials in `s`.
///
/// Norms of rows are sums of sizes, which are at least their Euclidean lengths.
#[derive(Debug)]
pub struct Variational {
    pub(super) terms: usize,
    /// The unit of each node is `2^exponents[node]`.
    pub(super) exponents: Vec<i64>,
    /// Each multiplier is within 9 roundings of the true one, or else both are under `2^Near::FLUSH`, times the
    /// mantissa of the step in an equation.
    pub(super) linearised: VariationalRecurrence,
    pub(super) sizes: Vec<Sizes>,
    /// Bounds each row of `T(s)`, for `0 <= s <= 1`.
    pub bound: Vec<Mag>,
    /// Bounds each row of `T' - h·Df(P)·T`, plus the rounding of `T` where it was read.
    pub error: Vec<Mag>,
}

/// The terms in the tangent of a product or a call: the node of the series that multiplies, the node whose tangent it
/// multiplies, and 1 if the term is taken twice, as in a square.
#[inline(always)]
fn sides(circuit: &Circuit, node: usize, gate: &Gate) -> impl Iterator<Item = (usize, usize, i64)> {
    let (count, a, b) = match *gate {
        Gate::Sum(_) => (0, 0, 0),
        Gate::Product(a, b) => (1 + usize::from(a != b), a, b),
        Gate::Call(_, argument) => (1, circuit.slope(node), argument),
    };
    let side = move |side| if side == 0 { (circuit.link(a), b, i64::from(a == b)) } else { (circuit.link(b), a, 0) };
    (0..count).map(side)
}

/// What a sum in doubles misses, given its multipliers: its terms' rests, and its rounding. A constant is off by
/// 8 roundings, and the step and the division of an equation add 3.
#[inline(always)]
fn missed(linear: &Linear, multipliers: &mut impl Iterator<Item = f64>, sizes: &[Sizes]) -> f64 {
    let (rounding, mut sum) = (f64::from(linear.terms.len() as u32 + 12) * ROUNDING, 0.0);
    for ((_, j), c) in linear.terms.iter().zip(multipliers) {
        sum += c.abs() * (sizes[*j].rest + rounding * sizes[*j].norm);
    }
    sum
}

#[inline(always)]
fn total<V: Doubles>(sums: V) -> f64 {
    sums.fold(1).lanes()[0]
}

/// The sum of the absolute values of the groups of a coefficient.
#[inline(always)]
fn size<V: Doubles, const G: usize>(groups: &[Lanes; G]) -> V {
    let mut sum = V::load(&groups[0]).abs();
    for lanes in &groups[1..] {
        sum = sum + V::load(lanes).abs();
    }
    sum
}

impl Variational {
    pub fn new(circuit: &Circuit) -> Self {
        Self {
            terms: 0,
            exponents: Vec::new(),
            linearised: VariationalRecurrence::new(circuit.dim(), circuit.nodes()),
            sizes: vec![Sizes::default(); circuit.nodes()],
            bound: vec![Mag::ZERO; circuit.dim()],
            error: vec![Mag::ZERO; circuit.dim()],
        }
    }

    /// Chooses the degree of `T`, and units for the nodes: those of `start` for the variables.
    #[inline(always)]
    pub fn prepare(&mut self, measured: MeasuredSeries, terms: usize, start: &Frame, units: &[Mag]) {
        // A constant has no tangent. Its unit is next to nothing, and far above those of its operands.
        let unit = |node: usize| {
            if units[node].is_zero() { i64::MIN / 8 + ((node as i64) << 32) } else { units[node].exponent() }
        };
        let (MeasuredSeries { circuit, series, .. }, Self { exponents, linearised, .. }) = (measured, &mut *self);
        exponents.clone_from(&start.exponents);
        exponents.extend((circuit.dim()..circuit.nodes()).map(unit));
        linearised.restart(terms);
        for (node, gate) in circuit.gates() {
            let room = match *gate {
                Gate::Sum(ref sum) => {
                    linearised
                        .push_sum(sum.terms.iter().map(|(c, j)| (c.near.scaled(exponents[*j] - exponents[node]), *j)));
                    continue;
                }
                Gate::Product(a, b) => linearised.push_product(b, (a != b).then_some(a)),
                Gate::Call(_, argument) => linearised.push_product(argument, None),
            };
            for (side, (factor, other, twice)) in sides(circuit, node, gate).enumerate() {
                series.scaled(factor, exponents[other] - exponents[node] + twice, &mut room[side * terms..][..terms]);
            }
        }
        let step = series.shape().step;
        for (i, equation) in circuit.equations.iter().enumerate() {
            let shift = step.exponent - exponents[i];
            let terms = equation.terms.iter();
            linearised
                .push_sum(terms.map(|(c, j)| (c.near.scaled(exponents[*j] + shift) * f64::from(step.mantissa), *j)));
        }
        self.terms = terms;
    }

    /// Expands `T` from `T(0) = start`, sets `end` to `T(at)`, and bounds the errors. `at` lies in
    /// [0, 1]; without it, the step's end is meant.
    #[inline(always)]
    pub fn advance(
        &mut self,
        measured: MeasuredSeries,
        start: &Frame,
        at: Option<Near>,
        end: &mut Frame,
        interrupt: &mut impl Interrupt,
    ) -> Result<(), Refusal> {
        let s = at.map_or(1.0, |s| s.scaled(0).min(1.0));
        self.sizes.fill(Sizes::default());
        end.exponents.clone_from(&start.exponents);
        let mut first = 0;
        while first < start.width {
            // Passes of about equal width, for a narrow one costs more for each column.
            let left = (start.width - first) / LANES;
            let groups = left.div_ceil(left.div_ceil(VariationalRecurrence::MAX_GROUPS));
            match groups {
                1 => self.pass::<1>(measured, start, (first, s), end),
                2 => self.pass::<2>(measured, start, (first, s), end),
                _ => self.pass::<{ VariationalRecurrence::MAX_GROUPS }>(measured, start, (first, s), end),
            }
            first += groups * LANES;
            interrupt.poll(groups * (self.sizes.len() + self.linearised.factors().len()) * (self.terms + 1))?;
        }
        self.certify(measured, at.is_some())
    }

    /// Expands `G` groups of columns from the `first` on, measures them, and reads them at `s`.
    #[inline(always)]
    fn pass<const G: usize>(
        &mut self,
        measured: MeasuredSeries,
        start: &Frame,
        (first, s): (usize, f64),
        end: &mut Frame,
    ) {
        let (dim, stride) = (measured.circuit.dim(), self.terms + 1);
        self.linearised.begin(G);
        for (i, series) in self.linearised.columns().chunks_exact_mut(stride * G).take(dim).enumerate() {
            series[..G].as_flattened_mut().copy_from_slice(&start.row(i)[first..][..G * LANES]);
        }
        measured.series.simd().run(&mut self.linearised);
        measured.series.simd().run(Measure::<G>(self, measured.circuit));
        for (i, series) in self.linearised.series().as_chunks::<G>().0.chunks_exact(stride).take(dim).enumerate() {
            let mut value = [[0.0; LANES]; G];
            for coefficient in series.iter().rev() {
                for (value, lanes) in value.iter_mut().zip(coefficient) {
                    *value = from_fn(|lane| lanes[lane] + s * value[lane]);
                }
            }
            end.row_mut(i)[first..][..G * LANES].copy_from_slice(value.as_flattened());
        }
    }

    /// Bounds how far each node's tangent is from its first `terms` coefficients, and so the defect.
    #[inline(always)]
    fn certify(&mut self, measured: MeasuredSeries, inside: bool) -> Result<(), Refusal> {
        let MeasuredSeries { circuit, series, defect } = measured;
        let (terms, exponents, mut multipliers) = (self.terms, &self.exponents, self.linearised.multipliers());
        let is_small = |sizes: &Sizes| sizes.norm + sizes.rest <= MAX_NORM;
        for sizes in &mut self.sizes {
            *sizes = Sizes { norm: sizes.norm * INFLATION, rest: sizes.rest * INFLATION };
        }
        for (node, gate) in circuit.gates() {
            let mut rest = self.sizes[node].rest;
            if let Gate::Sum(sum) = gate {
                rest += missed(sum, &mut multipliers, &self.sizes);
            } else {
                for (factor, other, twice) in sides(circuit, node, gate) {
                    let shift = exponents[other] - exponents[node] + twice;
                    let off = defect.rests[factor] + defect.norms.suffix(series, factor, terms);
                    let (off, size) = (off.shift(shift).to_f64(), defect.sizes[factor].shift(shift).to_f64());
                    let rounding = (terms + 10) as f64 * ROUNDING;
                    rest += (off + rounding * size) * self.sizes[other].norm + size * self.sizes[other].rest;
                }
            }
            self.sizes[node].rest = rest * INFLATION + FLOOR;
        }
        // Horner's rule rounds twice an order; inside the step, `s` is off by 8 roundings too.
        let reading = ((terms + 1) * if inside { 10 } else { 2 }) as f64 * ROUNDING;
        let floor = f64::from(series.shape().step.mantissa).abs() * FLOOR;
        if !self.sizes.iter().all(is_small) {
            return Err(Refusal::TooLong);
        }
        for (i, equation) in circuit.equations.iter().enumerate() {
            let bound = (self.sizes[i].norm + self.sizes[i].rest) * INFLATION;
            let error = (missed(equation, &mut multipliers, &self.sizes) + reading * bound) * INFLATION + floor;
            if !error.is_finite() {
                return Err(Refusal::TooLong);
            }
            (self.bound[i], self.error[i]) = (Mag::new(bound).shift(exponents[i]), Mag::new(error).shift(exponents[i]));
        }
        Ok(())
    }
}

/// Adds the sizes of the columns in hand.
///
/// Of a product with the known coefficients `u_i`, order `j` of the other factor drops those with `i >= terms - j`.
struct Measure<'a, const G: usize>(&'a mut Variational, &'a Circuit);

impl<const G: usize> Job for Measure<'_, G> {
    type Output = ();

    #[inline(always)]
    fn run<V: Doubles, I: Integers>(self) {
        let Self(Variational { terms, linearised, sizes, .. }, circuit) = self;
        let (terms, columns, mut factors) = (*terms, linearised.series().as_chunks::<G>().0, linearised.factors());
        for (node, (sizes, series)) in sizes.iter_mut().zip(columns.chunks_exact(terms + 1)).enumerate() {
            let mut sum = V::splat(0.0);
            for lanes in &series[..terms] {
                sum = sum + size(lanes);
            }
            sizes.norm += total(sum);
            if node < circuit.dim() {
                sizes.rest += total(size::<V, G>(&series[terms]));
            }
        }
        for (node, gate) in circuit.gates() {
            for (_, other, _) in sides(circuit, node, gate) {
                let (mut dropped, mut suffix) = (V::splat(0.0), V::splat(0.0));
                for (lanes, &u) in columns[other * (terms + 1)..][..terms].iter().zip(&factors[..terms]) {
                    no_unroll();
                    (dropped, suffix) = (suffix.mul_add(size(lanes), dropped), suffix + V::splat(u).abs());
                }
                sizes[node].rest += total(dropped);
                factors = &factors[terms..];
            }
        }
    }
}
