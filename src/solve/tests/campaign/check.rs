//! Solves a case, and holds every ball that comes back against the truth.

use super::case::{Case, Level};
use super::inner::check_inner;
use crate::solve::problem::{Monitor, Problem};
use crate::solve::{Direction, Event, Outcome, Solution, solve_under};
use crate::testing::{Random, power};
use crate::{Ball, System};
use rug::{Float, Rational};
use std::ops::Range;

/// An event's time is found to so many bits of its ball.
const BISECTIONS: usize = 24;
/// No change of sign between so many points of a run may be missed.
const SAMPLES: u32 = 24;
/// So many more points lie near the start, each 16 times nearer than the last.
const CROWDED: i64 = 18;
/// A wide set is held against so many more choices of its inputs, and the time of its event is cut into so many parts.
const CHOICES: usize = 4;
const PARTS: u32 = 12;

/// What one solve showed.
#[derive(Debug, Default)]
pub struct Finding {
    /// Whether it got to `t` or to its event, within the tolerance.
    pub is_done: bool,
    /// Whether that was on an attempt with no guard bits.
    pub is_unguarded: bool,
    pub balls: usize,
    pub inner_balls: usize,
    /// The largest true error over its radius.
    pub nearest: Option<f64>,
}

struct Checker<'a> {
    case: &'a Case,
    finding: Finding,
}

/// Panics on a ball that misses the truth, and on an error.
pub fn check(random: &mut Random, case: &Case) -> Finding {
    let (system, mut monitor) = (System::parse(&case.text).unwrap(), Monitor::new(&case.options));
    let y0: Vec<_> = case.y0.iter().map(|given| given.text.as_str()).collect();
    let problem = Problem::read(&system, &case.t0.text, &y0, &case.t.text, &case.eps.to_string(), &case.options);
    let outcome = solve_under(problem.unwrap(), &mut monitor).unwrap();
    let finding = Finding { is_unguarded: monitor.policy.unguarded.is_some(), ..Finding::default() };
    let mut checker = Checker { case, finding };
    checker.outcome(random, &outcome);
    let mut finding = checker.finding;
    for k in (0..CHOICES).filter(|_| case.options.policy.coarse.is_some() && outcome.solution().steps() > 0) {
        let share = |_| if k == 0 { random.double() } else { random.sign() as f64 };
        let Some(case) = &case.with_inputs(&(0..case.uncertain_inputs()).map(share).collect::<Vec<_>>()) else {
            continue;
        };
        let mut checker = Checker { case, finding };
        checker.last_state(&outcome);
        checker.events(&outcome);
        finding = checker.finding;
    }
    finding
}

impl<'a> Checker<'a> {
    /// One whose findings do not count.
    fn of(case: &'a Case) -> Self {
        Self { case, finding: Finding::default() }
    }

    fn float(&self, x: &Rational) -> Float {
        Float::with_val(self.case.t.value.prec(), x)
    }

    /// The true time of the last state, unless that is the last of the events.
    fn last_time(&self, outcome: &Outcome) -> Option<Float> {
        match outcome {
            Outcome::Done(_) => Some(self.case.t.value.clone()),
            Outcome::Event(_) => None,
            Outcome::Stopped(stopped) => self.time_of(stopped.last()).filter(|_| !has_stopped_at_event(stopped.last())),
        }
    }

    fn last_state(&mut self, outcome: &Outcome) {
        self.last_time(outcome).iter().for_each(|time| self.state(outcome.solution(), time, time));
    }

    /// A time that the true solution has been followed to.
    fn reached(&self, outcome: &Outcome) -> Float {
        let [early, late] = self.ends(outcome.solution().time());
        self.last_time(outcome).unwrap_or(if self.case.t.value < self.case.t0.value { late } else { early })
    }

