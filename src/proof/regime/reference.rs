//! The *reference solution* of a step: that of the model, from the centre of the state.

use super::circuits::{Regime, hull};
pub use super::start::NoStart;
use super::start::calls_at;
use crate::number::{BallMp, DyadicBall, ExtFloat, Mag};
use crate::proof::step::lipschitz::Field;
use crate::proof::step::{Defect, Effort, Lipschitz, MeasuredSeries, Refusal};
use crate::series::{Fixed, Interrupt, Series};
use crate::system::Program;
use std::rc::Rc;

/// How often the tube about the polynomials, or the margin about the watched nodes, is widened.
const TRIES: usize = 8;

/// Encloses the outputs of a program over a box, whose points lie in the domain. `bits` is the precision.
pub fn outputs_in(program: &Program, balls: &[DyadicBall], bits: u32) -> Option<Vec<BallMp>> {
    let nodes = program.enclose(balls.iter().map(|ball| ball.to_interval(Mag::ZERO, bits)), bits);
    program.outputs.iter().map(|output| output.value.enclose(&nodes, bits)?.to_ball(bits)).collect()
}

/// With the value of each call, it solves the expanded circuit. So it is enclosed as for any polynomial system.
#[derive(Debug)]
pub struct Reference {
    pub regime: Rc<Regime>,
    /// The variables of the expanded circuit at the start: the centre, the outputs and the calls.
    pub start: Vec<Fixed>,
    /// Bounds how far each output may truly be from that, and each call of the reference solution.
    output_errors: Vec<Mag>,
    start_errors: Vec<Mag>,
    lipschitz: Lipschitz,
    image: Vec<Mag>,
    /// Bounds the distance of the reference solution from the polynomials over the step, and that of its derivative.
    pub distances: Vec<Mag>,
    slopes: Vec<Mag>,
    /// The deviation of each watched node up to which the slack of the replaced ones holds, if it has been bounded.
    margins: Option<Vec<Mag>>,
}

impl Reference {
    pub fn new(regime: Rc<Regime>) -> Self {
        let lipschitz = Lipschitz::new(&regime.expanded);
        let [output_errors, start_errors, image, distances, slopes] = Default::default();
        Self {
            regime,
            start: Vec::new(),
            output_errors,
            start_errors,
            lipschitz,
            image,
            distances,
            slopes,
            margins: None,
        }
    }

    /// The bounds along the polynomials that a step in this regime needs.
    pub fn defect(&self) -> Defect {
        Defect::with_sizes(&self.regime.expanded, &self.regime.linked)
    }

    /// Begins a step from `centre`, at which the outputs lie in these balls. Calls are evaluated to `bits` bits.
    pub fn begin(
        &mut self,
        centre: &[Fixed],
        outputs: &[BallMp],
        bits: u32,
        interrupt: &mut impl Interrupt,
    ) -> Result<(), NoStart> {
        let calls = calls_at(&self.regime, centre, bits, interrupt)?;
        self.start.resize_with(centre.len(), Fixed::default);
        self.start.iter_mut().zip(centre).for_each(|(copy, value)| copy.assign(value));
        self.start.extend(outputs.iter().chain(&calls).map(|ball| Fixed::exactly(&ball.mid)));
        self.output_errors = outputs.iter().map(|ball| ball.radius).collect();
        self.start_errors.clear();
        self.start_errors.resize(self.regime.first_call(), Mag::ZERO);
        self.start_errors.extend(calls.iter().map(|ball| ball.radius));
        Ok(())
    }

    pub fn output_errors(&self) -> &[Mag] {
        &self.output_errors
    }

    fn field<'a>(regime: &'a Regime, series: &Series, defect: &'a Defect) -> Field<'a> {
        Field { circuit: &regime.expanded, sizes: &defect.sizes, step: series.shape().step.length() }
    }

    /// Bounds `|h·Df| · weights` for the expanded circuit, and is at least `least` in the first variables.
    pub fn lipschitz(&mut self, series: &Series, defect: &Defect, weights: &[Mag], least: &[Mag]) -> &[Mag] {
        self.lipschitz.apply(Self::field(&self.regime, series, defect), weights).clone_into(&mut self.image);
        self.image.iter_mut().zip(least).for_each(|(image, &least)| *image = image.max(least));
        &self.image
    }

