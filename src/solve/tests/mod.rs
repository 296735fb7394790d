//! Whole runs, on each fast kernel.

mod cases;
mod plans;
mod systems;

use rug::Rational;

use super::problem::Problem;
use super::watch::Watch;
use super::{Options, Outcome, driver};
use crate::series::Kernel;
use crate::system::constant;
use crate::testing::fast_kernels;
use crate::{Ball, System};

fn number(text: &str) -> Rational {
    constant("a number", text).unwrap()
}

fn solve_on(kernel: Kernel, system: &System, t0: &str, y0: &[&str], t: &str, eps: &str) -> Vec<Ball> {
    let options = Options::default();
    let problem = Problem::read(system, t0, y0, t, eps, &options).unwrap();
    match driver::drive(&problem, kernel, &mut Watch::new(&options), None).unwrap() {
        Outcome::Done(solution) => solution.values().to_vec(),
        Outcome::Stopped(stopped) => panic!("{stopped}"),
    }
}

/// The balls at `t` from the best kernel. All kernels must be within `eps` and overlap, and those of
/// digits must agree.
fn solve(text: &str, t0: &str, y0: &[impl AsRef<str>], t: &str, eps: &str) -> Vec<Ball> {
    let (system, y0): (_, Vec<_>) = (System::parse(text).unwrap(), y0.iter().map(AsRef::as_ref).collect());
    let portable = solve_on(Kernel::Portable, &system, t0, &y0, t, eps);
    let mut balls = portable.clone();
    for kernel in fast_kernels().into_iter().skip(1) {
        balls = solve_on(kernel, &system, t0, &y0, t, eps);
        for (a, b) in balls.iter().zip(&portable) {
            let reach = Rational::from(a.exact_radius() + b.exact_radius());
            assert!(Rational::from(a.exact_mid() - b.exact_mid()).abs() <= reach, "the kernels differ on {text}");
            assert!(
                kernel.has_limbs() || (a.mid(), a.radius()) == (b.mid(), b.radius()),
                "the digits differ on {text}"
            );
        }
    }
    assert_eq!(balls.len(), y0.len());
    let mut all = balls.iter().chain(&portable);
    assert!(all.all(|ball| *ball.exact_radius() <= number(eps)), "a radius is over {eps} on {text}");
    balls
}
