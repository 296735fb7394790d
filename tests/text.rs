//! What a system refuses, and the words it does so in.

use pivp::{Error, Options, Outcome, System};

/// Each row: a text, and how its message starts.
fn assert_refused(kind: fn(String) -> Error, rows: &[(&str, &str)]) {
    for (text, start) in rows {
        let error = System::parse(text).expect_err(text);
        assert!(error.to_string().starts_with(start), "{text}: {error}");
        assert_eq!(error, kind(error.to_string()), "{text}");
    }
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    assert_refused(
        Error::Parse,
        &[
            ("rho = 28\r\nx' = y\ry' = x*(rh0 - y)", "line 3, column 9: unknown name `rh0`; did you mean `rho`?"),
            ("sigma = 1; θ' = simga", "line 1, column 17: unknown name `simga`; did you mean `sigma`?"),
            ("x1' = x_1", "line 1, column 7: unknown name `x_1`; did you mean `x1`?"),
            ("x' = xy; y' = 1", "line 1, column 6: unknown name `xy`; for a product, write `x*y`"),
            ("x' = X", "line 1, column 6: unknown name `X`; names are case-sensitive: did you mean `x`?"),
            ("x' = k*x", "line 1, column 6: unknown name `k`; give it a value, `k = ...`, or an equation, `k' = ...`"),
            ("x'' = -dx/dt", "line 1, column 8: unknown name `dx`; on a right-hand side, write the derivative as `x'`"),
            (
                "x' = -x // decay",
                "line 1, column 12: unknown name `decay`; `//` divides, and a comment starts with `#`",
            ),
            ("x' = 0.25_dp", "line 1, column 10: unknown name `_dp`; write a number without separators or a suffix"),
            ("x' = 0.25f0", "line 1, column 10: unknown name `f0`; write a number without a suffix"),
            ("x' = 1.5x10^3", "line 1, column 9: unknown name `x10`; write a power of ten as in `1.5e3`"),
            ("x' = x2", "line 1, column 6: unknown name `x2`; for a power, write `x^2`"),
            ("x' = 2πx", "line 1, column 7: unknown name `πx`; for a product, write `π*x`"),
            ("x' = sinx", "line 1, column 6: unknown name `sinx`; for a function, write `sin(x)`"),
            ("x' = xsin(t)", "line 1, column 6: unknown name `xsin`; for a function, write `x*sin(...)`"),
            ("x' = -\u{445}", "line 1, column 7: unknown name `\u{445}`; it looks like `x`, but has another letter"),
            ("φ' = ϕ", "line 1, column 6: unknown name `ϕ`; it looks like `φ`"),
            ("x' = 1_000", "line 1, column 7: unknown name `_000`; write a number without separators"),
        ],
    );
}

#[test]
fn what_could_be_read_two_ways_is_refused() {
    for side in [
        "1/2x",
        "1/-2x",
        "8//3x",
        "1/2 x",
        "1/2(x + 1)",
        "x/(2)(x)",
        "2^2x",
        "x^2(1 - x)",
        "2E-3",
        "1d0",
        "0x1",
        "1/2//3",
        "x^2³",
        "x²^3",
        "0·5",
        "1.234(5)",
        "x*(1 - x)   (2)",
        "x²(t)",
        "1.5 +- 0.1",
    ] {
        let error = System::parse(&format!("E = 1; d0 = 1; x1 = 1\nx' = {side}")).expect_err(side);
        assert!(matches!(&error, Error::Parse(text) if text.contains("could be read two ways: ")), "{side}: {error}");
    }
}

/// With `b = 3` and `m = 5`, the right-hand side `side` gives the digits that the plain number `value` does.
fn assert_means(side: &str, value: &str) {
    let system = System::parse(&format!("b = 3; m = 5; x' = {side}\ny' = {value}")).expect(side);
    let outcome = pivp::solve(&system, "0", &["0", "0"], "1", "1e-60", &Options::default());
    let Ok(Outcome::Done(solution)) = outcome else { panic!("{side} was not solved") };
    let [x, y] = [0, 1].map(|index| solution.values()[index].mid());
    assert_eq!(x, y, "{side}");
}

