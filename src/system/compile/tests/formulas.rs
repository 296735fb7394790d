//! The rewritten formula of a first equation, and its values.

use crate::number::limits::Budget;
use crate::number::{AffineForm, Interval};
use crate::system::compile::derive::Derivatives;
use crate::system::compile::expand::Expansion;
use crate::system::compile::identities::{avoid_overflow, remove_singularities};
use crate::system::formula::{Failure, Formulas, Point, WHOLE, within};
use crate::system::text;
use crate::testing::{assert_within, power};
use rug::{Float, Rational};

/// The precision of evaluations, and that of closed forms.
const BITS: u32 = 300;
pub const CLOSED_BITS: u32 = 6000;

pub struct Rewritten {
    pub formulas: Formulas,
    /// The expression and its first two derivatives by `x`.
    bases: [usize; 3],
    text: String,
}

pub fn float(x: impl Into<Rational>) -> Float {
    Float::with_val(CLOSED_BITS, x.into())
}

pub fn exact(x: impl Into<Rational>) -> AffineForm {
    x.into().into()
}

impl Rewritten {
    /// `definitions; expression`, in `x` and `y`.
    pub fn new(written: &str) -> Self {
        let (definitions, expression) = written.rsplit_once(';').unwrap_or(("", written));
        let (text, budget) = (format!("{definitions}\nx' = 1; y' = 0; z' = {expression}"), Budget::default());
        let model = text::system(&text, &budget).expect(&text).0;
        let mut expansion = Expansion::of_model(&text, &model, &budget).unwrap();
        let mut equations: Vec<_> = model.equations.iter().map(|side| expansion.sum(side).expect(&text)).collect();
        let mut table = expansion.into_table();
        remove_singularities(&mut table, &mut equations, &mut []).unwrap();
        let mut bases = [table.base_of(equations[2].clone()).unwrap(); 3];
        let mut derivatives = Derivatives::new(table, &equations);
        for k in 1..3 {
            let rate = derivatives.of_base(bases[k - 1]).unwrap();
            bases[k] = derivatives.table.base_of(rate).unwrap();
        }
        let mut table = derivatives.table;
        avoid_overflow(&mut table, &mut equations, &mut bases).unwrap();
        Self { formulas: table.formulas, bases, text: written.to_owned() }
    }

    pub fn derivative(&self, order: usize, x: AffineForm, y: AffineForm) -> Result<AffineForm, Failure> {
        let point = Point { inputs: &[x, y, exact(0), exact(0)], first_uncertain: 1, bits: BITS };
        let values = self.formulas.evaluate(&[vec![(self.bases[order], WHOLE)]], |_| true, point, within(1 << 30));
        values.unwrap().map(|mut values| values.remove(0))
    }

    /// The centre holds `truth`, which is right to 400 bits, and is sharp.
    pub fn assert_value(&self, order: usize, x: &Rational, y: &Rational, truth: &Float) {
        let place = format!("derivative {order} of {} at {x}, {y}", self.text);
        let ball = self.derivative(order, exact(x), exact(y)).expect(&place).centre.ball();
        let truth = truth.to_rational().expect(&place);
        let size = truth.clone().abs() + 1;
        assert_within(&(truth - ball.exact_mid()), &(power(-400) * &size + ball.exact_radius()), &place);
        assert!(*ball.exact_radius() < power(-200) * size, "{place} is not sharp");
    }

    /// The expression and two derivatives agree with differences of `closed`, taken just beside the point.
    pub fn assert_agrees(&self, x: &Rational, y: &Rational, closed: impl Fn(Float, Float) -> Float) {
        let [a, b, c] = [1, 2, 3].map(|k| closed(float(power(-500) * k + x), float(power(-500) / 7 + y)));
        let (first, second) = (b.clone() - &a, c - &b);
        for (order, truth) in [a, first.clone() << 500, (second - first) << 1000].iter().enumerate() {
            self.assert_value(order, x, y, truth);
        }
    }

    /// The ends of a derivative over an interval of `x`.
    pub fn range(&self, order: usize, low: f64, high: f64) -> (f64, f64) {
        let x = Interval::between(Float::with_val(53, low), Float::with_val(53, high)).unwrap();
        let (low, high) = self.derivative(order, x.into(), exact(1)).expect(&self.text).centre.ends(53);
        (low.to_f64(), high.to_f64())
    }
}
