//! A solve whose arguments are given by name.

use super::{Options, Outcome, Progress, solve_reporting};
use crate::number::Number;
use crate::{Error, System};
use std::borrow::Cow;
use std::ops::ControlFlow;

/// An initial value problem, built one named argument at a time and in any order.
///
/// ```
/// use pivp::{Ivp, Outcome, System};
///
/// let fall = System::parse("x'' = -10")?;
/// let outcome = Ivp::new(&fall).t0(0).y0([45, 0]).t(3).eps("1e-30").solve()?;
/// let Outcome::Done(end) = outcome else { panic!("no limit was set") };
/// assert!(end.values()[0].contains(&0) && end.values()[1].contains(&-30));
/// # Ok::<(), pivp::Error>(())
/// ```
///
/// Each type parameter is `()` until its argument is given, and [`solve`](Self::solve) exists only once all four
/// are. So this, which lacks `t0`, does not compile:
///
/// ```compile_fail,E0599
/// # let fall = pivp::System::parse("x'' = -10").unwrap();
/// pivp::Ivp::new(&fall).y0([45, 0]).t(3).eps("1e-30").solve();
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is solved until `solve` is called"]
pub struct Ivp<'a, T0 = Number, Y0 = Vec<Number>, T = Number, Eps = Number> {
    system: &'a System,
    options: Option<&'a Options>,
    excess: Option<Number>,
    t0: T0,
    y0: Y0,
    t: T,
    eps: Eps,
}

impl<'a> Ivp<'a, (), (), (), ()> {
    /// A problem for this system, with the default [`Options`].
    pub fn new(system: &'a System) -> Self {
        Self { system, options: None, excess: None, t0: (), y0: (), t: (), eps: () }
    }
}

impl<'a, T0, Y0, T, Eps> Ivp<'a, T0, Y0, T, Eps> {
    /// Sets the initial time.
    pub fn t0(self, t0: impl Into<Number>) -> Ivp<'a, Number, Y0, T, Eps> {
        let Self { system, options, excess, y0, t, eps, .. } = self;
        Ivp { system, options, excess, t0: t0.into(), y0, t, eps }
    }

    /// Sets the state at `t0`: one value for each [variable](System::variable).
    pub fn y0(self, y0: impl IntoIterator<Item: Into<Number>>) -> Ivp<'a, T0, Vec<Number>, T, Eps> {
        let Self { system, options, excess, t0, t, eps, .. } = self;
        Ivp { system, options, excess, t0, y0: y0.into_iter().map(Into::into).collect(), t, eps }
    }

    /// Sets the time to solve to, which may lie before `t0`.
    pub fn t(self, t: impl Into<Number>) -> Ivp<'a, T0, Y0, Number, Eps> {
        let Self { system, options, excess, t0, y0, eps, .. } = self;
        Ivp { system, options, excess, t0, y0, t: t.into(), eps }
    }

    /// Sets the largest radius to accept. It cannot be uncertain.
    pub fn eps(self, eps: impl Into<Number>) -> Ivp<'a, T0, Y0, T, Number> {
        let Self { system, options, excess, t0, y0, t, .. } = self;
        Ivp { system, options, excess, t0, y0, t, eps: eps.into() }
    }

    /// Accepts a result for uncertain inputs once it is proved sharp to this share. It takes the place of
    /// [the one in the options](Options::set_excess).
    pub fn excess(self, share: impl Into<Number>) -> Self {
        Self { excess: Some(share.into()), ..self }
    }

    /// Sets the limits, the method, and what to find along the way.
    pub fn options(self, options: &'a Options) -> Self {
        Self { options: Some(options), ..self }
    }
}

impl Ivp<'_> {
    /// Solves the problem, with the guarantee of [`solve`](crate::solve()) and under its conditions.
    ///
    /// # Errors
    ///
    /// An argument is refused, such as NaN, bad text, or a `y0` of the wrong length. A run that ends early is
    /// no error, but [`Outcome::Stopped`].
    pub fn solve(&self) -> Result<Outcome, Error> {
        self.run(None)
    }

    /// The same, with a callback that may borrow. It takes the place of the one in the options, and is called
    /// as [that](Options::set_progress) is: with `t` and the fraction done, and a break cancels the run.
    pub fn solve_with_progress(&self, progress: impl FnMut(f64, f64) -> ControlFlow<()>) -> Result<Outcome, Error> {
        self.run(Some(Box::new(progress)))
    }

    fn run(&self, progress: Option<Progress<'_>>) -> Result<Outcome, Error> {
        let y0 = self.y0.iter().enumerate().map(|(i, value)| value.text(format_args!("y0[{i}]")));
        let y0 = y0.collect::<Result<Vec<_>, _>>()?;
        let (t0, t, eps) = (self.t0.text("t0")?, self.t.text("t")?, self.eps.text("eps")?);
        let mut options = self.options.map_or_else(Cow::default, Cow::Borrowed);
        if let Some(share) = &self.excess {
            options.to_mut().set_excess(share.text("excess")?)?;
        }
        solve_reporting(self.system, t0, &y0, t, eps, &options, progress)
    }
}
