//! One state in doubles, and the radius that it may have.

use super::tolerance::Tolerance;
use crate::Error;
use crate::number::{Ball, approximate, pow2};
use rug::Rational;

/// A radius of `2^LEAST_EPS` is a quarter of the least positive double, and so passes beside any midpoint.
const LEAST_EPS: i32 = -1076;

/// A ball of doubles passes if its radius is at most the tolerance plus one unit in the last place of its midpoint.
#[derive(Debug)]
pub struct Row {
    pub mid: Vec<f64>,
    pub radius: Vec<f64>,
    tolerance: Tolerance,
    /// `eps` and `rtol`, rounded down.
    lower: [f64; 2],
}

/// The distance from `|x|` to the next double, as if there were no largest.
fn ulp(x: f64) -> f64 {
    let size = x.abs().min(f64::MAX.next_down());
    size.next_up() - size
}

/// The exact value of a finite double.
pub fn exact(x: f64) -> Rational {
    Rational::from_f64(x).expect("the double is finite")
}

/// The error for a state that no doubles hold.
pub fn out_of_range(values: &[Ball], t: f64) -> Error {
    let largest = values.iter().map(Ball::size).max().unwrap_or_default();
    Error::TooLarge(format!(
        "at t = {t:?} the state reaches {}, over the limit of a double, about 1.8e+308: \
         scale the variables, or read that time as balls",
        approximate(&largest, 3)
    ))
}

impl Row {
    pub fn new(dim: usize, tolerance: &Tolerance) -> Self {
        let lower = [&tolerance.eps, &tolerance.rtol].map(|bound| bound.to_f64().min(f64::MAX).next_down().max(0.0));
        Self { mid: vec![0.0; dim], radius: vec![0.0; dim], tolerance: tolerance.clone(), lower }
    }

    /// A tolerance for the balls that are rounded to it. Its `eps` is never 0, so a zero needs no sign.
    pub fn tolerance_of_balls(&self) -> Tolerance {
        let eps = self.tolerance.eps.clone().max(Rational::from(1) << LEAST_EPS);
        Tolerance::new(eps, self.tolerance.rtol.clone()).expect("eps is positive")
    }

    /// Rounds the first of these balls outwards. False if one is out of range; that gets 0 and an infinite radius.
    pub fn round(&mut self, values: &[Ball]) -> bool {
        for ((mid, radius), value) in self.mid.iter_mut().zip(&mut self.radius).zip(values) {
            (*mid, *radius) = value.to_f64().unwrap_or((0.0, f64::INFINITY));
        }
        self.radius.iter().all(|radius| radius.is_finite())
    }

    /// Whether every ball passes, decided exactly.
    pub fn passes(&self) -> bool {
        let passes = |(&mid, &radius): (&f64, &f64)| {
            radius.is_finite() && (self.clearly_passes(mid, radius) || exact(radius) <= self.allowed(mid, radius))
        };
        self.mid.iter().zip(&self.radius).all(passes)
    }

    /// The factor outweighs five roundings, and their underflow if the radius is normal.
    fn clearly_passes(&self, mid: f64, radius: f64) -> bool {
        let [eps, rtol] = self.lower;
        let allowed = eps + rtol * (mid.abs() - radius).max(0.0) + ulp(mid);
        radius.max(f64::MIN_POSITIVE) <= allowed.min(f64::MAX) * (1.0 - pow2(-49))
    }

    fn allowed(&self, mid: f64, radius: f64) -> Rational {
        let least = (exact(mid.abs()) - exact(radius)).max(Rational::new());
        least * &self.tolerance.rtol + &self.tolerance.eps + exact(ulp(mid))
    }
}
