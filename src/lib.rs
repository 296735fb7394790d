//! A validated solver for ordinary differential equations: it solves `y' = f(t, y)` to any time and any accuracy,
//! and proves the error. Each result is a [`Ball`], a midpoint and a radius that contain the true value.
//!
//! Use it when you need digits that are certain, or more of them than a double holds: for a reference solution,
//! a long orbit of a chaotic system, or a step in a computer-assisted proof. You state the radius that you
//! accept, and it chooses the precision, the order and the steps of its Taylor method. The right-hand side is
//! text, made of arithmetic and elementary functions.
//!
//! Use an ordinary solver if an estimate of the error will do, if `f` is a closure or is not analytic, or if the
//! problem is very stiff.
//!
//! # Solve a problem
//!
//! Parse a [`System`], state an [`Ivp`] for it, and solve that.
//!
//! ```
//! use pivp::{Ivp, Outcome, System};
//!
//! let growth = System::parse("y' = y")?;
//! match Ivp::new(&growth).t0(0).y0([1]).t(1).eps("1e-30").solve()? {
//!     Outcome::Done(end) => assert!(end.values()[0].to_string().starts_with("[2.7182818284590452353602874713")),
//!     other => panic!("the run ended early: {other:?}"),
//! }
//! # Ok::<(), pivp::Error>(())
//! ```
//!
//! [`Outcome::Done`] proves that each component of `y(t)` lies in its ball, and that each radius is at most `eps`.
//! An [`Error`] means that the input was refused.
//!
//! # Exact numbers in, exact bounds out
//!
//! No [`Number`] is rounded, be it text, an integer, a double or one of [`rug`]'s. Write a decimal as text: `"0.1"`
//! is a tenth, and `0.1` is the double nearest to it. A ball is a number too, so a run can go on from a result.
//!
//! ```
//! use pivp::{Ivp, Outcome, System, rug::Rational};
//!
//! // The solution is 1/(1 + t).
//! let decay = System::parse("y' = -y^2")?;
//! let first = Ivp::new(&decay).t0(0).y0([1]).t("0.1").eps(1e-40);
//! let Outcome::Done(early) = first.solve()? else { panic!("no limit was set") };
//! assert!(early.values()[0].contains(&Rational::from((10, 11))));
//!
//! let second = Ivp::new(&decay).t0(early.time()).y0(early.values()).t(3).eps(1e-30);
//! let Outcome::Done(late) = second.solve()? else { panic!("no limit was set") };
//! let y = &late.values()[0];
//! assert!(y.contains(&0.25) && y.upper() - y.lower() <= 2e-30);
//! # Ok::<(), pivp::Error>(())
//! ```
//!
//! # Limits, and runs that end early
//!
//! [`Options`] set limits, and ask for events, dense output and the Jacobian. A run that cannot reach `t` says why,
//! and gives the last state that it proved.
//!
//! ```
//! use pivp::{Ivp, Options, Outcome, Reason, System};
//!
//! // The solution is 1/(1 - t), which blows up at 1.
//! let blow_up = System::parse("y' = y^2")?;
//! let mut options = Options::default();
//! options.set_min_step("1e-6")?;
//! let outcome = Ivp::new(&blow_up).t0(0).y0([1]).t(2).eps(1e-10).options(&options).solve()?;
//! let Outcome::Stopped(stopped) = outcome else { panic!("there is no y(2)") };
//! assert_eq!(stopped.reason(), Reason::StepTooSmall);
//! assert!(stopped.last().time().upper() < 1);
//! # Ok::<(), pivp::Error>(())
//! ```
//!
//! [`Ivp::solve_with_progress`] reports on a long run, and can cancel it.
//!
//! # Arrays of doubles
//!
//! [`solve_doubles`] gives the states at a list of times as midpoints and radii in doubles. [`Solution::grid`] reads
//! the same from dense output.
//!
//! # Features
//!
//! `ffi`, on by default, exports the C interface of `pivp.h`. The Rust interface is the same without it.

mod error;
#[cfg(feature = "ffi")]
mod ffi;
mod number;
mod proof;
mod series;
mod solve;
mod system;
#[cfg(test)]
mod testing;

pub use error::Error;
pub use number::{Ball, Number};
/// The version of `rug` whose types [`Number`] takes and [`Ball`] gives.
pub use rug;
pub use solve::{
    Direction, Event, Grid, Ivp, Method, Options, Outcome, Reason, Solution, Stopped, compute_taylor, solve,
    solve_doubles, solve_variable,
};
pub use system::System;
