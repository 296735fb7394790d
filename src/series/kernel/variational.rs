//! The Taylor recurrence of the variational equation, which is linear with series as coefficients, up to twelve columns
//! at a time.

#![allow(unsafe_code)]

use crate::series::simd::{Buffer, Doubles, Integers, Job, LANES, Lanes, no_unroll};

/// `multiplier` times the node whose series begins at `place`.
#[derive(Clone, Copy, Debug)]
struct Term {
    multiplier: f64,
    place: usize,
    /// Whether it ends its sum.
    is_last: bool,
    /// Whether it is the zero that stands for an empty sum.
    is_filler: bool,
}

/// How a node follows from the others.
#[derive(Clone, Copy, Debug)]
enum Rule {
    /// The next sum among the terms.
    Sum,
    /// The next series among the factors times the node at a place, or that for each of two places.
    Single(usize),
    Double(usize, usize),
}

/// The first nodes are the variables. Each further one has a rule, and then each variable's derivative is a sum.
#[derive(Debug)]
pub struct VariationalRecurrence {
    dim: usize,
    nodes: usize,
    degree: usize,
    /// How many groups of four columns the pass in hand has. A coefficient is so many lanes in a row.
    groups: usize,
    rules: Vec<Rule>,
    terms: Vec<Term>,
    equations: usize,
    /// `degree` coefficients of each factor, by falling order.
    factors: Vec<f64>,
    used: usize,
    /// `degree + 1` coefficients for each node. That of the top order is computed for the variables alone.
    columns: Buffer<Lanes>,
}

impl VariationalRecurrence {
    /// The most groups of columns in one pass. Two orders of so many fill the registers.
    pub const MAX_GROUPS: usize = 3;

    pub fn new(dim: usize, nodes: usize) -> Self {
        let (rules, terms, factors) = Default::default();
        Self {
            dim,
            nodes,
            degree: 0,
            groups: 0,
            rules,
            terms,
            equations: 0,
            factors,
            used: 0,
            columns: Buffer::new([0.0; LANES], 0),
        }
    }

    /// Forgets all rules and equations.
    #[inline(always)]
    pub fn restart(&mut self, degree: usize) {
        self.rules.clear();
        self.terms.clear();
        (self.equations, self.used) = (0, 0);
        (self.degree, self.groups) = (degree, 0);
    }

    /// Makes room for a pass over so many groups of columns.
    #[inline(always)]
    pub fn begin(&mut self, groups: usize) {
        assert!((1..=Self::MAX_GROUPS).contains(&groups));
        let length = self.degree.checked_add(1).and_then(|n| n.checked_mul(self.nodes)?.checked_mul(groups));
        self.columns.reserve([0.0; LANES], length.expect("it fits"));
        self.groups = groups;
    }

    #[inline(always)]
    fn place(&self, node: usize) -> usize {
        assert!(node < self.nodes);
        node * (self.degree + 1)
    }

    /// Gives the next node, or after the last node the next equation, as a sum of multiples of nodes.
    #[inline(always)]
    pub fn push_sum(&mut self, terms: impl Iterator<Item = (f64, usize)>) {
        let first = self.terms.len();
        for (multiplier, node) in terms {
            self.terms.push(Term { multiplier, place: self.place(node), is_last: false, is_filler: false });
        }
        match self.terms[first..].last_mut() {
            Some(last) => last.is_last = true,
            None => self.terms.push(Term { multiplier: 0.0, place: self.place(0), is_last: true, is_filler: true }),
        }
        if self.dim + self.rules.len() < self.nodes { self.rules.push(Rule::Sum) } else { self.equations += 1 }
    }

    /// Gives the next node as the sum of one or two nodes, each times a series. Returns the room for those series.
    #[inline(always)]
    pub fn push_product(&mut self, first: usize, second: Option<usize>) -> &mut [f64] {
        let (start, first) = (self.used, self.place(first));
        self.used += self.degree * (1 + usize::from(second.is_some()));
        if self.factors.len() < self.used {
            self.factors.resize(self.used, 0.0);
        }
        self.rules.push(second.map_or(Rule::Single(first), |second| Rule::Double(first, self.place(second))));
        &mut self.factors[start..self.used]
    }

    /// The multipliers of all sums and equations in turn.
    #[inline(always)]
    pub fn multipliers(&self) -> impl Iterator<Item = f64> {
        self.terms.iter().filter(|term| !term.is_filler).map(|term| term.multiplier)
    }

    /// The series of all products in turn.
    #[inline(always)]
    pub fn factors(&self) -> &[f64] {
        &self.factors[..self.used]
    }

    /// The series of all nodes in turn.
    #[inline(always)]
    pub fn series(&self) -> &[Lanes] {
        &self.columns[..self.nodes * (self.degree + 1) * self.groups]
    }

    #[inline(always)]
    pub fn columns(&mut self) -> &mut [Lanes] {
        &mut self.columns[..self.nodes * (self.degree + 1) * self.groups]
    }
}

/// `sum + factor · coefficient`.
#[inline(always)]
fn add_multiple<V: Doubles, const G: usize>(sum: &mut [V; G], factor: V, coefficient: &[Lanes; G]) {
    for g in 0..G {
        sum[g] = factor.mul_add(V::load(&coefficient[g]), sum[g]);
    }
}

#[inline(always)]
fn add<V: Doubles, const G: usize>(sum: &mut [V; G], other: [V; G]) {
    for g in 0..G {
        sum[g] = sum[g] + other[g];
    }
}

