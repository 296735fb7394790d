//! Systems with a closed form: [`Block`]s side by side, tangled by a polynomial change of variables.

use super::blocks::{Block, Point};
use super::{Given, Random, power};
use rug::{Float, Rational};

/// Adds to variable `target` a multiple of the product of one or two others.
#[derive(Clone, Debug)]
struct Shear {
    target: usize,
    factor: Rational,
    sources: Vec<usize>,
}

impl Shear {
    fn term(&self, state: &[Float]) -> Float {
        let factor = Float::with_val(state[0].prec(), &self.factor);
        self.sources.iter().fold(factor, |product, &j| product * &state[j])
    }
}

#[derive(Clone, Debug, Default)]
pub struct Solvable {
    blocks: Vec<(Block, [Given; 2])>,
    shears: Vec<Shear>,
    /// The right-hand sides, with `<i>` for variable `i` and `T` for the time.
    rates: Vec<String>,
    pub start: Vec<Rational>,
}

impl Solvable {
    /// Adds the variables of a block. It comes before any shear.
    pub fn push(&mut self, block: Block, parameters: [Given; 2], start: impl FnMut() -> Rational) {
        let (first, number) = (self.rates.len(), self.blocks.len());
        self.rates.extend(block.rates.iter().map(|rate| {
            let rate = rate.replace('U', &format!("<{first}>")).replace('V', &format!("<{}>", first + 1));
            rate.replace('A', &format!("a{number}")).replace('B', &format!("b{number}"))
        }));
        self.start.resize_with(self.rates.len(), start);
        self.blocks.push((block, parameters));
    }

    /// Changes the variables by a shear of this degree, 1 or 2.
    pub fn shear(&mut self, random: &mut Random, degree: usize) {
        let dim = self.rates.len();
        if dim == 1 {
            return;
        }
        let (target, factor) = (random.size(0..=dim - 1), random.fraction(4) / 2);
        let sources: Vec<_> = (0..degree).map(|_| (target + random.size(1..=dim - 1)) % dim).collect();
        // The term, with its factor number `moved` replaced by that one's rate.
        let term = |moved: Option<usize>| {
            let text = |(k, &j): (usize, &usize)| match moved == Some(k) {
                true => format!("*({})", self.rates[j]),
                false => format!("*<{j}>"),
            };
            format!("({factor}){}", sources.iter().enumerate().map(text).collect::<String>())
        };
        let old = format!("(<{target}> - {})", term(None));
        let gain: String = (0..degree).map(|k| format!(" + {}", term(Some(k)))).collect();
        self.rates[target] += &gain;
        self.rates.iter_mut().for_each(|rate| *rate = rate.replace(&format!("<{target}>"), &old));
        let moved = sources.iter().map(|&j| &self.start[j]).product::<Rational>() * &factor;
        self.start[target] += moved;
        self.shears.push(Shear { target, factor, sources });
    }

    /// The system for `y<i> = 2^units[i] · <i>`, in a time that is `2^tick` times as long.
    pub fn text(&self, units: &[i64], tick: i64) -> String {
        let scaled = |name: String, unit: i64| if unit == 0 { name } else { format!("({name})*2^({unit})") };
        let mut text = String::new();
        for (number, (_, [a, b])) in self.blocks.iter().enumerate() {
            text += &format!("a{number} = {}; b{number} = {}\n", a.text, b.text);
        }
        for (i, rate) in self.rates.iter().enumerate() {
            text += &format!("y{i}' = {}\n", scaled(rate.clone(), units[i] - tick));
        }
        let names = units.iter().enumerate().map(|(i, unit)| (format!("<{i}>"), scaled(format!("y{i}"), -unit)));
        let names = names.chain([("T".to_owned(), scaled("t".to_owned(), -tick))]);
        names.fold(text, |text, (mark, name)| text.replace(&mark, &format!("({name})")))
    }

    /// The parameters of all blocks.
    pub fn parameters(&mut self) -> impl Iterator<Item = &mut Given> {
        self.blocks.iter_mut().flat_map(|block| &mut block.1)
    }

    /// The parameter `b0`.
    pub fn second_parameter(&self) -> &Given {
        &self.blocks[0].1[1]
    }

    /// Each block with its share of an untangled `state`.
    fn untangled(&self, state: &[Float]) -> impl Iterator<Item = (&Block, &[Given; 2], Vec<Float>)> {
        let mut state = state.to_vec();
        for shear in self.shears.iter().rev() {
            let term = shear.term(&state);
            state[shear.target] -= term;
        }
        self.blocks
            .iter()
            .map(move |(block, parameters)| (block, parameters, state.drain(..block.rates.len()).collect()))
    }

    /// Whether the flow from `start` is known, and from its neighbours.
    pub fn admits(&self, start: &[Float]) -> bool {
        self.untangled(start).all(|(block, _, own)| !block.is_confined || (own[0] > power(-4) && own[0] < 0.95))
    }

    /// The state at `t`; `None` if the solution does not get there.
    pub fn flow(&self, start: &[Float], t0: &Float, t: &Float) -> Option<Vec<Float>> {
        let mut state = Vec::new();
        for (block, [a, b], own) in self.untangled(start) {
            let (u, v, gone) = (own[0].clone(), own[own.len() - 1].clone(), t.clone() - t0);
            state.extend((block.flow)(Point { u, v, a: a.value.clone(), b: b.value.clone(), t0: t0.clone(), gone })?);
        }
        for shear in &self.shears {
            let term = shear.term(&state);
            state[shear.target] += term;
        }
        Some(state)
    }
}
