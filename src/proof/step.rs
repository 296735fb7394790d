//! Carrying the proved error through one step.

use super::defect::Defect;
use super::ellipsoid::Ellipsoid;
use super::frame::Frame;
use super::growth::{Field, Growth};
use super::tangent::{Along, Tangent};
use crate::number::{Mag, Near};
use crate::series::{Circuit, Halt, MAX_SCALE, Pulse, Series};

/// How often the tube is widened before the error counts as too large for it.
const TUBE_TRIES: usize = 8;

/// Why a step was not proved. The error is then as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The linearised equations grow too much within the step.
    TooLong,
    /// The error is so large that its square matters.
    Loose,
    Halted,
}

impl From<Halt> for Refusal {
    fn from(_: Halt) -> Self {
        Self::Halted
    }
}

/// Guesses that steer a proof. Poor ones make it looser, never wrong.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The degree of the tangent series, at least 1.
    pub terms: usize,
    /// About the spectral radius of `|h·Df|`.
    pub rate: f64,
}

/// Holds a set that contains the true solution minus the computed state.
#[derive(Debug)]
pub struct Prover {
    defect: Defect,
    growth: Growth,
    tangent: Tangent,
    set: Ellipsoid,
    merged: Ellipsoid,
    work: Frame,
    steps: u64,
    radii: Vec<Mag>,
    forcing: Vec<Mag>,
    tube: Vec<Mag>,
    fringe: Vec<Mag>,
}

impl Prover {
    /// Starts from a state that is off by at most `radii`.
    pub fn new(circuit: &Circuit, radii: &[Mag]) -> Self {
        let set = Ellipsoid::from_box(radii);
        Self {
            defect: Defect::new(circuit),
            growth: Growth::new(circuit),
            tangent: Tangent::new(circuit),
            merged: set.clone(),
            work: set.frame.clone(),
            set,
            steps: 0,
            radii: radii.to_vec(),
            forcing: radii.to_vec(),
            tube: radii.to_vec(),
            fringe: radii.to_vec(),
        }
    }

    /// Bounds the error of each variable.
    pub fn radii(&self) -> &[Mag] {
        &self.radii
    }

    /// Measures a candidate, and bounds `|P' - h·f(P)|`.
    pub fn measure(&mut self, circuit: &Circuit, series: &Series) -> &[Mag] {
        self.defect.measure(circuit, series);
        &self.defect.bounds
    }

    /// Bounds `|h·Df| · weights` along the measured candidate.
    pub fn spread(&mut self, circuit: &Circuit, series: &Series, weights: &[Mag]) -> &[Mag] {
        self.growth.apply(field(circuit, series, &self.defect), weights)
    }

    /// Proves that the solution exists along the measured candidate, and moves the error to `P(at)`:
    /// to `P(1)` if there is no `at`.
    pub fn carry(
        &mut self,
        circuit: &Circuit,
        series: &Series,
        effort: Effort,
        at: Option<Near>,
        pulse: &mut impl Pulse,
    ) -> Result<(), Refusal> {
        series.kernel().with_vectors(
            #[inline(always)]
            || self.linearise(circuit, series, effort, at, pulse),
        )?;
        self.enclose(circuit, series, effort)?;
        std::mem::swap(&mut self.set.frame, &mut self.work);
        std::mem::swap(&mut self.set.fringe, &mut self.fringe);
        for (i, radius) in self.radii.iter_mut().enumerate() {
            *radius = self.set.radius(i);
        }
        self.steps += 1;
        Ok(())
    }

    /// Moves the ellipsoid by the linearised equations into `work`, and gathers in `forcing` all
    /// else that is known to drive the error.
    #[inline(always)]
    fn linearise(
        &mut self,
        circuit: &Circuit,
        series: &Series,
        effort: Effort,
        at: Option<Near>,
        pulse: &mut impl Pulse,
    ) -> Result<(), Refusal> {
        let (defect, units) = (&self.defect, &mut self.tube);
        for (i, unit) in units.iter_mut().enumerate() {
            *unit = self.radii[i] + defect.bounds[i];
        }
        self.set.merge(self.steps, units, &mut self.work, &mut self.merged);
        self.growth.apply(field(circuit, series, defect), units);
        let along = Along { circuit, series, defect };
        let start = &self.merged.frame;
        self.tangent.prepare(along, effort.terms, start, &self.growth.linear);
        self.tangent.advance(along, start, at, &mut self.work, pulse)?;
        for (i, forcing) in self.forcing.iter_mut().enumerate() {
            let start = self.merged.fringe[i] + series.start_error()[i];
            *forcing = start + defect.bounds[i] + self.tangent.error[i];
        }
        Ok(())
    }

    /// Finds a tube about the candidate that the solution cannot leave, and in `fringe` a bound on
    /// the part of the error that the linearised equations miss.
    ///
    /// While the error is inside the tube, that part is at most `exp(N)·(forcing + remainder)`. If
    /// this and the linear part together are strictly inside, the error never gets to the edge.
    fn enclose(&mut self, circuit: &Circuit, series: &Series, effort: Effort) -> Result<(), Refusal> {
        let field = field(circuit, series, &self.defect);
        let reach = &self.tangent.reach;
        for (i, fringe) in self.fringe.iter_mut().enumerate() {
            *fringe = self.forcing[i].shift(6);
        }
        for attempt in 0..TUBE_TRIES {
            for (i, tube) in self.tube.iter_mut().enumerate() {
                *tube = Mag::new(1.5) * (reach[i] + self.fringe[i]);
            }
            let remainder = self.growth.remainder(field, &self.tube);
            for (i, fringe) in self.fringe.iter_mut().enumerate() {
                *fringe = self.forcing[i] + remainder[i];
            }
            if !self.growth.flow(field, effort.rate, &mut self.fringe) {
                return Err(if attempt == 0 { Refusal::TooLong } else { Refusal::Loose });
            }
            if (0..circuit.dim()).all(|i| reach[i] + self.fringe[i] < self.tube[i]) {
                return Ok(());
            }
            // Each try raises the excess to the degree of the system: stop while exponents are small.
            if (0..circuit.dim()).any(|i| self.fringe[i].exponent() > MAX_SCALE) {
                break;
            }
        }
        Err(Refusal::Loose)
    }
}

#[inline(always)]
fn field<'a>(circuit: &'a Circuit, series: &Series, defect: &'a Defect) -> Field<'a> {
    Field { circuit, sizes: &defect.sizes, step: series.shape().step.length() }
}