#[test]
fn a_power_of_ten_that_lost_its_superscript_is_refused() {
    let cure = "could be read two ways: write `10^-3` for a power of ten, or `10 - 3` for a difference";
    assert_refused(
        Error::Parse,
        &[
            ("x' = 1.5×10−3", &format!("line 1, column 10: `10−3` {cure}")),
            ("x' = 1.5×10-3*x", &format!("line 1, column 10: `10-3` {cure}")),
            ("x' = 1.5 × 10 −3 x", "line 1, column 12: `10−3` could"),
            ("x' = x⋅10− 3", "line 1, column 8: `10−3` could"),
            ("x' = 2·10–3", "line 1, column 8: `10–3` could"),
            ("x' = 1.5*10−3", "line 1, column 10: `10−3` could"),
            ("x' = 1.5×10\u{200B}−\u{200B}3", "line 1, column 10: `10−3` could"),
            ("x' = 1.5×10+3", "line 1, column 10: `10+3` could be read two ways: write `10^+3`"),
            ("x' = (10−3)*x", "line 1, column 7: `10−3` could"),
            ("k = 10−3/2; x' = k", "line 1, column 5: `10−3` could"),
            ("k = 1 ± 10−3; x' = k", "line 1, column 9: `10−3` could"),
            ("x' = 3×108", "line 1, column 8: `108` after `×` could be read two ways: write `10^8` for a power of ten"),
            ("x' = 6.02·1023*x", "line 1, column 11: `1023` after `·` could be read two ways: write `10^23`"),
            ("x' = 3 ⋅ 1010", "line 1, column 10: `1010` after `⋅` could"),
        ],
    );
    let error = pivp::solve(&System::parse("x' = x").unwrap(), "0", &["1"], "1", "10−9", &Options::default());
    assert!(matches!(error, Err(Error::Parse(text)) if text.starts_with("eps is \"10−9\": `10−9` could be read")));
}

#[test]
fn a_label_a_range_or_a_shared_factor_is_refused() {
    for label in ["(1b)", "(2.1a)", "(2-3)", "(2–3)", "(1.2-3)", "(1a-b)", "(2.b)", "(2.1.3)", "(7)"] {
        for (side, gap) in [("x*(1 - x)", "  "), ("2*x²", "\t"), ("x + 1", "\u{2003}"), ("-x", " \u{A0}")] {
            for end in ["", " # logistic", "\r\ny' = 1", ";"] {
                let column = 6 + side.chars().count() + gap.chars().count();
                let message = format!("line 2, column {column}: `{label}` at the end of a line could be read two ways");
                assert_refused(Error::Parse, &[(&format!("a = 1; b = 2\nx' = {side}{gap}{label}{end}"), &message)]);
            }
        }
    }
    let (range, scale) = ("a dash between two numbers could be read", "a power of ten after");
    assert_refused(
        Error::Parse,
        &[
            ("b = 2; x' = (x + 1  (1b)\n + x)", "line 1, column 21: `(1b)` at the end of a line"),
            ("k = 0.1–0.5; x' = k", &format!("line 1, column 8: {range}")),
            ("k = −1–1; x' = k", &format!("line 1, column 7: {range}")),
            ("k = 10⁻³–10^-2; x' = k", &format!("line 1, column 9: {range}")),
            ("k = 0–2π; x' = k", &format!("line 1, column 6: {range}")),
            ("x' = (1–5)×10⁻³*x", &format!("line 1, column 8: {range}")),
            ("G = 6.674 ± 0.001 × 10⁻¹¹; x' = G", &format!("line 1, column 19: {scale} `±` could be read two ways")),
            ("G = [−6.674 +/- 0.001·10^-11]; x' = G", &format!("line 1, column 22: {scale} `+/-`")),
            ("G = 6.674 ± 0.001*10^11; x' = G", &format!("line 1, column 18: {scale}")),
        ],
    );
}

