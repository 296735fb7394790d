//! One random problem, and the truth about it.

use crate::proof::SetKind;
use crate::solve::api::{Policy, Unguarded};
use crate::solve::{Direction, Method, Options};
use crate::system::Program;
use crate::testing::blocks::{self, Block};
use crate::testing::{Given, Random, Signs, Solvable, Writer, exact, fast_kernels, power, reference};
use rug::ops::Pow;
use rug::{Float, Rational};
use std::fmt;

/// No run takes more steps.
const MOST_STEPS: u64 = 400;

/// What a family asks of its problems.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// The precision of the first attempt.
    pub bits: i64,
    pub is_unguarded: bool,
    /// That of its limits and tails, if it is another.
    pub model_bits: Option<i64>,
    /// The blocks to draw from. With none, the system is a random program.
    pub blocks: Vec<Block>,
    pub most_blocks: usize,
    /// The highest degree of a shear.
    pub shears: usize,
    /// About `log2` of the span.
    pub span: i64,
    pub backward: bool,
    /// `log2` of the rate at which the blocks decay, if they must.
    pub damping: Option<i64>,
    /// Whether some blocks start at zero.
    pub zeros: bool,
    pub reals: bool,
    /// About `log2` of the relative radius of uncertain numbers.
    pub width: Option<i64>,
    /// Whether the parameter `b0` is uncertain, and moves the start.
    pub is_slanted: bool,
    /// `log2` of the largest unit of a variable or of the time.
    pub units: i64,
    pub relative: bool,
    pub events: usize,
    /// Whether the start lies on or near the zero of each event.
    pub starts_near: bool,
    /// A function that keeps signs, in which the expression of each event is wrapped.
    pub wrapper: &'static str,
    pub options: Options,
}

impl Recipe {
    /// A small polynomial system on any kernel and error set, in either direction.
    pub fn any(random: &mut Random) -> Self {
        let kernel = random.pick(&fast_kernels());
        let error_set = Some(if random.one_in(4) { SetKind::LogNorm } else { SetKind::Ellipsoid });
        let (few, many) = (random.int(4..=30), random.int(30..=200));
        Self {
            bits: random.pick(&[few, many]),
            is_unguarded: true,
            model_bits: None,
            blocks: blocks::POLYNOMIALS.into(),
            most_blocks: 3,
            shears: 2,
            span: random.pick(&[-12, -4, -2, -1, -1, 0, 0, 1]),
            backward: random.one_in(3),
            damping: None,
            zeros: false,
            reals: false,
            width: None,
            is_slanted: false,
            units: 0,
            relative: false,
            events: 0,
            starts_near: false,
            wrapper: "",
            options: Options { policy: Policy { kernel, error_set, ..Policy::default() }, ..Options::default() },
        }
    }

    fn solvable(&self, random: &mut Random, writer: Writer) -> Solvable {
        let mut system = Solvable::default();
        for _ in 0..random.size(1..=self.most_blocks) {
            let (block, is_zero) = (random.pick(&self.blocks), self.zeros && random.one_in(2));
            let [mut a, b] = [(); 2].map(|()| Signs::Mixed.number(random));
            if let Some(rate) = self.damping {
                a = a.abs() * power(rate) * if self.backward { 1 } else { -1 };
            }
            // Each uncertain parameter is one more variable, and rules out the shortcuts.
            let own = Writer { width: writer.width.filter(|_| self.damping.is_none() && random.one_in(3)), ..writer };
            let mut parameters = [a, b.clone()].map(|x| own.near(random, x));
            while self.is_slanted && system.start.is_empty() && !parameters[1].is_uncertain() {
                parameters[1] = writer.near(random, b.clone());
            }
            system.push(block, parameters, || match block.is_confined || self.damping.is_some() {
                true => random.fraction(8).abs() * Rational::from((2, 5)),
                false if is_zero => Rational::new(),
                false => Signs::Mixed.number(random) / 2,
            });
        }
        for _ in 0..random.size(0..=3) {
            let degree = random.size(1..=self.shears);
            system.shear(random, degree);
        }
        system
    }

    fn unguarded(&self, random: &mut Random) -> Unguarded {
        let any = random.int(3..=44) as f64;
        Unguarded {
            bits: self.bits as f64,
            carry_bits: random.pick(&[4.0, any, any]),
            real_bits: (self.bits + random.pick(&[-8, 0, 0, 40])).max(12) as u32,
            model_bits: self.model_bits.unwrap_or(self.bits) as f64,
            orders: random.pick(&[1.0, 1.0, 0.9, 0.6, 0.3]),
            long_steps: random.one_in(4),
        }
    }
}

#[derive(Clone, Debug)]
enum Truth {
    Closed(Solvable),
    Plain(Program),
}

/// The expression `y[variable]^power - level - slope·t`.
#[derive(Clone, Debug)]
pub struct Level {
    variable: usize,
    power: u32,
    level: Rational,
    slope: Rational,
    pub direction: Direction,
}

