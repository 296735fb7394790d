//! Equations in one or two variables whose flows are known in closed form.

use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

/// The start `u`, `v`, the parameters `a`, `b`, the first time `t0`, and the time gone.
#[derive(Clone)]
pub struct Point {
    pub u: Float,
    pub v: Float,
    pub a: Float,
    pub b: Float,
    pub t0: Float,
    pub gone: Float,
}

#[derive(Clone, Copy, Debug)]
pub struct Block {
    /// The right-hand sides, in `U`, `V`, `A`, `B` and `T`.
    pub rates: &'static [&'static str],
    /// Whether the flow is known only from `0 < u < 1`.
    pub is_confined: bool,
    /// `None` once the solution has ceased to exist.
    pub flow: fn(Point) -> Option<Vec<Float>>,
}

const fn free(rates: &'static [&'static str], flow: fn(Point) -> Option<Vec<Float>>) -> Block {
    Block { rates, is_confined: false, flow }
}

const fn confined(rates: &'static [&'static str], flow: fn(Point) -> Option<Vec<Float>>) -> Block {
    Block { rates, is_confined: true, flow }
}

fn positive(x: Float) -> Option<Float> {
    (x > 0).then_some(x)
}

/// An angle between the two nearest poles of the tangent.
fn acute(x: Float) -> Option<Float> {
    (x.clone().abs() * 2 < Float::with_val(x.prec(), Constant::Pi)).then_some(x)
}

fn turned(u: Float, v: Float, angle: Float) -> Vec<Float> {
    let (sin, cos) = angle.sin_cos(Float::new(u.prec()));
    vec![u.clone() * &cos - v.clone() * &sin, u * sin + v * cos]
}

/// `u + a·∫ g`, given an antiderivative of `g`.
fn quadrature(p: Point, antiderivative: fn(Float) -> Float) -> Option<Vec<Float>> {
    Some(vec![p.u + p.a * (antiderivative(p.gone + &p.t0) - antiderivative(p.t0))])
}

pub const STILL: Block = free(&["0"], |p| Some(vec![p.u]));
pub const LINE: Block = free(&["A"], |p| Some(vec![p.u + p.a * p.gone]));

/// It decays where `a` and the time gone differ in sign, as do the next three.
pub const DECAY: Block = free(&["A*U"], |p| Some(vec![p.u * (p.a * p.gone).exp()]));
pub const RELAXATION: Block = free(&["A*(U - B)"], |p| Some(vec![(p.u - &p.b) * (p.a * p.gone).exp() + p.b]));
pub const SPIRAL: Block = free(&["A*U - B*V", "B*U + A*V"], |p| {
    let growth = (p.a * &p.gone).exp();
    Some(turned(p.u * &growth, p.v * growth, p.b * p.gone))
});
pub const LOGISTIC: Block = free(&["A*U*(1 - U)"], |p| {
    let gain = (p.a * p.gone).exp() * &p.u;
    Some(vec![gain.clone() / positive(1 - p.u + gain)?])
});

pub const POLE: Block = free(&["A*U^2"], |p| Some(vec![p.u.clone() / positive(1 - p.a * p.u * p.gone)?]));
pub const TANGENT: Block = free(&["A*(1 + U^2)"], |p| Some(vec![acute(p.u.atan() + p.a * p.gone)?.tan()]));
pub const CUBIC: Block =
    free(&["A*U^3"], |p| Some(vec![p.u.clone() / positive(1 - 2 * p.a * p.u.square() * p.gone)?.sqrt()]));

/// Circles that turn at different speeds, so that errors are sheared.
pub const TWIST: Block = free(&["-(A + B*(U^2 + V^2))*V", "(A + B*(U^2 + V^2))*U"], |p| {
    let speed = p.a + p.b * (p.u.clone().square() + p.v.clone().square());
    Some(turned(p.u, p.v, speed * p.gone))
});

const BELL: Block = free(&["A*T*U"], |p| Some(vec![p.u * (p.a * (p.gone.clone() / 2_u32 + p.t0) * p.gone).exp()]));