#[test]
fn the_cures_and_careful_spellings_keep_their_meaning() {
    for (side, value) in [
        ("1.5×10^-3", "3/2000"),
        ("1.5×10^+3", "1500"),
        ("1.5×10 - 3", "12"),
        ("1.5×10 − 3", "12"),
        ("3×10^8", "300000000"),
        ("6.02·10^23", "602000000000000000000000"),
        ("3*108", "324"),
        ("2*10-3", "17"),
        ("10-9", "1"),
        ("10−2b", "4"),
        ("2^10−1", "1023"),
        ("2×10−3²", "11"),
        ("2×100", "200"),
        ("2×1000", "2000"),
        ("2×1005", "2010"),
        ("2×101²", "20402"),
        ("2×108.5", "217"),
        ("b×108", "324"),
        ("2⋅5", "10"),
        ("2m", "10"),
        ("(1 + b)(1b)", "12"),
        ("(1 + b) (1b)", "12"),
        ("(1 + b)  *(1b)", "12"),
        ("(1 + b)  (2 - 3)", "-4"),
        ("(1 + b)  (2b) + 1", "25"),
        ("1 +  (2-3)", "0"),
        ("sqrt  (3b)", "3"),
        ("0.1 – 0.5", "-2/5"),
        ("0.1−0.5", "-2/5"),
        ("1–2b", "-5"),
        ("b^2–1", "8"),
        ("1+4–2", "3"),
    ] {
        assert_means(side, value);
    }
    for (value, same) in [
        ("6.674 ± (0.001 × 10⁻¹¹)", "6.674 +/- 1e-14"),
        ("6.674×10⁻¹¹ ± 0.001×10⁻¹¹", "6.674e-11 +/- 0.001e-11"),
        ("6.674e-11 ± 1×10⁻¹⁴", "6.674e-11 +/- 1e-14"),
        ("1.5 +/- 2*10^-3", "1.5 +/- 0.002"),
        ("0 ± 2×10⁻³", "[+/- 0.002]"),
    ] {
        let at_start = |y0| match pivp::solve(&System::new(1).unwrap(), "0", &[y0], "0", "1", &Options::default()) {
            Ok(Outcome::Done(solution)) => solution.values()[0].to_string(),
            _ => panic!("{y0} was not read"),
        };
        assert_eq!(at_start(value), at_start(same));
    }
}

#[test]
fn a_malformed_expression_is_placed_and_explained() {
    assert_refused(
        Error::Parse,
        &[
            ("x' = 0,5*x", "line 1, column 7: write the decimal mark as a point"),
            ("x' = 1,000", "line 1, column 7: write the decimal mark as a point, and thousands without a separator"),
            ("x' = 1 000", "line 1, column 8: expected an operator between `1` and `000`"),
            ("x' = 1.2.3", "line 1, column 9: expected an operator between `1.2` and `.3`"),
            ("x' = x x", "line 1, column 8: expected an operator between `x` and `x`: write `*` for a product"),
            ("x' = (2\n x)", "line 2, column 2: expected an operator between `2` and `x`"),
            ("m = 1; L = 2 m; x' = L", "line 1, column 14: expected an operator between `2` and `m`"),
            ("k = 1; x' = k(1 - x)", "line 1, column 13: `k` is not a function: for a product, write `k*(`"),
            ("k = 1; x' = k(t)", "line 1, column 13: `k` is not a function"),
            ("t = 1; x' = x(t)", "line 1, column 13: `x` is not a function"),
            ("x' = x(t - 1)", "line 1, column 6: `x` is not a function"),
            ("x' = 2*", "line 1, column 8: expected a number, a name or `(` after `*`"),
            ("x' = ()", "line 1, column 7: expected a number, a name or `(`, not `)`"),
            ("x' = (x\ny' = 1", "line 1, column 6: this `(` is never closed"),
            ("x' = x)", "line 1, column 7: `)` has no `(` to close"),
            ("x' = 2*[x + 1]", "line 1, column 8: unexpected `[`: group with round brackets"),
            ("x' = x ≤ 1", "line 1, column 8: unexpected `≤` (U+2264)"),
            ("x' = 1/0", "line 1, column 7: division by zero"),
            ("x' = 1.#INF", "line 1, column 8: expected a finite number"),
            ("x' = 1 # \0", "line 1, column 10: a zero byte"),
        ],
    );
}

