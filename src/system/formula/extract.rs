//! Copying a part of some formulas.

use super::domain::DomainCheck;
use super::normal_form::{Base, Formulas};
use crate::number::limits::{Budget, Exceeded, length};
use std::collections::{BTreeMap, BTreeSet};

/// The position of each element of a set.
fn places(set: &BTreeSet<usize>) -> BTreeMap<usize, usize> {
    set.iter().copied().zip(0..).collect()
}

impl Formulas {
    /// The time and all that the constant `root` and the `checks` need, with the new number of `root`. A base that has
    /// none of these checks keeps its own. The cost is that of the copy, and counts against the `budget`.
    pub fn extract(
        &self,
        root: usize,
        checks: &BTreeMap<usize, DomainCheck>,
        budget: &Budget,
    ) -> Result<(Self, usize), Exceeded> {
        let (mut bases, mut monomials) = (BTreeSet::new(), BTreeSet::new());
        let mut pending: Vec<usize> = checks.keys().copied().chain([0, root]).collect();
        while let Some(index) = pending.pop() {
            if bases.insert(index) {
                let (base, before) = (&self.bases[index], pending.len());
                pending.extend(self.operands(base));
                let mut bits = 8 * (size_of::<Base>() + size_of::<(usize, i64)>() * (pending.len() - before)) as u64;
                if let Some(sum) = base.sum() {
                    monomials.extend(sum.terms.iter().map(|term| term.1));
                    let numbers = sum.terms.iter().map(|term| &term.0).chain([&sum.constant]);
                    bits += numbers.map(|number| 128 + length(number)).sum::<u64>();
                }
                budget.spend(bits)?;
            }
        }
        let (place, number) = (places(&bases), places(&monomials));
        let renumbered = |&index: &usize| match self.bases[index] {
            Base::Input => Base::Input,
            Base::Pi => Base::Pi,
            Base::Uncertain { mid, radius, number } => {
                Base::Uncertain { mid: place[&mid], radius: place[&radius], number }
            }
            Base::Bracket(ref sum) => {
                let mut sum = sum.clone();
                sum.terms.iter_mut().for_each(|term| term.1 = number[&term.1]);
                Base::Bracket(sum)
            }
            Base::Call(function, argument) => Base::Call(function, place[&argument]),
            Base::Tail(tail, argument) => Base::Tail(tail, place[&argument]),
            Base::Either(first, second) => Base::Either(place[&first], place[&second]),
        };
        let powers = |&old: &usize| self.monomials[old].iter().map(|(base, power)| (place[base], *power)).collect();
        let check = |old: &usize| Some((place[old], checks.get(old).or_else(|| self.checks.get(old))?.clone()));
        let formulas = Self {
            bases: bases.iter().map(renumbered).collect(),
            monomials: monomials.iter().map(powers).collect(),
            checks: bases.iter().filter_map(check).collect(),
        };
        Ok((formulas, place[&root]))
    }
}
