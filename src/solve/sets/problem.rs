//! A problem as programs in doubles, with the uncertain inputs as the variables of its polynomials.

use super::field::Field;
use crate::number::{AffineForm, Ball, ExtFloat};
use crate::proof::{SetSearch, SetWindow, TimeSpan};
use crate::series::Basis;
use crate::solve::problem::{EventGroup, Monitor, PreparedProblem, Problem, StartError, evaluate_sharply};
use crate::system::{EventInput, Point, StartProgram, Sum};
use rug::Rational;
use std::collections::BTreeSet;

/// The precision of the real numbers.
const BITS: u32 = 128;
/// An input that moves no initial value by `2^-NARROW` of its size is carried as an error.
const NARROW: f64 = 46.0;
/// The most variables, with those of the Jacobian and the uncertain constants; and the most inputs.
const MOST_VARIABLES: usize = 512;
const MOST_INPUTS: usize = 512;
/// A field, and that of each section, takes about `PROGRAM_COPIES` times the memory of the program.
const PROGRAM_COPIES: usize = 4;
/// No degree is above `MOST_DEGREE`. A product has at most `USUAL_TERMS` terms unless more are cheaper than halving an input,
/// and never more than `MOST_TERMS`.
const MOST_DEGREE: usize = 12;
const USUAL_TERMS: f64 = 1e4;
const MOST_TERMS: f64 = 1.4e5;

#[derive(Debug)]
pub struct WideProblem {
    pub basis: Basis,
    pub usual_degree: usize,
    /// The initial values as outputs; the right-hand side; and the flow to the section of each search.
    pub start: Field,
    pub field: Field,
    pub sections: Vec<Field>,
    pub searches: Vec<SetSearch>,
    pub groups: Vec<EventGroup>,
    pub span: TimeSpan,
    /// The number that each variable of the field has in the system, and the caller's variables at the start.
    pub variables: Vec<usize>,
    pub y0: Vec<Ball>,
    /// The expression of each domain guard.
    pub guarded: Vec<String>,
    /// Whether the equations are free of `t`, and the inner balls of `t0` and `t`.
    is_autonomous: bool,
    pub inner_times: [Option<Ball>; 2],
    /// Whether any input is a variable of the polynomials.
    has_inputs: bool,
}

/// The highest degree at which a product in so many inputs has at most so many terms.
fn degree_for(inputs: usize, most: f64) -> usize {
    let terms = |degree: usize| (1..=degree).map(|k| (2 * inputs + k) as f64 / k as f64).product::<f64>();
    (2..=MOST_DEGREE).take_while(|&degree| terms(degree) <= most).last().unwrap_or(1)
}

fn wide_inputs<'a>(forms: impl Iterator<Item = &'a AffineForm>) -> Vec<usize> {
    let size = |ball: Ball| ExtFloat::from_rational(&ball.size()).log2();
    let of_form = |form: &'a AffineForm| {
        let least = size(form.centre.ball()) - NARROW;
        form.slopes.iter().filter(move |slope| size(slope.1.ball()) > least).map(|slope| *slope.0)
    };
    forms.flat_map(of_form).collect::<BTreeSet<_>>().into_iter().collect()
}