impl Level {
    pub fn at(&self, state: &[Float], t: &Float) -> Float {
        state[self.variable].clone().pow(self.power) - &self.level - t.clone() * &self.slope
    }
}

#[derive(Clone, Debug)]
pub struct Case {
    pub text: String,
    pub y0: Vec<Given>,
    /// For a slanted start, the `c` and `k` of a term `c·sin(k·(b0 - mid))` that is added to each of `y0`.
    slants: Vec<(Rational, i64)>,
    pub t0: Given,
    pub t: Given,
    pub eps: Rational,
    pub options: Options,
    pub levels: Vec<Level>,
    truth: Truth,
    /// The truth is right to so many bits, of its own size or of its variable's unit.
    pub trusted: i32,
    pub units: Vec<i64>,
    tick: i64,
}

impl Case {
    /// `None` if the truth about the problem that was drawn is not known.
    pub fn new(random: &mut Random, recipe: Recipe) -> Option<Self> {
        // A difference quotient keeps two thirds of the precision.
        let trusted = recipe.bits as i32 + 400;
        let writer = Writer { bits: 3 * (trusted as u32 + 80) / 2, reals: recipe.reals, width: recipe.width };
        let unit = |random: &mut Random| random.int(-recipe.units..=recipe.units);
        let (text, start, units, tick, truth, trusted) = if recipe.blocks.is_empty() {
            let (signs, dim) = (Signs::any(random), random.size(1..=3));
            let (program, start) = (signs.program(random, dim), (0..dim).map(|_| signs.number(random) / 2).collect());
            (program.text(), start, vec![0; dim], 0, Truth::Plain(program), reference::TRUSTED_BITS as i32)
        } else {
            let system = recipe.solvable(random, writer);
            let (units, tick): (Vec<_>, _) = (system.start.iter().map(|_| unit(random)).collect(), unit(random));
            (system.text(&units, tick), system.start.clone(), units, tick, Truth::Closed(system), trusted)
        };
        let mut y0: Vec<_> =
            start.into_iter().zip(&units).map(|(x, &unit)| writer.near(random, x * power(unit))).collect();
        let mut slants = Vec::new();
        if let (Truth::Closed(system), true) = (&truth, recipe.is_slanted) {
            let mid = &system.second_parameter().ball.as_ref()?.0;
            for given in &mut y0 {
                let k = random.pick(&[1, 8]);
                let c = random.fraction(4) / (4 * k);
                given.text = format!("({c})*sin({k}*(b0 - ({mid}))) + {}", given.text);
                slants.push((c, k));
            }
        }
        let t0: Rational = random.fraction(6) * random.pick(&[0, 0, 1]) * power(tick);
        let span = random.fraction(12).abs() * power(recipe.span + tick) * if recipe.backward { -1 } else { 1 };
        let [t0, t] = [t0.clone(), t0 + span].map(|time| match recipe.span >= -2 && random.one_in(3) {
            true => writer.near(random, time),
            false => writer.exact(time),
        });

        let (mut options, unguarded) = (recipe.options.clone(), recipe.is_unguarded.then(|| recipe.unguarded(random)));
        // Most tolerances are loose, so that it is the first attempt whose balls are seen.
        let kept = unguarded.map_or(1.0, |unguarded| unguarded.orders * if unguarded.long_steps { 0.5 } else { 1.0 });
        let slack = if options.method == Method::Auto { random.pick(&[8, 16, 30, 60]) } else { 0 };
        let mut eps = power(slack - (kept * recipe.bits as f64) as i64);
        if let Some(width) = recipe.width.filter(|_| !random.one_in(8)) {
            eps = eps.max(power(width + 10));
        }
        if options.policy.coarse.is_some() {
            eps = power(-recipe.bits);
        }
        if recipe.relative {
            options.relative = eps.clone().min(power(-1));
            eps *= power(units.iter().min()? - 20) * random.int(0..=1);
        }
        options.min_step = power(-random.int(8..=24));
        if options.step_limit == 0 {
            options.step_limit = MOST_STEPS;
        }
        options.policy.unguarded = unguarded;
        let mut case = Self { text, y0, slants, t0, t, eps, options, levels: Vec::new(), truth, trusted, units, tick };
        case.is_admitted().then_some(())?;
        (0..recipe.events).for_each(|_| case.add_event(random, recipe.starts_near, recipe.wrapper));
        Some(case)
    }

