//! The proof of one step: that the solution exists, and how far it is from the Taylor polynomial `P`.

use crate::number::{Mag, Near};
use crate::proof::regime::circuits::Regime;
use crate::proof::regime::reference::Reference;
use crate::proof::set::{AnySet, ErrorSet, InitialBox, LinearPart, LinearStep, Rows, SetKind};
use crate::proof::step::{Defect, Effort, Lipschitz, MeasuredSeries, Refusal};
use crate::series::{Circuit, Interrupt, MAX_SCALE, Series};
use std::rc::Rc;

/// How often the tube is widened before the error counts as too large for it.
const TUBE_TRIES: usize = 8;
/// The rounds of [`Tube::tighten`].
const TIGHTENINGS: usize = 4;

/// A set that holds the true solution minus the centre of the state.
///
/// With functions, the `circuit` of a step is the model of its regime, and the error is measured from the reference
/// solution until the end of the step.
#[derive(Debug)]
pub struct ErrorEnclosure {
    set: AnySet,
    /// Bounds the set, variable by variable.
    radii: Vec<Mag>,
    defect: Defect,
    tube: Tube,
    /// With functions: bounds on the distance of each variable and output from its polynomial, on that of their
    /// derivatives, and on the error of each domain guard.
    errors: [Vec<Mag>; 3],
}

/// The search for an a priori enclosure.
#[derive(Debug)]
struct Tube {
    lipschitz: Lipschitz,
    reference: Option<Reference>,
    linear: LinearPart,
    /// Bounds the error throughout a step.
    radii: Vec<Mag>,
    /// Bounds the part of the error that the variational equation misses.
    residual: Vec<Mag>,
    remainder: Vec<Mag>,
}

impl ErrorEnclosure {
    /// Holds `rows · b + e`, for one `b` with `|b|∞ <= 1` and any `e` within `radii`.
    pub fn new(circuit: &Circuit, kind: SetKind, rows: &Rows, mut radii: Vec<Mag>) -> Self {
        let set = AnySet::new(circuit, kind, rows, &mut radii);
        let [bound, forcing, tube, residual, remainder] = std::array::from_fn(|_| radii.clone());
        let (lipschitz, linear) = (Lipschitz::new(circuit), LinearPart { bound, forcing });
        let tube = Tube { lipschitz, reference: None, linear, radii: tube, residual, remainder };
        Self { set, radii, defect: Defect::new(circuit), tube, errors: Default::default() }
    }

    pub fn reference(&self) -> Option<&Reference> {
        self.tube.reference.as_ref()
    }

    /// Gets ready for steps in this regime.
    pub fn enter(&mut self, regime: &Rc<Regime>) -> &mut Reference {
        self.tube.reference.take_if(|reference| !Rc::ptr_eq(&reference.regime, regime));
        self.tube.reference.get_or_insert_with(|| {
            let reference = Reference::new(regime.clone());
            (self.defect, self.tube.lipschitz) = (reference.defect(), Lipschitz::new(&regime.model));
            self.set.adopt(&regime.model);
            reference
        })
    }

    pub fn initial_box(&self) -> Option<&InitialBox> {
        if let AnySet::InitialBox(set) = &self.set { Some(set) } else { None }
    }

    /// Bounds the error of each variable.
    pub fn radii(&self) -> &[Mag] {
        &self.radii
    }

    /// Bounds the distance of the variables and the outputs from `P`, over the step just proved.
    pub fn tube(&self) -> &[Mag] {
        if self.reference().is_some() { &self.errors[0] } else { &self.tube.radii }
    }

    /// Bounds the distance of their derivatives: `|w'| <= N·R + Q(R) + δ`.
    pub fn slope_errors(&self, circuit: &Circuit, series: &Series) -> Vec<Mag> {
        if self.reference().is_some() {
            return self.errors[1].clone();
        }
        let (mut lipschitz, field) =
            (Lipschitz::new(circuit), MeasuredSeries { circuit, series, defect: &self.defect }.field());
        let (linear, defects) = (lipschitz.apply(field, self.tube()).to_vec(), &self.defect.bounds);
        let remainder = lipschitz.remainder(field, self.tube()).expect("a polynomial has no edge");
        remainder.iter().enumerate().map(|(i, &rest)| linear[i] + rest + defects[i]).collect()
    }

    /// Bounds the error of each domain guard over the step just proved.
    pub fn guard_errors(&self) -> &[Mag] {
        &self.errors[2]
    }

    /// Takes the bounds that the other methods need along a series of the circuit that was `expanded`.
    pub fn measure(&mut self, expanded: &Circuit, series: &Series) {
        self.defect.measure(expanded, series);
    }

    /// Bounds `|P' - h·f(P)|` for the measured series.
    pub fn defects(&self) -> &[Mag] {
        &self.defect.bounds
    }

    /// Bounds `|h·Df| · weights` along the measured series, for the circuit that was expanded and for its model.
    pub fn lipschitz(&mut self, circuit: &Circuit, series: &Series, weights: &[Mag]) -> &[Mag] {
        let field = MeasuredSeries { circuit, series, defect: &self.defect }.field();
        let of_model = self.tube.lipschitz.apply(field, &weights[..circuit.dim()]);
        match &mut self.tube.reference {
            Some(reference) => reference.lipschitz(series, &self.defect, weights, of_model),
            None => of_model,
        }
    }

    /// The linear part of the deviation of each node of the model along the measured series, for the present radii;
    /// and [`Defect::rests`].
    pub fn deviations(&mut self, circuit: &Circuit, series: &Series) -> [&[Mag]; 2] {
        self.tube.lipschitz.apply(MeasuredSeries { circuit, series, defect: &self.defect }.field(), &self.radii);
        [&self.tube.lipschitz.linear, &self.defect.rests]
    }

