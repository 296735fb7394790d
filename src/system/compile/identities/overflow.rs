//! Forms in which no large exponential meets a small one, so that intervals show the limits of a switch or a pulse.

use super::growth::{Growth, MOST_PARTS, dot};
use super::product::Product;
use super::rebuild::{Rule, rebuild};
use super::sign::drop_plain_checks;
use crate::number::Function::{self, Cosh, Exp, Expm1, Log, Log1p, Sinh, Tanh};
use crate::number::limits::Exceeded;
use crate::system::compile::value::{Table, Value};
use crate::system::formula::{Base, WHOLE};
use crate::system::program::Sum;

struct Overflow<'t, 'a>(Growth<'t, 'a>);

/// A power of a base that has these exponents.
struct Factor {
    base: usize,
    twelfths: i64,
    exponents: Vec<Sum>,
}

impl Factor {
    fn is_single(&self) -> bool {
        self.exponents.len() == 1
    }

    /// Whether their exponents have a monomial in common.
    fn is_related(&self, other: &Self) -> bool {
        self.exponents
            .iter()
            .flat_map(|exponent| &exponent.terms)
            .any(|term| other.exponents.iter().flat_map(|exponent| &exponent.terms).any(|other| other.1 == term.1))
    }
}

/// What one direction gives.
struct Side {
    /// The form, unless it gains nothing.
    form: Option<usize>,
    /// Whether the written form divides by something that decays.
    underflows: bool,
}

/// Whether one is a positive multiple of the other.
fn is_parallel(a: &Sum, b: &Sum) -> bool {
    let product = dot(a, b);
    product.is_positive() && product.square() == dot(a, a) * dot(b, b)
}

impl Overflow<'_, '_> {
    fn argument(&self, function: Function, base: usize) -> Option<usize> {
        match self.0.table.formulas.bases[base] {
            Base::Call(called, argument) if called == function && self.0.table.varies[base] => Some(argument),
            _ => None,
        }
    }

    /// The direction along which `exponents` change places: the difference of two, or else the longest of `leads`.
    fn direction<'s>(&mut self, exponents: &'s [Sum], leads: Vec<&'s Sum>) -> Result<Sum, Exceeded> {
        if let [a, b] = exponents {
            return self.0.plus(b, a, -WHOLE);
        }
        let longest = |list: Vec<&'s Sum>| list.into_iter().filter(|x| !x.terms.is_empty()).max_by_key(|x| dot(x, x));
        Ok(longest(leads).or_else(|| longest(exponents.iter().collect())).cloned().unwrap_or_default())
    }

    /// The choice among the forms for `direction` and its opposite. The `written` one goes first, unless it
    /// underflows and they serve both sides.
    fn forms(
        &mut self,
        written: Product,
        direction: &Sum,
        side: impl Fn(&mut Growth, &Sum) -> Result<Side, Exceeded>,
    ) -> Result<Option<usize>, Exceeded> {
        let opposite = self.0.plus(&Sum::default(), direction, -WHOLE)?;
        let sides = [side(&mut self.0, direction)?, side(&mut self.0, &opposite)?];
        let mut forms: Vec<usize> = sides.iter().filter_map(|side| side.form).collect();
        if forms.is_empty() {
            return Ok(None);
        }
        if forms.len() == 1 || !sides.iter().any(|side| side.underflows) {
            forms.insert(0, self.0.table.enclose([written])?);
        }
        forms.dedup();
        Ok(Some(self.0.choice(&forms)))
    }

    /// One base for the product of `group`, whose first factor sets the direction.
    fn merged(&mut self, group: &[Factor]) -> Result<Option<usize>, Exceeded> {
        let written = Product::new(1, group.iter().map(|factor| (factor.base, factor.twelfths)).collect());
        let related = group[1..].iter().filter(|factor| factor.is_related(&group[0]));
        let direction = self.direction(&group[0].exponents, related.flat_map(|factor| &factor.exponents).collect())?;
        self.forms(written.clone(), &direction, |growth, direction| {
            let (mut exponents, mut underflows) = (Vec::new(), false);
            for factor in group {
                let exponent = growth.split_term(&Product::power(factor.base, factor.twelfths), direction)?.exponent;
                underflows |= factor.twelfths < 0 && dot(&exponent, direction).is_positive();
                exponents.extend(Some(growth.varying(&exponent)).filter(|exponent| !exponent.terms.is_empty()));
            }
            if exponents.windows(2).all(|pair| is_parallel(&pair[0], &pair[1])) {
                return Ok(Side { form: None, underflows });
            }
            let split = growth.split_term(&written, direction)?;
            let form = growth.relative(split, &Sum::default())?;
            Ok(Side { form: Some(growth.table.enclose([form])?), underflows })
        })
    }

    /// Merges each sum of exponentials, the denominators first, with the factors that are related to it and with the
    /// single exponentials that are related to no sum. Then it merges the single ones that are left.
    fn product(&mut self, mut term: Product) -> Result<Product, Exceeded> {
        let mut factors = Vec::new();
        for &(base, twelfths) in &term.powers {
            let exponents = self.0.exponents(base)?;
            factors.extend((!exponents.is_empty()).then_some(Factor { base, twelfths, exponents }));
        }
        factors.sort_by_key(|factor| (factor.is_single(), factor.twelfths > 0));
        while factors.len() > 1 {
            let is_free = |one: &Factor| factors.iter().all(|other| other.is_single() || !other.is_related(one));
            let joins = |one: &Factor| one.is_related(&factors[0]) || one.is_single() && is_free(one);
            let joining: Vec<usize> =
                factors[..1].iter().chain(factors.iter().filter(|one| joins(one))).map(|one| one.base).collect();
            let group: Vec<Factor> = factors.extract_if(.., |one| joining.contains(&one.base)).collect();
            if group.len() > 1
                && let Some(merged) = self.merged(&group)?
            {
                // An earlier group may have come out as one of these bases, so only their own powers are taken out.
                let divided =
                    |term: Product, factor: &Factor| term.times(&Product::power(factor.base, -factor.twelfths));
                term = group.iter().fold(term, divided).times(&Product::base(merged));
            }
        }
        Ok(term)
    }

    /// Writes `sinh(u)/cosh(u)` as `tanh(u)`, and its reciprocal likewise.
    fn hyperbolic(&mut self, mut term: Product) -> Product {
        for (sinh, p) in term.powers.clone() {
            let Some(u) = self.argument(Sinh, sinh) else { continue };
            let Some(&(cosh, q)) = term.powers.iter().find(|f| self.argument(Cosh, f.0) == Some(u)) else { continue };
            if p.signum() != q.signum() && p % WHOLE == 0 {
                let tanh = self.0.table.intern(Base::Call(Tanh, u));
                let n = p.abs().min(q.abs()) / WHOLE * WHOLE * p.signum();
                term = term.times(&Product::new(1, vec![(tanh, n), (sinh, -n), (cosh, n)]));
            }
        }
        term
    }
}