pub const POLYNOMIALS: [Block; 11] =
    [LINE, DECAY, RELAXATION, SPIRAL, LOGISTIC, POLE, TANGENT, CUBIC, TWIST, BELL, STILL];

pub const FUNCTIONS: [Block; 17] = [
    free(&["A*exp(-U)"], |p| Some(vec![positive(p.u.exp() + p.a * p.gone)?.ln()])),
    free(&["A*tanh(U)"], |p| Some(vec![(p.u.sinh() * (p.a * p.gone).exp()).asinh()])),
    free(&["A/cosh(U)"], |p| Some(vec![(p.u.sinh() + p.a * p.gone).asinh()])),
    free(&["A*sinh(U)"], |p| {
        let half = (p.u / 2_u32).tanh() * (p.a * p.gone).exp();
        (half.clone().abs() < 1).then(|| vec![half.atanh() * 2])
    }),
    confined(&["A*sin(U)"], |p| Some(vec![((p.u / 2_u32).tan() * (p.a * p.gone).exp()).atan() * 2])),
    confined(&["A*cos(U)^2"], |p| Some(vec![(p.u.tan() + p.a * p.gone).atan()])),
    confined(&["A*tan(U)"], |p| Some(vec![Some(p.u.sin() * (p.a * p.gone).exp()).filter(|x| *x < 1)?.asin()])),
    confined(&["A*U*log(U)"], |p| Some(vec![p.u.pow((p.a * p.gone).exp())])),
    confined(&["A/U"], |p| Some(vec![positive(p.u.square() + 2 * p.a * p.gone)?.sqrt()])),
    confined(&["A*sqrt(U)"], |p| Some(vec![positive(p.u.sqrt() + p.a * p.gone / 2)?.square()])),
    confined(&["A*U^(2/3)"], |p| Some(vec![positive(p.u.cbrt() + p.a * p.gone / 3)?.pow(3)])),
    confined(&["A*U^(4/5)"], |p| Some(vec![positive(p.u.root(5) + p.a * p.gone / 5)?.pow(5)])),
    confined(&["A*sqrt(1 - U^2)*asin(U)"], |p| Some(vec![acute(p.u.asin() * (p.a * p.gone).exp())?.sin()])),
    confined(&["A*sqrt(1 - U^2)*acos(U)"], |p| {
        Some(vec![(acute(p.u.acos() / (p.a * p.gone).exp() / 2)? * 2_u32).cos()])
    }),
    free(&["A*(1 + U^2)*atan(U)"], |p| Some(vec![acute(p.u.atan() * (p.a * p.gone).exp())?.tan()])),
    free(&["A*cos(T)"], |p| quadrature(p, Float::sin)),
    free(&["A*erf(T)"], |p| {
        quadrature(p, |t| {
            let root = Float::with_val(t.prec(), Constant::Pi).sqrt();
            t.clone().erf() * &t + (-t.square()).exp() / root
        })
    }),
];

/// The functions that have enclosures of their own because their formulas in the others would cancel.
pub const CANCELLING: [Block; 4] = [
    free(&["A*erfc(T)"], |p| {
        quadrature(p, |t| {
            let root = Float::with_val(t.prec(), Constant::Pi).sqrt();
            t.clone().erfc() * &t - (-t.square()).exp() / root
        })
    }),
    free(&["A*sqrt(1 + U^2)*asinh(U)"], |p| Some(vec![(p.u.asinh() * (p.a * p.gone).exp()).sinh()])),
    free(&["A*expm1(U)"], |p| Some(vec![-Some((-p.u).exp_m1() * (p.a * p.gone).exp()).filter(|x| *x > -1)?.ln_1p()])),
    confined(&["A*(1 + U)*log1p(U)"], |p| Some(vec![(p.u.ln_1p() * (p.a * p.gone).exp()).exp_m1()])),
];

/// `u + a·∫ g(k·(t - b/4))`, given an antiderivative of `g`.
fn steep(p: Point, k: u32, antiderivative: fn(Float) -> Float) -> Option<Vec<Float>> {
    let at = |t: Float| antiderivative((t - p.b.clone() / 4) * k) / k;
    Some(vec![(at(p.gone.clone() + &p.t0) - at(p.t0.clone())) * &p.a + &p.u])
}

