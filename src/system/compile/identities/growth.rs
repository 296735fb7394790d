//! Bases that grow or decay exponentially, and their forms with the largest exponential taken out.

use super::product::Product;
use crate::number::Function::{Cosh, Exp, Expm1, Sinh};
use crate::number::limits::Exceeded;
use crate::system::compile::hash::HashMap;
use crate::system::compile::value::Table;
use crate::system::formula::{Base, WHOLE};
use crate::system::program::Sum;
use rug::Rational;

/// A bracket or an exponent with more terms, or a term with more factors, is not looked into.
pub const MOST_PARTS: usize = 16;
/// Nor is a base whose exponentials lie deeper in brackets, or are more if each use is counted.
const MOST_DEPTH: usize = 8;
const MOST_CALLS: usize = 64;

/// What is guessed of a base. All of it is empty or zero if no exponential is seen.
#[derive(Clone, Default)]
struct Profile {
    /// The varying parts of the first exponents that it would have if it were multiplied out.
    exponents: Vec<Sum>,
    depth: usize,
    calls: usize,
}

/// `rest · exp(exponent)`.
pub struct Split {
    pub rest: Product,
    pub exponent: Sum,
}

pub struct Growth<'t, 'a> {
    pub table: &'t mut Table<'a>,
    /// By base, for those that have been asked about and all before them.
    profiles: Vec<Profile>,
    /// For each base that [`Self::choice`] has made, an alternative that has a value wherever it has.
    plain: HashMap<usize, usize>,
}

/// The scalar product of the coefficients.
pub fn dot(a: &Sum, b: &Sum) -> Rational {
    let shared = a.terms.iter().filter_map(|x| Some(&x.0 * &b.terms.iter().find(|y| y.1 == x.1)?.0));
    shared.map(Rational::from).sum()
}

fn add_new(list: &mut Vec<Sum>, exponent: Sum) {
    if list.len() < MOST_PARTS && exponent.terms.len() <= MOST_PARTS && !list.contains(&exponent) {
        list.push(exponent);
    }
}

impl<'t, 'a> Growth<'t, 'a> {
    pub fn new(table: &'t mut Table<'a>) -> Self {
        Self { table, profiles: Vec::new(), plain: HashMap::default() }
    }

    /// The terms of a small bracket.
    fn opened(&self, base: usize) -> Option<Vec<Product>> {
        let is_short = |term: &(Rational, usize)| self.table.formulas.monomials[term.1].len() <= MOST_PARTS;
        let sum = self.table.formulas.bases[base].sum().filter(|sum| sum.terms.len() <= MOST_PARTS);
        sum.filter(|sum| sum.terms.iter().all(is_short)).map(|sum| self.table.products(sum))
    }

    /// A base as a sum, in which a term that is a multiple of a bracket is opened too.
    fn spread(&mut self, base: usize) -> Result<Sum, Exceeded> {
        let terms = self.opened(base).unwrap_or_else(|| vec![Product::base(base)]);
        let open = |term: &Product| {
            let inner = if let [(inner, WHOLE)] = term.powers[..] { self.opened(inner) } else { None };
            let scaled = |part: Product| part.times(&Product::number(&term.scale));
            inner.map_or_else(|| vec![term.clone()], |parts| parts.into_iter().map(scaled).collect())
        };
        let flat: Vec<Product> = terms.iter().flat_map(open).collect();
        self.table.sum_of(if flat.len() <= MOST_PARTS { flat } else { terms })
    }

    /// `a + b·twelfths/12`.
    pub fn plus(&mut self, a: &Sum, b: &Sum, twelfths: i64) -> Result<Sum, Exceeded> {
        let (times, a, b) = (Product::number((twelfths, WHOLE)), self.table.products(a), self.table.products(b));
        self.table.sum_of(a.into_iter().chain(b.into_iter().map(|term| term.times(&times))))
    }

    /// The terms that depend on a variable or the time.
    pub fn varying(&self, sum: &Sum) -> Sum {
        let varies = |number: usize| self.table.formulas.monomials[number].iter().any(|f| self.table.varies[f.0]);
        Sum { terms: sum.terms.iter().filter(|term| varies(term.1)).cloned().collect(), ..Sum::default() }
    }

    /// See [`Profile::exponents`].
    pub fn exponents(&mut self, base: usize) -> Result<Vec<Sum>, Exceeded> {
        for next in self.profiles.len()..=base {
            let profile = if self.table.varies[next] { self.profile(next)? } else { Profile::default() };
            let is_kept = profile.depth <= MOST_DEPTH && (1..=MOST_CALLS).contains(&profile.calls);
            self.profiles.push(if is_kept { profile } else { Profile::default() });
        }
        Ok(self.profiles[base].exponents.clone())
    }

