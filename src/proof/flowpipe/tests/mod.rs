//! Bounds against long floats, at low degrees and orders.
//!
//! Half of all coefficients are zero and the others often positive, so that single terms of a bound are nearly attained at
//! a corner.

mod crossing;
mod models;
mod nodes;
mod range;
mod set;
mod solutions;
mod trial;

use super::BoxModel;
use crate::number::pow2;
use crate::series::Basis;
use crate::testing::Random;
use rug::Float;

/// The precision of the truth, which is trusted to `2^-TRUSTED`.
const BITS: u32 = 384;
const TRUSTED: i64 = 200;

fn float(x: f64) -> Float {
    Float::with_val(BITS, x)
}

fn sum(terms: impl IntoIterator<Item = Float>) -> Float {
    terms.into_iter().fold(float(0.0), |sum, term| sum + term)
}

fn dot(coefficients: &[f64], values: &[Float]) -> Float {
    sum(coefficients.iter().zip(values).filter(|term| *term.0 != 0.0).map(|(c, value)| value.clone() * c))
}

fn length(vector: impl IntoIterator<Item = Float>) -> Float {
    sum(vector.into_iter().map(Float::square)).sqrt()
}

fn horner(orders: impl DoubleEndedIterator<Item = Float>, s: &Float) -> Float {
    orders.rev().fold(float(0.0), |sum, order| sum * s + order)
}

/// Asserts `x <= bound`.
#[track_caller]
fn assert_below(x: Float, bound: f64, what: &str) {
    assert!(x.clone() - pow2(-TRUSTED) <= bound, "{what}: {x:.20} is over its bound of {bound:e}");
}

/// The value of each monomial at a point, and zero in the places that fill up.
fn monomials(basis: &Basis, point: &[Float]) -> Vec<Float> {
    let len = basis.len(basis.degree());
    let of_input = |input: usize| basis.multiples(input, len).iter().map(move |multiple| (multiple, input));
    let mut multiples: Vec<_> = (0..basis.inputs()).flat_map(of_input).collect();
    multiples.sort_by_key(|(multiple, _)| multiple.index);
    let mut values = vec![float(0.0); len];
    values[0] = float(1.0);
    for (multiple, input) in multiples {
        values[multiple.index as usize] = values[multiple.quotient as usize].clone() * &point[input];
    }
    values
}

/// The polynomial of a model at a point, whose last coordinate is the time.
fn value(basis: &Basis, model: &BoxModel, point: &[Float]) -> Float {
    let monomials = monomials(basis, point);
    horner(model.orders.iter().map(|order| dot(order, &monomials)), &point[basis.inputs()])
}

/// A point of a cube: most often a corner, and often the positive one.
fn point(random: &mut Random, dim: usize) -> Vec<Float> {
    let kind = random.size(0..=3);
    let mut coordinate = || [1.0, random.sign() as f64, random.sign() as f64, random.double()][kind];
    (0..dim).map(|_| float(coordinate())).collect()
}

/// A point of the unit sphere, which is often the direction of a row.
fn direction(random: &mut Random, row: &[f64]) -> Vec<Float> {
    let (is_along, sign) = (row.iter().any(|&entry| entry != 0.0) && !random.one_in(4), random.pick(&[1.0, 1.0, -1.0]));
    let vector: Vec<_> = row.iter().map(|entry| float(if is_along { sign * entry } else { random.double() })).collect();
    let length = length(vector.clone());
    vector.into_iter().map(|entry| entry / &length).collect()
}

/// How numbers are drawn.
#[derive(Clone, Copy, Debug)]
struct Draw {
    size: f64,
    is_positive: bool,
}

impl Draw {
    fn any(random: &mut Random) -> Self {
        Self { size: 1.0, is_positive: !random.one_in(3) }
    }

    /// With one of the sizes.
    fn sized(self, random: &mut Random, sizes: &[f64]) -> Self {
        Self { size: random.pick(sizes), ..self }
    }

    fn number(self, random: &mut Random) -> f64 {
        self.size * random.mantissa() / 2.0 * if self.is_positive { 1.0 } else { random.sign() as f64 }
    }

    fn sparse(self, random: &mut Random) -> f64 {
        if random.one_in(2) { 0.0 } else { self.number(random) }
    }

    fn polynomial(self, random: &mut Random, basis: &Basis, degree: usize) -> Vec<f64> {
        let places = monomials(basis, &vec![float(1.0); basis.inputs()]);
        places[..basis.len(degree)].iter().map(|one| if one.is_zero() { 0.0 } else { self.sparse(random) }).collect()
    }

    /// A model whose constant term may be far larger than the others.
    fn model(self, random: &mut Random, basis: &Basis) -> BoxModel {
        let (mut degree, mut orders) = (basis.degree(), Vec::new());
        for _ in 0..random.size(1..=4) {
            orders.push(self.sized(random, &[1.0, 1.0, 1e-3, 1e-9]).polynomial(random, basis, degree));
            degree = random.size(0..=degree);
        }
        orders[0][0] = self.sized(random, &[0.0, 1.0, 1e9]).number(random);
        BoxModel { orders, remainder: random.pick(&[0.0, 0.0, 0.01, 1.0]) }
    }
}

fn any_basis(random: &mut Random) -> Basis {
    Basis::new(random.pick(&[1, 1, 2, 3]), random.size(1..=4))
}
