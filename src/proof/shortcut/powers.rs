//! Keeping the matrices of a squaring, and reading a time back from them.

use super::exponential::{Exponential, Generator};
use crate::number::{BallMp, DyadicBall, Mag};
use crate::proof::state::InitialSet;
use crate::series::MAX_SCALE;
use rug::{Integer, Rational};

/// `exp(X)`, `exp(2X)`, `exp(4X)` and so on, where `X` is the system's matrix times a short time.
#[derive(Debug)]
pub struct Powers {
    generator: Generator,
    /// The length of that time.
    unit: Rational,
    matrices: Vec<Exponential>,
    initial: InitialSet,
    /// The start, and then 1, with zero for each uncertain variable. Those are followed apart, for a box would wrap in
    /// each product.
    certain: Vec<BallMp>,
}

fn uncertain(initial: &InitialSet) -> impl Iterator<Item = usize> {
    (0..initial.centre().len()).filter(|&i| initial.is_uncertain(i))
}

impl Powers {
    /// `start` encloses the variables of the circuit, and then 1.
    pub fn new(
        initial: &InitialSet,
        start: &[BallMp],
        generator: Generator,
        unit: Rational,
        matrices: Vec<Exponential>,
    ) -> Self {
        let mut certain = start.to_vec();
        uncertain(initial).for_each(|i| certain[i] = BallMp::zero(start[i].mid.prec()));
        Self { generator, unit, matrices, initial: initial.clone(), certain }
    }

    /// The variables of the circuit at a time gone that the squaring has reached.
    pub fn at(&self, gone: &Rational) -> Vec<DyadicBall> {
        let (share, whole) = Rational::from(gone / &self.unit).fract_floor(Integer::new());
        let flow = |start: &[BallMp]| {
            let ones = (0..whole.significant_bits()).filter(|&k| whole.get_bit(k));
            ones.fold(self.generator.flow(&share, start), |state, k| self.matrices[k as usize].apply(&state))
        };
        let (dim, zero) = (self.certain.len() - 1, BallMp::zero(self.certain[0].mid.prec()));
        let mut columns = vec![None; uncertain(&self.initial).last().map_or(0, |last| last + 1)];
        for i in uncertain(&self.initial) {
            let mut axis = vec![zero.clone(); dim + 1];
            axis[i].add_whole(1);
            columns[i] = Some(flow(&axis));
        }
        let component = |(row, constant): (usize, &BallMp)| {
            let entry = |column: &Option<Vec<BallMp>>| column.as_ref().map_or(&zero, |column| &column[row]).clone();
            let factors: Vec<_> = columns.iter().map(entry).collect();
            let (mut value, _) = self.initial.combined(&factors, constant);
            value.flush(-4 * MAX_SCALE);
            DyadicBall::about(&value.mid, value.radius)
        };
        flow(&self.certain)[..dim].iter().enumerate().map(component).collect()
    }

    /// Guesses `log2` of the largest size of each variable in a state that is read, and of its radius. That only plans
    /// the precision. The last matrix is left out, for it is never read together with another.
    pub fn forecast(&self) -> Vec<(f64, f64)> {
        let (dim, precision) = (self.certain.len(), i64::from(self.certain[0].mid.prec()));
        let mut sizes: Vec<Mag> = self.certain.iter().map(BallMp::mag).collect();
        uncertain(&self.initial).for_each(|i| sizes[i] = self.initial.ball(i, 64).mag());
        let rounding = |size: Mag| (size * Mag::count(dim)).shift(2 - precision);
        let mut radii: Vec<Mag> = self.certain.iter().zip(&sizes).map(|(x, &size)| x.radius + rounding(size)).collect();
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
