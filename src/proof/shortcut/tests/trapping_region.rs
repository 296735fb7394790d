//! Traps about hand-made centres, against the solutions that start at their edge.

use crate::number::{ExtFloat, Interval, Mag};
use crate::proof::{TrappingRegion, combine, field_at};
use crate::series::Circuit;
use crate::system::Sum;
use crate::testing::{
    Random, Signs, assert_dyadic_holds, assert_holds, attempts, exact, power, program, reference, trials,
};
use rug::{Float, Rational};

#[test]
fn the_field_at_a_point_is_enclosed() {
    trials(500, |random| {
        let (dim, precision) = (random.size(1..=4), random.pick(&[2, 10, 100]));
        let program = Signs::Mixed.program(random, dim);
        let point: Vec<_> = (0..dim).map(|_| Float::with_val(precision, random.fraction(100))).collect();
        let truth = program.evaluate(&point.iter().map(|x| x.to_rational().unwrap()).collect::<Vec<_>>());
        field_at(&Circuit::new(&program), &point).unwrap().iter().zip(&truth).for_each(|(f, x)| assert_holds(f, x));
    });
}

/// Offers a trap whose centre is off the equilibrium at zero, and follows a corner if it is proved.
fn check(random: &mut Random, text: &str, root: &[f64], most: i64) -> Option<()> {
    let program = program(text);
    let (circuit, dim, unit) = (Circuit::new(&program), program.dim(), random.int(-5..=5));
    let offset = random.pick(&[0.0, 1e-6, 0.02]);
    let centre: Vec<_> = (0..dim).map(|_| Float::with_val(53, offset * random.double())).collect();
    let least = random.pick(&[-40, most - 5]);
    let distances: Vec<Mag> = (0..dim).map(|_| random.mag(least..=most)).collect();
    // A step `c²` times as long has a root `c` times as small.
    let c = random.pick(&[0.25, 1.0, 4.0]);
    let root: Vec<_> = root.iter().map(|g| g / c).collect();
    let region = TrappingRegion {
        circuit: &circuit,
        valid_within: None,
        centre: &centre,
        units: &vec![unit; dim],
        step: ExtFloat::new(c * c),
        root: &root,
    };
    let decay = region.prove(&distances, &mut ()).unwrap()?;
    let centre: Vec<_> = centre.iter().map(|x| x.to_rational().unwrap()).collect();
    let corner: Vec<_> = centre.iter().zip(&distances).map(|(x, d)| d.to_rational() * random.sign() + x).collect();
    let span: Rational = random.share() * random.pick(&[2, 20]);
    let truth = reference::solve(&program, &corner, &span).expect("nothing leaves a trap");
    let radius = decay.radius(&(span / exact(c * c))).to_rational() * power(unit);
    centre.iter().zip(&truth).for_each(|(centre, truth)| reference::assert_encloses(centre, &radius, truth));
    Some(())
}

/// Beyond 1 the solution blows up.
#[test]
fn a_trapping_region_ends_inside_the_basin() {
    attempts(200, |random| {
        let root = (0.5 + 0.1 * random.double()).sqrt();
        let most = random.pick(&[-6, -6, 1]);
        check(random, "y' = y^2 - y", &[root], most)
    });
}

/// `x` grows to three times the start of `y` before it decays. `S` is `[1/2, 2; 2, 33/2]`.
#[test]
fn a_trapping_region_allows_for_growth_on_the_way_in() {
    let root = [0.5_f64.sqrt(), 0.0, 8.0_f64.sqrt(), 8.5_f64.sqrt()];
    attempts(100, |random| check(random, "x' = 8*y - x; y' = -y", &root, -2));
}

#[test]
fn nothing_is_proved_about_an_equilibrium_that_does_not_attract() {
    trials(100, |random| {
        let root = [(); 4].map(|()| 2.0 * random.double());
        let text = random.pick(&["x' = y; y' = -x", "x' = -x; y' = y/100", "x' = -x; y' = x^2"]);
        assert_eq!(check(random, text, &root, -10), None);
    });
}

/// Near zero the Jacobian is that of a decay, but the field drives every solution away.
#[test]
fn nothing_is_proved_where_there_is_no_equilibrium() {
    trials(20, |random| assert_eq!(check(random, "y' = y^2 - y + 1", &[0.5_f64.sqrt()], -10), None));
}

/// `tanh(t - y)` is saturated up to `y = 50`, and changes its sign at `y = 100`.
#[test]
fn a_trapping_region_lies_inside_the_box_of_its_saturated_calls() {
    let (program, centre) = (program("y' = tanh(t - y) - 1 - y"), [Float::new(64)]);
    let (times, valid) =
        (Interval::between(Float::with_val(64, 100), Float::with_val(64, 1e9)).unwrap(), Mag::new(50.0));
    let (circuit, root, step) = (&Circuit::new(&program), &[0.5_f64.sqrt()], ExtFloat::new(1.0));
    let region = TrappingRegion { circuit, valid_within: Some(valid), centre: &centre, units: &[0], step, root };
    let (saturated, is_local) = program.during(times, region.sides(valid).unwrap(), 64);
    let circuit = &Circuit::new(&saturated);
    let is_proved =
        |distance| TrappingRegion { circuit, ..region }.prove(&[Mag::new(distance)], &mut ()).unwrap().is_some();
    assert!(is_local && is_proved(10.0) && !is_proved(200.0));
}

#[test]
fn a_saturated_call_holds_its_values_over_the_box() {
    let between = |low: f64, high: f64| Interval::between(Float::with_val(64, low), Float::with_val(64, high)).unwrap();
    let (saturated, _) = program("y' = tanh(t - y)").during(between(12.0, 1e9), vec![between(-2.0, 2.0)], 64);
    let field = field_at(&Circuit::new(&saturated), &[Float::new(64)]).unwrap();
    for argument in [10, 50] {
        assert_holds(&field[0], &Float::with_val(200, argument).tanh().to_rational().unwrap());
    }
}

#[test]
fn a_conservation_law_holds_the_ends_of_its_terms() {
    trials(1000, |random| {
        let (values, ends): (Vec<_>, Vec<_>) = (0..random.size(1..=3)).map(|_| random.dyadic_ball()).unzip();
        let terms: Vec<_> = (0..random.size(0..=values.len())).map(|i| (random.fraction(40) * 5, i)).collect();
        let sum = Sum { constant: random.fraction(40), terms };
        let truth = sum.terms.iter().map(|(c, i)| Rational::from(c * &ends[*i])).sum::<Rational>() + &sum.constant;
        assert_dyadic_holds(&combine(&sum, &values), &truth);
    });
}
