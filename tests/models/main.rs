//! Models as people have them: pulses, switches, rate laws and many bodies. The expected values are closed forms
//! that MPFR evaluates, unless another source stands beside them.

#[path = "../along/runs.rs"]
mod runs;
#[path = "../beyond/truth.rs"]
mod truth;

mod along;
mod builtins;
mod cases;
mod closed;
mod edges;
mod equilibria;
mod exponentials;
mod large;
mod long;
mod removable;
mod settling;
mod steep;
mod tails;

use pivp::{Ball, Direction, Options, Outcome, Solution, System};
use rug::Float;
use runs::{done, run};
use truth::{assert_holds, float, options, parts, pi};

type Closed = fn(Float) -> Float;

fn options_with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = options();
    change(&mut options);
    options
}

#[track_caller]
fn assert_within(ball: &Ball, truth: &Float, eps: &str) {
    assert_holds(ball, truth);
    assert!(parts(ball).1 <= float(eps), "{ball} is wider than {eps}");
}

/// The ball is within `eps`, and meets a figure that is known to `within`.
#[track_caller]
fn assert_meets(ball: &Ball, figure: &str, within: &str, eps: &str) {
    let (mid, radius) = parts(ball);
    assert!(radius <= float(eps), "{ball} is wider than {eps}");
    assert!((mid - float(figure)).abs() <= radius + float(within), "{ball} misses {figure}");
}

/// What a right-hand side is a function of.
#[derive(Clone, Copy)]
enum Clock {
    Time,
    Variable,
}

/// Integrates `side` over a span of `T`, as the first variable of a system.
#[track_caller]
fn integrate(side: &str, clock: Clock, span: (&str, &str), eps: &str, options: &Options) -> Solution {
    done(match clock {
        Clock::Time => run(&format!("y' = {}", side.replace('T', "t")), &["0"], span, eps, options),
        Clock::Variable => run(&format!("y' = {}; s' = 1", side.replace('T', "s")), &["0", span.0], span, eps, options),
    })
}
