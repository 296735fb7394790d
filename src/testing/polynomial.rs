//! Polynomials with exact coefficients.

use rug::Rational;

/// The coefficients, by rising order.
#[derive(Clone, Debug, Default)]
pub struct Polynomial(pub Vec<Rational>);

impl Polynomial {
    pub fn coefficient(&self, k: usize) -> Rational {
        self.0.get(k).cloned().unwrap_or_default()
    }

    /// `self + factor · other`.
    pub fn plus(mut self, factor: &Rational, other: &Self) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), Rational::new());
        for (sum, term) in self.0.iter_mut().zip(&other.0) {
            *sum += Rational::from(factor * term);
        }
        self
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus(&Rational::from(-1), other)
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = vec![Rational::new(); (self.0.len() + other.0.len()).saturating_sub(1)];
        for (i, a) in self.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for (sum, b) in product[i..].iter_mut().zip(&other.0) {
                *sum += Rational::from(a * b);
            }
        }
        Self(product)
    }

    /// The first `count` coefficients.
    pub fn head(&self, count: usize) -> Self {
        Self(self.0.iter().take(count).cloned().collect())
    }

    pub fn derivative(&self) -> Self {
        Self(self.0.iter().enumerate().skip(1).map(|(k, c)| Rational::from(c * k)).collect())
    }

    pub fn at(&self, s: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::new(), |sum, c| sum * s + c)
    }

    /// The sum of the coefficients' sizes. It is what the proof's bounds are bounds on, and no value
    /// on [0, 1] is larger.
    pub fn norm(&self) -> Rational {
        self.0.iter().map(|c| c.clone().abs()).sum()
    }
}
