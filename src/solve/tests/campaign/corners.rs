//! Holds inner balls against the closed form at the corners of the box of inputs.

use super::case::Case;
use crate::Solution;
use rug::Float;

/// All corners are visited for at most `MOST_INPUTS` uncertain inputs.
const MOST_INPUTS: usize = 14;

/// Checks that some corner reaches each end of each inner ball, as its proof claims. Returns their number.
///
/// The state is at `time`, or at `t` if there is none. Its values are monotone in most inputs, so the corner that the
/// signs of single changes point to is tried first.
pub fn check_inner(case: &Case, state: &Solution, time: Option<&Float>) -> usize {
    let count = case.uncertain_inputs();
    let inner: Vec<_> = (0..state.values().len()).filter_map(|i| Some((i, state.inner(i)?))).collect();
    if count == 0 || count > MOST_INPUTS || inner.is_empty() {
        return 0;
    }
    let corner = |ends: usize| case.at_corner(ends, time);
    let singles = (0..count).map(|k| 1 << k).chain([0]).map(corner);
    let Some(singles) = singles.collect::<Option<Vec<_>>>() else { return 0 };
    for &(i, ball) in &inner {
        let rising: usize = (0..count).filter(|&k| singles[k][i] > singles[count][i]).map(|k| 1 << k).sum();
        let unit = Float::with_val(singles[0][i].prec(), 1) << case.units[i] as i32;
        let doubt = singles[0][i].clone().abs().max(&unit) >> case.trusted;
        for (first, end, sign) in [(rising, ball.upper(), 1), (!rising, ball.lower(), -1)] {
            let reaches = |ends: usize| corner(ends).is_some_and(|y| (y[i].clone() - &end) * sign + &doubt >= 0);
            assert!([first].into_iter().chain(0..1 << count).any(reaches), "y{i} does not fill its inner ball {ball}");
        }
    }
    inner.iter().filter(|(_, ball)| !ball.exact_radius().is_zero()).count()
}
