//! A polynomial with whole coefficients that encloses one variable over a step.

use rug::{Integer, Rational};

use crate::number::{Mag, floor_scaled, floor_shifted};

/// Encloses a function `y` on [0, 1] by `G(s) = 2^unit · Σ coefficients[k] · s^k`.
#[derive(Clone, Debug)]
pub struct Strip {
    /// Never empty.
    pub(super) coefficients: Vec<Integer>,
    pub(super) unit: i64,
    /// Bounds `|y - G|`.
    pub(super) error: Mag,
    /// Bounds `|y' - G'|`, where that is known.
    pub(super) slope_error: Option<Mag>,
}

/// The least `e` with `n < 2^e`.
fn bit_length(n: usize) -> i64 {
    (usize::BITS - n.leading_zeros()).into()
}

/// Bounds `|n|`, which is cut after 53 bits on the way.
pub(super) fn size(n: &Integer) -> Mag {
    let (mantissa, exponent) = n.to_f64_exp();
    (Mag::new(mantissa) * Mag::new(1.0 + f64::EPSILON)).shift(exponent.into())
}

/// The polynomial at `s · 2^-bits` in [0, 1], too small by less than one for each coefficient.
pub(super) fn horner(coefficients: &[Integer], s: &Integer, bits: i64) -> Integer {
    let (mut sum, mut product) = (Integer::new(), Integer::new());
    for coefficient in coefficients.iter().rev() {
        rug::Assign::assign(&mut product, &sum * s);
        product >>= bits as usize;
        rug::Assign::assign(&mut sum, &product + coefficient);
    }
    sum
}

impl Strip {
    /// A unit so fine that all the cuts of a strip with so many terms add about `2^grain` to its errors.
    pub fn unit(terms: usize, grain: i64) -> i64 {
        grain - 2 * bit_length(terms) - 2
    }

    /// From coefficients that are each within a unit of those of a polynomial, which is within `error`
    /// of `y`, and within `slope_error` in its derivative.
    pub fn new(coefficients: Vec<Integer>, unit: i64, error: Mag, slope_error: Option<Mag>) -> Self {
        Self { coefficients, unit, error, slope_error }.rounded(1)
    }

    /// Pays for coefficients that were each moved by at most so many units, and drops the last ones
    /// while they are at most one unit. With `n` coefficients, `Σ 1 = n` and `Σ k <= n²/2`.
    fn rounded(mut self, units: usize) -> Self {
        let terms = self.coefficients.len();
        let kept = self.coefficients.iter().rposition(|c| c.significant_bits() > 1).unwrap_or(0) + 1;
        self.coefficients.truncate(kept);
        let moved = Mag::count((units + 1) * terms).shift(self.unit);
        self.error += moved;
        self.slope_error = self.slope_error.map(|error| error + moved * Mag::count(terms).shift(-1));
        self
    }

    /// So many bits of `s` move `G(s)` by less than a unit, for `|G'| <= n² · max |c_k|`.
    pub(super) fn bits(&self) -> i64 {
        let longest = self.coefficients.iter().map(Integer::significant_bits).max().unwrap_or(0);
        i64::from(longest) + 2 * bit_length(self.coefficients.len())
    }

    /// Encloses `y(share · s)`, for a `share` in (0, 1].
    ///
    /// Power `k` of `share` is too small by at most `2k · 2^-bits`, which moves a coefficient by at most
    /// one unit, and cutting the product by one more.
    pub fn restricted(mut self, share: &Rational) -> Self {
        let bits = self.bits();
        let (share, mut power) = (floor_scaled(share, bits), floor_shifted(1.into(), bits));
        for coefficient in &mut self.coefficients[1..] {
            power = floor_shifted(power * &share, -bits);
            *coefficient = floor_shifted(std::mem::take(coefficient) * &power, -bits);
        }
        self.rounded(2)
    }

    /// Encloses `y` with so many bits fewer.
    pub(super) fn coarser(&self, bits: i64) -> Self {
        let coefficients = self.coefficients.iter().map(|c| Integer::from(c >> bits as usize)).collect();
        Self::new(coefficients, self.unit + bits, self.error, self.slope_error)
    }

    /// Enclose `y(s/2)` and `y((1 + s)/2)`. The coefficients are exact until they are cut at the end.
    pub(super) fn halves(&self) -> [Self; 2] {
        let degree = self.coefficients.len() - 1;
        let left: Vec<_> =
            self.coefficients.iter().enumerate().map(|(k, c)| Integer::from(c << (degree - k))).collect();
        let mut right = left.clone();
        for first in 0..degree {
            for k in (first..degree).rev() {
                let (low, high) = right.split_at_mut(k + 1);
                low[k] += &high[0];
            }
        }
        let slope_error = self.slope_error.map(|error| error.shift(-1));
        [left, right].map(|exact| {
            let coefficients = exact.into_iter().map(|c| c >> degree).collect();
            Self { coefficients, slope_error, ..*self }.rounded(1)
        })
    }

    /// The radius that [`Self::at`] gives: Horner's rule loses a unit at each term, and the cut of `s` one.
    pub(super) fn radius(&self) -> Mag {
        self.error + Mag::count(self.coefficients.len() + 1).shift(self.unit)
    }

    /// `y(s)`, for `s` in [0, 1], as `mantissa · 2^exponent` and a radius.
    pub fn at(&self, s: &Rational) -> ((Integer, i64), Mag) {
        let bits = self.bits();
        ((horner(&self.coefficients, &floor_scaled(s, bits), bits), self.unit), self.radius())
    }

    /// The same for every `s` from `from` to `to`, by `|G'| <= Σ k·|c_k|·to^(k-1)`.
    pub fn over(&self, from: &Rational, to: &Rational) -> ((Integer, i64), Mag) {
        let half: Rational = Rational::from(to - from) >> 1;
        let (value, radius) = self.at(&Rational::from(from + &half));
        let (terms, to) = (self.coefficients.iter().enumerate().skip(1).rev(), Mag::of(to));
        let slope = terms.fold(Mag::ZERO, |sum, (k, c)| sum * to + Mag::count(k) * size(c));
        (value, radius + slope.shift(self.unit) * Mag::of(&half))
    }

    /// Whether `units · 2^unit` is above `bound`, exactly.
    pub(super) fn exceeds(&self, units: &Integer, bound: Mag) -> bool {
        *units > bound.shift(-self.unit).to_rational()
    }
}
