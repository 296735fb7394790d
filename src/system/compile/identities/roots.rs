//! The rational roots of a polynomial with rational coefficients. Doubles find them, so some may be missed.

use rug::{Integer, Rational};

/// The halvings of an interval that holds a root.
const BISECTIONS: usize = 96;

/// Points near the real roots of a polynomial and of its derivatives, in order. All those lie within `bound`.
fn candidates(coefficients: &[f64], bound: f64) -> Vec<f64> {
    if coefficients.len() < 2 {
        return Vec::new();
    }
    let slope: Vec<f64> = coefficients[1..].iter().zip(1..).map(|(c, n)| c * f64::from(n)).collect();
    let is_negative = |x: f64| coefficients.iter().rev().fold(0.0, |total, c| total * x + c) < 0.0;
    let (mut found, mut start) = (Vec::new(), -bound);
    for end in candidates(&slope, bound).into_iter().chain([bound]) {
        let sign = is_negative(start);
        if is_negative(end) != sign {
            let halve = |(low, high): (f64, f64), _| {
                let middle = low.midpoint(high);
                if is_negative(middle) == sign { (middle, high) } else { (low, middle) }
            };
            found.push((0..BISECTIONS).fold((start, end), halve).0);
        }
        found.extend((end < bound).then_some(end));
        start = end;
    }
    found
}

/// The coefficients come by rising power, and the last is not zero.
pub fn rational_roots(coefficients: &[Rational]) -> Vec<Rational> {
    let lead = coefficients.last().expect("a polynomial has a coefficient");
    let monic: Vec<Rational> = coefficients.iter().map(|c| Rational::from(c / lead)).collect();
    // The denominator of each rational root divides this.
    let common = monic.iter().fold(Integer::from(1), |common, c| common.lcm(c.denom()));
    let near: Vec<f64> = monic.iter().map(Rational::to_f64).collect();
    let bound = 1.0 + near.iter().fold(0.0, |most, c| c.abs().max(most));
    let rounded = |x: f64| Some((Rational::from_f64(x)? * &common).round() / &common);
    let is_root = |x: &Rational| monic.iter().rev().fold(Rational::new(), |total, c| total * x + c).is_zero();
    let mut roots: Vec<Rational> = candidates(&near, bound).into_iter().filter_map(rounded).filter(is_root).collect();
    roots.dedup();
    roots
}
