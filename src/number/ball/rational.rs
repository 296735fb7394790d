//! The exact balls in which results are handed out.

use crate::Error;
use crate::number::decimal;
use rug::Rational;
use std::fmt;

/// A midpoint and a radius, both exact, that enclose a true value.
///
/// It is displayed as `[mid +/- radius]` in decimal, rounded so that it still encloses.
#[derive(Clone, Debug)]
pub struct Ball {
    mid: Rational,
    radius: Rational,
}

impl Ball {
    pub(crate) fn new(mid: Rational, radius: Rational) -> Self {
        assert!(radius >= 0, "a radius is never negative");
        Self { mid, radius }
    }

    pub(crate) fn exact(value: Rational) -> Self {
        Self::new(value, Rational::new())
    }

    /// The numbers from `low` to `high`, if there are any.
    pub(crate) fn between(low: Rational, high: Rational) -> Option<Self> {
        (low <= high).then(|| Self::new((high.clone() + &low) / 2, (high - low) / 2))
    }

    /// The largest absolute value in it.
    pub(crate) fn size(&self) -> Rational {
        self.mid.clone().abs() + &self.radius
    }

    /// Whether `radius <= 2^-bits · |mid|`.
    pub(crate) fn is_sharp(&self, bits: u32) -> bool {
        self.radius.is_zero() || (self.radius.clone() << bits).cmp_abs(&self.mid).is_le()
    }

    pub(crate) fn widened(self, more: &Rational) -> Self {
        Self::new(self.mid, self.radius + more)
    }

    /// The least ball that holds both.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        let low = Rational::from(&self.mid - &self.radius).min((&other.mid - &other.radius).into());
        let high = Rational::from(&self.mid + &self.radius).max((&other.mid + &other.radius).into());
        Self::between(low, high).expect("a ball is not empty")
    }

    /// Holds every sum of a number of each.
    pub(crate) fn plus(self, other: &Self) -> Self {
        Self::new(self.mid + &other.mid, self.radius + &other.radius)
    }

    /// Holds every product of a number of each.
    pub(crate) fn times(&self, other: &Self) -> Self {
        let radius = self.size() * &other.radius + other.mid.clone().abs() * &self.radius;
        Self::new((&self.mid * &other.mid).into(), radius)
    }

    pub(crate) fn exact_mid(&self) -> &Rational {
        &self.mid
    }

    pub(crate) fn exact_radius(&self) -> &Rational {
        &self.radius
    }

    /// The exact midpoint, as `numerator/denominator`.
    pub fn mid(&self) -> String {
        fraction(self.exact_mid())
    }

    /// The exact radius, as `numerator/denominator`.
    pub fn radius(&self) -> String {
        fraction(self.exact_radius())
    }

    /// The exact lower end, `mid - radius`.
    pub fn lower(&self) -> Rational {
        (&self.mid - &self.radius).into()
    }

    /// The exact upper end, `mid + radius`.
    pub fn upper(&self) -> Rational {
        (&self.mid + &self.radius).into()
    }

    /// Whether `lower <= value <= upper`, decided exactly. The value is an integer, a double or a number of
    /// [`rug`]. No ball contains NaN.
    pub fn contains<T>(&self, value: &T) -> bool
    where
        Rational: PartialOrd<T>,
    {
        self.lower() <= *value && self.upper() >= *value
    }

    /// The nearest double to the midpoint, and a radius about it that still encloses.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if either is beyond the largest double.
    pub fn to_f64(&self) -> Result<(f64, f64), Error> {
        let doubles = || {
            let size = self.mid.clone().abs();
            let (mid, rounded) = to_double(&size, Rational::round)?;
            let (radius, _) = to_double(&((rounded - size).abs() + &self.radius), Rational::ceil)?;
            Some((if self.mid < 0 { -mid } else { mid }, radius))
        };
        doubles().ok_or_else(|| {
            let [mid, radius] = [&self.mid, &self.radius].map(|value| decimal::approximate(value, 3));
            Error::TooLarge(format!(
                "{mid} +/- {radius} is over the limit of a double, about 1.8e+308: read it in decimal or as a fraction"
            ))
        })
    }
}

impl fmt::Display for Ball {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&decimal::enclosure(&self.mid, &self.radius))
    }
}

fn fraction(value: &Rational) -> String {
    format!("{}/{}", value.numer(), value.denom())
}

/// Rounds a value that is not negative to a finite double, and gives that as a rational too.
///
/// The bits are put together as integers, so the rounding mode and flush-to-zero play no part.
fn to_double(value: &Rational, round: fn(Rational) -> Rational) -> Option<(f64, Rational)> {
    const SMALLEST_PLACE: i32 = -1074;
    // Counted in the smallest subnormal, a double is a mantissa of 53 bits, shifted left.
    let units = value.clone() >> SMALLEST_PLACE;
    let shift = units.clone().floor().numer().significant_bits().saturating_sub(53);
    if shift >= 2046 {
        return None;
    }
    let mantissa = round(units >> shift);
    // The mantissa's leading bit, and any carry out of it, add to the exponent field.
    let double = f64::from_bits((u64::from(shift) << 52) + mantissa.numer().to_u64()?);
    double.is_finite().then(|| (double, mantissa << (shift as i32 + SMALLEST_PLACE)))
}
