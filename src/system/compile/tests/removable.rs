//! Removable singularities against closed forms in MPFR, and poles that must stay.

use super::formulas::{CLOSED_BITS, Rewritten, exact, float};
use crate::testing::{Random, assert_within, attempts, power};
use rug::float::Constant;
use rug::ops::Pow;
use rug::{Float, Rational};
use std::rc::Rc;

type Closed = fn(Float, Float) -> Float;

fn pi() -> Float {
    Float::with_val(CLOSED_BITS, Constant::Pi)
}

fn sinc(u: Float) -> Float {
    u.clone().sin() / u
}

fn exprel(u: Float) -> Float {
    u.clone().exp_m1() / u
}

fn langevin(u: Float) -> Float {
    u.clone().coth() - u.recip()
}

/// Each is singular at this `x` where `y = 2`.
const FORMS: &[(&str, i32, Closed)] = &[
    ("0.1*(x + 40)/(1 - exp(-(x + 40)/10))", -40, |x, _| exprel((x + 40) / -10).recip()),
    ("(0.1*x + 4)/(1 - exp(-0.1*x - 4))*(1 - y) - y", -40, |x, y| (1 - y.clone()) / exprel((x + 40) / -10) - y),
    ("(25 - x)/(exp((25 - x)/10) - 1)", 25, |x, _| 10 / exprel((25 - x) / 10)),
    ("(x - y)/(1 - exp(-(x - y)/y))", 2, |x, y| y.clone() / exprel(1 - x / y)),
    ("h = 3; k = pi; (x - h)/(1 - exp(-(x - h)/k))", 3, |x, _| pi() / exprel((3 - x) / pi())),
    ("h = 3 +/- 1e-9; k = [1.9, 2.1]; (x - h)/(1 - exp(h/k - x/k))", 3, |x, _| 2 / exprel((3 - x) / 2)),
    ("f(u, k) = u/(exp(u/k) - 1); f(2*x - 2, log(2))", 1, |x, _| float(2).ln() / exprel((x - 1) * 2 / float(2).ln())),
    ("x*(y - 3*exp(-x/25))/(1 - exp(-x/25))", 0, |x, y| (y - (x.clone() / -25i32).exp() * 3) * 25 / exprel(x / -25)),
    ("sin(x)/x", 0, |x, _| sinc(x)),
    ("sin(pi*x)/(pi*x)", 0, |x, _| sinc(x * pi())),
    ("sin(pi*x)/(x - 1)", 1, |x, _| -sinc((x - 1) * pi()) * pi()),
    ("sin(x)^2/x^2", 0, |x, _| sinc(x).square()),
    ("sin(x - y)/(x - y)", 2, |x, y| sinc(x - y)),
    ("sin(x*y)/(x*y)", 0, |x, y| sinc(x * y)),
    ("sin(x*(y - 2))/(x*(y - 2))", 0, |x, y| sinc(x * (y - 2))),
    ("sin(x)*sin(y - 2)/(x*(y - 2))", 0, |x, y| sinc(x) * sinc(y - 2)),
    ("x^3/(exp(x) - 1)", 0, |x, _| x.clone().square() / exprel(x)),
    ("x/expm1(x)", 0, |x, _| exprel(x).recip()),
    ("x^4*exp(x)/(exp(x) - 1)^2", 0, |x, _| x.clone().exp() * (x.clone() / exprel(x)).square()),
    ("(1 - cos(x))/x^2", 0, |x, _| sinc(x / 2).square() / 2),
    ("(sin(x) - x*cos(x))/x^3", 0, |x, _| (sinc(x.clone()) - x.clone().cos()) / x.square()),
    ("sin(x)/x^3 - cos(x)/x^2 + y", 0, |x, y| (sinc(x.clone()) - x.clone().cos()) / x.square() + y),
    ("(exp(x) - 1 - x)/x^2", 0, |x, _| (exprel(x.clone()) - 1) / x),
    ("(exprel(x) - 1)/x", 0, |x, _| (exprel(x.clone()) - 1) / x),
    ("(sin(x)/x - 1)/x^2", 0, |x, _| (sinc(x.clone()) - 1) / x.square()),
    ("exp(sin(x)/x)", 0, |x, _| sinc(x).exp()),
    ("exprel(sin(x)/x - 1)", 0, |x, _| exprel(sinc(x) - 1)),
    ("sinh(x)/x", 0, |x, _| x.clone().sinh() / x),
    ("x/sinh(x)", 0, |x, _| x.clone() / x.sinh()),
    ("tanh(x)/x", 0, |x, _| x.clone().tanh() / x),
    ("x/tanh(x)", 0, |x, _| x.clone() / x.tanh()),
    ("x*cot(x)", 0, |x, _| x.clone() / x.tan()),
    ("x/tan(x)", 0, |x, _| x.clone() / x.tan()),
    ("1/tanh(x) - 1/x", 0, |x, _| langevin(x)),
    ("u = (x + 3*y)/pi; y*(cosh(u)/sinh(u) - 1/u)", -6, |x, y| langevin((x + y.clone() * 3) / pi()) * y),
    ("1/tanh(x*y/3) - 3/(x*y)", 0, |x, y| langevin(x * y / 3)),
    ("log(1 + x)/x", 0, |x, _| x.clone().ln_1p() / x),
    ("(x - 1)/log(x)", 1, |x, _| exprel(x.ln())),
    ("(x - y)/log(x/y)", 2, |x, y| exprel((x / &y).ln()) * y),
    ("(x - y)/(log(x) - log(y))", 2, |x, y| exprel((x / &y).ln()) * y),
    ("(exp(-y*x) - exp(-pi*x))/x", 0, |x, y| ((-y * &x).exp() - (-pi() * &x).exp()) / x),
    ("(exp(-x) - exp(-y))/(x - y)", 2, |x, y| -exprel(y.clone() - x) / y.exp()),
    ("(1 - exp(-x*y))/x", 0, |x, y| exprel(-x * &y) * y),
    ("(1 - exp(-(x^2 + (y - 2)^2)/4))/(x^2 + (y - 2)^2)", 0, |x, y| exprel(x.hypot(&(y - 2)).square() / -4) / 4),
    ("(2^x - 1)/x", 0, |x, _| (x.clone().exp2() - 1) / x),
    ("erf(x)/x", 0, |x, _| x.clone().erf() / x),
    ("(erf(x)/x - 2/sqrt(pi))/x^2", 0, |x, _| (x.clone().erf() / &x - 2 / pi().sqrt()) / x.square()),
    ("atan(x)/x", 0, |x, _| x.clone().atan() / x),
    ("(acos(x/4) - pi/2)/x", 0, |x, _| -(x.clone() / 4i32).asin() / x),
    ("(sqrt(1 + x) - 1)/x", 0, |x, _| ((x + 1i32).sqrt() + 1i32).recip()),
    ("(x^(-2/3) - y^(-2/3))/(x - y)", 2, |x, y| (x.clone().cbrt().pow(-2) - y.clone().cbrt().pow(-2)) / (x - y)),
    ("(x^2 - 1)/(x - 1)", 1, |x, _| x + 1),
    ("(x - 1)/(x^2 - 1)", 1, |x, _| (x + 1i32).recip()),
    ("sin(3*x)/sin(x)", 0, |x, _| (x * 2i32).cos() * 2 + 1),
    ("1/(1 + (y/x)^2)", 0, |x, y| (x.clone() / x.hypot(&y)).square()),
    ("f(u) = sin(u)/u; x*f(x)", 0, |x, _| x.sin()),
    ("h = 0; (exp(x/pi) - exp(h/pi))/(x - h)", 0, |x, _| exprel(x / pi()) / pi()),
    ("x/x", 0, |_, _| float(1)),
];

