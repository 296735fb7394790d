//! What a box loses in doubles, against exact sums.

use crate::number::{Ball, BallF64, ExtFloat, Mag};
use crate::proof::set::initial_box::{InitialBox, inner_ball};
use crate::proof::set::{LinearPart, SetKind};
use crate::proof::step::tests::entry;
use crate::series::Circuit;
use crate::testing::{Random, assert_bounds, program, trials};
use rug::Rational;

/// A row whose entries may be too small to move a rounded sum, or to be doubles.
fn row(random: &mut Random) -> Vec<(usize, ExtFloat)> {
    let (unit, below) = (random.int(-2000..=2000), random.pick(&[0, 54, 760, 780, 1200]));
    let mut row = vec![(0, ExtFloat::new(random.mantissa()).shift(unit))];
    row.extend((1..random.size(1..=60)).map(|k| (k, ExtFloat::new(random.double()).shift(unit - below))));
    row
}

/// The box of one row, and the radius that it leaves to the other errors.
fn boxed(row: &[(usize, ExtFloat)]) -> (InitialBox, Mag) {
    let set = InitialBox::new(&Circuit::new(&program("y' = y")), SetKind::LogNorm, &[row.to_vec()], &mut [Mag::ZERO]);
    let (_, others) = set.radii(0);
    (set, others)
}

#[test]
fn the_frame_and_the_rest_hold_the_given_box() {
    trials(300, |random| {
        let row = row(random);
        let (boxed, rest) = boxed(&row);
        let lost = row.iter().map(|(k, given)| (given.to_rational() - entry(&boxed.frame, 0, *k)).abs());
        assert_bounds(rest, &lost.sum(), "what the frame lacks");
        let extent = (0..row.len()).map(|k| entry(&boxed.frame, 0, k).abs());
        assert_bounds(boxed.radii(0).0, &extent.sum(), "the extent");
    });
}

/// The box has not moved yet, so none of the terms of a step hides this one.
#[test]
fn a_change_of_units_is_paid_for() {
    trials(300, |random| {
        let (mut boxed, _) = boxed(&row(random));
        boxed.inner_bounds[0] = boxed.radii(0).0.shift(random.pick(&[0, 20, 760, 900]));
        boxed.rescale();
        let mut linear = LinearPart { bound: vec![Mag::ZERO], forcing: vec![Mag::ZERO] };
        boxed.add_to(&mut linear);
        let lost = (0..boxed.frame.width).map(|k| (entry(&boxed.frame, 0, k) - entry(&boxed.start, 0, k)).abs());
        assert_bounds(linear.forcing[0], &lost.sum::<Rational>(), "what the start lacks");
    });
}

/// With a linear part of 3, the other errors may be 2.
#[test]
fn an_inner_ball_takes_the_least_linear_part() {
    let linear = BallF64::point(ExtFloat::new(4.0)).widen(Mag::new(1.0));
    let inner = |radius: u32| inner_ball(&Ball::new(7.into(), radius.into()), linear);
    assert!(inner(5).is_some_and(|inner| inner.lower() >= 6 && inner.upper() <= 8 && inner.contains(&7.9)));
    assert!(inner(7).is_none() && inner(100).is_none());
}
