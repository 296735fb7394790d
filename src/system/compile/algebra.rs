//! Monomials and sums, in the normal forms by which equal ones are found.

use crate::number::limits::{Budget, Exceeded};
use crate::system::Sum;
use rug::Rational;
use std::collections::HashMap;

/// A product of powers `(base, exponent)`, sorted by base, with positive exponents.
pub type Monomial = Vec<(usize, u32)>;

/// Sorts factors and joins the powers of each base.
pub fn monomial(mut factors: Vec<(usize, u32)>) -> Monomial {
    factors.sort_unstable();
    factors.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|factor| factor.1).sum())).collect()
}

pub fn degree(monomial: &[(usize, u32)]) -> u32 {
    monomial.iter().map(|factor| factor.1).sum()
}

pub fn exponent(monomial: &[(usize, u32)], base: usize) -> u32 {
    monomial.binary_search_by_key(&base, |factor| factor.0).map_or(0, |index| monomial[index].1)
}

/// `monomial` with each exponent changed, less the bases whose exponent becomes zero.
pub fn map_exponents(monomial: &[(usize, u32)], change: impl Fn(usize, u32) -> u32) -> Monomial {
    monomial.iter().map(|&(base, power)| (base, change(base, power))).filter(|factor| factor.1 > 0).collect()
}

/// `divisor` divides `monomial`.
pub fn quotient(monomial: &[(usize, u32)], divisor: &[(usize, u32)]) -> Monomial {
    map_exponents(monomial, |base, power| power - exponent(divisor, base))
}

/// Sorts terms, joins those of each value, and leaves out what cancels.
pub fn sum(constant: Rational, mut terms: Vec<(Rational, usize)>, budget: &mut Budget) -> Result<Sum, Exceeded> {
    terms.sort_by_key(|term| term.1);
    let mut joined: Vec<(Rational, usize)> = Vec::with_capacity(terms.len());
    for (coefficient, value) in terms {
        match joined.last_mut() {
            Some(last) if last.1 == value => last.0 = budget.add(&last.0, &coefficient)?,
            _ => joined.push((coefficient, value)),
        }
    }
    joined.retain(|term| !term.0.is_zero());
    Ok(Sum { constant, terms: joined })
}

/// Numbers sums so that multiples of one another, such as `x - y` and `2y - 2x`, share a number.
#[derive(Default)]
pub struct Multiples {
    /// From a sum over its first coefficient, to that coefficient in the first such sum, and its number.
    known: HashMap<Sum, (Rational, usize)>,
}

impl Multiples {
    /// `(scale, number)` such that `sum` is `scale` times the sum of that number: `fresh` if it is new.
    pub fn find(&mut self, sum: &Sum, fresh: usize, budget: &mut Budget) -> Result<(Rational, usize), Exceeded> {
        let lead = sum.terms.first().map_or(Rational::ONE, |term| &term.0);
        let terms = sum.terms.iter().map(|(coefficient, value)| Ok((budget.div(coefficient, lead)?, *value)));
        let key = Sum { terms: terms.collect::<Result<_, _>>()?, constant: budget.div(&sum.constant, lead)? };
        let (first, number) = self.known.entry(key).or_insert_with(|| (lead.clone(), fresh));
        Ok((budget.div(lead, first)?, *number))
    }
}