    /// Proves that the solution exists along the measured series, and moves the error to `P(at)`: to `P(1)` if
    /// there is no `at`. After a refusal the error is as it was, and the series must be measured again.
    pub fn advance(
        &mut self,
        circuit: &Circuit,
        series: &Series,
        effort: Effort,
        at: Option<Near>,
        interrupt: &mut impl Interrupt,
    ) -> Result<(), Refusal> {
        let Self { set, radii, defect, tube, errors } = self;
        if let Some(reference) = &mut tube.reference {
            reference.enclose(series, defect, effort)?;
        }
        let measured = MeasuredSeries { circuit, series, defect };
        set.propagate(LinearStep { measured, effort, at, radii }, &mut tube.lipschitz, &mut tube.linear, interrupt)?;
        for (i, forcing) in tube.linear.forcing.iter_mut().enumerate() {
            *forcing += series.start_error()[i] + defect.bounds[i];
        }
        tube.enclose(measured, effort)?;
        if matches!(set, AnySet::InitialBox(_)) {
            tube.tighten(measured).ok_or(Refusal::ErrorTooLarge)?;
        }
        tube.leave_reference(measured, errors).ok_or(Refusal::ErrorTooLarge)?;
        set.accept(&tube.residual, radii);
        Ok(())
    }

    /// Allows for a centre that has been moved by at most `errors`.
    pub fn widen(&mut self, errors: &[Mag]) {
        self.set.widen(errors);
        self.radii.iter_mut().zip(errors).for_each(|(radius, &error)| *radius += error);
    }
}

impl Tube {
    /// Bounds the nonlinear terms within the present radii; `None` if those may leave a domain.
    fn bound_remainder(&mut self, measured: MeasuredSeries) -> Option<()> {
        match &mut self.reference {
            Some(reference) => self.remainder = reference.remainder(&mut self.lipschitz, measured, &self.radii)?,
            None => self.remainder.copy_from_slice(self.lipschitz.remainder(measured.field(), &self.radii)?),
        }
        Some(())
    }

    /// Finds a tube about the Taylor polynomial that the solution cannot leave, and in `residual` a bound on
    /// the part of the error that the variational equation misses.
    ///
    /// While the error is inside the tube, that part is at most `exp(N)·(forcing + remainder)`. If
    /// this and the linear part together are strictly inside, the error never gets to the edge.
    fn enclose(&mut self, measured: MeasuredSeries, effort: Effort) -> Result<(), Refusal> {
        let variables = 0..self.radii.len();
        for (i, residual) in self.residual.iter_mut().enumerate() {
            *residual = self.linear.forcing[i].shift(6);
        }
        for attempt in 0..TUBE_TRIES {
            for (i, tube) in self.radii.iter_mut().enumerate() {
                *tube = Mag::new(1.5) * (self.linear.bound[i] + self.residual[i]);
            }
            self.bound_remainder(measured).ok_or(Refusal::ErrorTooLarge)?;
            for (i, residual) in self.residual.iter_mut().enumerate() {
                *residual = self.linear.forcing[i] + self.remainder[i];
            }
            if !self.lipschitz.flow(measured.field(), effort.rate, &mut self.residual) {
                return Err(if attempt == 0 { Refusal::TooLong } else { Refusal::ErrorTooLarge });
            }
            if variables.clone().all(|i| self.linear.bound[i] + self.residual[i] < self.radii[i]) {
                return Ok(());
            }
            // Each try raises the excess to the degree of the system: stop while exponents are small.
            if self.residual.iter().any(|residual| residual.exponent() > MAX_SCALE) {
                break;
            }
        }
        Err(Refusal::ErrorTooLarge)
    }

    /// Makes the residual nearly sharp, for no precision shrinks the square of a box of inputs.
    ///
    /// The error is within `linear + residual`, so the part that the variational equation misses is within
    /// `forcing + remainder + N·residual`.
    fn tighten(&mut self, measured: MeasuredSeries) -> Option<()> {
        for _ in 0..TIGHTENINGS {
            (0..self.radii.len()).for_each(|i| self.radii[i] = self.linear.bound[i] + self.residual[i]);
            self.bound_remainder(measured)?;
            for (i, &image) in self.lipschitz.apply(measured.field(), &self.residual).iter().enumerate() {
                let bound = self.linear.forcing[i] + self.remainder[i] + image;
                if bound < self.residual[i] {
                    self.residual[i] = bound;
                }
            }
        }
        Some(())
    }

    /// With functions: adds the distance of the reference solution from the polynomial to the residual, and sets
    /// [`ErrorEnclosure::errors`].
    fn leave_reference(
        &mut self,
        measured: MeasuredSeries,
        [values, slopes, guards]: &mut [Vec<Mag>; 3],
    ) -> Option<()> {
        if self.reference.is_none() {
            return Some(());
        }
        self.bound_remainder(measured)?;
        let (reference, dim) = (self.reference.as_ref()?, self.radii.len());
        *slopes = reference.slope_errors(&self.lipschitz, measured.field().step);
        *guards = reference.regime.guards.iter().map(|guard| self.lipschitz.deviation(guard.0)).collect();
        values.clear();
        values.extend(self.radii.iter().zip(&reference.distances).map(|(&radius, &distance)| radius + distance));
        let starts = reference.output_errors().iter().zip(&measured.series.start_error()[dim..]);
        values.extend(starts.zip(&slopes[dim..]).map(|((&error, &rounding), &slope)| error + rounding + slope));
        self.residual.iter_mut().zip(&reference.distances).for_each(|(residual, &distance)| *residual += distance);
        Some(())
    }
}
