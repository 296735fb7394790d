//! A look at the coming series in floating point: how large each coefficient will be.

use crate::number::Wide;
use crate::series::{Circuit, Fixed, Halt, Kernel, Pulse, Real, Taylor};

/// Doubles serve where all that goes in is within `2^±INPUT_RANGE`, and all that comes out within
/// `2^±OUTPUT_RANGE`.
const INPUT_RANGE: f64 = 250.0;
const OUTPUT_RANGE: f64 = 900.0;

/// Order 0 is evaluated in full precision where a sum loses more bits than this.
const MAX_CANCELLATION: f64 = 26.0;

/// What to look at.
#[derive(Clone, Copy)]
pub struct Survey<'a> {
    pub circuit: &'a Circuit,
    pub state: &'a [Fixed],
    /// The unit of time.
    pub step: Wide,
    pub order: usize,
    /// The precision that does justice to the state.
    pub bits: u32,
    /// Whether to use wide numbers and that precision even if nothing seems to call for them.
    pub careful: bool,
}

#[derive(Debug)]
pub struct Scout {
    kernel: Kernel,
    /// Absent if a constant is out of range.
    doubles: Option<Taylor<f64>>,
    wides: Option<Taylor<Wide>>,
    heights: Vec<f64>,
    order: usize,
}

fn in_range(height: f64, range: f64) -> bool {
    height.abs() < range || height == f64::NEG_INFINITY
}

/// Fills in the heights of the kept nodes, and tells whether doubles could hold them all.
#[inline(always)]
fn survey<R: Real>(
    taylor: &mut Taylor<R>,
    survey: Survey,
    heights: &mut [f64],
    pulse: &mut impl Pulse,
) -> Result<bool, Halt> {
    let Survey { circuit, state, order, bits, .. } = survey;
    let rounded = state.iter().map(|value| R::from_wide(value.near().guess()));
    taylor.evaluate(rounded);
    if survey.careful || taylor.cancels(MAX_CANCELLATION) {
        let point = state.iter().map(|value| value.to_float(bits)).collect();
        let values = circuit.evaluate(point, bits);
        if values.iter().all(|value| value.is_finite()) {
            taylor.correct(values.iter().map(|value| R::from_wide(Wide::from_float(value))));
        }
    }
    taylor.expand(R::from_wide(survey.step), order, pulse)?;
    let mut fits = true;
    for node in circuit.kept() {
        let heights = &mut heights[node * (order + 1)..];
        for (height, coefficient) in heights.iter_mut().zip(taylor.coefficients(node)) {
            *height = coefficient.height();
            fits &= in_range(*height, OUTPUT_RANGE);
        }
    }
    Ok(fits)
}

/// Whether every constant of a circuit is zero or within `2^±range`.
pub fn has_constants_within(circuit: &Circuit, range: f64) -> bool {
    circuit.linears().all(|linear| {
        let mut constants = linear.terms.iter().map(|term| &term.0).chain([&linear.constant]);
        constants.all(|constant| in_range(constant.log2, range))
    })
}

impl Scout {
    pub fn new(circuit: &Circuit, kernel: Kernel) -> Self {
        Self {
            kernel,
            doubles: has_constants_within(circuit, INPUT_RANGE).then(|| Taylor::new(circuit)),
            wides: None,
            heights: Vec::new(),
            order: 0,
        }
    }

    pub fn look(&mut self, at: Survey, pulse: &mut impl Pulse) -> Result<(), Halt> {
        self.order = at.order;
        self.heights.resize(at.circuit.nodes() * (at.order + 1), 0.0);
        let mut inputs = at.state.iter().map(|value| value.near().guess()).chain([at.step]);
        if let Some(doubles) = &mut self.doubles
            && !at.careful
            && inputs.all(|input| in_range(input.log2(), INPUT_RANGE))
            && self.kernel.with_vectors(
                #[inline(always)]
                || survey(doubles, at, &mut self.heights, pulse),
            )?
        {
            return Ok(());
        }
        let wides = self.wides.get_or_insert_with(|| Taylor::new(at.circuit));
        survey(wides, at, &mut self.heights, pulse).map(drop)
    }

    /// `log2` of each coefficient of a kept node, and minus infinity for a zero.
    #[inline(always)]
    pub fn heights(&self, node: usize) -> &[f64] {
        &self.heights[node * (self.order + 1)..][..=self.order]
    }
}