    /// Proves that it exists over the step, and makes the bounds in `defect` hold along it instead of the polynomials.
    ///
    /// Let `g` bound the error at the start plus the defect. If `Q(R) <= q` on a tube `R > exp(N)·(g + q)`, the
    /// solution cannot get to the edge of that tube.
    pub fn enclose(&mut self, series: &Series, defect: &mut Defect, effort: Effort) -> Result<(), Refusal> {
        let (field, dim) = (Self::field(&self.regime, series, defect), self.start.len());
        let forcing = |i: usize| self.start_errors[i] + series.start_error()[i] + defect.bounds[i];
        let mut allowance: Vec<Mag> = (0..dim).map(|i| forcing(i).shift(-2)).collect();
        for attempt in 0.. {
            self.distances.clear();
            self.distances.extend((0..dim).map(|i| Mag::new(1.01) * (forcing(i) + allowance[i])));
            if !self.lipschitz.flow(field, effort.rate, &mut self.distances) {
                return Err(if attempt == 0 { Refusal::TooLong } else { Refusal::ErrorTooLarge });
            }
            let remainder = self.lipschitz.remainder(field, &self.distances).ok_or(Refusal::ErrorTooLarge)?;
            if remainder.iter().zip(&allowance).all(|(remainder, allowance)| remainder <= allowance) {
                break;
            }
            let is_vast = |i: usize| remainder[i] > Mag::pow2(series.shape().scales[i]);
            if attempt == TRIES || (0..dim).any(is_vast) {
                return Err(Refusal::ErrorTooLarge);
            }
            allowance.iter_mut().zip(remainder).for_each(|(allowance, &more)| *allowance += more.shift(2));
        }
        let deviation = |node: usize| self.lipschitz.deviation(node);
        self.slopes.clear();
        for (i, equation) in self.regime.expanded.equations[..self.regime.first_call()].iter().enumerate() {
            let terms = equation.terms.iter().map(|(c, node)| c.mag * deviation(*node));
            self.slopes.push(field.step * terms.sum() + defect.bounds[i]);
        }
        for &node in &defect.norms.factors {
            defect.rests[node] += deviation(node);
            defect.sizes[node] += deviation(node);
        }
        self.margins = None;
        Ok(())
    }

    /// [`Lipschitz::remainder`] for the true system against the model, with the slack that the tube calls for.
    ///
    /// The deviation of a watched node depends only on the slack of replaced nodes before it, and that on watched
    /// nodes before those. So margins that are assumed, and then confirmed, hold.
    pub fn remainder(&mut self, lipschitz: &mut Lipschitz, measured: MeasuredSeries, tube: &[Mag]) -> Option<Vec<Mag>> {
        let (regime, MeasuredSeries { circuit, series, defect }) = (&*self.regime, measured);
        if self.margins.is_none() {
            regime.replaced.iter().for_each(|replaced| lipschitz.slack[replaced.place] = Mag::ZERO);
        }
        for _ in 0..TRIES {
            let remainder = lipschitz.remainder(measured.field(), tube)?.to_vec();
            let deviations = || regime.watched.iter().map(|&node| lipschitz.deviation(node));
            let hold = |margins: &Vec<Mag>| deviations().zip(margins).all(|(deviation, &margin)| deviation <= margin);
            if regime.replaced.is_empty() || self.margins.as_ref().is_some_and(hold) {
                return Some(remainder);
            }
            let watched = || regime.watched.iter().map(|&node| circuit.link(node));
            let margin = |(node, deviation)| Mag::new(1.25) * deviation + Mag::shift(defect.sizes[node], -30);
            let margins: Vec<Mag> = watched().zip(deviations()).map(margin).collect();
            let ranges = watched().zip(&margins).map(|(node, &margin)| {
                hull(series.coefficients(node).map(|c| c.guess()), ExtFloat::new(1.0), defect.rests[node] + margin, -60)
            });
            self.margins = None;
            for (replaced, slack) in regime.replaced.iter().zip(regime.slack(ranges)) {
                lipschitz.slack[replaced.place] = slack?;
            }
            self.margins = Some(margins);
        }
        None
    }

    /// Given the deviations in the tube, bounds how far the derivatives of the variables and the outputs are from those
    /// of their polynomials.
    pub fn slope_errors(&self, lipschitz: &Lipschitz, step: Mag) -> Vec<Mag> {
        let sides = self.regime.model.equations.iter().chain(&self.regime.rates);
        let deviations = sides.map(|side| side.terms.iter().map(|(c, node)| c.mag * lipschitz.deviation(*node)).sum());
        deviations.zip(&self.slopes).map(|(deviation, &own): (Mag, _)| step * deviation + own).collect()
    }
}
