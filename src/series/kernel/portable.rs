//! The kernel in plain Rust.

use super::{Dot, deposit};

pub fn dot(dot: Dot, row: &mut [i64]) {
    for u in 0..dot.length {
        let left = &dot.left[u * dot.stride..][..dot.count];
        for v in 0..dot.length - u {
            let right = &dot.right[v * dot.stride..][..dot.count];
            for (left, right) in left.chunks(dot.capacity()).zip(right.chunks(dot.capacity())) {
                let product = |(&a, &b): (&i32, &i32)| i64::from(a) * i64::from(b);
                deposit(row, u + v, left.iter().zip(right).map(product).sum());
            }
        }
    }
}