    fn events(&mut self, outcome: &Outcome) {
        let (last, t0) = (outcome.solution(), &self.case.t0);
        last.events().iter().for_each(|event| self.event(event));
        if last.time().exact_radius().is_zero() || t0.ball.as_ref().is_some_and(|ball| ball.1.is_zero()) {
            self.none_is_missed(last, &t0.value, &self.reached(outcome));
        }
    }

    /// The inner balls of some variables, at a time that lies between the `times` of each choice of the inputs.
    fn inner(&mut self, state: &Solution, variables: Range<usize>, times: impl Fn(&Case) -> Option<Vec<Float>>) {
        for i in variables {
            let values = |case: &Case, _: &[f64]| times(case)?.iter().map(|time| case.value(i, time)).collect();
            self.finding.inner_balls +=
                usize::from(check_inner(self.case, (state.inner(i), self.case.units[i]), 0, values));
        }
    }

    fn outcome(&mut self, random: &mut Random, outcome: &Outcome) {
        let (last, dim) = (outcome.solution(), self.case.y0.len());
        self.finding.is_done = !matches!(outcome, Outcome::Stopped(_));
        if self.finding.is_done {
            self.tolerance(last);
        }
        self.last_state(outcome);
        if last.steps() == 0 && !self.finding.is_done {
            // The start came back, which shows nothing about the bounds.
            self.finding = Finding::default();
            return;
        }
        self.inner(last, 0..dim, |case| Some(vec![Checker::of(case).last_time(outcome)?]));
        self.events(outcome);
        if let Some(event) = last.events().last().filter(|_| self.case.options.policy.coarse.is_some()) {
            let i = random.size(0..=dim - 1);
            self.inner(event.state(), i..i + 1, |case| Checker::of(case).zero(event).map(Vec::from));
        }
        let (from, to) = (&self.case.t0.value, self.reached(outcome));
        if self.case.options.dense {
            let times = [(); 3].map(|()| Float::with_val(to.prec() / 2, (to.clone() - from) * random.share() + from));
            let times = times.map(|time| Float::with_val(to.prec(), time));
            times.iter().for_each(|time| self.read_back(last, time.clone()));
            self.range(last, random.size(0..=last.values().len() - 1), times);
        }
    }

    /// The true time of a state that need not be at `t`, if the written times tell it.
    fn time_of(&self, state: &Solution) -> Option<Float> {
        let (Case { t0, t, .. }, time) = (self.case, state.time());
        let (start, end) = (t0.ball.as_ref()?, t.ball.as_ref()?);
        let is_at_end = (time.exact_mid(), time.exact_radius()) == (&end.0, &end.1);
        Some(if is_at_end { t.value.clone() } else { t0.value.clone() - &start.0 + time.exact_mid() })
    }

    fn tolerance(&self, state: &Solution) {
        for (i, ball) in state.values().iter().enumerate() {
            let mut allowed = ball.exact_mid().clone().abs() * &self.case.options.relative + &self.case.eps;
            if let Some((share, inner)) = self.case.options.excess.clone().zip(state.inner(i)) {
                allowed += (share + 1) * inner.exact_radius();
            }
            assert!(*ball.exact_radius() <= allowed, "{ball} is wider than the tolerance");
        }
    }

    /// The truth lies between two values, as far as they can be trusted in the given unit.
    fn ball(&mut self, what: &str, ball: &Ball, [a, b]: [&Float; 2], unit: i64) {
        let size = a.clone().abs().max(&(self.float(Rational::ONE) << unit as i32));
        let doubt = (size >> self.case.trusted) + (a.clone() - b).abs();
        let (error, radius) = ((a.clone() - ball.exact_mid()).abs(), self.float(ball.exact_radius()));
        assert!(error.clone() - &doubt <= radius, "{what} is {ball}, which is {error:.6e} from the truth");
        self.finding.balls += 1;
        if (doubt.clone() << 16) < radius {
            let share = ((error - doubt) / radius).to_f64();
            self.finding.nearest = Some(self.finding.nearest.unwrap_or(0.0).max(share));
        }
    }

