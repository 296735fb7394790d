//! Holds inner balls against the closed form, by a search of the box of inputs.

use super::case::Case;
use crate::Ball;
use crate::testing::Random;
use rug::{Float, Rational};

/// A search climbs from `STARTS` points, and three times as many near the faces, by steps that are halved `HALVINGS`
/// times, and `MOVES` times by each.
const STARTS: usize = 200;
const HALVINGS: i32 = 30;
const MOVES: usize = 32;

/// Whether climbing from a point of the cube, with a first step of `2^-first`, leads to a height that is not negative.
/// `None` if a height is not known.
fn climbs(mut point: Vec<f64>, first: i32, height: &impl Fn(&[f64]) -> Option<Float>) -> Option<bool> {
    let mut best = height(&point)?;
    for step in (first..=first + HALVINGS).map(|k| 0.5_f64.powi(k)) {
        for _ in 0..MOVES {
            let before = best.clone();
            for (k, sign) in (0..point.len()).flat_map(|k| [(k, 1.0), (k, -1.0)]) {
                if best >= 0 {
                    return Some(true);
                }
                let mut next = point.clone();
                next[k] = (next[k] + sign * step).clamp(-1.0, 1.0);
                if let Some(higher) = Some(height(&next)?).filter(|height| *height > best) {
                    (point, best) = (next, higher);
                }
            }
            if best == before {
                break;
            }
        }
    }
    Some(best >= 0)
}

/// Checks that some choice of the inputs reaches each end of an inner ball, and returns whether that has shown anything.
///
/// `values` gives some numbers between which the truth lies, for such a choice and `extra` more numbers in [-1, 1].
pub fn check_inner(
    case: &Case,
    (ball, unit): (Option<&Ball>, i64),
    extra: usize,
    values: impl Fn(&Case, &[f64]) -> Option<Vec<Float>>,
) -> bool {
    let count = case.uncertain_inputs();
    let Some(ball) = ball.filter(|_| count > 0) else { return false };
    let is_reached = |(end, sign): (Rational, i32)| {
        let height = |point: &[f64]| {
            let height = |y: Float| {
                let doubt = y.clone().abs().max(&(Float::with_val(y.prec(), 1) << unit as i32)) >> case.trusted;
                (y - &end) * sign + doubt
            };
            values(&case.with_inputs(&point[..count])?, &point[count..])?
                .into_iter()
                .map(height)
                .max_by(Float::total_cmp)
        };
        // The centre most often leads to the right corner. A motion that decays has its extremes near one end of a long
        // time, so later starts crowd towards the faces.
        let mut random = Random::new(0);
        let mut climb = |k: usize| {
            let first = if k < STARTS { 0 } else { random.int(1..=24) as i32 };
            let mut start = |_| match k {
                0 => 0.0,
                STARTS.. => random.sign() as f64 * (1.0 - random.double().abs() * 0.5_f64.powi(first - 1)),
                _ if k % 2 == 1 => random.sign() as f64,
                _ => random.double(),
            };
            climbs((0..count + extra).map(&mut start).collect(), first, &height)
        };
        let mut results = (0..4 * STARTS).map(&mut climb);
        results.find(|result| *result != Some(false)).unwrap_or_else(|| panic!("the inner ball {ball} is not filled"))
    };
    [(ball.upper(), 1), (ball.lower(), -1)].map(is_reached) == [Some(true); 2] && !ball.exact_radius().is_zero()
}