    fn profile(&mut self, base: usize) -> Result<Profile, Exceeded> {
        let mut profile = Profile::default();
        match self.table.formulas.bases[base] {
            Base::Call(function @ (Exp | Expm1 | Sinh | Cosh), argument) => {
                let rising = self.spread(argument).map(|sum| self.varying(&sum))?;
                if matches!(function, Sinh | Cosh) {
                    profile.exponents.push(self.plus(&Sum::default(), &rising, -WHOLE)?);
                }
                profile.exponents.extend((function == Expm1).then(Sum::default).into_iter().chain([rising]));
                profile.calls = 1;
            }
            Base::Either(first, second) => {
                profile = self.profiles[*self.plain.get(&base).unwrap_or(&second)].clone();
                if !self.plain.contains_key(&base) && profile.calls > 0 {
                    profile.depth = profile.depth.max(self.profiles[first].depth);
                    profile.calls += self.profiles[first].calls;
                }
                profile.depth += 1;
            }
            Base::Bracket(_) => {
                for term in self.opened(base).unwrap_or_default() {
                    self.table.budget.poll()?;
                    let mut exponents = vec![Sum::default()];
                    for (factor, twelfths) in term.powers {
                        let Profile { exponents: own, depth, calls } = self.profiles[factor].clone();
                        (profile.depth, profile.calls) = (profile.depth.max(depth + 1), profile.calls + calls);
                        if calls > 0 && profile.calls <= MOST_CALLS {
                            let before = std::mem::take(&mut exponents);
                            for (a, b) in before.iter().flat_map(|a| own.iter().map(move |b| (a, b))).take(MOST_PARTS) {
                                add_new(&mut exponents, self.plus(a, b, twelfths)?);
                            }
                        }
                    }
                    exponents.into_iter().for_each(|exponent| add_new(&mut profile.exponents, exponent));
                }
            }
            _ => {}
        }
        Ok(profile)
    }

    pub fn exponential(&mut self, exponent: &Sum) -> Result<Product, Exceeded> {
        if *exponent == Sum::default() {
            return Ok(Product::number(1));
        }
        let argument = self.table.base_of(exponent.clone())?;
        Ok(Product::base(self.table.intern(Base::Call(Exp, argument))))
    }

    /// The base that has these forms, which all have the same domain.
    pub fn choice(&mut self, forms: &[usize]) -> usize {
        let join = |second: usize, first: usize| {
            let either = self.table.intern(Base::Either(first, second));
            self.plain.insert(either, first);
            either
        };
        forms.iter().copied().rev().reduce(join).expect("there is a form")
    }

    /// A product of powers, with the exponential taken out that is the largest in `direction`.
    pub fn split_term(&mut self, term: &Product, direction: &Sum) -> Result<Split, Exceeded> {
        let (mut rest, mut exponent) = (Product::number(&term.scale), Sum::default());
        for &(base, twelfths) in &term.powers {
            let split = self.split(base, direction)?;
            exponent = self.plus(&exponent, &split.exponent, twelfths)?;
            if split.rest != Product::number(1) {
                rest = rest.times(&Product::power(self.table.enclose([split.rest])?, twelfths));
            }
        }
        Ok(Split { rest, exponent })
    }

    /// The same for a base. It stays whole if no exponential that varies is the largest.
    pub fn split(&mut self, base: usize, direction: &Sum) -> Result<Split, Exceeded> {
        self.table.budget.poll()?;
        let split = if self.exponents(base)?.is_empty() { None } else { self.find_split(base, direction)? };
        let split = split.filter(|split| !self.varying(&split.exponent).terms.is_empty());
        Ok(split.unwrap_or_else(|| Split { rest: Product::base(base), exponent: Sum::default() }))
    }

    fn find_split(&mut self, base: usize, direction: &Sum) -> Result<Option<Split>, Exceeded> {
        if let Some(&plain) = self.plain.get(&base) {
            return self.split(plain, direction).map(Some);
        }
        match self.table.formulas.bases[base] {
            Base::Call(function, argument) => {
                let (u, zero) = (self.spread(argument)?, Sum::default());
                let sign = dot(&u, direction).cmp0() as i64;
                if function == Exp {
                    return Ok(Some(Split { rest: Product::number(1), exponent: u }));
                }
                if sign == 0 || function == Expm1 && sign < 0 {
                    return Ok(None);
                }
                let falling = self.plus(&zero, &u, -sign * WHOLE * if function == Expm1 { 1 } else { 2 })?;
                let falling = self.table.base_of(falling)?;
                let small =
                    Product::base(self.table.intern(Base::Call(if function == Cosh { Exp } else { Expm1 }, falling)));
                let rest = match function {
                    Expm1 => small.negated(),
                    Sinh => small.times(&Product::number((-sign, 2))),
                    _ => self.table.gather([small, Product::number(1)])?.times(&Product::number((1, 2))),
                };
                Ok(Some(Split { rest, exponent: self.plus(&zero, &u, sign * WHOLE)? }))
            }
            Base::Either(first, second) => {
                let (first, second) = (self.split(first, direction)?, self.split(second, direction)?);
                let first = self.relative(first, &second.exponent)?;
                let either = Base::Either(self.table.enclose([first])?, self.table.enclose([second.rest])?);
                Ok(Some(Split { rest: Product::base(self.table.intern(either)), exponent: second.exponent }))
            }
            _ => {
                let terms = self.opened(base).expect("a bracket with exponents is small");
                let splits =
                    terms.iter().map(|term| self.split_term(term, direction)).collect::<Result<Vec<_>, _>>()?;
                let rank = |exponent: &&Sum| {
                    (dot(exponent, direction), self.varying(exponent).terms.is_empty(), exponent.constant.clone())
                };
                let largest = splits.iter().map(|split| &split.exponent).max_by_key(rank);
                let exponent = largest.expect("a bracket has terms").clone();
                let terms = splits.into_iter().map(|split| self.relative(split, &exponent));
                let terms = terms.collect::<Result<Vec<_>, _>>()?;
                Ok(Some(Split { rest: self.table.gather(terms)?, exponent }))
            }
        }
    }

    /// A value over `exp(exponent)`.
    pub fn relative(&mut self, value: Split, exponent: &Sum) -> Result<Product, Exceeded> {
        let difference = self.plus(&value.exponent, exponent, -WHOLE)?;
        Ok(self.exponential(&difference)?.times(&value.rest))
    }
}
