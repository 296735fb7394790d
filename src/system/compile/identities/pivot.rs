//! Guesses at where a denominator vanishes. Nothing rests on them: each is tested exactly.

use super::product::Product;
use super::roots::rational_roots;
use super::workspace::{GivenUp, Workspace};
use crate::number::limits::length;
use crate::number::{Function, exact_root};
use crate::system::formula::{Base, WHOLE};
use rug::Rational;

/// The bases that are searched for the pivots of one term.
const MOST_SEARCHED: usize = 16;
/// Limits on a polynomial whose roots are sought: its degree, and the bits of a coefficient.
const MOST_DEGREE: i64 = 8;
const MOST_BITS: u64 = 128;

/// The place where `base` equals `value`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pivot {
    pub base: usize,
    pub value: Product,
}

/// Solves `Σ terms = 0` for the first varying base that stands in one term only, to the first power.
fn solve(space: &mut Workspace, terms: &[Product]) -> Result<Option<Pivot>, GivenUp> {
    let placed = |(place, term): (usize, &Product)| term.powers.iter().map(|f| (f.0, f.1, place)).collect::<Vec<_>>();
    let mut factors: Vec<_> = terms.iter().enumerate().flat_map(placed).collect();
    factors.sort_unstable();
    for uses in factors.chunk_by(|a, b| a.0 == b.0) {
        let &[(base, WHOLE, place)] = uses else { continue };
        let slope = terms[place].clone().times(&Product::power(base, -WHOLE));
        if space.table.varies[base] && space.is_not_zero(&slope) {
            let rest = space.table.gather(terms[..place].iter().chain(&terms[place + 1..]).cloned())?;
            return Ok(Some(Pivot { base, value: space.admit(rest.negated().times(&slope.raised(-1)))? }));
        }
    }
    Ok(None)
}

/// The real `x` with `x^degree = power`, if they are products too.
fn binomial_roots(power: &Product, degree: i64) -> Vec<Product> {
    let is_even = degree % 2 == 0;
    let is_whole = power.powers.iter().all(|factor| factor.1 % (degree * WHOLE) == 0);
    let size = exact_root(&power.scale.clone().abs(), degree as u32);
    let Some(size) = size.filter(|_| is_whole && (power.scale.is_positive() || !is_even)) else { return Vec::new() };
    let root = Product::new(size, power.powers.iter().map(|factor| (factor.0, factor.1 / degree)).collect());
    match (is_even, power.scale.is_positive()) {
        (true, _) => vec![root.clone(), root.negated()],
        (_, true) => vec![root],
        _ => vec![root.negated()],
    }
}

/// Solves `Σ terms = 0` as a polynomial in its first varying base that has a higher power. It must have two terms, or
/// coefficients that are rational multiples of one another.
fn solve_polynomial(space: &mut Workspace, terms: &[Product]) -> Result<Vec<Pivot>, GivenUp> {
    let powers = terms.iter().flat_map(|term| &term.powers).filter(|f| f.1 > WHOLE && space.table.varies[f.0]);
    let Some(base) = powers.map(|factor| factor.0).min() else { return Ok(Vec::new()) };
    let mut parts = Vec::new();
    for term in terms {
        let twelfths = term.powers.iter().find(|factor| factor.0 == base).map_or(0, |factor| factor.1);
        if twelfths % WHOLE != 0 || !(0..=MOST_DEGREE * WHOLE).contains(&twelfths) || length(&term.scale) > MOST_BITS {
            return Ok(Vec::new());
        }
        parts.push((twelfths / WHOLE, term.clone().times(&Product::power(base, -twelfths))));
    }
    parts.sort_by_key(|part| part.0);
    let values = match &parts[..] {
        [(m, low), (n, high)] if m < n && space.is_not_zero(high) => {
            binomial_roots(&low.clone().negated().times(&high.raised(-1)), n - m)
        }
        [_, .., (degree, high)] if parts.iter().all(|part| part.1.powers == high.powers) => {
            space.spend(degree.pow(2) as usize)?;
            let mut coefficients = vec![Rational::new(); *degree as usize + 1];
            parts.iter().for_each(|(n, part)| coefficients[*n as usize].clone_from(&part.scale));
            rational_roots(&coefficients).into_iter().map(Product::number).collect()
        }
        _ => Vec::new(),
    };
    Ok(values.into_iter().map(|value| Pivot { base, value }).collect())
}

/// A pivot, and the same place in terms of what is in its base.
fn with_inner(space: &mut Workspace, pivot: Pivot) -> Result<Vec<Pivot>, GivenUp> {
    let Some(terms) = space.terms(pivot.base)? else { return Ok(vec![pivot]) };
    let sum = space.table.sum_of(terms.into_iter().chain([pivot.value.clone().negated()]))?;
    let inner = solve(space, &space.table.products(&sum))?;
    Ok([pivot].into_iter().chain(inner).collect())
}

/// The zeros of the `roots` and of their parts, and the places where the argument of a logarithm in them is 1.
pub fn pivots(space: &mut Workspace, roots: &[usize]) -> Result<Vec<Pivot>, GivenUp> {
    let mut found = Vec::new();
    for base in space.below(roots, 0, MOST_SEARCHED)? {
        let terms = space.terms(base)?;
        let mut guesses = Vec::new();
        if terms.as_ref().is_none_or(|terms| terms.len() > 1) {
            guesses.push(Pivot { base, value: Product::number(0) });
            let terms = terms.unwrap_or_default();
            guesses.extend(solve(space, &terms)?);
            for root in solve_polynomial(space, &terms)? {
                guesses.extend(with_inner(space, root)?);
            }
        }
        if let Base::Call(Function::Log, argument) = space.table.formulas.bases[base] {
            guesses.extend(with_inner(space, Pivot { base: argument, value: Product::number(1) })?);
        }
        guesses.retain(|guess| !found.contains(guess));
        found.extend(guesses);
    }
    Ok(found)
}