#[inline(always)]
fn store<V: Doubles, const G: usize>(coefficient: &mut [Lanes; G], value: [V; G]) {
    for g in 0..G {
        coefficient[g] = value[g].lanes();
    }
}

/// The sum that begins at `term`, at the order where `row` points. Moves `term` on to the next sum.
#[inline(always)]
unsafe fn sum<V: Doubles, const G: usize>(term: &mut *const Term, row: *const [Lanes; G]) -> [V; G] {
    let mut sum = [V::splat(0.0); G];
    loop {
        // SAFETY: each sum has a last term, and each place was checked.
        unsafe {
            let Term { multiplier, place, is_last, .. } = **term;
            add_multiple(&mut sum, V::splat(multiplier), &*row.add(place));
            *term = term.add(1);
            if is_last {
                return sum;
            }
        }
    }
}

impl VariationalRecurrence {
    /// Order `k` of the product of the series at `factors` with the nodes at `places`, written to `slot`.
    ///
    /// If `AHEAD`, it also leaves in the next slot all that the orders up to `k` add to order `k + 1`, so that they are
    /// read once for both. If `BEHIND`, it completes such a sum. Either way a term is rounded `degree + 1` times at most.
    #[inline(always)]
    unsafe fn product<V: Doubles, const G: usize, const SIDES: usize, const AHEAD: bool, const BEHIND: bool>(
        (columns, slot): (*const [Lanes; G], *mut [Lanes; G]),
        (factors, places): (*const f64, [usize; SIDES]),
        (k, degree): (usize, usize),
    ) {
        let mut sums = [[V::splat(0.0); G]; 2];
        // SAFETY: a factor has `degree > k` coefficients, and one more than that order if `AHEAD`.
        unsafe {
            for (side, place) in places.into_iter().enumerate() {
                let (factor, series) = (factors.add((side + 1) * degree - 1 - k), columns.add(place));
                let mut own = [[V::splat(0.0); G]; 2];
                for j in if BEHIND { k } else { 0 }..k + 1 {
                    no_unroll();
                    let coefficient = *series.add(j);
                    add_multiple(&mut own[0], V::splat(*factor.add(j)), &coefficient);
                    if AHEAD {
                        add_multiple(&mut own[1], V::splat(*factor.add(j).sub(1)), &coefficient);
                    }
                }
                if side == 0 {
                    sums = own;
                } else {
                    add(&mut sums[0], own[0]);
                    add(&mut sums[1], own[1]);
                }
            }
            if BEHIND {
                add_multiple(&mut sums[0], V::splat(1.0), &*slot);
            }
            store(&mut *slot, sums[0]);
            if AHEAD {
                store(&mut *slot.add(1), sums[1]);
            }
        }
    }

    /// Computes order `k < degree` of the nodes and the next of the variables, in a pass of `G` groups.
    #[inline(always)]
    unsafe fn order<V: Doubles, const G: usize, const AHEAD: bool, const BEHIND: bool>(&mut self, k: usize) {
        let (degree, dim, columns) = (self.degree, self.dim, self.columns.as_mut_ptr().cast::<[Lanes; G]>());
        let (mut term, mut factors) = (self.terms.as_ptr(), self.factors.as_ptr());
        // SAFETY: each node has `degree + 1` coefficients from its place on, each rule has pushed its terms or its
        // series, and so has each equation.
        unsafe {
            let row = columns.add(k);
            for (node, rule) in (dim..).zip(&self.rules) {
                let (slot, orders) = (row.add(node * (degree + 1)), (k, degree));
                match *rule {
                    Rule::Sum => store(&mut *slot, sum::<V, G>(&mut term, row)),
                    Rule::Single(a) => {
                        Self::product::<V, G, 1, AHEAD, BEHIND>((columns, slot), (factors, [a]), orders);
                        factors = factors.add(degree);
                    }
                    Rule::Double(a, b) => {
                        Self::product::<V, G, 2, AHEAD, BEHIND>((columns, slot), (factors, [a, b]), orders);
                        factors = factors.add(2 * degree);
                    }
                }
            }
            let share = V::splat(1.0 / f64::from(k as u32 + 1));
            for i in 0..dim {
                let mut next = sum::<V, G>(&mut term, row);
                for group in &mut next {
                    *group = *group * share;
                }
                store(&mut *row.add(i * (degree + 1) + 1), next);
            }
        }
    }

    #[inline(always)]
    fn expand<V: Doubles, const G: usize>(&mut self) {
        assert!(self.dim + self.rules.len() == self.nodes && self.equations == self.dim && self.groups == G);
        // SAFETY: `begin` has made room for `G` groups, and each order is below the degree.
        unsafe {
            let odd = self.degree % 2;
            if odd == 1 {
                self.order::<V, G, false, false>(0);
            }
            for k in (odd..self.degree).step_by(2) {
                self.order::<V, G, true, false>(k);
                self.order::<V, G, false, true>(k + 1);
            }
        }
    }
}

/// Fills in the columns from the variables' order 0.
impl Job for &mut VariationalRecurrence {
    type Output = ();

    #[inline(always)]
    fn run<V: Doubles, I: Integers>(self) {
        match self.groups {
            1 => self.expand::<V, 1>(),
            2 => self.expand::<V, 2>(),
            _ => self.expand::<V, { VariationalRecurrence::MAX_GROUPS }>(),
        }
    }
}
