//! How the pilot's error has grown, and how it will go on.

/// Growth is taken for polynomial if it is below `2^POLYNOMIAL.0`, or if the second half of the steps added less than
/// `2^POLYNOMIAL.1`.
const POLYNOMIAL: (f64, f64) = (48.0, 4.0);
/// The most bits beyond the growth that go to the squares of errors. Growth that was steep only once needs none.
const MAX_SQUARE_BITS: f64 = 64.0;
/// A shear adds up to `LATE_SHEAR` bits in the second half of the steps.
const LATE_SHEAR: f64 = 2.0;
/// So many bits of the plan's margin may go to the squares.
const SPARE_BITS: f64 = 3.0;

/// `log2` of the largest share of a variable's peak that its error has: now, at most, and after each step.
#[derive(Default)]
pub struct Growth {
    pub last: f64,
    pub peak: f64,
    /// The most by which it has fallen below an earlier peak.
    pub swing: f64,
    history: Vec<f32>,
}

impl Growth {
    #[inline(always)]
    pub fn note(&mut self, growth: f64) {
        (self.last, self.peak) = (growth, self.peak.max(growth));
        self.swing = self.swing.max(self.peak - growth);
        self.history.push(growth as f32);
    }

    pub fn steps(&self) -> u64 {
        self.history.len() as u64
    }

    /// The most in each half of the steps.
    fn halves(&self) -> [f64; 2] {
        let (early, late) = self.history.split_at(self.history.len() / 2);
        [early, late].map(|half| half.iter().copied().fold(0.0, f32::max).into())
    }

    /// The further growth in a run `times` as long, if it is polynomial.
    pub fn polynomial(&self, times: f64) -> Option<f64> {
        let [early, late] = self.halves();
        (self.last < POLYNOMIAL.0 || late - early < POLYNOMIAL.1).then(|| 2.0 * times.log2().min(16.0))
    }

    /// The bits at which the squares of errors do not feed their own growth, if there is `more` of it to come.
    ///
    /// Let errors of `2^-b` grow by `G(k)` in `k` steps. The nonlinear remainder at step `k` is about `(2^-b·G(k))²`,
    /// and grows by `G(n - k)` in turn. So it stays below the linear part if `2^b > G(k)²·G(n - k)/G(n)`. That is at
    /// most about `G(n/2)²`, which is `G(n)` in chaos but nearly `G(n)²` under a shear.
    ///
    /// A proved error is about `√n` times the typical one. The plan allows for that once, and a square needs it twice.
    pub fn bits_for_squares(&self, more: f64) -> f64 {
        let [early, late] = self.halves().map(|growth| growth + more);
        let bound = ((self.steps() as f64 + 1.0).log2() + more / 2.0) / 2.0;
        (2.0 * late.min(early + LATE_SHEAR) + bound - SPARE_BITS).min(late + MAX_SQUARE_BITS)
    }

    /// The part of the growth that is not exponential, if there is `more` of it to come.
    pub fn shear(&self, more: f64) -> f64 {
        let [early, late] = self.halves();
        (2.0 * early - late).min(late).max(0.0) + more
    }
}