    /// Adds a level that the solution is likely to cross. One near the start is crossed at it or soon after,
    /// and may be nearly tangent to the solution there.
    fn add_event(&mut self, random: &mut Random, is_near: bool, wrapper: &str) {
        let (variable, mut slope) = (random.size(0..=self.y0.len() - 1), random.fraction(4) * random.pick(&[0, 0, 1]));
        let (mut share, mut power, mut bits) = (random.fraction(20).abs() / 2_u32, 1, 24);
        if is_near {
            (power, bits) = (random.int(1..=3) as u32, random.pick(&[24, 200]));
            share = (share >> random.pick(&[0, 3, 6, 20, 60])) * random.pick(&[0, 1, 1]);
        }
        let time = (self.t.value.clone() - &self.t0.value) * &share + &self.t0.value;
        let height = |state: Vec<Float>| state[variable].clone().pow(power);
        let crossed = height(self.flow(&self.start(), &time).unwrap_or_else(|| self.start()));
        let rounded = |x: Float| Float::with_val(bits, x).to_rational().unwrap();
        if is_near && !share.is_zero() && random.one_in(2) {
            slope = rounded((crossed.clone() - height(self.start())) / (time.clone() - &self.t0.value));
        }
        let level = rounded(crossed - time * &slope);
        let direction = random.pick(&[Direction::Either, Direction::Either, Direction::Rising, Direction::Falling]);
        let expression = format!("{wrapper}(y{variable}^{power} - ({level}) - ({slope})*t)");
        self.options.add_event(&expression, direction, random.pick(&[0, 0, 1, 2]));
        self.levels.push(Level { variable, power, level, slope, direction });
    }

    /// The time after `t0` within which a zero may be put down to the start.
    pub fn window(&self) -> Float {
        let size = (self.t.value.clone() - &self.t0.value).abs().max(&self.t0.value.clone().abs());
        size * &self.options.relative + &self.eps + self.t0.ball.as_ref().map_or(power(-8), |ball| 2 * ball.1.clone())
    }

    /// The true `y0`.
    pub fn start(&self) -> Vec<Float> {
        let mut start: Vec<_> = self.y0.iter().map(|given| given.value.clone()).collect();
        if let Truth::Closed(system) = &self.truth
            && let Given { value, ball: Some((mid, _)), .. } = system.second_parameter()
        {
            start.iter_mut().zip(&self.slants).for_each(|(y, (c, k))| *y += ((value.clone() - mid) * k).sin() * c);
        }
        start
    }

    /// Whether the flow from the true start is known.
    fn is_admitted(&self) -> bool {
        match &self.truth {
            Truth::Closed(system) => system.admits(&self.unscaled(&self.start())),
            Truth::Plain(_) => true,
        }
    }

    fn unscaled(&self, state: &[Float]) -> Vec<Float> {
        state.iter().zip(&self.units).map(|(x, &unit)| x.clone() >> unit as i32).collect()
    }

    /// The uncertain inputs, if there is a closed form.
    fn inputs(&mut self) -> Vec<&mut Given> {
        let Truth::Closed(system) = &mut self.truth else { return Vec::new() };
        let all = self.y0.iter_mut().chain([&mut self.t0, &mut self.t]).chain(system.parameters());
        all.filter(|given| given.is_uncertain()).collect()
    }

    pub fn uncertain_inputs(&self) -> usize {
        self.clone().inputs().len()
    }

    /// The same problem, in which each uncertain input truly lies a share of its radius from its midpoint.
    pub fn with_inputs(&self, shares: &[f64]) -> Option<Self> {
        let mut other = self.clone();
        for (given, &share) in other.inputs().into_iter().zip(shares) {
            let (mid, radius) = given.ball.clone()?;
            given.value = Float::with_val(given.value.prec(), mid + radius * exact(share));
        }
        other.is_admitted().then_some(other)
    }

    /// Whether a solution that [`Case::flow`] does not find is known not to exist.
    pub fn is_closed(&self) -> bool {
        matches!(self.truth, Truth::Closed(_))
    }

    /// One variable of the true solution.
    pub fn value(&self, variable: usize, t: &Float) -> Option<Float> {
        Some(self.flow(&self.start(), t)?.swap_remove(variable))
    }

    /// The state at `t`, from `start` at the true `t0`.
    pub fn flow(&self, start: &[Float], t: &Float) -> Option<Vec<Float>> {
        match &self.truth {
            Truth::Closed(system) => {
                let [t0, t] = [&self.t0.value, t].map(|time| time.clone() >> self.tick as i32);
                let state = system.flow(&self.unscaled(start), &t0, &t)?;
                Some(state.into_iter().zip(&self.units).map(|(x, &unit)| x << unit as i32).collect())
            }
            Truth::Plain(program) => {
                let start = start.iter().map(Float::to_rational).collect::<Option<Vec<_>>>()?;
                let state = reference::solve(program, &start, &(t.clone() - &self.t0.value).to_rational()?)?;
                Some(state.iter().map(reference::float).collect())
            }
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { text, t0, t, eps, options, .. } = self;
        let y0: Vec<_> = self.y0.iter().map(|given| &given.text).collect();
        write!(
            formatter,
            "{text}from {y0:?} at {} to {}, eps {eps}\n{options:?}\n{:?}",
            t0.text, t.text, options.policy
        )
    }
}
