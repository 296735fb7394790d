//! The monomials in the inputs, by rising degree, with the tables that products and substitutions read.

use crate::series::simd::LANES;
use std::ops::Range;

/// A monomial that has some input as a factor.
#[derive(Clone, Copy, Debug)]
pub struct Multiple {
    pub index: u32,
    /// The monomial with one such factor less.
    pub quotient: u32,
    pub exponent: u32,
}

/// Each degree is filled up to whole lanes with places whose coefficients stay zero. A polynomial of a lower degree is
/// a prefix.
#[derive(Debug)]
pub struct Basis {
    /// Where each degree begins, and where the last ends.
    starts: Vec<usize>,
    /// For each input, by rising index.
    multiples: Vec<Vec<Multiple>>,
    is_square: Vec<bool>,
    /// The ways to write each monomial as a product of two others of positive degree: those of two different ones, once
    /// each, from `first_pair` on; and its square root, or 0.
    pairs: Vec<[u32; 2]>,
    first_pair: Vec<usize>,
    roots: Vec<u32>,
}

/// A monomial is its `parent` times the input `last`, and has no later input.
#[derive(Clone, Copy)]
struct Factored {
    parent: usize,
    last: usize,
}

/// The monomials, with `None` in the places that fill up; the starts of the degrees; and each one below the highest
/// degree times each input.
fn enumerate(inputs: usize, degree: usize) -> (Vec<Option<Factored>>, Vec<usize>, Vec<usize>) {
    let mut monomials = vec![None; LANES];
    monomials[0] = Some(Factored { parent: 0, last: 0 });
    let (mut starts, mut times) = (vec![0, LANES], Vec::new());
    for below in 0..degree {
        let block = starts[below]..starts[below + 1];
        times.resize(block.end * inputs, 0);
        for parent in block.clone() {
            for last in monomials[parent].map_or(inputs, |own| own.last)..inputs {
                times[parent * inputs + last] = monomials.len();
                monomials.push(Some(Factored { parent, last }));
            }
        }
        for index in block {
            let Some(Factored { parent, last }) = monomials[index] else { continue };
            for input in 0..last {
                times[index * inputs + input] = times[times[parent * inputs + input] * inputs + last];
            }
        }
        monomials.resize(monomials.len().next_multiple_of(LANES), None);
        starts.push(monomials.len());
    }
    (monomials, starts, times)
}

impl Basis {
    /// There is at least one input, and the degree is at least 1.
    pub fn new(inputs: usize, degree: usize) -> Self {
        let (monomials, starts, times) = enumerate(inputs, degree);
        let count = monomials.len();
        let (mut multiples, mut is_square) = (vec![Vec::new(); inputs], vec![true; count]);
        for (input, list) in multiples.iter_mut().enumerate() {
            let mut exponents = vec![0; count];
            for quotient in (0..starts[degree]).filter(|&index| monomials[index].is_some()) {
                let (index, exponent) = (times[quotient * inputs + input], exponents[quotient] + 1);
                exponents[index] = exponent;
                is_square[index] &= exponent % 2 == 0;
                list.push(Multiple { index: index as u32, quotient: quotient as u32, exponent });
            }
            list.sort_unstable_by_key(|multiple| multiple.index);
        }
        let (mut lists, mut roots, mut products) = (vec![Vec::new(); count], vec![0; count], vec![0; count]);
        for own in 1..=degree / 2 {
            for a in (starts[own]..starts[own + 1]).filter(|&a| monomials[a].is_some()) {
                products[0] = a;
                for b in LANES..starts[degree - own + 1] {
                    let Some(Factored { parent, last }) = monomials[b] else { continue };
                    products[b] = times[products[parent] * inputs + last];
                    if a < b {
                        lists[products[b]].push([a as u32, b as u32]);
                    } else if a == b {
                        roots[products[b]] = a as u32;
                    }
                }
            }
        }
        let ends = lists.iter().scan(0, |end, list| {
            *end += list.len();
            Some(*end)
        });
        let first_pair = [0].into_iter().chain(ends).collect();
        Self { starts, multiples, is_square, pairs: lists.concat(), first_pair, roots }
    }

    pub fn inputs(&self) -> usize {
        self.multiples.len()
    }

    pub fn degree(&self) -> usize {
        self.starts.len() - 2
    }

    /// The places of the monomials of one degree. Those of degree 1 are the inputs, in order.
    pub fn block(&self, degree: usize) -> Range<usize> {
        self.starts[degree]..self.starts[degree + 1]
    }

    /// The number of coefficients of a polynomial.
    pub fn len(&self, degree: usize) -> usize {
        self.starts[degree + 1]
    }

    /// The multiples of an input among the first `len` places.
    pub fn multiples(&self, input: usize, len: usize) -> &[Multiple] {
        let list = &self.multiples[input];
        &list[..list.partition_point(|multiple| (multiple.index as usize) < len)]
    }

    /// For each monomial, whether all its exponents are even.
    pub fn squares(&self) -> &[bool] {
        &self.is_square
    }

    /// The pairs of different factors of a monomial, and its square root if it has one.
    #[inline(always)]
    pub(super) fn factors(&self, index: usize) -> (&[[u32; 2]], Option<usize>) {
        let root = Some(self.roots[index] as usize).filter(|&root| root != 0);
        (&self.pairs[self.first_pair[index]..self.first_pair[index + 1]], root)
    }

    /// The number of such pairs, over all monomials of one degree.
    pub fn pairs(&self, degree: usize) -> usize {
        self.first_pair[self.starts[degree + 1]] - self.first_pair[self.starts[degree]]
    }

    /// Bounds the number of divisors of a monomial of one degree: each pair, the root, 1 and itself.
    pub fn most_divisors(&self, degree: usize) -> usize {
        (1 << degree.min(30)).min((degree / self.inputs() + 2).saturating_pow(self.inputs() as u32))
    }
}
