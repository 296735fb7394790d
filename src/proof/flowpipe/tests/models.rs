//! Restrictions of a model to a part of its cube, and to a window of time.

use super::{Draw, any_basis, assert_below, float, point, value};
use crate::proof::{Segment, SetWindow};
use crate::testing::{exact, trials};
use rug::Rational;

#[test]
fn a_substitution_holds_the_model() {
    trials(3000, |random| {
        let basis = &any_basis(random);
        let (whole, variable) = (Draw::any(random).model(random, basis), random.size(0..=basis.inputs()));
        let any = random.double();
        let [shift, scale] = random.pick(&[[0.5, 0.5], [-0.5, 0.5], [1.0, 0.0], [-1.0, 0.0], [any, 1.0 - any.abs()]]);
        let (mut part, within) = (whole.clone(), point(random, basis.inputs() + 1));
        part.substitute(basis, variable, [shift, scale]);
        let mut at = within.clone();
        at[variable] = at[variable].clone() * scale + shift;
        let moved = (value(basis, &whole, &at) - value(basis, &part, &within)).abs();
        assert_below(moved + whole.remainder, part.remainder, "a substitution");
    });
}

#[test]
fn a_trimmed_model_holds_the_whole() {
    trials(1000, |random| {
        let basis = &any_basis(random);
        let (whole, at) = (Draw::any(random).model(random, basis), point(random, basis.inputs() + 1));
        let trimmed = whole.clone().trimmed(basis);
        assert!(trimmed.orders.is_sorted_by(|a, b| a.len() >= b.len()));
        let moved = (value(basis, &whole, &at) - value(basis, &trimmed, &at)).abs();
        assert_below(moved + whole.remainder, trimmed.remainder, "a trimmed model");
    });
}

#[test]
fn a_window_is_rounded_outwards_and_its_inner_times_inwards() {
    let [third, tenth] = [3, 10].map(|n| Rational::from((1, n)));
    for x in [third, tenth] {
        let SetWindow { outer, inner } = SetWindow::new([x.clone(), x.clone()], [x.clone(), x.clone()]).unwrap();
        assert!(exact(outer[0]) < x && x < exact(outer[1]) && exact(inner[1]) < x && x < exact(inner[0]));
    }
}

#[test]
fn a_window_holds_its_times_and_is_near_one_that_is_asked_for() {
    trials(4000, |random| {
        let basis = &any_basis(random);
        let (whole, start) = (Draw::any(random).model(random, basis), random.double().abs());
        let end = start + random.pick(&[0.1, 1.0]) * random.mantissa();
        let mut times = [(); 4].map(|()| start + (end - start) * (0.5 + 0.7 * random.double()));
        times.sort_by(f64::total_cmp);
        let [low, first, last, high] = times;
        let windows = [[first, last], [last, first], [low, high], [high, low], [low, last], [first, high]];
        let window = SetWindow { outer: [low, high], inner: random.pick(&windows) };
        let segment = Segment { start, end, rows: vec![whole.clone()] };
        assert_eq!(segment.meets([low, high]), low.max(start) <= high.min(end));
        if !segment.meets([low, high]) {
            return;
        }
        let ((part, slack), within) = (segment.during(basis, 0, &window), point(random, basis.inputs() + 1));
        let distance = |time: rug::Float| {
            let mut at = within.clone();
            at[basis.inputs()] = (time - start) / (float(end) - start);
            (value(basis, &whole, &at) - value(basis, &part, &within)).abs() + whole.remainder
        };
        let (from, to) = (low.max(start), high.min(end));
        let time = (within[basis.inputs()].clone() + 1_u32) / 2_u32 * (float(to) - from) + from;
        assert_below(distance(time.clone()), part.remainder, "a window");
        // The nearest time that is asked for; or, of ends that are exchanged, either may be the only one.
        let [first, last] = window.inner;
        let asked = match first <= last {
            true => vec![time.clamp(&first, &last)],
            false => vec![float(first), float(last)],
        };
        for time in asked {
            assert!(slack.is_infinite() || (start <= time && time <= end), "no time of the step need be asked for");
            assert_below(distance(time) - slack, part.remainder, "the fringe of a window");
        }
    });
}
