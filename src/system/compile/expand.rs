//! Evaluating expressions to formulas, with the names and calls in them expanded.
//!
//! A named expression is expanded when it is first used, and a function once for each list of arguments. The result
//! is kept as one term, so a further use costs the same however long the definition is.

use super::hash::HashMap;
use super::lower::{Lowering, Site};
use super::value::{Table, Term, Value};
use crate::number::limits::{Budget, EXPANDED};
use crate::system::formula::Base;
use crate::system::program::Sum;
use crate::system::text::{At, Expression, Fault, Model, Operation};

/// A product of up to `OPEN_BASES` bases stays one as an argument or a result, so that its factors can cancel.
const OPEN_BASES: usize = 6;

/// About the memory that one operation of an expanded call leaves behind.
const BYTES_PER_OPERATION: usize = 256;

/// The index of a definition, and its arguments.
type Use = (usize, Vec<Term>);

pub struct Expansion<'a> {
    lowering: Lowering<'a>,
    /// The text of the model.
    text: &'a str,
    definitions: &'a [Expression],
    /// The base that stands for the time.
    time: usize,
    known: HashMap<Use, Value>,
    /// The operations in the calls that have been expanded.
    operations: usize,
}

/// An expression that is being evaluated.
struct Frame<'a> {
    rest: std::slice::Iter<'a, (Operation, usize)>,
    text: &'a str,
    arguments: Vec<Value>,
    /// What it gives the value of, and the offset of that use. The outermost frame has none.
    defines: Option<(Use, usize)>,
    /// The outermost call, in the body of a function.
    call: Option<&'a str>,
    /// The offset that its faults get, where its own would not tell which call failed, or lie in another text.
    blamed: Option<usize>,
}

impl<'a> Expansion<'a> {
    /// For expressions without declared names.
    pub fn of_constants(budget: &'a Budget<'a>) -> Self {
        Self::new("", &[], 0, budget)
    }

    /// For expressions in the names of a model. Every parameter is worked out, whether it is used or not.
    pub fn of_model(text: &'a str, model: &'a Model, budget: &'a Budget<'a>) -> Result<Self, Fault> {
        let mut expansion = Self::new(text, &model.definitions, model.equations.len(), budget);
        for &index in &model.parameters {
            let expression = &model.definitions[index];
            let sum = expansion.sum(expression)?;
            let term = expansion.lowering.table.as_term(&sum, 1).at(expression[0].1)?;
            expansion.known.insert((index, Vec::new()), term);
        }
        Ok(expansion)
    }

    fn new(text: &'a str, definitions: &'a [Expression], dim: usize, budget: &'a Budget<'a>) -> Self {
        let lowering = Lowering::new(dim, budget);
        Self { lowering, text, definitions, time: dim, known: HashMap::default(), operations: 0 }
    }

    pub fn table(&mut self) -> &mut Table<'a> {
        &mut self.lowering.table
    }

    pub fn into_table(self) -> Table<'a> {
        self.lowering.table
    }

    /// The value of an expression of the model.
    pub fn sum(&mut self, expression: &'a Expression) -> Result<Sum, Fault> {
        self.evaluate(expression, None)
    }

    /// The value of an expression that was read from a `text` of its own, in which all its faults are placed.
    pub fn sum_in(&mut self, text: &str, expression: &Expression) -> Result<Sum, Fault> {
        self.evaluate(expression, Some(text))
    }

    fn evaluate(&mut self, expression: &Expression, own_text: Option<&str>) -> Result<Sum, Fault> {
        let (rest, text) = (expression.iter(), own_text.unwrap_or(self.text));
        let mut frames = vec![Frame { rest, text, arguments: Vec::new(), defines: None, call: None, blamed: None }];
        let mut stack: Vec<Value> = Vec::new();
        while let Some(frame) = frames.last_mut() {
            let Some((operation, at)) = frame.rest.next() else {
                if let Some((used, at)) = frames.pop().and_then(|frame| frame.defines) {
                    let value = stack.pop().expect("a definition has a value");
                    let (term, _) = self.lowering.table.shared(value, OPEN_BASES).at(at)?;
                    stack.push(self.known.entry(used).or_insert(term).clone());
                }
                continue;
            };
            let at = frame.blamed.unwrap_or(*at);
            let mut pop = || stack.pop().expect("an operator has its operands");
            let table = &mut self.lowering.table;
            let value = match operation {
                Operation::Number(number) if frame.call.is_some() => {
                    Value::constant(table.budget.admit(number.clone()).at(at)?)
                }
                Operation::Number(number) => Value::constant(number.clone()),
                Operation::Argument(index) => table.copy(&frame.arguments[*index]).at(at)?,
                Operation::Variable(index) => Value::base(*index),
                Operation::Time => Value::base(self.time),
                Operation::Pi => Value::base(table.intern(Base::Pi)),
                Operation::Negate => pop().negated(),
                Operation::Add => table.add(pop(), pop()).at(at)?,
                Operation::Subtract => table.add(pop().negated(), pop()).at(at)?,
                Operation::Multiply => table.multiply(pop(), pop()).at(at)?,
                Operation::Partial(operator, span) => {
                    let site = Site { at, written: &frame.text[span.clone()], call: frame.call };
                    self.lowering.apply(*operator, pop, site)?
                }
                Operation::Defined { index, arity, span } => {
                    let given = stack.drain(stack.len() - arity..).map(|value| table.shared(value, OPEN_BASES));
                    let (arguments, terms) = given.collect::<Result<(Vec<_>, Vec<_>), _>>().at(at)?;
                    let used = (*index, terms);
                    let Some(term) = self.known.get(&used) else {
                        let body = &self.definitions[*index];
                        let call = (*arity > 0).then(|| frame.call.unwrap_or(&frame.text[span.clone()]));
                        if call.is_some() {
                            self.operations += body.len() + arity;
                            EXPANDED.check(self.operations).at(at)?;
                            table.budget.reserve(BYTES_PER_OPERATION * (body.len() + arity)).at(at)?;
                        }
                        let blamed = (call.is_some() || own_text.is_some()).then_some(at);
                        let defines = Some((used, at));
                        frames.push(Frame { rest: body.iter(), text: self.text, arguments, defines, call, blamed });
                        continue;
                    };
                    table.copy(term).at(at)?
                }
            };
            stack.push(value);
            self.lowering.table.budget.poll().at(at)?;
        }
        self.lowering.table.normalise(stack.pop().expect("an expression has a value")).at(expression[0].1)
    }
}
