//! Keeping the matrices of a squaring, and reading a time back from them.

use super::exponential::{Exponential, Generator};
use crate::number::{BallMp, DyadicBall, Mag};
use crate::proof::state::InitialSet;
use rug::{Integer, Rational};

/// `exp(X)`, `exp(2X)`, `exp(4X)` and so on, where `X` is the system's matrix times a short time.
#[derive(Debug)]
pub struct Powers {
    generator: Generator,
    /// The length of that time.
    unit: Rational,
    matrices: Vec<Exponential>,
    start: LinearStart,
}

/// The start `(y0, 1)` of a linear flow. Its uncertain variables are followed apart, for a box would wrap.
#[derive(Debug)]
pub struct LinearStart {
    set: InitialSet,
    /// Encloses the centre of each uncertain variable, and the value of each other.
    centre: Vec<BallMp>,
}

impl LinearStart {
    pub fn new(set: &InitialSet, bits: u32) -> Self {
        let ball = |(i, centre)| if set.is_uncertain(i) { BallMp::of(centre, bits) } else { set.ball(i, bits) };
        let centre = set.centre().iter().enumerate().map(ball).chain([BallMp::of(Rational::ONE, bits)]).collect();
        Self { set: set.clone(), centre }
    }

    fn uncertain(&self) -> impl Iterator<Item = usize> {
        (0..self.centre.len() - 1).filter(|&i| self.set.is_uncertain(i))
    }

    /// Encloses its image, given that of the centre and the entries of the matrix in the uncertain columns.
    fn widen<'a>(&self, mut state: Vec<BallMp>, entry: impl Fn(usize, usize) -> &'a BallMp) -> Vec<BallMp> {
        state.iter_mut().enumerate().for_each(|(row, x)| x.radius += self.set.radius_along(|i| entry(row, i)));
        state
    }

    /// Encloses its product with a matrix.
    pub fn image(&self, matrix: &Exponential) -> Vec<BallMp> {
        self.widen(matrix.apply(&self.centre), |row, i| &matrix.row(row)[i])
    }
}

impl Powers {
    pub fn new(start: LinearStart, generator: Generator, unit: Rational, matrices: Vec<Exponential>) -> Self {
        Self { generator, unit, matrices, start }
    }

    /// The variables of the circuit at a time gone that the squaring has reached.
    pub fn at(&self, gone: &Rational) -> Vec<DyadicBall> {
        let (share, whole) = Rational::from(gone / &self.unit).fract_floor(Integer::new());
        let flow = |start: &[BallMp]| {
            let ones = (0..whole.significant_bits()).filter(|&k| whole.get_bit(k));
            ones.fold(self.generator.flow(&share, start), |state, k| self.matrices[k as usize].apply(&state))
        };
        let centre = &self.start.centre;
        let mut columns = vec![Vec::new(); centre.len()];
        for i in self.start.uncertain() {
            let mut axis = vec![BallMp::zero(centre[i].mid.prec()); centre.len()];
            axis[i].add_whole(1);
            columns[i] = flow(&axis);
        }
        let state = self.start.widen(flow(centre), |row, i| &columns[i][row]);
        state[..state.len() - 1].iter().map(|x| DyadicBall::about(&x.mid, x.radius)).collect()
    }

    /// Guesses `log2` of the largest size of each variable in a state that is read, and of its radius. That only plans
    /// the precision. The last matrix is left out, for it is never read together with another.
    pub fn forecast(&self) -> Vec<(f64, f64)> {
        let centre = &self.start.centre;
        let (dim, precision) = (centre.len(), i64::from(centre[0].mid.prec()));
        let mut sizes: Vec<Mag> = centre.iter().map(BallMp::mag).collect();
        self.start.uncertain().for_each(|i| sizes[i] += self.start.set.radius(i));
        let rounding = |size: Mag| (size * Mag::count(dim)).shift(2 - precision);
        let mut radii: Vec<Mag> = centre.iter().zip(&sizes).map(|(x, &size)| x.radius + rounding(size)).collect();
        // The series of a share counts as the first matrix once more.
        for matrix in self.matrices[..1].iter().chain(&self.matrices[..self.matrices.len() - 1]) {
            let image = |i: usize| {
                let terms = matrix.row(i).iter().zip(sizes.iter().zip(&radii));
                terms.fold((Mag::ZERO, Mag::ZERO), |sum, (entry, (&size, &radius))| {
                    (sum.0 + entry.mag() * size, sum.1 + entry.mag() * radius + entry.radius * size)
                })
            };
            for (i, (size, radius)) in (0..dim).map(image).collect::<Vec<_>>().into_iter().enumerate() {
                (sizes[i], radii[i]) = (sizes[i].max(size), radii[i].max(radius + rounding(size)));
            }
        }
        sizes.iter().zip(&radii).map(|(size, radius)| (size.guess().log2(), radius.guess().log2())).collect()
    }
}