impl<'a> Rule<'a> for Overflow<'_, 'a> {
    fn table(&mut self) -> &mut Table<'a> {
        self.0.table
    }

    fn concerns(&mut self, sum: &Sum) -> bool {
        let Table { formulas, varies, .. } = &*self.0.table;
        let is_compound = |factor: &&(usize, i64)| varies[factor.0] && formulas.bases[factor.0] != Base::Input;
        sum.terms.iter().any(|term| formulas.monomials[term.1].iter().filter(is_compound).nth(1).is_some())
    }

    fn terms(&mut self, mut terms: Vec<Product>) -> Result<Vec<Product>, Exceeded> {
        for term in terms.iter_mut().filter(|term| (2..=MOST_PARTS).contains(&term.powers.len())) {
            self.0.table.budget.poll()?;
            let plain = self.hyperbolic(term.clone());
            *term = self.product(plain)?;
        }
        Ok(terms)
    }

    /// `log(B) = X + log(B·exp(-X))`.
    fn call(&mut self, call: usize) -> Result<usize, Exceeded> {
        let inner = match (self.argument(Log, call), self.argument(Log1p, call)) {
            (Some(inner), _) => inner,
            (_, Some(excess)) if !self.0.exponents(excess)?.is_empty() => self.0.table.one_plus(Value::base(excess))?,
            _ => return Ok(call),
        };
        let exponents = self.0.exponents(inner)?;
        if exponents.len() < 2 {
            return Ok(call);
        }
        let direction = self.direction(&exponents, Vec::new())?;
        let choice = self.forms(Product::base(call), &direction, |growth, direction| {
            let split = growth.split(inner, direction)?;
            if split.exponent.terms.is_empty() {
                return Ok(Side { form: None, underflows: false });
            }
            let table = &mut *growth.table;
            let rest = Base::Call(Log, table.enclose([split.rest])?);
            let terms = [table.products(&split.exponent), vec![Product::base(table.intern(rest))]].concat();
            Ok(Side { form: Some(table.enclose(terms)?), underflows: dot(&split.exponent, direction).is_negative() })
        });
        Ok(choice?.unwrap_or(call))
    }
}

/// Gives products and logarithms of exponentials a form for each side, and drops the checks that cannot fail.
pub fn avoid_overflow(table: &mut Table, equations: &mut [Sum], events: &mut [usize]) -> Result<(), Exceeded> {
    if !table.formulas.checks.is_empty() {
        drop_plain_checks(&mut table.formulas, &table.varies);
    }
    if table.formulas.bases.iter().any(|base| matches!(base, Base::Call(Exp | Expm1 | Sinh | Cosh, _))) {
        rebuild(&mut Overflow(Growth::new(table)), |_| true, equations, events)?;
    }
    Ok(())
}