#[test]
fn a_malformed_statement_is_placed_and_explained() {
    assert_refused(
        Error::Parse,
        &[
            ("", "line 1, column 1: no equations"),
            ("dx = -x", "line 1, column 1: no equations"),
            ("x' =", "line 1, column 5: expected an expression after `=`"),
            ("x' = x\ndx/dt = 2", "line 2, column 1: two equations for `x`: the first is on line 1"),
            ("x' = x\nx'' = 2", "line 2, column 1: two equations for `x`"),
            ("k = 1; k = 2; x' = k", "line 1, column 8: two values for `k`"),
            ("x' = -x; x(0) = 1", "line 1, column 10: an initial value for `x` among the equations"),
            ("x'' = -x; x'(t0) = 1", "line 1, column 11: an initial value for `x` among the equations"),
            ("x = 1; x' = -x", "line 1, column 1: an initial value for `x` among the equations"),
            ("x' = -x; x[0] = 1", "line 1, column 10: an initial value for `x` among the equations"),
            ("dydt(1) = -y(1)", "line 1, column 1: an initial value goes to the solver in y0, and an index is written"),
            ("a = b; b = a; x' = a", "line 1, column 12: `a` is defined in terms of itself"),
            ("x' = 1; y' = x'", "line 1, column 14: `x'` is given by an equation"),
            ("k = 1; x' = k'", "line 1, column 13: `k'` has a prime, but `k` has no equation"),
            ("x' = x +\ny' = 1", "line 2, column 4: a second `=`"),
            ("x' = x\n + 1", "line 2, column 2: a statement cannot start with `+`"),
            ("x' = y, y' = x", "line 1, column 7: unexpected `,`: statements end at a line end or `;`"),
            ("% Lorenz\nx' = 1", "line 1, column 1: unexpected `%`: a comment starts with `#`"),
            ("dx/s = x", "line 1, column 1: expected `x' = ...`"),
            ("d²x/dt = x", "line 1, column 1: expected `x' = ...`"),
        ],
    );
}

#[test]
fn another_language_is_told_how_to_say_it() {
    assert_refused(
        Error::Parse,
        &[
            ("x' == -x", "line 1, column 5: a second `=`: write an equation with one"),
            ("x' := -x", "line 1, column 4: unexpected `:`: write a statement with a plain `=`"),
            ("k <- 1", "line 1, column 3: unexpected `<`: write a statement with a plain `=`"),
            ("x' = x < 1", "line 1, column 8: unexpected `<`: expected a name"),
            ("x' = np.sin(x)", "line 1, column 8: unexpected `.`: write a function or a constant without its module"),
            ("x' = std::sin(x)", "line 1, column 9: unexpected `:`: write a function or a constant without its module"),
            ("x' = x.*x", "line 1, column 7: unexpected `.`: operators take no point"),
            ("\\dot{x} = -x", "line 1, column 1: unexpected `\\`: this is not LaTeX"),
            ("∂x/∂t = -x", "line 1, column 1: unexpected `∂` (U+2202): write a derivative as `dx/dt`"),
            ("x' = sin(30°)", "line 1, column 12: unexpected `°` (U+00B0): angles are in radians"),
            ("k = 5%; x' = k", "line 1, column 6: unexpected `%`: write a percentage as a fraction"),
            ("x'' + x = 0", "line 1, column 1: the highest derivative stands alone on the left"),
            ("-x = x'", "line 1, column 1: a statement cannot start with `-`"),
            ("x' = -x; x(pi) = 1", "line 1, column 10: an initial value for `x` among the equations"),
        ],
    );
}

