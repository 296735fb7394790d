//! The terms of a product in which both factors depend on the inputs.
//!
//! They come from lower degrees, whose series in time are complete. So they are whole convolutions: a vector holds four
//! orders of one monomial, outer products of such vectors are summed, and their antidiagonals are added up once.

use super::basis::Basis;
use crate::series::simd::{Doubles, LANES, Lanes};

/// The series of a factor: `vectors[block·stride + monomial]` has the orders from `4·block` on.
#[derive(Clone, Copy)]
pub struct Factor<'a> {
    pub vectors: &'a [Lanes],
    pub stride: usize,
}

#[inline(always)]
fn add_outer<V: Doubles>(sums: &mut [V; LANES], left: &Lanes, right: &Lanes) {
    let right = V::load(right);
    for (sum, &entry) in sums.iter_mut().zip(left) {
        *sum = sum.plus_product(V::splat(entry), right);
    }
}

/// Entry `(i, j)` is a part of order `4·block + i + j` of one monomial of the product.
#[inline(always)]
fn outer_sum<V: Doubles, const SQUARE: bool>(
    (pairs, root): (&[[u32; 2]], Option<usize>),
    [u, v]: [Factor; 2],
    block: usize,
) -> [V; LANES] {
    let ([mut first, mut second], stride) = ([[V::splat(0.0); LANES]; 2], u.stride);
    let rows = |i: usize| (&u.vectors[i * stride..][..stride], &v.vectors[(block - i) * stride..][..stride]);
    for i in 0..block + 1 {
        let (u, v) = rows(i);
        if SQUARE {
            let (twos, rest) = pairs.as_chunks::<2>();
            for &[[a, b], [c, d]] in twos {
                add_outer(&mut first, &u[a as usize], &v[b as usize]);
                add_outer(&mut second, &u[c as usize], &v[d as usize]);
            }
            if let Some(&[a, b]) = rest.first() {
                add_outer(&mut first, &u[a as usize], &v[b as usize]);
            }
        } else {
            for &[a, b] in pairs {
                add_outer(&mut first, &u[a as usize], &v[b as usize]);
                add_outer(&mut second, &u[b as usize], &v[a as usize]);
            }
        }
    }
    for (sum, other) in first.iter_mut().zip(second) {
        *sum = *sum + other;
        if SQUARE {
            *sum = *sum + *sum;
        }
    }
    if let Some(root) = root {
        for i in 0..block + 1 {
            let (u, v) = rows(i);
            add_outer(&mut first, &u[root], &v[root]);
        }
    }
    first
}

/// Writes those terms for the four monomials from `first` on: order `k < orders` goes to `out[k·spacing]`.
#[inline(always)]
pub fn convolve<V: Doubles, const SQUARE: bool>(
    basis: &Basis,
    factors: [Factor; 2],
    (first, orders): (usize, usize),
    (out, spacing): (&mut [Lanes], usize),
) {
    let zero = V::splat(0.0);
    let mut diagonals = [zero; 2 * LANES];
    for block in 0..orders.div_ceil(LANES) {
        let mut sums = [[zero; LANES]; LANES];
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum = outer_sum::<V, SQUARE>(basis.factors(first + lane), factors, block);
        }
        diagonals = [diagonals[4], diagonals[5], diagonals[6], zero, zero, zero, zero, zero];
        for i in 0..LANES {
            let columns = V::transpose([sums[0][i], sums[1][i], sums[2][i], sums[3][i]]);
            for (j, column) in columns.into_iter().enumerate() {
                diagonals[i + j] = diagonals[i + j] + column;
            }
        }
        for (k, diagonal) in diagonals[..LANES].iter().enumerate() {
            if LANES * block + k < orders {
                out[(LANES * block + k) * spacing] = diagonal.lanes();
            }
        }
    }
}
