//! Exact evaluation, against which all layers test, and the tests of the passes.

mod conserved;
mod expanded;

use super::{Program, Sum, evaluate, gates};
use rug::Rational;

impl Program {
    /// The exact right-hand side at `state`, which has a value for each variable, the time included.
    pub fn evaluate(&self, state: &[Rational]) -> Vec<Rational> {
        assert_eq!(state.len(), self.dim());
        let mut values = state.to_vec();
        let product = |_, (a, b): (usize, usize), values: &[Rational]| Rational::from(&values[a] * &values[b]);
        evaluate(gates(&self.nodes), &mut values, |_, sum, values| sum.evaluate(values), product);
        self.equations.iter().map(|equation| equation.evaluate(&values)).collect()
    }
}

impl Sum {
    fn evaluate(&self, values: &[Rational]) -> Rational {
        let terms = self.terms.iter().map(|(coefficient, value)| Rational::from(coefficient * &values[*value]));
        terms.sum::<Rational>() + &self.constant
    }
}
