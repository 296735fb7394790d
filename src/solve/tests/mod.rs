//! Whole runs, on each fast kernel.

mod along;
mod campaign;
mod cases;
mod event_order;
mod event_start;
mod functions;
mod interrupts;
mod regimes;
mod sets;
mod start_and_end;
mod systems;
mod wide_sets;

use super::{Options, Outcome};
use crate::series::Kernel;
use crate::system::constant;
use crate::testing::fast_kernels;
use crate::{Ball, System};
use rug::Rational;

fn number(text: &str) -> Rational {
    constant("a number", text).unwrap()
}

fn solve_on(kernel: Kernel, system: &System, t0: &str, y0: &[&str], t: &str, eps: &str) -> Vec<Ball> {
    let mut options = Options::default();
    options.policy.kernel = kernel;
    match crate::solve(system, t0, y0, t, eps, &options).unwrap() {
        Outcome::Done(solution) => solution.values().to_vec(),
        Outcome::Event(_) => panic!("no event was added"),
        Outcome::Stopped(stopped) => panic!("{stopped}"),
    }
}

/// The balls at `t` from each kernel. All must be within `eps`, and the kernels of digits must agree.
fn solve(text: &str, t0: &str, y0: &[impl AsRef<str>], t: &str, eps: &str) -> Vec<Vec<Ball>> {
    let (system, y0): (_, Vec<_>) = (System::parse(text).unwrap(), y0.iter().map(AsRef::as_ref).collect());
    let answers: Vec<_> = fast_kernels().into_iter().map(|kernel| solve_on(kernel, &system, t0, &y0, t, eps)).collect();
    let digits = |balls: &[Ball]| balls.iter().map(|ball| (ball.mid(), ball.radius())).collect::<Vec<_>>();
    for (kernel, balls) in fast_kernels().into_iter().zip(&answers) {
        assert_eq!(balls.len(), y0.len());
        assert!(balls.iter().all(|ball| *ball.exact_radius() <= number(eps)), "a radius is over {eps} on {text}");
        assert!(kernel.has_multidouble() || digits(balls) == digits(&answers[0]), "the digits differ on {text}");
    }
    answers
}