#[test]
fn a_misused_definition_is_placed_and_explained() {
    assert_refused(
        Error::Parse,
        &[
            ("N = x + M; M = N; x' = 1", "line 1, column 16: `N` is defined in terms of itself"),
            ("f(u) = g(u); g(u) = f(u); x' = 1", "line 1, column 21: `f` is defined in terms of itself"),
            ("f(u, u) = u; x' = 1", "line 1, column 1: `f` has two arguments called `u`"),
            ("f(u + 1) = u; x' = 1", "line 1, column 1: the arguments of a function are one or more plain names"),
            ("f() = 1; x' = 1", "line 1, column 1: the arguments of a function are one or more plain names"),
            ("f(u) = u; f = 1; x' = 1", "line 1, column 11: two definitions for `f`: the first is on line 1"),
            ("x' = 1; x(t) = t", "line 1, column 9: `x` has both an equation and a definition"),
            ("x = y^2; x' = y; y' = 1", "line 1, column 1: `x` has both an equation and a definition"),
            ("dy/dx = y; y(x0) = 1", "line 1, column 12: an initial value for `y` among the equations"),
            ("x(a) = 0; a = 1; x' = 1", "line 1, column 1: an initial value for `x` among the equations"),
            ("log10(K) = -4; x' = log10(x)", "line 1, column 1: this would define `log10` anew"),
            ("a' = sin(a); y' = 1; sin(a) = y/2", "line 1, column 22: this would define `sin` anew"),
            ("f(u) = v; x' = 1", "line 1, column 8: unknown name `v`"),
            ("f(u) = u; x' = u", "line 1, column 16: unknown name `u`"),
            ("f(u) = u; x' = f", "line 1, column 17: expected `(` after `f`"),
            ("f(sin) = sin(1); x' = 1", "line 1, column 10: `sin` is not a function"),
            ("f(t) = x(t); x' = 1", "line 1, column 8: `x` is known only at the present time"),
            ("f(E) = 2E-3; x' = 1", "line 1, column 8: `2E-3` could be read two ways"),
            ("f(u) = 1/u; x' = 2*f(0)", "line 1, column 20: division by zero"),
            ("f(u) = log(u); x' = f(0)", "line 1, column 21: `log(u)` in `f(0)` is outside its domain"),
            ("N = x; x' = N(1 - x)", "line 1, column 13: `N` is not a function"),
            ("N = x +/- 1; x' = N", "line 1, column 7: an uncertain number stands alone"),
            ("x' = hypot(x)", "line 1, column 13: `hypot` takes 2 arguments: write them all"),
            ("x' = hypot(x,)", "line 1, column 14: expected a number, a name or `(`, not `)`"),
            ("x' = sin(0,5*x)", "line 1, column 11: `sin` takes one argument: write the decimal mark as a point"),
            ("x' = pow(0,5, x)", "line 1, column 13: `pow` takes 2 arguments: write the decimal mark as a point"),
            ("x' = pow((x, 2))", "line 1, column 12: unexpected `,`: arguments follow the name of a function"),
            ("x' = x(t)(0,5)", "line 1, column 12: write the decimal mark as a point"),
        ],
    );
}

#[test]
fn a_rate_with_its_unit_is_no_derivative() {
    assert_refused(
        Error::Parse,
        &[
            ("dose/day = 3", "line 1, column 1: `dose/day` could be read two ways: write `ose'(ay)` for the"),
            ("x' = -x; dose/day = 3; deaths/day = 2", "line 1, column 10: `dose/day` could be read two ways"),
            ("dx/dt = -x\ndose/day = 3", "line 2, column 1: `dose/day` could be read two ways"),
        ],
    );
}

#[test]
fn a_call_cannot_ask_for_another_time_or_state() {
    assert_refused(
        Error::Parse,
        &[
            ("S' = N(t - 1); N(t) = S + 1", "line 1, column 8: `N` uses the present state, whatever is given for `t`"),
            ("S' = N(0); N(t) = t*M; M = S", "line 1, column 8: `N` uses the present state"),
            ("S' = M(t/2); M(t) = N(t); N(t) = S", "line 1, column 8: `M` uses the present state"),
            ("S' = M(t); M(u) = N(u); N(t) = S", "line 1, column 21: `N` uses the present state"),
            ("S' = g(2, t - 1); g(a, t) = a*F; F = sin(t)", "line 1, column 11: `g` uses the present state"),
            (
                "dy/dx = N(x - 1); N(x) = x*y",
                "line 1, column 11: `N` uses the present state, whatever is given for `x`",
            ),
            ("S' = N(t - 1); N(s) = S", "line 1, column 8: `N` ignores its argument `s`"),
            ("V' = m(-65); m(V) = a/(1 + a); a = exp(V)", "line 1, column 8: `m` ignores its argument `V`"),
            ("V' = n(0); n(V) = m(V); m(V) = a; a = V", "line 1, column 21: `m` ignores its argument `V`"),
            ("x' = U(x, y - 1); y' = 1; U(x, y) = r; r = x*y", "line 1, column 11: `U` ignores its argument `y`"),
        ],
    );
}

#[test]
fn there_is_one_independent_variable() {
    assert_refused(
        Error::Parse,
        &[
            ("dy/dx = 1\nz'(t) = 1", "line 2, column 1: two independent variables, `t` here and `x` on line 1"),
            ("dy/dx = 1\nx = 2", "line 1, column 1: `x` is declared on line 2, so it cannot be the independent"),
            ("dy/dx = t", "line 1, column 9: unknown name `t`; the independent variable is `x`"),
            ("dy/dx = y²(x)", "line 1, column 11: `(x)` could be read two ways"),
            ("dy/dE = 2E-3", "line 1, column 9: `2E-3` could be read two ways"),
            ("dy(t)/dx = 1", "line 1, column 1: expected `x' = ...`"),
        ],
    );
}