#[test]
fn rate_laws_have_their_values_at_and_around_the_singularity() {
    for &(text, pivot, closed) in FORMS {
        let rewritten = Rewritten::new(text);
        for offset in [0.into(), power(-150), -power(-4), power(-1), Rational::from((5, 2))] {
            rewritten.assert_agrees(&(offset + pivot), &2.into(), closed);
        }
    }
}

/// Each is singular at these halves where `y = 2`.
const SEVERAL: &[(&str, &[i32], Closed)] = &[
    ("sin(pi*x)/(1 - x^2)", &[-2, 2], |x, _| (pi() * &x).sin() / (1 - x.square())),
    ("cos(pi*x)/(1 - 4*x^2)", &[-1, 1], |x, _| (pi() * &x).cos() / (1 - x.square() * 4)),
    ("cos(pi*(x - 3))/(1 - 4*(x - 3)^2)", &[5, 7], |x, _| -(pi() * &x).cos() / (1 - (x - 3i32).square() * 4)),
    ("(1 - x^3)/(1 - x^2)", &[2], |x, _| (x.clone() + 1i32).recip() + x),
    ("sin(pi*x)/(x*(x - 1))", &[0, 2], |x, _| (pi() * &x).sin() / &x / (x - 1)),
    ("sin(pi*x)/(x - x^3)", &[-2, 0, 2], |x, _| (pi() * &x).sin() / &x / (1 - x.square())),
    ("sin(pi*x)/(x^2 - 3*x + 2)", &[2, 4], |x, _| (pi() * &x).sin() / (x.clone() - 1) / (x - 2)),
    ("(1 - cos(2*pi*x))/(x^2*(x - 1)^2)", &[0, 2], |x, _| ((pi() * &x).sin() / &x / (x - 1i32)).square() * 2),
    ("sin(pi*x)^2/(x^4 - 2*x^2 + 1)", &[-2, 2], |x, _| ((pi() * &x).sin() / (x.square() - 1i32)).square()),
    ("sin(pi*x/y)/(y^2 - x^2)", &[-4, 4], |x, y| (pi() * &x / &y).sin() / (y.square() - x.square())),
    ("(exp(x) - 1 - x*(exp(1) - 1))/(x*(x - 1))", &[0, 2], |x, _| (exprel(x.clone()) - exprel(float(1))) / (x - 1)),
];

