//! Dividing removable singularities out of the equations and the events, and dropping their domain checks.

use super::laurent::{Form, Laurent};
use super::pivot::{Pivot, pivots};
use super::product::Product;
use super::rebuild::{Rule, rebuild};
use super::workspace::{GivenUp, MOST_PARTS, Workspace};
use crate::number::Function;
use crate::number::limits::Exceeded;
use crate::system::compile::hash::HashMap;
use crate::system::compile::value::Table;
use crate::system::formula::{Base, Condition, WHOLE};
use crate::system::program::Sum;

/// The steps that each term with a denominator adds to the allowance, and the most that can be saved up. The first
/// keeps the pass linear.
const STEPS: (usize, usize) = (1 << 10, 1 << 20);
/// The steps for one term at one pivot.
const STEPS_PER_ATTEMPT: usize = 1 << 15;
/// The denominators of one term that are followed, and the pivots at which it is divided in turn.
const MOST_POLES: usize = 8;

struct Removal<'t, 'a> {
    space: Workspace<'t, 'a>,
    /// For each base, the first of the denominators in it, if it is a small bracket.
    poles: Vec<Vec<usize>>,
    allowance: usize,
}

/// What a pivot does for a term.
enum Outcome {
    Nothing,
    Pole,
    Removed(Product),
}

impl<'t, 'a> Removal<'t, 'a> {
    /// The varying denominators of some monomials, and those in their brackets.
    fn denominators<'p>(&self, factors: impl Iterator<Item = &'p (usize, i64)>) -> Vec<usize> {
        let mut found = Vec::new();
        for &(base, twelfths) in factors.filter(|factor| factor.1 % WHOLE == 0 && self.space.table.varies[factor.0]) {
            for pole in (twelfths < 0).then_some(&base).into_iter().chain(&self.poles[base]) {
                if found.len() < MOST_POLES && !found.contains(pole) {
                    found.push(*pole);
                }
            }
        }
        found
    }

    /// Those of the denominators whose only check is that they are not zero.
    fn poles(&mut self, powers: &[(usize, i64)]) -> Vec<usize> {
        let formulas = &self.space.table.formulas;
        for base in &formulas.bases[self.poles.len()..] {
            let terms = base.sum().into_iter().flat_map(|sum| &sum.terms);
            let is_small = terms.clone().nth(MOST_PARTS).is_none();
            self.poles
                .push(self.denominators(terms.take_while(|_| is_small).flat_map(|term| &formulas.monomials[term.1])));
        }
        let mut poles = self.denominators(powers.iter());
        poles.retain(|pole| formulas.checks.get(pole).is_some_and(|check| check.condition == Condition::NotZero));
        poles
    }

    /// Runs `work` on a part of the allowance.
    fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Workspace<'t, 'a>) -> Result<T, GivenUp>,
    ) -> Result<Option<T>, Exceeded> {
        self.space.fuel = self.allowance.min(STEPS_PER_ATTEMPT);
        self.allowance -= self.space.fuel;
        let result = work(&mut self.space).ok();
        self.allowance += self.space.fuel;
        self.space.table.budget.poll().map(|()| result)
    }

    /// Divides the pivot out of `term`. If no pole is left there, each factor that is left of a denominator gets a
    /// check under the name of that denominator.
    fn divide(&mut self, term: &Product, pivot: &Pivot) -> Result<Outcome, Exceeded> {
        let poles = self.poles(&term.powers);
        let outcome = self.attempt(|space| {
            let (mut laurent, mut divided) = (Laurent::new(space, pivot), Vec::new());
            for &pole in &poles {
                let Form { order, rest } = laurent.form(&Product::base(pole))?;
                if order != 0 || rest != Product::base(pole) {
                    divided.push((pole, rest));
                }
            }
            if divided.is_empty() {
                return Ok(Outcome::Nothing);
            }
            let form = laurent.form(term)?;
            if form.order < 0 {
                return Ok(Outcome::Pole);
            }
            let (term, table) = (laurent.joined(form)?, &mut *space.table);
            for (pole, rest) in divided {
                let check = table.formulas.checks[&pole].clone();
                for (base, _) in rest.powers.into_iter().filter(|factor| factor.1 > 0) {
                    if !table.formulas.checks.contains_key(&base) {
                        table.cancelled.insert(base);
                    }
                    table.formulas.require(base, Condition::NotZero, || check.clone());
                }
            }
            table.cancelled.extend(&poles);
            Ok(Outcome::Removed(term))
        });
        Ok(outcome?.unwrap_or(Outcome::Nothing))
    }

    /// Removes what a term can lose alone, and returns the pivots at which it keeps a pole.
    fn alone(&mut self, term: &mut Product) -> Result<Vec<Pivot>, Exceeded> {
        // The zeros of a polynomial are harder to find once one is divided out.
        let mut untried = Vec::new();
        'divisions: for _ in 0..MOST_POLES {
            let mut roots = self.poles(&term.powers);
            if roots.is_empty() || term.powers.len() > MOST_PARTS {
                break;
            }
            let table = &self.space.table;
            let is_bracket = |base: usize| table.varies[base] && table.formulas.bases[base].sum().is_some();
            roots.extend(
                term.powers.iter().filter(|factor| factor.1 > 0 && is_bracket(factor.0)).map(|factor| factor.0),
            );
            let mut kept = Vec::new();
            let mut found = self.attempt(|space| pivots(space, &roots))?.unwrap_or_default();
            untried.retain(|pivot| !found.contains(pivot));
            found.append(&mut untried);
            let mut found = found.into_iter();
            while let Some(pivot) = found.next() {
                match self.divide(term, &pivot)? {
                    Outcome::Nothing => {}
                    Outcome::Pole => kept.push(pivot),
                    Outcome::Removed(regular) => {
                        (*term, untried) = (regular, found.collect());
                        continue 'divisions;
                    }
                }
            }
            return Ok(kept);
        }
        Ok(Vec::new())
    }
}