#[test]
fn a_file_of_xppaut_is_told_what_to_write() {
    assert_refused(
        Error::Parse,
        &[
            (
                "# decay\r\nx'=-a*x\r\npar a=1,b=2\r\n@ total=9\r\ndone",
                "line 3, column 1: `par` is XPPAUT's: write `par a=1",
            ),
            ("x'=-x\n INIT x=1", "line 2, column 2: `INIT` is XPPAUT's"),
            ("x'=-x\naux E=x^2", "line 2, column 1: `aux` is XPPAUT's"),
            ("x'=-x\n@total=9", "line 2, column 1: `@` is XPPAUT's"),
            ("x'=-x\ndone\n", "line 2, column 1: `done` is XPPAUT's"),
            ("i x' = x", "line 1, column 1: the highest derivative stands alone"),
            ("done = 1; par = 2; x' = par*\ndone\ny' = ?", "line 3, column 6: unexpected `?`"),
        ],
    );
}

#[test]
fn what_is_not_analytic_is_unsupported() {
    assert_refused(
        Error::Unsupported,
        &[
            ("x' = abs(x)", "line 1, column 6: `abs` is not analytic"),
            ("x' = -|x|", "line 1, column 7: `abs` is not analytic"),
            ("x' = sign(x)", "line 1, column 6: `sign` is not analytic"),
            ("x' = min(x, 1)", "line 1, column 6: `min` is not analytic"),
            ("x' = 2*max(sin(x),0)", "line 1, column 8: `max` is not analytic"),
        ],
    );
}

#[test]
fn a_misused_function_or_uncertain_number_is_explained() {
    assert_refused(
        Error::Parse,
        &[
            ("x' = Sin", "line 1, column 6: unknown name `Sin`; names are case-sensitive: did you mean `sin`?"),
            ("x' = Pi", "line 1, column 6: unknown name `Pi`; names are case-sensitive: did you mean `pi`?"),
            ("LN' = Ln(t)", "line 1, column 7: unknown name `Ln`; names are case-sensitive: did you mean `LN`?"),
            ("x' = sin x", "line 1, column 9: expected `(` after `sin`"),
            ("x' = sin^2(x)", "line 1, column 9: expected `(` after `sin`"),
            ("x' = sinc(x)", "line 1, column 6: unknown name `sinc`; write `sin(x)/x` or `sin(pi*x)/(pi*x)`"),
            ("x' = sech(x)", "line 1, column 6: unknown name `sech`; write `1/cosh(x)`"),
            ("x' = gamma*x", "line 1, column 6: unknown name `gamma`; give it a value"),
            ("x' = gamma(-2)", "line 1, column 6: `gamma(-2)` has no value: `gamma` has poles"),
            ("x' = atan2(0, 0)", "line 1, column 6: `atan2(0, 0)` has no value"),
            ("sec = 1; x' = sec(2)", "line 1, column 15: `sec` is not a function"),
            ("x' = besselj(x)", "line 1, column 6: unknown name `besselj`; the functions are sqrt, exp, log"),
            ("x' = e^x", "line 1, column 6: unknown name `e`; Euler's number is `exp(1)`"),
            ("x' = atan(x, t)", "line 1, column 12: `atan` takes one argument"),
            ("x' = pi(x + 1)", "line 1, column 6: `pi` is not a function"),
            ("sin = 2; x' = sin(x)", "line 1, column 15: `sin` is not a function"),
            ("x' = x/(t - t)", "line 1, column 7: division by zero"),
            ("x' = x*log(1 - pi)", "line 1, column 8: `log(1 - pi)` is outside its domain"),
            ("k = (-8)^(1/3); x' = k", "line 1, column 9: `(-8)^(1/3)` is outside its domain"),
            ("x' = [1, 2]*x", "line 1, column 6: an uncertain number stands alone"),
            ("k = 2*(1 +/- 0.1); x' = k", "line 1, column 10: an uncertain number stands alone"),
            ("k = [0,5 +/- 0,1]; x' = k", "line 1, column 10: an uncertain number stands alone"),
            ("k = 1 +/- 0.1 + 2; x' = k", "line 1, column 7: a sum after `+/-` could be read two ways"),
            ("k = [2, 1]; x' = k", "line 1, column 7: this holds no number"),
            (
                "k = [pi, 3]; x' = k",
                "line 1, column 8: `[pi, 3]` holds no number: a radius is not negative, and the lower",
            ),
            ("x' = 0^-pi", "line 1, column 7: `0^-pi` is outside its domain"),
            ("k = [1, 2; x' = k", "line 1, column 5: this `[` is never closed"),
        ],
    );
}