#[test]
fn a_denominator_may_have_several_removable_zeros() {
    for &(text, halves, closed) in SEVERAL {
        let rewritten = Rewritten::new(text);
        for &half in halves {
            for offset in [0.into(), power(-150), -power(-4), Rational::from((9, 4))] {
                rewritten.assert_agrees(&(offset + Rational::from((half, 2))), &2.into(), closed);
            }
        }
    }
}

#[test]
fn a_pole_stays_under_its_name() {
    let poles = [
        ("sin(x)/x^2", 0, "sin(x)/x^2"),
        ("cos(x)/x", 0, "cos(x)/x"),
        ("(x + 41)/(1 - exp(-(x + 40)/10))", -40, "(x + 41)/(1 - exp(-(x + 40)/10))"),
        ("pi*x/sin(pi*x)", 1, "pi*x/sin(pi*x)"),
        ("pi*x/tan(pi*x/2)", 1, "tan(pi*x/2)"),
        ("exp(-1/x^2)", 0, "-1/x^2"),
        ("x*sin(1/x)", 0, "1/x"),
        ("0*(1/x)", 0, "1/x"),
        ("1/x - 1/x", 0, "1/x"),
        ("sin(x)/x + 0*log(1/x^2)", 0, "sin(x)/x"),
        ("1/tanh(x) - 2/x", 0, "2/x"),
        ("(x - 1)/(x^2 - 1)", -1, "(x - 1)/(x^2 - 1)"),
        ("x/(exp(x*(y - 2)) - 1)", 1, "x/(exp(x*(y - 2)) - 1)"),
        ("(1 - x^3)/(1 - x^2)", -1, "(1 - x^3)/(1 - x^2)"),
        ("(exp(x) - 1)/x/(1 - x)", 1, "(exp(x) - 1)/x/(1 - x)"),
        ("sin(pi*x)/(x*(x - 1)^2)", 1, "sin(pi*x)/(x*(x - 1)^2)"),
        ("sin(pi*x/2)/(x^3 - 3*x^2 + 2*x)", 1, "sin(pi*x/2)/(x^3 - 3*x^2 + 2*x)"),
        ("(1 + exp(x) + exp(2*x) + exp(3*x))/(1 - x^2)", 1, "(1 + exp(x) + exp(2*x) + exp(3*x))/(1 - x^2)"),
        ("sin(sqrt(x))/sqrt(x)", 0, "sqrt(x)"),
        ("(sin(x) + 1e-300)/x", 0, "(sin(x) + 1e-300)/x"),
    ];
    for (text, x, name) in poles {
        let failure = Rewritten::new(text).derivative(0, exact(x), exact(2)).expect_err(text);
        assert!(failure.check.as_ref().is_some_and(|check| check.name.contains(name)), "{text}: {failure:?}");
    }
}