impl<'a> Rule<'a> for Removal<'_, 'a> {
    fn table(&mut self) -> &mut Table<'a> {
        self.space.table
    }

    fn concerns(&mut self, sum: &Sum) -> bool {
        sum.terms.iter().any(|term| !self.poles(&self.space.table.formulas.monomials[term.1].clone()).is_empty())
    }

    /// First each term alone, and then together those that have a pole at one pivot, as in `1/tanh(u) - 1/u`.
    fn terms(&mut self, mut terms: Vec<Product>) -> Result<Vec<Product>, Exceeded> {
        let (mut groups, mut numbers) = (Vec::<(Pivot, Vec<usize>)>::new(), HashMap::default());
        for (place, term) in terms.iter_mut().enumerate() {
            self.allowance = STEPS.1.min(self.allowance + STEPS.0);
            for pivot in self.alone(term)? {
                let number = *numbers.entry(pivot.clone()).or_insert(groups.len());
                if number == groups.len() {
                    groups.push((pivot, Vec::new()));
                }
                groups[number].1.push(place);
            }
        }
        for (pivot, mut places) in groups {
            places.retain(|&place| !terms[place].is_zero());
            if (2..=MOST_PARTS).contains(&places.len()) {
                let together = self.space.table.gather(places.iter().map(|&place| terms[place].clone()))?;
                if let Outcome::Removed(mut regular) = self.divide(&together, &pivot)? {
                    places.iter().for_each(|&place| terms[place] = Product::number(0));
                    self.alone(&mut regular)?;
                    terms.push(regular);
                }
            }
        }
        Ok(terms)
    }
}

/// For each base, whether it has a negative exponent, if it is used at all: by an equation, an event, or a base for
/// which `is_root` holds. Of a divided function only the argument counts.
fn uses(table: &Table, equations: &[Sum], events: &[usize], is_root: impl Fn(usize) -> bool) -> Vec<Option<bool>> {
    let (formulas, mut uses) = (&table.formulas, vec![None; table.varies.len()]);
    let mark = |uses: &mut [Option<bool>], sum: &Sum| {
        for &(base, twelfths) in sum.terms.iter().flat_map(|term| &formulas.monomials[term.1]) {
            uses[base] = uses[base].max(Some(twelfths < 0));
        }
    };
    let roots = events.iter().copied().chain(formulas.checks.keys().copied().filter(|&base| is_root(base)));
    roots.for_each(|base| uses[base] = Some(false));
    equations.iter().for_each(|equation| mark(&mut uses, equation));
    for (index, base) in formulas.bases.iter().enumerate().rev() {
        let operands = match base {
            _ if uses[index].is_none() => continue,
            Base::Bracket(sum) => {
                mark(&mut uses, sum);
                continue;
            }
            _ => formulas.divided(index).map_or_else(|| formulas.operands(base), |(_, argument, _)| vec![argument]),
        };
        operands.into_iter().for_each(|operand| uses[operand] = uses[operand].max(Some(false)));
    }
    uses
}

/// Rewrites the equations and the events so that they have values at their removable singularities.
pub fn remove_singularities(table: &mut Table, equations: &mut [Sum], events: &mut [usize]) -> Result<(), Exceeded> {
    if !table.formulas.checks.iter().any(|(&base, check)| table.varies[base] && check.condition == Condition::NotZero) {
        return Ok(());
    }
    let used = uses(table, equations, events, |_| true);
    let mut removal = Removal { space: Workspace::new(table), poles: Vec::new(), allowance: STEPS.1 };
    rebuild(&mut removal, |base| used[base].is_some(), equations, events)?;

    let is_tangent = |table: &Table, base| matches!(table.formulas.bases[base], Base::Call(Function::Tan, _));
    let (mut cancelled, checks) = (std::mem::take(&mut table.cancelled), &table.formulas.checks);
    cancelled.retain(|base| checks.get(base).is_some_and(|check| check.condition == Condition::NotZero));
    let used = uses(table, equations, events, |base| !cancelled.contains(&base) || is_tangent(table, base));
    for base in cancelled.into_iter().filter(|&base| used[base] != Some(true)) {
        if is_tangent(table, base) {
            table.formulas.checks.entry(base).and_modify(|check| check.condition = Condition::Finite);
        } else {
            table.formulas.checks.remove(&base);
        }
    }
    Ok(())
}
