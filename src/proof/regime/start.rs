//! The value of each call at the centre of a state.

use super::circuits::Regime;
use crate::number::{BallMp, Function, Interval, IntervalError, Mag, Primitive};
use crate::proof::step::curvature::{CallSizes, remainder};
use crate::series::{Fixed, Gate, Interrupt, Interrupted, MAX_SCALE};
use rug::Float;
use rug::float::Round;

/// Arguments below `2^ORDINARY` in size, and for a root above `2^-ORDINARY`, take no risk of overflow.
const ORDINARY: i32 = 20;

/// Why a step cannot begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoStart {
    /// An argument is not proved to lie in its domain.
    Domain,
    TooLarge,
    Interrupted,
}

impl From<Interrupted> for NoStart {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

/// The ball about a value that MPFR has rounded to nearest at the midpoint of `x`, given a bound on the slope there.
fn about(function: Primitive, value: Float, slope: impl Fn(Mag) -> Mag, x: &BallMp) -> Option<BallMp> {
    let mut ball = BallMp::point(value);
    ball.radius = ball.mag().shift(1 - i64::from(ball.mid.prec()));
    if !x.radius.is_zero() {
        let sizes = CallSizes { value: ball.mag(), slope: slope(ball.mag()) };
        ball.radius += sizes.slope * x.radius + remainder(function, sizes, || x.mag(), x.radius)?;
    }
    Some(ball)
}

/// The commonest functions, by one evaluation. A sine or cosine leaves the other in `partner`.
pub(super) fn quickly(function: Primitive, x: &BallMp, partner: &mut Option<Float>) -> Option<BallMp> {
    let (mut value, exponent, one) = (x.mid.clone(), x.mid.get_exp()?, |_| Mag::new(1.0));
    match function {
        _ if exponent.abs() > 1 << ORDINARY => None,
        Primitive::Root(1) => about(function, value.recip(), |u| u * u, x),
        Primitive::Root(2) if value > 0 => about(function, value.recip_sqrt(), |u| u * u * u, x),
        _ if exponent > ORDINARY => None,
        Primitive::Function(Function::Exp) => about(function, value.exp(), |u| u, x),
        Primitive::Function(Function::Tanh) => about(function, value.tanh(), one, x),
        Primitive::Function(which @ (Function::Sin | Function::Cos)) => {
            let value = partner.take().unwrap_or_else(|| {
                let mut other = Float::new(value.prec());
                value.sin_cos_round(&mut other, Round::Nearest);
                if which == Function::Cos {
                    std::mem::swap(&mut value, &mut other);
                }
                *partner = Some(other);
                value
            });
            about(function, value, one, x)
        }
        _ => None,
    }
}

fn slowly(function: Primitive, x: &BallMp) -> Result<BallMp, NoStart> {
    let bits = x.mid.prec();
    match function.apply(&Interval::around_ball(x, bits).ok_or(NoStart::TooLarge)?, bits) {
        Ok(value) => value.to_ball(bits).ok_or(NoStart::TooLarge),
        Err(IntervalError::TooLarge) => Err(NoStart::TooLarge),
        Err(_) => Err(NoStart::Domain),
    }
}

/// Encloses the calls of the model, and of their derivatives, at `centre`, in arithmetic of `bits` bits.
pub fn calls_at(
    regime: &Regime,
    centre: &[Fixed],
    bits: u32,
    interrupt: &mut impl Interrupt,
) -> Result<Vec<BallMp>, NoStart> {
    let circuit = &regime.arguments;
    let (mut values, mut calls) = (Vec::with_capacity(circuit.nodes()), Vec::new());
    values.extend(centre.iter().map(|value| BallMp::of_dyadic(value.to_parts(), bits)));
    // Equal calls are one node, so an argument has at most one sine and one cosine.
    let mut partners = vec![None; circuit.nodes()];
    for (node, gate) in circuit.gates() {
        let mut value;
        match *gate {
            Gate::Sum(ref sum) => {
                value = BallMp::of(&sum.constant.exact, bits);
                sum.terms.iter().for_each(|(c, j)| value.add_multiple(&c.exact, &values[*j]));
            }
            Gate::Product(a, b) => {
                value = BallMp::zero(bits);
                value.add_product(&values[a], &values[b]);
            }
            Gate::Call(function, a) => {
                let quick = quickly(function, &values[a], &mut partners[a]);
                value = quick.map_or_else(|| slowly(function, &values[a]), Ok)?;
                calls.push(node);
                interrupt.poll(2048 + 64 * (bits as usize / 64).pow(2))?;
            }
        }
        value.flush(-2 * MAX_SCALE);
        if value.mag() > Mag::pow2(2 * MAX_SCALE) {
            return Err(NoStart::TooLarge);
        }
        values.push(value);
    }
    Ok(calls.into_iter().map(|node| std::mem::replace(&mut values[node], BallMp::zero(2))).collect())
}
