use super::{Basis, exponents, factorisations};
use crate::series::MOST_ORDER;
use crate::series::multivariate::product::{Factor, convolve};
use crate::series::simd::{Doubles, Integers, Job, LANES, Lanes};
use crate::testing::{instruction_sets, trials};

struct Product<'a> {
    basis: &'a Basis,
    factors: [Factor<'a>; 2],
    is_square: bool,
    first: usize,
    orders: usize,
}

impl Job for Product<'_> {
    type Output = Vec<Lanes>;

    #[inline(always)]
    fn run<V: Doubles, I: Integers>(self) -> Vec<Lanes> {
        let (mut out, place) = (vec![[f64::NAN; LANES]; self.orders], (self.first, self.orders));
        if self.is_square {
            convolve::<V, true>(self.basis, self.factors, place, (&mut out, 1));
        } else {
            convolve::<V, false>(self.basis, self.factors, place, (&mut out, 1));
        }
        out
    }
}

#[test]
fn products_of_small_integers_are_exact() {
    trials(100, |random| {
        let basis = &Basis::new(random.size(1..=3), random.size(2..=6));
        let (all, stride, orders) = (exponents(basis), basis.len(basis.degree() - 1), random.size(1..=MOST_ORDER));
        let [u, v]: [Vec<Lanes>; 2] = [(); 2].map(|()| {
            (0..stride * MOST_ORDER / LANES).map(|_| [(); LANES].map(|()| random.int(-999..=999) as f64)).collect()
        });
        let (is_square, first) = (random.one_in(2), LANES * random.size(2..=all.len() / LANES - 1));
        let factors = [&u, if is_square { &u } else { &v }].map(|vectors| Factor { vectors, stride });
        let term = |side: usize, index: usize, k: usize| factors[side].vectors[k / LANES * stride + index][k % LANES];
        let exact = |index: usize, k: usize| -> f64 {
            let pairs = all[index].iter().flat_map(|powers| factorisations(&all, powers));
            pairs.flat_map(|[a, b]| (0..=k).map(move |i| term(0, a, i) * term(1, b, k - i))).sum()
        };
        let exact: Vec<Lanes> = (0..orders).map(|k| std::array::from_fn(|lane| exact(first + lane, k))).collect();
        for simd in instruction_sets() {
            assert_eq!(simd.run(Product { basis, factors, is_square, first, orders }), exact);
        }
    });
}
