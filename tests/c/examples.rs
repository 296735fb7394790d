//! The programs of `examples-c` give the known answers.

use crate::program::{Program, output_of, read};
use rug::{Float, Rational};

fn number(text: &str) -> Float {
    Float::with_val(4096, Float::parse(text).unwrap())
}

/// Checks the balls that were printed against a case of `tests/cases.toml`.
fn assert_solves(case_name: &str, printed: &str) {
    let cases: toml::Table = read("tests/cases.toml").parse().unwrap();
    let mut cases = cases["case"].as_array().unwrap().iter();
    let case = cases.find(|case| case["name"].as_str() == Some(case_name)).unwrap();
    let field = |value: &toml::Value| number(value.as_str().unwrap());
    let known = case["y"].as_array().unwrap();

    let balls: Vec<_> = printed.lines().filter(|line| !line.starts_with("t = ")).collect();
    assert_eq!(balls.len(), known.len(), "{printed}");
    for (line, known) in balls.iter().zip(known) {
        let ball = line.split(['[', ']']).nth(1).unwrap();
        let (mid, radius) = ball.split_once(" +/- ").unwrap();
        // The decimal form may be wider than eps by its own rounding.
        assert!(number(radius) <= field(&case["eps"]) * 2, "{line}");
        assert!((number(mid) - field(known)).abs() <= number(radius) + field(&case["within"]), "{line}");
    }
}

#[test]
fn lorenz() {
    assert_solves("lorenz-100", &Program::build("examples-c/lorenz.c").run(&[]));
}

#[test]
fn the_manual_shows_the_lorenz_example() {
    let listing = format!("```c\n{}```", read("examples-c/lorenz.c"));
    assert!(read("docs/c-interface.md").contains(&listing));
}

#[test]
fn tower() {
    let printed = Program::build("examples-c/tower.c").run(&[]);
    let (state, cost) = printed.split_once("Len = ").unwrap();
    assert_solves("low-tower", state);
    assert!(cost.contains("\nInt = [") && cost.contains("\nhint 64, "), "{cost}");
}

#[test]
fn spike() {
    let printed = Program::build("examples-c/spike.c").run(&[]);
    let (refused, state) = printed.split_once("hint 2^8: PIVP_OK\n").unwrap();
    assert_eq!(refused.matches("PIVP_HINT_TOO_SMALL").count(), 8);
    assert_solves("low-spike", state);
}

#[test]
fn terms() {
    assert_solves("van-der-pol", &Program::build("examples-c/terms.c").run(&[]));
}

#[test]
fn solve() {
    let program = Program::build("examples-c/solve.c");
    let lorenz = |y0, t, eps| ["examples-c/lorenz.ode", y0, t, eps];
    let y0 = "-15.8,-17.48,35.64";

    let printed = program.run_under_valgrind(&lorenz(y0, "10", "1e-9"));
    assert_solves("lorenz-10-loose", &printed);
    assert!(printed.contains("\nz = ["), "{printed}");

    assert_solves("lorenz-10-loose", &program.run(&lorenz("[-15.8, -15.8],-17.48,pow(35.64, 1)", "10", "1e-9")));

    solve_proves_a_set_sharp(&program);

    let csv = program.run_under_valgrind(&[&["--csv", "4"][..], &lorenz(y0, "20", "1e-9")].concat());
    let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0], ["t", "x", "x radius", "y", "y radius", "z", "z radius"]);
    assert_eq!(rows[1..].iter().map(|row| row[0]).collect::<Vec<_>>(), ["0", "5", "10", "15", "20"]);
    let balls: Vec<_> = rows[3][1..].chunks(2).map(|ball| format!("[{} +/- {}]", ball[0], ball[1])).collect();
    assert_solves("lorenz-10-loose", &balls.join("\n"));

    for (args, message) in [
        (&lorenz("1,2", "1", "1e-9")[..], "the system has dimension 3"),
        (&lorenz("1,,2", "1", "1e-9"), "y0[1]"),
        (&["no-such.ode", "1", "1", "1"], "no-such.ode"),
        (&["--csv", "0", "no-such.ode", "1", "1", "1"], "usage: "),
        (&["--excess", "-1", "examples-c/lorenz.ode", "1,1,1", "1", "1"], "excess is -1"),
        (&[], "usage: "),
    ] {
        let output = program.tool(program.path()).args(args).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && stderr.contains(message), "{stderr}");
    }

    // `script` lends a terminal. The run has no end in sight, so the bar shows before Ctrl-C does.
    let command = format!(
        "timeout --foreground --preserve-status --signal=INT 2 '{}' {}; echo status $?",
        program.path().display(),
        lorenz(y0, "100", "1e-5000").join(" ")
    );
    let screen = output_of(program.tool("script").args(["-qc", &command, "/dev/null"]));
    for part in ["%  t = ", "PIVP_CANCELLED", "z = ", "status 1"] {
        assert!(screen.contains(part), "no {part:?} in {screen}");
    }
}

/// On its axis the Lorenz system has `z = z0·exp(-8t/3)`, which is halved at this time.
fn solve_proves_a_set_sharp(program: &Program) {
    let args = ["--excess", "0.1", "examples-c/lorenz.ode", "0,0,rho +/- 2", "3/8*log(2)", "1e-9"];
    let printed = program.run(&args);
    let (_, inner) = printed.split_once("\nx = 0\ny = 0\nz = [").unwrap().1.split_once("every value in [").unwrap();
    let (mid, radius) = inner.trim_end_matches([']', '\n']).split_once(" +/- ").unwrap();
    let [mid, radius] = [mid, radius].map(|text| text.parse::<Rational>().unwrap());
    assert!(radius > 0.9 && (mid - 14_u32).abs() + radius <= 1, "{printed}");
}
