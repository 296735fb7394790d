//! ComputeTaylor, and the bound on its rounding.

use super::*;
use crate::number::{Mag, dyadic};
use crate::proof::{coefficient_error, sum};
use crate::series::{Circuit, Fixed, Gate, Kernel, Series, Shape, Step};
use crate::system::{Node, Program, Sum};

/// The first Taylor coefficients of each variable, in exact arithmetic.
fn exact_series(program: &Program, start: &[Rational], terms: usize) -> Vec<Vec<Rational>> {
    let mut series = vec![Vec::new(); program.nodes.len()];
    series.iter_mut().zip(start).for_each(|(series, y)| series.push(y.clone()));
    for j in 0..terms {
        let linear = |sum: &Sum, series: &[Vec<Rational>]| {
            let terms = sum.terms.iter().map(|(c, node)| c.clone() * &series[*node][j]);
            terms.sum::<Rational>() + if j == 0 { &sum.constant } else { Rational::ZERO }
        };
        for (index, node) in program.nodes.iter().enumerate() {
            let coefficient = match node {
                Node::Variable => continue,
                Node::Sum(sum) => linear(sum, &series),
                Node::Product(a, b) => (0..=j).map(|i| series[*a][i].clone() * &series[*b][j - i]).sum(),
            };
            series[index].push(coefficient);
        }
        for (i, equation) in program.equations.iter().enumerate() {
            let next = linear(equation, &series) / (j + 1);
            series[i].push(next);
        }
    }
    series[..start.len()].iter().map(|series| series[..terms].to_vec()).collect()
}

fn evaluate(coefficients: &[Rational], t: &Rational) -> Rational {
    coefficients.iter().rev().fold(Rational::new(), |sum, c| sum * t + c)
}

fn start(program: &Program, y0: &[&str]) -> Vec<Rational> {
    y0.iter().copied().chain(program.has_time.then_some("0")).map(number).collect()
}

fn assert_encloses_the_exact_sum(system: &System, y0: &[&str], terms: usize, t: &str, eps: &str) {
    let solution = done(crate::compute_taylor(system, y0, terms as u64, t, eps, &Options::default()));
    let program = system.program().unwrap();
    assert_eq!(solution.values().len(), y0.len());
    for (ball, series) in solution.values().iter().zip(exact_series(program, &start(program, y0), terms)) {
        let right = holds(ball, &evaluate(&series, &number(t))) && *ball.exact_radius() <= number(eps);
        assert!(right, "{} from {y0:?}, {terms} terms at {t}: {ball}", system.text());
    }
}

#[test]
fn random_sums_are_enclosed_inside_and_beyond_the_radius() {
    let mut dice = Dice(0x5eed_0001);
    for _ in 0..400 {
        let (system, y0) = dice.problem();
        let t = format!("{}*2^({})", dice.fraction(), dice.roll(-8, 8));
        let eps = format!("10^({})", dice.roll(-80, 3));
        assert_encloses_the_exact_sum(&system, &borrowed(&y0), dice.roll(0, 30) as usize, &t, &eps);
    }
}

#[test]
fn sums_of_extreme_size_are_enclosed() {
    for (system, y0, terms, t) in [
        ("y' = y", "1", 1500, "-300"),
        ("y' = y^2", "1", 200, "1"),
        ("y' = y^2", "1e100", 20, "1e100"),
        ("y' = y^2", "1e-100", 20, "1e100"),
        ("y' = y^2", "1/3", 20, "1e-1000"),
        ("y' = 1 + y^40", "0", 100, "3"),
        ("y' = y^1000", "1", 12, "1/7"),
        ("y' = 1e500", "0", 5, "1e500"),
        ("y' = 0", "1/3", 5, "1e500"),
        ("y' = y*(1 - y)", "1", 50, "40"),
        ("y' = (y + 1e30)^2 - (y - 1e30)^2 - 4e30*y + y", "1", 30, "1"),
        ("y' = t^5/3^100", "0", 9, "-1e10"),
    ] {
        assert_encloses_the_exact_sum(&System::parse(system).unwrap(), &[y0], terms, t, "1e-20");
    }
}

/// With few bits and no guard, so that the true error comes near its bound.
#[test]
fn the_rounding_bounds_hold_on_coarse_series() {
    let (mut dice, mut closest, mut proved) = (Dice(0x5eed_0002), Rational::new(), 0);
    for _ in 0..1500 {
        let (system, y0) = dice.problem();
        let program = system.program().unwrap();
        let (circuit, y0) = (Circuit::new(program), start(program, &borrowed(&y0)));
        let mut scales = vec![dice.roll(2, 5); circuit.nodes()];
        for (node, gate) in circuit.gates() {
            scales[node] = if let Gate::Product(a, b) = *gate { scales[a] + scales[b] } else { dice.roll(3, 6) };
        }
        let step = Step { mantissa: (2 * dice.roll(-8, 7) + 1) as i16, exponent: dice.roll(-9, -4) };
        let (order, bits) = (dice.roll(1, 12) as usize, dice.roll(20, 90));
        let shape = Shape { step, decay: dice.roll(1, 2), bits, scales, max_order: order };
        let kept = bits + dice.roll(-16, 30);
        let (state, errors): (Vec<_>, Vec<_>) = y0.iter().map(|y| Fixed::round(y, kept)).unzip();
        let mut series = Series::new(&circuit, Kernel::best());
        let fits = series.start(&circuit, &shape, &state).and_then(|()| series.extend(&circuit, order, &mut ()));
        let start = errors.into_iter().fold(Mag::ZERO, Mag::max);
        let Some(bound) = fits.ok().and_then(|()| coefficient_error(&circuit, &series, start, Mag::pow2(-4))) else {
            continue;
        };
        proved += 1;
        let h = dyadic(step.mantissa.into(), step.exponent);
        let (s, unit) = (Rational::from((dice.roll(0, 12), 3)), dice.roll(-10, 10) - bits);
        let (values, sum_bound) = sum(&circuit, &series, (&s, unit), bound, &mut ()).unwrap();
        for (i, (exact, value)) in exact_series(program, &y0, order + 1).iter().zip(values).enumerate() {
            let powers = std::iter::successors(Some(Rational::from(1)), |power| Some(power.clone() * &h));
            let pairs = series.exact(i).zip(exact).zip(powers);
            let miss: Rational = pairs.map(|(((m, e), c), power)| (dyadic(m, e) - power * c).abs()).sum();
            let sum_miss = (dyadic(value, unit) - evaluate(exact, &(s.clone() * &h))).abs();
            assert!(miss <= bound.guess().to_rational(), "{}", system.text());
            assert!(sum_miss <= sum_bound.guess().to_rational(), "{}", system.text());
            closest = closest.max(miss / bound.guess().to_rational());
        }
    }
    assert!(proved > 700 && closest > 0.8, "{proved} {}", closest.to_f64());
}
