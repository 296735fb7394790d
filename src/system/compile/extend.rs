//! Adding variables for the Jacobian and for events. `docs/proof-along.md` has the argument.

use super::derive::Derivatives;
use super::emit::cheapest;
use super::expand::Expansion;
use super::hash::HashMap;
use super::identities::{avoid_overflow, remove_singularities, share_angles};
use super::lower::check_constants;
use super::rewrite::{Following, rewrite};
use super::value::{Table, Value};
use crate::Error;
use crate::number::limits::{Budget, DIMENSION, Exceeded, NODES};
use crate::system::formula::{Compiled, Hidden, Multiple, Powers};
use crate::system::program::Sum;
use crate::system::text::{self, Fault, Operation};
use rug::Rational;

/// About the memory of an entry of the Jacobian, beside its equation: its place in each list, and its name.
const BYTES_PER_ENTRY: usize = 768;

/// An expression, or one of its derivatives in time, whose zeros are sought.
#[derive(Clone, Copy, Debug)]
pub struct EventExpression<'a> {
    /// The index of the event that it belongs to.
    pub event: usize,
    /// The event's number in messages. The expression of a range has none.
    pub label: Option<usize>,
    pub text: &'a str,
    pub derivative: usize,
    pub following: Following,
}

/// Fills in `J' = Df · J`, whose entry `(i, j)` is variable `dim + i·dim + j`.
///
/// Column `j` is the directional derivative of `f` with `y[i]' = J[i][j]` and `t' = 0`.
fn variational<'a>(mut table: Table<'a>, equations: &mut [Sum], dim: usize) -> Result<Table<'a>, Exceeded> {
    let sides = equations[..dim].iter().map(|side| table.base_of(side.clone())).collect::<Result<Vec<_>, _>>()?;
    let mut rates = vec![Sum::default(); equations.len() + 1];
    for column in 0..dim {
        let entry = |row: usize| dim + row * dim + column;
        for (row, rate) in rates[..dim].iter_mut().enumerate() {
            *rate = table.normalise(Value::base(entry(row)))?;
        }
        let mut derivatives = Derivatives::new(table, &rates);
        for (row, &side) in sides.iter().enumerate() {
            equations[entry(row)] = derivatives.of_base(side)?;
            derivatives.table.budget.reserve(equations[entry(row)].bytes())?;
        }
        table = derivatives.table;
        NODES.check(table.formulas.monomials.len())?;
    }
    Ok(table)
}

/// Finds the expressions that are multiples of an earlier one, given each as a sign and a monomial.
fn multiples(factored: &[(bool, Powers)]) -> Vec<Multiple> {
    let mut firsts = HashMap::default();
    let multiple = |index: usize| {
        let of = *firsts.entry(&factored[index].1).or_insert(index);
        Multiple { of, is_negative: factored[of].0 != factored[index].0 }
    };
    (0..factored.len()).map(multiple).collect()
}

fn too_large(exceeded: Exceeded) -> Error {
    exceeded.by("with its Jacobian and events, the system")
}

/// The number of variables of a system together with its Jacobian.
pub fn with_jacobian(dim: usize) -> Result<usize, Error> {
    DIMENSION.check(dim + dim * dim).map(|()| dim + dim * dim).map_err(too_large)
}

/// Compiles a system with the entries of its Jacobian, if asked, as more of the caller's variables.
/// Each of the `events` gets an [`EventFunction`](crate::system::EventFunction).
pub fn extended(source: &str, jacobian: bool, events: &[EventExpression], budget: &Budget) -> Result<Compiled, Error> {
    let in_system = |fault: Fault| fault.in_system("", source);
    let in_event = |fault: Fault, event: &EventExpression| {
        fault.in_argument(&event.label.map_or("expression".to_owned(), |label| format!("event {label}")), event.text)
    };
    let (mut model, _) = text::system(source, budget).map_err(in_system)?;
    let dim = model.equations.len();
    if jacobian {
        let total = with_jacobian(dim)?;
        budget.reserve(BYTES_PER_ENTRY * (total - dim)).map_err(too_large)?;
        model.equations.resize(total, vec![(Operation::Number(Rational::new()), 0)]);
    }
    let expressions = text::expressions(source, events.iter().map(|event| event.text), budget);
    let expressions = expressions.map_err(|(index, fault)| in_event(fault, &events[index]))?;

    let mut expansion = Expansion::of_model(source, &model, budget).map_err(in_system)?;
    let equations = model.equations.iter().map(|equation| expansion.sum(equation)).collect::<Result<Vec<_>, _>>();
    let (mut equations, mut bases, mut factored) = (equations.map_err(in_system)?, Vec::new(), Vec::new());
    for (event, expression) in events.iter().zip(&expressions) {
        let sum = expansion.sum_in(event.text, expression).map_err(|fault| in_event(fault, event))?;
        check_constants(expansion.table()).map_err(|fault| in_event(fault, event))?;
        factored.push(expansion.table().up_to_scale(&sum).map_err(too_large)?);
        bases.push(expansion.table().base_of(sum).map_err(too_large)?);
    }
    let mut table = expansion.into_table();
    let complete = || {
        remove_singularities(&mut table, &mut equations, &mut bases)?;
        let table = if jacobian { variational(table, &mut equations, dim)? } else { table };
        let mut derivatives = Derivatives::new(table, &equations);
        for (base, event) in bases.iter_mut().zip(events) {
            for _ in 0..event.derivative {
                let rate = derivatives.of_base(*base)?;
                *base = derivatives.table.base_of(rate)?;
            }
        }
        let mut table = derivatives.table;
        avoid_overflow(&mut table, &mut equations, &mut bases)?;
        share_angles(&mut table, &mut equations, &mut bases)?;
        let bases: Vec<_> = bases.into_iter().zip(events.iter().map(|event| event.following)).collect();
        let (polynomials, hidden) = rewrite(table, equations, &bases)?;
        let hidden = Hidden { multiples: multiples(&factored), ..hidden };
        Ok(Compiled { program: cheapest(&polynomials, budget)?, hidden })
    };
    complete().map_err(too_large)
}