#[test]
fn each_limit_is_named() {
    let million = |piece: &str| piece.repeat(1_000_000);
    for (text, limit) in [
        ("x' = 1e999999999999".to_owned(), "16777216 bits in a numerator or denominator"),
        ("x' = 9^9^9^9".to_owned(), "16777216 bits in a numerator or denominator"),
        (format!("x' = {}", million("123456")), "16777216 bits in a numerator or denominator"),
        (format!("k = 2^16000000; x' = 0{}", " + k*x".repeat(200)), "2147483648 bits in all the numbers"),
        ("x' = x^99999999999999999999".to_owned(), "2147483647 on the size of an exponent"),
        ("x' = (x^1000 + 1)^1001".to_owned(), "1000000 on the degree"),
        ("x' = x^1000000*x".to_owned(), "1000000 on the degree"),
        (format!("x' = {}x{}", million("("), million(")")), "100000 levels of nesting"),
        (format!("x' = x{}", million("^1")), "100000 levels of nesting"),
        (format!("x' = x{}", million("+x+x+x")), "4194304 names, numbers and signs"),
        (format!("x{} = 1", million("'")), "100 on the order of a derivative"),
        (format!("{}' = 1", million("x")), "256 bytes in a name"),
        ((0..5001).map(|i| format!("d^100x{i}/dt^100 = 0\n")).collect(), "500000 variables"),
    ] {
        let error = System::parse(&text).map(drop).expect_err(limit);
        let named = format!("over the limit of {limit}");
        assert!(matches!(&error, Error::TooLarge(message) if message.contains(&named)), "{limit}: {error}");
    }
    assert!(matches!(System::new(usize::MAX), Err(Error::TooLarge(_))));
    assert!(matches!(System::new(0), Err(Error::InvalidArgument(_))));
}

#[test]
fn a_refused_change_leaves_the_system_alone() {
    let text = "rho = 2; x'' = x/rho";
    let mut system = System::parse(text).unwrap();
    for (result, start) in [
        (system.add_term(2, "1", &[0, 0]), "equation is 2, but the system's equations are numbered 0 to 1"),
        (system.add_term(0, "1", &[0, 0]), "equation 0 only says that `x'` is the derivative of `x`"),
        (system.add_term(1, "1", &[0]), "exponents has length 1, but the system has dimension 2"),
        (system.add_term(1, "1", &[u32::MAX; 2]), "a term of degree 8589934590 is over the limit of 1000000"),
        (system.add_term(1, "0,5", &[0, 0]), "coefficient is \"0,5\": write the decimal mark as a point"),
        (system.set_parameter("rh0", "1"), "the system has no parameter `rh0`; did you mean `rho`?"),
        (system.set_parameter("x", "1"), "the system has no parameter `x`: it is a variable"),
        (system.set_parameter("rho", "1; y' = 2"), "rho is \"1; y' = 2\": expected one number"),
        (system.set_parameter("rho", "0"), "rho is \"0\": line 1, column 17: division by zero"),
    ] {
        let message = result.expect_err(start).to_string();
        assert!(message.starts_with(start), "{message}");
    }
    assert_eq!(system.text(), text);
}

#[test]
fn a_code_page_is_never_guessed() {
    let message = "line 1, column 7: a byte that is not UTF-8: save the text as UTF-8";
    assert_eq!(System::from_bytes(b"x' = x\xB2").unwrap_err(), Error::Parse(message.to_owned()));
}

#[test]
fn an_error_about_a_file_names_it() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("typo.txt");
    std::fs::write(&path, "x' = 1\ny' = z").unwrap();
    let message = System::read(&path).unwrap_err().to_string();
    assert!(message.starts_with(&format!("{}: line 2, column 6: unknown name `z`", path.display())), "{message}");
    std::fs::remove_file(&path).unwrap();
    assert!(matches!(System::read(&path), Err(Error::Io(message)) if message.contains("typo.txt")));
}
