//! Extents of cubics, whose extrema are rational.

use crate::number::{Ball, Mag, dyadic, floor_scaled};
use crate::proof::{Curve, Extent, extent};
use crate::series::{Interrupt, Interrupted, Packed};
use crate::testing::{Polynomial, Random, trials};
use rug::Rational;

/// Allows so many polls.
struct Patience(usize);

impl Interrupt for Patience {
    fn poll(&mut self, _: usize) -> Result<(), Interrupted> {
        self.0.checked_sub(1).map(|left| self.0 = left).ok_or(Interrupted)
    }
}

/// A curve in whole units about a cubic, and the zeros of that one's derivative.
fn cubic(random: &mut Random) -> (Curve, Polynomial, [Rational; 2]) {
    let [a, b] = [(); 2].map(|()| Rational::from((random.int(-64..=320), 256)));
    let bits = random.pick(&[12, 20, 30, 300]);
    let scale = dyadic(random.natural(bits..=bits) * random.sign(), -16);
    let shape = [dyadic(random.int(0..=65535).into(), -16), a.clone() * &b * 6, (a.clone() + &b) * -3, 2.into()];
    let (truth, mut packed) = (shape.map(|c: Rational| c * &scale), Packed::new(0, 4));
    for c in &truth {
        let whole = floor_scaled(c, 32);
        let digits = (0..12).map(|j| (whole.clone() >> (32 * j as u32)).keep_bits(32).to_i64_wrapping());
        packed.push(digits.chain([-i64::from(whole < 0)]), 32, -32);
    }
    (Curve { packed, error: random.pick(&[Mag::ZERO, Mag::new(1000.0)]) }, Polynomial(truth.into()), [a, b])
}

#[test]
fn an_extent_holds_the_extrema_of_a_cubic_between_its_two_balls() {
    trials(1500, |random| {
        let ((curve, truth, turns), to) = (cubic(random), random.share());
        let from = random.share() * &to;
        let places = turns.iter().filter(|s| (&from..=&to).contains(s)).chain([&from, &to]);
        let values: Vec<_> = places.map(|s| truth.at(s)).collect();
        let (least, greatest) = (values.iter().min().unwrap().clone(), values.iter().max().unwrap().clone());
        let (polls, error) = (random.pick(&[0, 3, 2000, 2000]), curve.error.to_rational());
        let (outer, inner) = extent([(&curve, [from, to])].into_iter(), &mut Patience(polls)).unwrap().balls();

        // The function may be the cubic plus or minus the error.
        assert!(outer.lower() <= least.clone() - &error && outer.upper() >= greatest.clone() + &error);
        assert!(
            inner
                .iter()
                .all(|inner| inner.lower() >= least.clone() + &error && inner.upper() <= greatest.clone() - &error)
        );
        let gap = outer.exact_radius().clone() - inner.as_ref().map_or(Rational::ZERO, Ball::exact_radius);
        assert!(polls < 2000 || gap <= (error + 5) * Rational::from((17, 8)), "the gap is {gap}");
    });
}

#[test]
fn extents_combine() {
    let ball = |low: i32, high: i32| Ball::between(low.into(), high.into()).unwrap();
    let ends = |extent: Extent| {
        let ((outer, inner), ends) =
            (extent.balls(), |ball: Ball| [ball.lower(), ball.upper()].map(|end| end.to_f64()));
        (ends(outer), inner.map(ends))
    };
    let (low, high) = (Extent::new(&ball(0, 2), None), Extent::new(&ball(5, 9), Some(&ball(6, 7))));
    assert_eq!(ends(low.clone()), ([0.0, 2.0], None));
    assert_eq!(ends(low.clone().join(high.clone())), ([0.0, 9.0], Some([2.0, 7.0])));
    assert_eq!(ends(low.bounds_only().join(high.clone())), ([0.0, 9.0], Some([6.0, 7.0])));
    assert_eq!(ends(high.meet(Extent::new(&ball(4, 8), Some(&ball(7, 8))))), ([5.0, 8.0], Some([6.0, 8.0])));
}