    fn truth(&self, start: &[Float], time: &Float) -> Option<Vec<Float>> {
        let truth = self.case.flow(start, time);
        assert!(truth.is_some() || !self.case.is_closed(), "there is a state at {time:.20}, and no solution");
        truth
    }

    /// A state whose true time lies between two that are close.
    fn state(&mut self, state: &Solution, early: &Float, late: &Float) {
        let (case, start) = (self.case, self.case.start());
        let at_both = |find: &dyn Fn(&Float) -> Option<Vec<Float>>| {
            let first = find(early)?;
            Some([first.clone(), if early == late { first } else { find(late)? }])
        };
        let Some([a, b]) = at_both(&|time| self.truth(&start, time)) else { return };
        assert_eq!(state.values().len(), start.len());
        for (i, ball) in state.values().iter().enumerate() {
            self.ball(&format!("y{i}"), ball, [&a[i], &b[i]], case.units[i]);
        }
        for j in (0..start.len()).filter(|_| case.options.jacobian) {
            let [a, b] = at_both(&|time| self.column(j, time)).unwrap();
            for i in 0..start.len() {
                let unit = case.units[i] - case.units[j];
                self.ball(&format!("J[{i}][{j}]"), state.jacobian(i, j).unwrap(), [&a[i], &b[i]], unit);
            }
        }
    }

    /// Column `j` of the Jacobian, by a central difference.
    fn column(&self, j: usize, time: &Float) -> Option<Vec<Float>> {
        let step = self.float(Rational::ONE) << (self.case.units[j] as i32 - time.prec() as i32 / 3);
        let [below, above] = [-1, 1].map(|sign| {
            let mut start = self.case.start();
            start[j] += step.clone() * sign;
            self.truth(&start, time)
        });
        Some(above?.into_iter().zip(below?).map(|(above, below)| (above - below) / &step / 2).collect())
    }

    fn read_back(&mut self, last: &Solution, time: Float) {
        match last.at(&time.to_rational().unwrap().to_string()) {
            Ok(Outcome::Done(state)) => {
                self.tolerance(&state);
                self.inner(&state, 0..state.values().len(), |_| Some(vec![time.clone()]));
                self.state(&state, &time, &time);
            }
            Ok(Outcome::Stopped(stopped)) if time == *stopped.last().time().exact_mid() => {
                // A read that solves anew may stop short of an uncertain time.
                if stopped.last().time().exact_radius().is_zero() {
                    self.inner(stopped.last(), 0..self.case.y0.len(), |_| Some(vec![time.clone()]));
                    self.state(stopped.last(), &time, &time);
                }
            }
            Ok(_) => {}
            Err(error) => {
                let cause = error.to_string();
                assert!(cause.contains("outside") || cause.contains("too uncertain"), "{cause}");
            }
        }
    }

    /// The range of a variable from the first of the times to the last holds its values at all of them.
    fn range(&mut self, last: &Solution, i: usize, mut times: [Float; 3]) {
        times.sort_by(Float::total_cmp);
        let [from, _, to] = times.each_ref().map(|time| time.to_rational().unwrap().to_string());
        let range = match last.range(&format!("y{i}"), &from, &to) {
            Ok(mut outcome) => outcome.solution_mut().clone(),
            Err(error) => {
                let cause = error.to_string();
                return assert!(cause.contains("outside") || cause.contains("too uncertain"), "{cause}");
            }
        };
        // A range is no wider than its ends need, so it would hide how near the other balls come to the truth.
        let nearest = self.finding.nearest;
        for time in times.iter().filter(|_| range.arrived()) {
            if let Some(truth) = self.truth(&self.case.start(), time) {
                self.ball(&format!("the range of y{i}"), &range.values()[0], [&truth[i]; 2], self.case.units[i]);
            }
        }
        self.finding.nearest = nearest;
        let values = |case: &Case, share: &[f64]| {
            Some(vec![case.value(i, &((times[2].clone() - &times[0]) * (0.5 + share[0] / 2.0) + &times[0]))?])
        };
        let inner = range.inner(0).filter(|_| range.arrived());
        self.finding.inner_balls += usize::from(check_inner(self.case, (inner, self.case.units[i]), 1, values));
    }

