//! A system as its caller makes and changes it.

use super::Hidden;
use super::compile::{EventExpression, compile, extended};
use super::constant::Constant;
use super::document::Document;
use super::formula::Compiled;
use super::program::Program;
use super::text::{self, Fault, Role, excerpt};
use crate::Error;
use crate::number::limits::{Budget, DEGREE, DIMENSION, TEXT_BYTES};
use crate::number::{AffineForm, float_state};
use std::borrow::Cow;
use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;

/// A system of equations `y' = f(t, y)`, where `f` is made of sums, products and elementary functions.
///
/// ```
/// let mut spring = pivp::System::parse("k = 4; x'' = -k*x")?;
/// spring.set_parameter("k", "9/4")?;
/// assert_eq!(spring.variable(1), Some("x'"));
/// assert_eq!(spring.text(), "k = 9/4; x'' = -k*x");
/// # Ok::<(), pivp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct System {
    /// The text is the system: a change edits it, and the program is compiled from it.
    document: Document,
    variables: Vec<Variable>,
    definitions: HashMap<String, Definition>,
    /// The name of the independent variable.
    time: String,
    program: OnceLock<Result<Compiled, Error>>,
}

#[derive(Clone, Debug)]
struct Variable {
    name: String,
    /// The statement that gives its derivative: none for the `x` of `x'' = ...`.
    statement: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Definition {
    role: Role,
    statement: usize,
    /// Whether some values are refused, as 0 is for a divisor, so that a new value needs a trial compilation.
    restricted: bool,
}

impl System {
    /// The system `y' = 0` in the variables `y[0]` to `y[dim - 1]`, to be filled by [`Self::add_term`].
    pub fn new(dim: usize) -> Result<Self, Error> {
        if dim == 0 {
            return Err(Error::InvalidArgument("dim is 0: a system has at least one variable".to_owned()));
        }
        DIMENSION.check(dim).map_err(|exceeded| exceeded.by(&format!("dim = {dim}")))?;
        Self::parse(&(0..dim).map(|index| format!("y[{index}]' = 0\n")).collect::<String>())
    }

    /// Reads text such as `k = 4; x' = v; v' = -k*x`.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_text("", text)
    }