/// Pulses and switches, which are saturated most of the time.
pub const STEEP: [Block; 8] = [
    free(&["A*tanh(64*(T - B/4))"], |p| steep(p, 64, |x| x.cosh().ln())),
    free(&["A/(1 + exp(-128*(T - B/4)))"], |p| steep(p, 128, |x| x.exp().ln_1p())),
    free(&["A*exp(128*(T - B/4))/(1 + exp(128*(T - B/4)))"], |p| steep(p, 128, |x| x.exp().ln_1p())),
    free(&["A/cosh(64*(T - B/4))^2"], |p| steep(p, 64, Float::tanh)),
    free(&["A*2/sqrt(pi)*exp(-(32*(T - B/4))^2)"], |p| steep(p, 32, Float::erf)),
    free(&["A*(T - B/4)*U*exp(-(32*(T - B/4))^2)"], |p| {
        let start = Point { u: Float::new(p.u.prec()), ..p.clone() };
        Some(vec![p.u * steep(start, 32, |x| (-x.square()).exp() / -64)?.remove(0).exp()])
    }),
    free(&["A*tanh(64*U)"], |p| Some(vec![((p.u * 64_u32).sinh() * (p.a * p.gone * 64_u32).exp()).asinh() / 64])),
    free(&["A", "A*exp(-(16*U)^2)*2/sqrt(pi)"], |p| along_line(p, |u| (u * 16_u32).erf() / 16)),
];

/// `u - g(t)` decays at the rate `a`.
fn following(p: Point, g: fn(Float, &Float) -> Float) -> Option<Vec<Float>> {
    Some(vec![(p.u - g(p.t0.clone(), &p.b)) * (p.a * &p.gone).exp() + g(p.t0 + p.gone, &p.b)])
}

/// Decays under a forcing that tends to a constant: quickly, slowly, or after a late pulse.
pub const SETTLING: [Block; 4] = [
    free(&["A*(U - B)*(1 + 1/cosh(T)^2)"], |p| {
        let stretched = (p.t0.clone() + &p.gone).tanh() - p.t0.tanh() + p.gone;
        Some(vec![(p.u - &p.b) * (p.a * stretched).exp() + p.b])
    }),
    free(&["A*(U - B*tanh(T)) + B/cosh(T)^2"], |p| following(p, |t, b| t.tanh() * b)),
    free(&["A*(U - B*atan(T)) + B/(1 + T^2)"], |p| following(p, |t, b| t.atan() * b)),
    free(&["A*U - B*(A + 2*(T - 100))*exp(-(T - 100)^2)"], |p| {
        following(p, |t, b| (-(t - 100_u32).square()).exp() * b)
    }),
];

/// `u` moves at the rate `a`, and `v` changes as a function of `u` does.
fn along_line(p: Point, function: fn(Float) -> Float) -> Option<Vec<Float>> {
    let end = p.a * p.gone + &p.u;
    Some(vec![end.clone(), p.v + function(end) - function(p.u)])
}

/// `g(u)/u`, where `g'(0)` is 1.
fn divided(u: Float, g: fn(Float) -> Float) -> Float {
    if u.is_zero() { u + 1 } else { g(u.clone()) / u }
}

/// The derivatives of quotients with a removable singularity at zero.
pub const REMOVABLE: [Block; 5] = [
    free(&["A", "A*(U*cos(U) - sin(U))/U^2"], |p| along_line(p, |u| divided(u, Float::sin))),
    free(&["A", "A*(U*exp(U) - exp(U) + 1)/U^2"], |p| along_line(p, |u| divided(u, Float::exp_m1))),
    free(&["A", "A*(1/expm1(U) - U*exp(U)/expm1(U)^2)"], |p| along_line(p, |u| divided(u, Float::exp_m1).recip())),
    free(&["A", "A*(1/(U*(1 + U^2)) - atan(U)/U^2)"], |p| along_line(p, |u| divided(u, Float::atan))),
    free(&["A", "A*(1/tanh(U) - 1/U)"], |p| along_line(p, |u| divided(u, Float::sinh).ln())),
];