/// The value at the pivot would have `log(-y)` and `1/(y - 2)` in it.
#[test]
fn no_value_of_the_text_is_lost() {
    let forms: [(&str, Closed); 2] = [
        ("(log(x - y) - log(2*x - y))/x", |x, y| ((x.clone() - &y) / (x.clone() * 2 - y) as Float).ln() / x),
        ("(1/(x + y - 2) - 1/(2*x + y - 2))/x", |x, y| ((x.clone() + &y - 2i32) * (x * 2i32 + y - 2i32)).recip()),
    ];
    for (text, closed) in forms {
        Rewritten::new(text).assert_agrees(&3.into(), &2.into(), closed);
    }
}

#[test]
fn an_uncertain_input_may_straddle_the_singularity() {
    let x = exact(0).with_input(0, &power(-10).into(), 300).unwrap();
    let value = Rewritten::new("x/(1 - exp(-x))").derivative(0, x, exact(0)).unwrap();
    let ball = value.ball();
    for end in [power(-10), -power(-10)] {
        let truth = exprel(-float(end)).recip().to_rational().unwrap();
        assert_within(&(truth - ball.exact_mid()), ball.exact_radius(), "a quotient");
    }
    assert!(*ball.exact_radius() < power(-11) * 101 / 100);
}

type Binary = dyn Fn(&Float, &Float) -> Float;

#[derive(Clone)]
struct Formula(String, Rc<Binary>);

