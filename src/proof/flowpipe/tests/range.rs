//! Branch and bound, against polynomials whose extremes are known.

use super::{Draw, any_basis, assert_below, float, point, sum, value};
use crate::proof::{BoxModel, Extremes, Range};
use crate::series::Basis;
use crate::testing::{Random, trials};
use rug::Float;

fn search(random: &mut Random, basis: &Basis, model: &BoxModel, slack: f64) -> Range {
    let mut extremes = Extremes::new(basis);
    extremes.add(model.clone(), slack, 0);
    extremes.search(random.pick(&[0.0, 1e-3]), random.pick(&[0, 1, 3, 40]), &mut ()).unwrap()
}

/// The least and the largest value of `Σ c[k]·x^(k + 1)` on [-1, 1].
fn extremes_of_cubic([a, b, c]: [f64; 3]) -> [Float; 2] {
    let root = (float(b).square() - float(a) * c * 3_u32).sqrt();
    let turns = [-1, 1].map(|sign| float(-a) / (root.clone() * sign + b));
    let points = [float(-1.0), float(0.0), float(1.0)].into_iter().chain(turns).filter(|x| *x.as_abs() <= 1);
    // With no linear term, the other turn is not among those.
    let points = points.chain(Some(float(-2.0 * b) / 3_u32 / c).filter(|x| *x.as_abs() <= 1));
    let values: Vec<Float> = points.map(|x| ((x.clone() * c + b) * &x + a) * x).collect();
    [values.iter().min_by(|a, b| a.total_cmp(b)), values.iter().max_by(|a, b| a.total_cmp(b))]
        .map(|x| x.unwrap().clone())
}

/// A sum of cubics in one variable each, with its extremes.
fn separable(random: &mut Random) -> (Basis, BoxModel, [Float; 2]) {
    let (basis, draw) = (Basis::new(random.size(1..=2), 3), Draw::any(random).sized(random, &[1.0, 1.0, 1e-12]));
    let (mut orders, mut ranges) = (vec![vec![0.0; basis.len(3)]; 4], Vec::new());
    let centre = Draw::any(random).sized(random, &[0.0, 1.0, 1e3]).number(random);
    orders[0][0] = centre;
    for variable in 0..=basis.inputs() {
        let (cubic, mut place) = ([(); 3].map(|()| draw.sparse(random)), 0);
        for (k, &c) in cubic.iter().enumerate() {
            if variable == basis.inputs() {
                orders[k + 1][0] = c;
            } else {
                let multiples = basis.multiples(variable, basis.len(3)).iter();
                place = multiples.filter(|next| next.quotient == place).map(|next| next.index).next().unwrap();
                orders[0][place as usize] = c;
            }
        }
        ranges.push(extremes_of_cubic(cubic));
    }
    let extremes = [0, 1].map(|side| sum(ranges.iter().map(|range| range[side].clone())) + centre);
    (basis, BoxModel { orders, remainder: random.pick(&[0.0, 0.0, 0.1 * draw.size]) }, extremes)
}

/// A polynomial of degree 1 in each variable, whose extremes lie at corners.
fn multilinear(random: &mut Random) -> (Basis, BoxModel, [Float; 2]) {
    let basis = any_basis(random);
    let mut model = Draw::any(random).model(random, &basis);
    model.orders.truncate(2);
    for (order, input) in (0..model.orders.len()).flat_map(|k| (0..basis.inputs()).map(move |input| (k, input))) {
        let order = &mut model.orders[order];
        let powers = basis.multiples(input, order.len()).iter().filter(|multiple| multiple.exponent > 1);
        powers.for_each(|multiple| order[multiple.index as usize] = 0.0);
    }
    let corner = |ends: usize| (0..=basis.inputs()).map(|k| float([-1.0, 1.0][ends >> k & 1])).collect::<Vec<_>>();
    let mut values: Vec<_> = (0..2 << basis.inputs()).map(|ends| value(&basis, &model, &corner(ends))).collect();
    values.sort_by(Float::total_cmp);
    let extremes = [values[0].clone(), values[values.len() - 1].clone()];
    (basis, model, extremes)
}

fn known(random: &mut Random) -> (Basis, BoxModel, [Float; 2]) {
    if random.one_in(2) { separable(random) } else { multilinear(random) }
}

#[test]
fn extremes_lie_between_what_is_attained_and_the_outer_bounds() {
    trials(4000, |random| {
        let ((basis, model, [least, most]), slack) = (known(random), random.pick(&[0.0, 0.0, 0.25]));
        let Range { outer, attained, .. } = search(random, &basis, &model, slack);
        assert_below(most.clone() + model.remainder, outer[1], "the maximum");
        assert_below(model.remainder - least.clone(), -outer[0], "the minimum");
        assert_below(float(attained[1]) + model.remainder + slack - most, 0.0, "an attained maximum");
        assert_below(least + model.remainder + slack - attained[0], 0.0, "an attained minimum");
    });
}

#[test]
fn the_outer_bounds_hold_any_polynomial() {
    trials(1000, |random| {
        let basis = &Basis::new(random.size(1..=2), random.size(1..=4));
        let model = Draw::any(random).model(random, basis);
        let outer = search(random, basis, &model, 0.0).outer;
        for _ in 0..16 {
            let value = value(basis, &model, &point(random, basis.inputs() + 1));
            assert_below(value.clone() + model.remainder, outer[1], "a value");
            assert_below(model.remainder - value, -outer[0], "a value");
        }
    });
}

#[test]
fn a_sign_comes_with_a_bound_from_below() {
    let mut signs = 0;
    trials(1000, |random| {
        let (basis, model, [least, most]) = known(random);
        let Some((is_positive, size)) = model.clone().sign(&basis, &mut ()).unwrap() else { return };
        assert!(size > 0.0);
        assert_below(if is_positive { -least } else { most } + model.remainder, -size, "a size");
        signs += 1;
    });
    assert!(signs > 0);
}
