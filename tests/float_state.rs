//! The Rust interface sets no floating-point state, and refuses any but the default one.

#![allow(unsafe_code)]

use pivp::{Error, Ivp, Number, Options, Outcome, System, rug::Rational};
use std::arch::asm;
use std::ops::ControlFlow;

/// The control register by default, rounding upward, and flushing subnormals.
const STATES: [u32; 3] = if cfg!(target_arch = "x86_64") { [0x1f80, 0x5f80, 0x9fc0] } else { [0, 1 << 22, 1 << 24] };
const DEFAULT: u32 = STATES[0];
const FLAWS: [(u32, &str); 2] = [(STATES[1], "do not round to nearest"), (STATES[2], "flush subnormals")];

fn set_control(bits: u32) {
    // SAFETY: this breaks Rust's rule as linked C code may, for this thread alone, and unmasks no trap.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("ldmxcsr [{}]", in(reg) &raw const bits);
        #[cfg(target_arch = "aarch64")]
        asm!("msr fpcr, {}", in(reg) u64::from(bits));
    }
}

fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, flaw: &str) {
    assert!(matches!(&result, Err(Error::Unsupported(message)) if message.contains(flaw)), "{result:?}");
}

#[test]
fn another_state_is_refused() {
    let (growth, mut options) = (System::parse("y' = y").unwrap(), Options::default());
    options.set_dense(true);
    let problem = Ivp::new(&growth).t0(0).y0([1]).t(1).eps("1e-20").options(&options);
    let Ok(Outcome::Done(dense)) = problem.solve() else { panic!("no limit was set") };
    for (state, flaw) in FLAWS {
        set_control(state);
        assert_refused(System::parse("y' = y"), flaw);
        assert_refused(problem.solve(), flaw);
        assert_refused(dense.at("1/2"), flaw);
        set_control(DEFAULT);
        let change = |_, _| {
            set_control(state);
            ControlFlow::Continue(())
        };
        assert_refused(problem.clone().t(100).solve_with_progress(change), flaw);
        set_control(DEFAULT);
    }
}

#[test]
fn a_subnormal_is_converted_exactly_in_any_state() {
    let still = System::parse("y' = 0").unwrap();
    for state in STATES {
        set_control(state);
        let start = Number::from(std::hint::black_box(-f64::from_bits(6)));
        set_control(DEFAULT);
        let outcome = Ivp::new(&still).t0(0).y0([start]).t(1).eps("1e-400").solve();
        let Ok(Outcome::Done(end)) = outcome else { panic!("no limit was set") };
        assert!(end.values()[0].contains(&(Rational::from(-6) >> 1074_u32)));
    }
}