type Unary = (&'static str, fn(Float) -> Float);

/// These have values everywhere.
const ANYWHERE: [Unary; 15] = [
    ("exp(#)", Float::exp),
    ("expm1(#)", Float::exp_m1),
    ("sin(#)", Float::sin),
    ("cos(#)", Float::cos),
    ("sinh(#)", Float::sinh),
    ("cosh(#)", Float::cosh),
    ("tanh(#)", Float::tanh),
    ("(#)^3", |u| u.pow(3)),
    ("(-3/7*(#))", |u| u * -3 / 7),
    ("log(2 + (#)^2)", |u| (u.square() + 2i32).ln()),
    ("log1p(exp(#))", |u| u.exp().ln_1p()),
    ("(1 + exp(#))^-2", |u| (u.exp() + 1i32).pow(-2)),
    ("(3 + (#)^2)^(-3/4)", |u| (u.square() + 3i32).root(4).pow(-3)),
    ("cosh(#)^(5/2)", |u| u.cosh().sqrt().pow(5)),
    ("(pi*(#))", |u| u * pi()),
];

/// These are divided only where their argument is zero.
const AT_ZERO: [Unary; 7] = [
    ("atan(#)", Float::atan),
    ("asinh(#)", Float::asinh),
    ("erf(#)", Float::erf),
    ("(erfc(#) - 1)", |u| -u.erf()),
    ("tan(sin(#))", |u| u.sin().tan()),
    ("asin(sin(#)/2)", |u| (u.sin() / 2i32).asin()),
    ("(exprel(#) - 1)", |u| exprel(u) - 1),
];

impl Formula {
    fn call(self, (text, closed): Unary) -> Self {
        Self(text.replace('#', &self.0), Rc::new(move |x, y| closed(self.1(x, y))))
    }

    fn join(self, sign: char, other: Self) -> Self {
        let text = format!("({} {sign} {})", self.0, other.0);
        let closed = move |x: &Float, y: &Float| match (sign, self.1(x, y), other.1(x, y)) {
            ('+', a, b) => a + b,
            ('-', a, b) => a - b,
            ('*', a, b) => a * b,
            (_, a, b) => a / b,
        };
        Self(text, Rc::new(closed))
    }

    /// A formula, and the same with `pivot` in place of `x`.
    fn random(random: &mut Random, depth: u32, leaves: &[Self; 3]) -> [Self; 2] {
        if depth == 0 {
            return if random.one_in(4) { [2, 2] } else { [0, 1] }.map(|leaf| leaves[leaf].clone());
        }
        let [a, a0] = Self::random(random, depth - 1, leaves);
        if random.one_in(3) {
            let (depth, sign) = (random.int(0..=i64::from(depth) - 1) as u32, random.pick(&['+', '-', '*']));
            let [b, b0] = Self::random(random, depth, leaves);
            return [a.join(sign, b), a0.join(sign, b0)];
        }
        let function = random.pick(&ANYWHERE);
        [a.call(function), a0.call(function)]
    }
}

/// `g(f(x) - f(x0))` over `x - x0` or a function of it, in powers up to 2. Most must be removed, and all be right.
#[test]
fn random_quotients_keep_their_values_and_derivatives() {
    let (mut tried, mut removed) = (0, 0);
    attempts(200, |random| {
        let (x, y) = (Formula("x".into(), Rc::new(|x, _| x.clone())), Formula("y".into(), Rc::new(|_, y| y.clone())));
        let (text, x0) = random.pick(&[("0", 0), ("0", 0), ("(1/2)", 2), ("(-1/4)", -1), ("y", 3)]);
        let (x0, y0) = (Rational::from((x0, 4)), Rational::from((3, 4)));
        let number = float(&x0);
        let pivot = if text == "y" { y.clone() } else { Formula(text.into(), Rc::new(move |_, _| number.clone())) };
        let depth = random.pick(&[1, 2, 2, 3]);
        let [f, f0] = Formula::random(random, depth, &[x.clone(), pivot.clone(), y]);
        let (mut above, mut below) = (f.join('-', f0), x.join('-', pivot));
        if !(1e-9..9.0).contains(&above.1(&float((1, 3)), &float(&y0)).to_f64().abs()) {
            return None;
        }
        for side in [&mut above, &mut below] {
            if random.one_in(2) {
                *side = side.clone().call(random.pick(&AT_ZERO));
            }
        }
        let mut quotient = above.clone().join('/', below.clone());
        if random.one_in(3) {
            // A difference of two quotients with the same limit.
            let other = above.call(("sinh(#)", Float::sinh)).join('/', below.clone().call(("expm1(#)", Float::exp_m1)));
            quotient = quotient.join('-', other).join('/', below);
        }
        let rewritten = Rewritten::new(&quotient.0);
        let is_removed = rewritten.derivative(0, exact(&x0), exact(&y0)).is_ok();
        (tried, removed) = (tried + 1, removed + u32::from(is_removed));
        for offset in [Rational::from((1, 50)), (-1, 3).into()].into_iter().chain(is_removed.then(Rational::new)) {
            rewritten.assert_agrees(&(offset + &x0), &y0, |x, y| quotient.1(&x, &y));
        }
        Some(())
    });
    assert!(removed * 10 >= tried * 9, "{removed} of {tried}");
}

/// The size of the result stands for the work.
#[test]
fn the_work_is_linear_and_takes_little_stack() {
    let rates = |count: usize| {
        let rate = |k| format!("(x + {k})/(1 - exp(-(x + {k})/10))");
        (1..=count).map(rate).collect::<Vec<_>>().join(" + ")
    };
    let run = move || {
        let [few, many] = [200, 2000].map(|count| Rewritten::new(&rates(count)).formulas);
        assert!(many.checks.is_empty() && many.bases.len() <= 11 * few.bases.len());
        for (opening, leaf) in [("1/(1 + ", "x"), ("sin(", "x"), ("1/x*sin(", "x")] {
            let nested = |depth| format!("{}{leaf}{}/x", opening.repeat(depth), ")".repeat(depth));
            let [few, many] = [2000, 8000].map(|depth| Rewritten::new(&nested(depth)).formulas.bases.len());
            assert!(many <= 5 * few, "{opening}: {few}, {many}");
        }
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(run).unwrap().join().unwrap();
}