    /// Reads text in UTF-8, UTF-16 or UTF-32. Comments may hold bytes of any other code page.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::decode("", bytes)
    }

    /// Reads a file, as [`Self::from_bytes`] reads its bytes.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(TEXT_BYTES.most() + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::Io(format!("cannot read \"{}\": {cause}", path.display())))?;
        Self::decode(&format!("{}: ", path.display()), &bytes)
    }

    fn decode(origin: &str, bytes: &[u8]) -> Result<Self, Error> {
        TEXT_BYTES.check(bytes.len()).map_err(|exceeded| exceeded.by(&format!("{origin}the text")))?;
        Self::from_text(origin, &text::decode(bytes))
    }

    fn from_text(origin: &str, text: &str) -> Result<Self, Error> {
        float_state::check()?;
        let text = text.trim_start_matches('\u{FEFF}');
        Self::build(text).map_err(|fault| fault.in_system(origin, text))
    }

    fn build(text: &str) -> Result<Self, Fault> {
        let budget = &Budget::default();
        let (model, outline) = text::system(text, budget)?;
        let program = OnceLock::from(Ok(compile(text, &model, budget)?));
        let document = Document::new(text, &outline);
        let restricted = model.restricted_definitions();
        let (mut variables, mut definitions) = (Vec::new(), HashMap::new());
        for (statement, text::Declaration { name, order, .. }) in outline.declarations.into_iter().enumerate() {
            variables.extend((0..order).map(|primes| Variable {
                name: text::derivative(&name, primes),
                statement: (primes + 1 == order).then_some(statement),
            }));
            if order == 0 {
                let index = definitions.len();
                definitions
                    .insert(name, Definition { role: outline.roles[index], statement, restricted: restricted[index] });
            }
        }
        Ok(Self { document, variables, definitions, time: outline.time, program })
    }

    /// Adds `coefficient * y[0]^exponents[0] * y[1]^exponents[1] * ...` to one equation, counted from 0.
    pub fn add_term(&mut self, equation: usize, coefficient: &str, exponents: &[u32]) -> Result<(), Error> {
        let dim = self.dim();
        let invalid = |message| Err(Error::InvalidArgument(message));
        let Some(Variable { name, statement }) = self.variables.get(equation) else {
            return invalid(format!(
                "equation is {equation}, but the system's equations are numbered 0 to {}",
                dim - 1
            ));
        };
        let Some(statement) = *statement else {
            return invalid(format!(
                "equation {equation} only says that `{name}'` is the derivative of `{name}`: \
                 to add a term to it, write the system in first-order equations"
            ));
        };
        if exponents.len() != dim {
            return invalid(format!("exponents has length {}, but the system has dimension {dim}", exponents.len()));
        }
        let degree: u64 = exponents.iter().copied().map(u64::from).sum();
        DEGREE.check(degree).map_err(|exceeded| exceeded.by(&format!("a term of degree {degree}")))?;

        let value = Constant::read("coefficient", coefficient)?;
        if value.is_uncertain() {
            let shown = excerpt(coefficient);
            return invalid(format!("coefficient is \"{shown}\": an uncertain number needs a parameter in the text"));
        }
        let mut term = self.spelling(&value, "coefficient", coefficient)?;
        if !matches!(value, Constant::Rational(_)) {
            term = format!("({term})");
        }
        for (variable, &exponent) in self.variables.iter().zip(exponents).filter(|factor| *factor.1 > 0) {
            term.extend(["*", &variable.name]);
            if exponent > 1 {
                term.extend(["^", &exponent.to_string()]);
            }
        }
        self.document.add(statement, term).map_err(|exceeded| exceeded.by("the system with this term"))?;
        self.program.take();
        Ok(())
    }

    /// Gives a parameter a new value. Parameters that are defined from it follow.
    pub fn set_parameter(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let known = text::name(name).and_then(|plain| self.definitions.get(&*plain));
        let Some(&Definition { role: Role::Parameter, statement, restricted }) = known else {
            return Err(self.no_parameter(name, known.map(|definition| definition.role)));
        };
        let side = self.spelling(&Constant::read(name, value)?, name, value)?;
        let change = |document: &mut Document| {
            document.replace(statement, side).map_err(|exceeded| exceeded.by("the system with this value"))
        };
        if restricted {
            let mut document = self.document.clone();
            change(&mut document)?;
            let program =
                compile_document(&document, &format!("{name} is \"{}\": ", excerpt(value)), &Budget::default())?;
            (self.document, self.program) = (document, Ok(program).into());
        } else {
            change(&mut self.document)?;
            self.program.take();
        }
        Ok(())
    }

    /// Text that means `value` in this system. The argument `name` was `written` for it.
    fn spelling(&self, value: &Constant, name: &str, written: &str) -> Result<String, Error> {
        if let Constant::Rational(value) = value {
            let digits = written.strip_prefix('-').unwrap_or(written);
            let plain = digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
            return Ok(if plain { written.to_owned() } else { value.to_string() });
        }
        value.roughly()?;
        let declared = |name: &str| {
            name == self.time
                || self.definitions.contains_key(name)
                || self.variables.iter().any(|variable| variable.name == name)
        };
        text::respell(written, declared).map_err(|hidden| {
            Error::InvalidArgument(format!(
                "{name} is \"{}\": the system declares `{hidden}`, which hides the built-in one: rename it in the text",
                excerpt(written)
            ))
        })
    }

    fn no_parameter(&self, name: &str, role: Option<Role>) -> Error {
        let shown = excerpt(name);
        let parameters = self.definitions.iter().filter(|entry| entry.1.role == Role::Parameter);
        let advice = if let Some(role) = role {
            let what = if role == Role::Function { "a function" } else { "a named expression, which is not constant" };
            format!(": it is {what}; set a parameter that it uses, or change the text")
        } else if self.variables.iter().any(|variable| variable.name == name) {
            ": it is a variable, whose initial value goes in y0".to_owned()
        } else if let Some(other) = text::closest(&shown, parameters.map(|entry| entry.0.as_str())) {
            format!("; did you mean `{other}`?")
        } else {
            ": a parameter is declared in the text, as `name = constant`".to_owned()
        };
        Error::InvalidArgument(format!("the system has no parameter `{shown}`{advice}"))
    }

    /// The number of variables.
    pub fn dim(&self) -> usize {
        self.variables.len()
    }

    /// The name of a variable, counted from 0.
    pub fn variable(&self, index: usize) -> Option<&str> {
        Some(&self.variables.get(index)?.name)
    }

    /// Text that parses back to the same system: the text that was given, with any changes made in it.
    pub fn text(&self) -> String {
        self.document.text()
    }

    /// Reads initial values, which may use its parameters. Each comes with the name that a message calls it, and
    /// gets its [rough](Constant::roughly) value.
    pub(crate) fn initial_values<'a>(
        &self,
        named: impl Iterator<Item = (String, &'a str)>,
        budget: &Budget,
    ) -> Result<Vec<(Constant, AffineForm)>, Error> {
        Constant::read_initial(named, || self.text(), budget)
    }

    /// This system, compiled, with more variables as [`extended`] adds them. It is only for solving: its
    /// text is the old one.
    pub(crate) fn extended(
        &self,
        jacobian: bool,
        events: &[EventExpression],
        budget: &Budget,
    ) -> Result<Cow<'_, Self>, Error> {
        if !jacobian && events.is_empty() {
            return self.compile(budget).map(|()| Cow::Borrowed(self));
        }
        let program = OnceLock::from(Ok(extended(&text_within(&self.document, budget)?, jacobian, events, budget)?));
        let mut variables = self.variables.clone();
        for row in self.variables.iter().filter(|_| jacobian) {
            let entry = |column: &Variable| format!("the derivative of {} by the initial {}", row.name, column.name);
            variables.extend(self.variables.iter().map(|column| Variable { name: entry(column), statement: None }));
        }
        let (document, time) = (self.document.clone(), self.time.clone());
        Ok(Cow::Owned(Self { document, variables, definitions: HashMap::new(), time, program }))
    }

    /// Compiles the text, if it has changed. That fails where changes have together taken the system past a
    /// fixed limit, or where the meter of `budget` refuses.
    pub(crate) fn compile(&self, budget: &Budget) -> Result<(), Error> {
        if self.program.get().is_none() {
            let compiled = compile_document(&self.document, "the system's text: ", budget);
            budget.poll().map_err(|exceeded| exceeded.by("the system"))?;
            self.program.get_or_init(|| compiled);
        }
        self.program.get().and_then(|compiled| compiled.as_ref().err()).cloned().map_or(Ok(()), Err)
    }

    fn compiled(&self) -> &Compiled {
        self.program.get().and_then(|compiled| compiled.as_ref().ok()).expect("the system has been compiled")
    }

    /// The program of a [compiled](Self::compile) system. Its variables are the caller's, the hidden
    /// ones, and the time if it is used.
    pub(crate) fn program(&self) -> &Program {
        &self.compiled().program
    }

    pub(crate) fn hidden(&self) -> &Hidden {
        &self.compiled().hidden
    }
}

/// The text of a document, if there is room to read it.
fn text_within(document: &Document, budget: &Budget) -> Result<String, Error> {
    budget.reserve(document.bytes_to_read()).map(|()| document.text()).map_err(|exceeded| exceeded.by("the system"))
}

fn compile_document(document: &Document, origin: &str, budget: &Budget) -> Result<Compiled, Error> {
    let text = text_within(document, budget)?;
    let program = text::system(&text, budget).and_then(|(model, _)| compile(&text, &model, budget));
    program.map_err(|fault| fault.at_line(origin, &text))
}
