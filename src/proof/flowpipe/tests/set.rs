//! What is done to a set between steps loses none of it.

use super::trial::Initial;
use super::{BITS, Draw, assert_below, dot, float, length, monomials, point, sum, value};
use crate::number::Mag;
use crate::proof::WideSet;
use crate::proof::set::ellipsoid::Ellipsoid;
use crate::proof::step::Frame;
use crate::testing::{Random, trials};
use rug::Float;

impl Initial {
    pub fn set(&self) -> WideSet {
        let mut frame = Frame::zero(self.matrix.len());
        self.matrix.iter().enumerate().for_each(|(i, row)| frame.row_mut(i)[..row.len()].copy_from_slice(row));
        let residual = self.residual.iter().map(|&radius| Mag::new(radius)).collect();
        WideSet { polynomials: self.polynomials.clone(), error: Ellipsoid { frame, residual } }
    }
}

/// The largest product of a direction with a point of an ellipsoid plus a box.
fn support(rows: &[&[f64]], residual: impl Iterator<Item = Float>, direction: &[f64]) -> Float {
    let column = |j: usize| sum(rows.iter().zip(direction).map(|(row, d)| float(row[j]) * d));
    length((0..rows[0].len()).map(column)) + sum(residual.zip(direction).map(|(radius, d)| radius * d.abs()))
}

impl WideSet {
    /// The axes, a diagonal, any other, and one across the first column of the frame. There a flat ellipsoid has only its
    /// rounding.
    pub(super) fn directions(&self, random: &mut Random) -> Vec<Vec<f64>> {
        let (dim, frame) = (self.polynomials.len(), &self.error.frame);
        let (diagonal, any) = (0..dim).map(|_| (random.sign() as f64, random.double())).unzip();
        let across = (dim > 1).then(|| [vec![frame.row(1)[0], -frame.row(0)[0]], vec![0.0; dim - 2]].concat());
        (0..dim).map(|i| axis(dim, i)).chain([diagonal, any]).chain(across).collect()
    }

    /// That of its error.
    pub(super) fn support(&self, direction: &[f64]) -> Float {
        let Ellipsoid { frame, residual } = &self.error;
        assert!(frame.exponents.iter().all(|&exponent| exponent == 0));
        let rows: Vec<_> = (0..residual.len()).map(|i| frame.row(i)).collect();
        support(&rows, residual.iter().map(|radius| Float::with_val(BITS, radius.to_rational())), direction)
    }
}

fn axis(dim: usize, i: usize) -> Vec<f64> {
    (0..dim).map(|j| f64::from(i == j)).collect()
}

fn initial(random: &mut Random) -> Initial {
    let draw = Draw::any(random);
    let centres: Vec<f64> = (0..random.size(1..=5)).map(|_| draw.sparse(random)).collect();
    Initial::new(random, draw, &centres, &[1e-9, 1.0, 1.0])
}

#[test]
fn a_merge_holds_the_ellipsoid_plus_the_box() {
    trials(1000, |random| {
        let (set, mut matrix, mut residual) = (initial(random).set(), Vec::new(), Vec::new());
        let scales: Vec<f64> =
            set.polynomials.iter().map(|_| random.pick(&[1.0, 1.0, 1.0, 1e-6, f64::INFINITY])).collect();
        set.merge(&scales, (&mut matrix, &mut residual), &mut ()).unwrap();
        let rows: Vec<_> = matrix.chunks(matrix.len() / scales.len()).collect();
        let mut directions = set.directions(random);
        if let [first, second, ..] = rows[..] {
            directions.push([vec![second[0], -first[0]], vec![0.0; scales.len() - 2]].concat());
        }
        for direction in directions {
            let merged = support(&rows, residual.iter().copied().map(float), &direction);
            assert_below(set.support(&direction) - merged, 0.0, "a merged set");
        }
    });
}

/// `part` at one point holds `whole` at another.
fn assert_holds(initial: &Initial, (whole, at): (&WideSet, &[Float]), (part, within): (&WideSet, &[Float])) {
    let [at, within] = [at, within].map(|point| monomials(&initial.basis, point));
    for (i, (old, new)) in whole.polynomials.iter().zip(&part.polynomials).enumerate() {
        let (moved, axis) = ((dot(old, &at) - dot(new, &within)).abs(), axis(whole.polynomials.len(), i));
        assert_below(moved + whole.support(&axis) - part.support(&axis), 0.0, "a changed set");
    }
}

#[test]
fn a_half_holds_its_side_of_the_set() {
    trials(300, |random| {
        let (initial, is_upper) = (initial(random), random.one_in(2));
        let (whole, inputs) = (initial.set(), initial.basis.inputs());
        let (mut half, input, within) = (whole.clone(), random.size(0..=inputs - 1), point(random, inputs));
        half.halve(&initial.basis, input, is_upper);
        let mut at = within.clone();
        at[input] = (at[input].clone() + if is_upper { 1 } else { -1 }) / 2;
        assert_holds(&initial, (&whole, &at), (&half, &within));
    });
}

#[test]
fn a_lower_degree_and_the_models_hold_the_set() {
    trials(300, |random| {
        let initial = initial(random);
        let (basis, whole) = (&initial.basis, initial.set());
        let (mut lower, degree, at) =
            (whole.clone(), random.size(0..=basis.degree()), point(random, basis.inputs() + 1));
        lower.truncate(basis, degree);
        assert!(lower.polynomials.iter().all(|row| row.len() <= basis.len(degree)));
        assert_holds(&initial, (&whole, &at), (&lower, &at));
        for (i, model) in whole.models(basis).iter().enumerate() {
            let moved = (dot(&whole.polynomials[i], &monomials(basis, &at)) - value(basis, model, &at)).abs();
            assert_below(moved + whole.support(&axis(initial.matrix.len(), i)), model.remainder, "a model of a set");
        }
    });
}
