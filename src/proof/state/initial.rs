//! The set of initial values.

use crate::number::{AffineForm, BallF64, BallMp, ExtFloat, Mag};
use rug::Rational;
use std::collections::BTreeMap;

/// Variable `i` starts within `errors[i]` of `centre[i] + rows[i] · b`, where `b[k]` in [-1, 1] stands for an
/// uncertain input.
#[derive(Clone, Debug)]
pub struct InitialSet {
    pub(super) centre: Vec<Rational>,
    pub(super) errors: Vec<Mag>,
    pub(super) rows: Vec<Vec<(usize, ExtFloat)>>,
    inputs: Vec<usize>,
}

impl InitialSet {
    /// Holds every value of these forms.
    pub fn new<'a>(values: impl Iterator<Item = &'a AffineForm>) -> Self {
        let (mut centre, mut errors, mut rows, mut columns) = (Vec::new(), Vec::new(), Vec::new(), BTreeMap::new());
        for value in values {
            let (ball, mut row) = (value.centre.ball(), Vec::new());
            let mut error = Mag::of(ball.exact_radius());
            for (&input, slope) in &value.slopes {
                let (slope, fresh) = (slope.ball(), columns.len());
                error += Mag::of(slope.exact_radius()) + Mag::of(slope.exact_mid()).shift(-50);
                row.push((*columns.entry(input).or_insert(fresh), ExtFloat::from_rational(slope.exact_mid())));
            }
            row.retain(|entry| !entry.1.is_zero());
            centre.push(ball.exact_mid().clone());
            errors.push(error);
            rows.push(row);
        }
        let mut inputs: Vec<usize> = columns.keys().copied().collect();
        inputs.sort_by_key(|input| columns[input]);
        Self { centre, errors, rows, inputs }
    }

    pub fn centre(&self) -> &[Rational] {
        &self.centre
    }

    /// The number of the uncertain input that each column stands for.
    pub fn inputs(&self) -> &[usize] {
        &self.inputs
    }

    /// Whether variable `i` depends on an uncertain input.
    pub fn is_uncertain(&self, i: usize) -> bool {
        !self.rows[i].is_empty()
    }

    /// Whether any does.
    pub fn has_box(&self) -> bool {
        (0..self.rows.len()).any(|i| self.is_uncertain(i))
    }

    /// Bounds how far variable `i` starts from its centre.
    pub fn radius(&self, i: usize) -> Mag {
        self.rows[i].iter().fold(self.errors[i], |radius, entry| radius + Mag::exactly(entry.1))
    }

    /// Encloses variable `i`, with a midpoint of `bits` bits.
    pub fn ball(&self, i: usize, bits: u32) -> BallMp {
        let mut ball = BallMp::of(&self.centre[i], bits);
        ball.radius += self.radius(i);
        ball
    }

    /// Encloses `Σ factors[i] · y[i] + constant` for the variables `y`, and the sum of the sizes of its slopes in `b`, as an
    /// [`inner_ball`](crate::proof::inner_ball) needs them. Inputs that several variables share may cancel.
    pub fn combined(&self, factors: &[BallMp], constant: &BallMp) -> (BallMp, BallF64) {
        let bits = constant.mid.prec();
        let (mut value, mut slopes) = (constant.clone(), vec![BallMp::zero(bits); self.inputs.len()]);
        for (i, factor) in factors.iter().enumerate().filter(|(_, factor)| !factor.is_zero()) {
            let mut centre = BallMp::of(&self.centre[i], bits);
            centre.radius += self.errors[i];
            value.add_product(factor, &centre);
            for &(column, entry) in &self.rows[i] {
                slopes[column].add_product(factor, &BallMp::of(&entry.to_rational(), bits));
            }
        }
        let size = |slope: BallMp| BallF64::from(&slope.mid.abs()).widen(slope.radius);
        let linear = slopes.into_iter().map(size).fold(BallF64::ZERO, |sum, size| sum + size);
        value.radius += linear.mag();
        (value, linear)
    }
}