    /// The sign of an expression, unless it is too near zero to be trusted.
    fn is_positive(&self, level: &Level, time: &Float) -> Option<bool> {
        let value = level.at(&self.case.flow(&self.case.start(), time)?, time);
        (value.get_exp()? > -self.case.trusted).then_some(value > 0)
    }

    fn ends(&self, time: &Ball) -> [Float; 2] {
        [-1, 1].map(|sign| self.float(time.exact_radius()) * sign + time.exact_mid())
    }

    /// Two close times about the change of sign that must lie in the ball of an event's time. `None` if there may be several.
    fn zero(&self, event: &Event) -> Option<[Float; 2]> {
        let (level, time) = (&self.case.levels[event.which()], event.state().time());
        let ([first, last], parts) = (self.ends(time), self.case.options.policy.coarse.map_or(1, |_| PARTS));
        let point = |k: u32| (last.clone() - &first) * k / parts + &first;
        let signs = (0..=parts).map(|k| self.is_positive(level, &point(k))).collect::<Option<Vec<_>>>()?;
        let mut changes =
            (0..parts).zip(signs.windows(2)).filter(|(_, pair)| pair[0] != pair[1] && counts(level, pair[1]));
        let (k, pair) = changes.next().unwrap_or_else(|| panic!("event {} at {time} is none", event.which()));
        let [mut early, mut late] = [k, k + 1].map(point);
        for _ in 0..BISECTIONS {
            let middle: Float = (early.clone() + &late) / 2;
            let Some(sign) = self.is_positive(level, &middle) else { break };
            *if sign == pair[0] { &mut early } else { &mut late } = middle;
        }
        changes.next().is_none().then_some([early, late])
    }

    /// The state is that at the zero.
    fn event(&mut self, event: &Event) {
        let Some([early, late]) = self.zero(event) else { return };
        self.ball("the time of an event", event.state().time(), [&early, &late], 0);
        self.state(event.state(), &early, &late);
    }

    fn none_is_missed(&self, last: &Solution, from: &Float, to: &Float) {
        // The points begin where the zeros of the start end, and crowd towards that place.
        let (span, window) = (to.clone() - from, self.case.window());
        if span.clone().abs() <= window {
            return;
        }
        let first = window.copysign(&span) + from;
        let shares = (0..=SAMPLES).map(|k| Rational::from((k, SAMPLES))).chain((1..CROWDED).map(|k| power(-4 * k)));
        let mut points: Vec<Float> = shares.map(|share| (to.clone() - &first) * share + &first).collect();
        points.sort_by(Float::total_cmp);
        let sample = |k: usize| points[k].clone();
        for (which, level) in self.case.levels.iter().enumerate() {
            let signs: Vec<_> =
                (0..points.len()).filter_map(|k| Some((k, self.is_positive(level, &sample(k))?))).collect();
            for pair in signs.windows(2).filter(|pair| pair[0].1 != pair[1].1 && counts(level, pair[1].1)) {
                let is_there = |event: &Event| {
                    let [early, late] = self.ends(event.state().time());
                    event.which() == which && early <= sample(pair[1].0) && late >= sample(pair[0].0)
                };
                let near = sample(pair[0].0);
                assert!(last.events().iter().any(is_there), "event {which} after {near:.20} is missed");
            }
        }
    }
}

/// A run that is stopped as too wide may have reached an event that ends it.
fn has_stopped_at_event(last: &Solution) -> bool {
    let ends = |time: &Ball| [time.lower(), time.upper()];
    last.arrived() && last.events().last().is_some_and(|event| ends(event.state().time()) == ends(last.time()))
}

fn counts(level: &Level, is_rising: bool) -> bool {
    level.direction != if is_rising { Direction::Falling } else { Direction::Rising }
}
