//! The names that need no declaration.

use super::expression::{Composite, Operator};
use super::fault::Fault;
use crate::number::Function;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Pi,
    Sqrt,
    Operator(Operator),
}

const fn function(function: Function) -> Builtin {
    Builtin::Operator(Operator::Function(function))
}

const fn composite(composite: Composite) -> Builtin {
    Builtin::Operator(Operator::Composite(composite))
}

const NAMES: [(&str, Builtin); 40] = [
    ("pi", Builtin::Pi),
    ("π", Builtin::Pi),
    ("sqrt", Builtin::Sqrt),
    ("exp", function(Function::Exp)),
    ("log", function(Function::Log)),
    ("ln", function(Function::Log)),
    ("sin", function(Function::Sin)),
    ("cos", function(Function::Cos)),
    ("tan", function(Function::Tan)),
    ("asin", function(Function::Asin)),
    ("acos", function(Function::Acos)),
    ("atan", function(Function::Atan)),
    ("sinh", function(Function::Sinh)),
    ("cosh", function(Function::Cosh)),
    ("tanh", function(Function::Tanh)),
    ("erf", function(Function::Erf)),
    ("asinh", function(Function::Asinh)),
    ("log1p", function(Function::Log1p)),
    ("expm1", function(Function::Expm1)),
    ("erfc", function(Function::Erfc)),
    ("cot", composite(Composite::Cot)),
    ("sec", composite(Composite::Sec)),
    ("csc", composite(Composite::Csc)),
    ("acosh", composite(Composite::Acosh)),
    ("atanh", composite(Composite::Atanh)),
    ("log10", composite(Composite::Log(10))),
    ("log2", composite(Composite::Log(2))),
    ("hypot", Builtin::Operator(Operator::Hypot)),
    ("pow", Builtin::Operator(Operator::Power)),
    ("cbrt", composite(Composite::Cbrt)),
    ("exprel", composite(Composite::Exprel)),
    ("atan2", Builtin::Operator(Operator::Atan2)),
    ("gamma", function(Function::Gamma)),
    ("arcsin", function(Function::Asin)),
    ("arccos", function(Function::Acos)),
    ("arctan", function(Function::Atan)),
    ("arctan2", Builtin::Operator(Operator::Atan2)),
    ("arcsinh", function(Function::Asinh)),
    ("arccosh", composite(Composite::Acosh)),
    ("arctanh", composite(Composite::Atanh)),
];

/// Functions that are not built in, and what to write for them.
const SPELLINGS: [(&str, &str); 5] = [
    ("power", "`x^y`"),
    ("sinc", "`sin(x)/x` or `sin(pi*x)/(pi*x)`, which have a value at 0"),
    ("sech", "`1/cosh(x)`"),
    ("csch", "`1/sinh(x)`"),
    ("coth", "`1/tanh(x)`"),
];

pub fn builtin(name: &str) -> Option<Builtin> {
    NAMES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

/// Whether a built-in name is far more often that of a parameter. It means the function only where it is called.
pub fn is_common_name(name: &str) -> bool {
    name == "gamma"
}

/// The built-in function that `name` spells, with capitals or without.
pub fn in_any_case(name: &str) -> Option<&'static str> {
    functions().find(|function| function.eq_ignore_ascii_case(name))
}

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    NAMES.iter().map(|entry| entry.0)
}

pub fn functions<'a>() -> impl Iterator<Item = &'a str> {
    NAMES.iter().filter(|entry| entry.1 != Builtin::Pi).map(|entry| entry.0)
}

/// How to write the function `name` with those that are built in.
pub fn spelling(name: &str) -> Option<&'static str> {
    SPELLINGS.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
}

/// Whether `name` is a well-known function with a corner or a jump.
fn is_not_analytic(name: &str) -> bool {
    ["abs", "fabs", "min", "max", "sign", "sgn", "floor", "ceil", "round", "mod", "heaviside"].contains(&name)
}

/// The refusal of a function such as `abs`.
pub fn not_analytic(name: &str, at: usize) -> Option<Fault> {
    let cure = "solve each smooth piece on its own, or smooth the corner, as in `sqrt(x^2 + 1e-6)` or `tanh(100*x)`";
    let message = format!("`{name}` is not analytic, so it has no Taylor series: {cure}");
    is_not_analytic(&name.to_lowercase()).then(|| Fault::unsupported(at, message))
}