impl WideProblem {
    /// The system is compiled, with an output for each group of events. `None` if it is too large, or has an event with a
    /// multiple zero at the start.
    pub fn new(problem: &Problem, groups: Vec<EventGroup>, monitor: &mut Monitor) -> Result<Option<Self>, StartError> {
        // The guards of each piece then show that all of it lies in the domain.
        let problem = &Problem { checks_centre: true, ..problem.clone() };
        let prepared = PreparedProblem::new(problem, monitor)?;
        let (system, dim, reduced) = (problem.system, problem.system.dim(), prepared.reduced);
        let forms = evaluate_sharply(problem, BITS, monitor)?;
        // The times come between the caller's variables and the hidden ones, and `t0` starts the last variable.
        let place = |variable: usize| match variable {
            _ if variable < dim => variable,
            _ if variable + 2 < forms.len() => variable + 2,
            _ => dim,
        };
        let places: Vec<usize> = reduced.variables.iter().map(|&variable| place(variable)).collect();
        let inputs = wide_inputs(places.iter().map(|&place| &forms[place]));
        let fits = (1..=MOST_VARIABLES).contains(&places.len()) && inputs.len() <= MOST_INPUTS;
        if !(fits && monitor.policy.has_taylor_models) {
            return Ok(None);
        }
        monitor.reserve((PROGRAM_COPIES * (1 + groups.len()) * reduced.program.bytes()) as f64)?;
        let (mut start, count) = (StartProgram::new(&inputs), problem.given.len());
        for place in places {
            let (formula, first_uncertain) = match problem.given.get(place) {
                Some(given) => (given.formula(), given.first_uncertain(place, count)),
                None => (Some(system.hidden().formula(place - count)), count),
            };
            let point = Point { inputs: &[], first_uncertain, bits: BITS };
            start.add(&forms[place], formula.as_ref().map(|(formulas, powers)| (*formulas, powers, point)));
        }

        let (span, tolerance, mut searches) = (prepared.problem.span, &problem.tolerance, Vec::new());
        for (function, group) in groups.iter().enumerate() {
            let [EventInput::Output(output)] = group.function.inputs[..] else { unreachable!("it is an output") };
            if reduced.program.outputs[output].rate == Sum::default() {
                continue;
            }
            if group.start.multiplicity() > 1 {
                return Ok(None);
            }
            searches.push(SetSearch {
                function,
                output,
                start: group.start.clone(),
                directions: [false, true].map(|rising| group.occurs(rising != span.is_backward())),
                t0: span.t0.clone(),
                tolerance: [tolerance.eps.clone(), tolerance.rtol.clone()],
            });
        }
        let most = monitor.policy.coarse.map_or(MOST_DEGREE, |coarse| coarse.degree);
        Ok(Some(Self {
            basis: Basis::new(inputs.len().max(1), degree_for(inputs.len(), MOST_TERMS).min(most)),
            usual_degree: degree_for(inputs.len(), USUAL_TERMS).min(most),
            start: Field::new(start.finish()),
            sections: searches.iter().map(|search| Field::new(reduced.program.to_section(search.output))).collect(),
            is_autonomous: !system.program().has_time,
            field: Field::new(reduced.program),
            searches,
            groups,
            span,
            variables: reduced.variables,
            y0: prepared.problem.y0,
            guarded: system.hidden().guarded.clone(),
            inner_times: [&forms[dim], &forms[dim + 1]].map(AffineForm::inner),
            has_inputs: !inputs.is_empty(),
        }))
    }

    /// Whether there is anything for Taylor models to follow: a wide input, or a wide interval of times.
    pub fn is_uncertain(&self) -> bool {
        let is_wide = |time: &Ball| !time.is_sharp(NARROW as u32);
        self.has_inputs || self.inner_times.iter().flatten().any(is_wide)
    }

    /// The times gone for some times in `outer`, among which are all those in `inner`. `None` if one may be before
    /// `t0`. If one end `is_start`, it is `t0` itself, however far their balls overlap.
    pub fn window(&self, outer: &Ball, inner: Option<&Ball>, is_start: bool) -> Option<SetWindow> {
        // Without an inner ball the ends are exchanged, which stands for some time between them.
        let ends = |outer: &Ball, inner: Option<&Ball>| {
            inner.map_or_else(|| [outer.upper(), outer.lower()], |inner| [inner.lower(), inner.upper()])
        };
        let gone = |[from, to]: [Rational; 2], [first, last]: [Rational; 2]| {
            let (from, to) = (from - last, to - first);
            if self.span.is_backward() { [-to, -from] } else { [from, to] }
        };
        // Where the equations have `t`, a choice of the inputs fixes `t0`.
        let (t0, free) = (&self.span.t0, self.inner_times[0].as_ref().filter(|_| self.is_autonomous));
        let all = gone(ends(outer, Some(outer)), ends(t0, Some(t0)));
        let mut window = SetWindow::new(all, gone(ends(outer, inner), ends(t0, free)))?;
        if is_start && window.inner[1] >= 0.0 {
            window.outer[0] = 0.0;
        }
        Some(window).filter(|window| window.outer[0] >= 0.0)
    }

    /// The number of the field's variables that are the caller's. They come first.
    pub fn shown(&self) -> usize {
        self.variables.partition_point(|&variable| variable < self.y0.len())
    }
}
