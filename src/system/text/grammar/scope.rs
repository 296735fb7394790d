//! The names that a text declares.

use super::statement::{Statement, initial_value};
use crate::number::limits::DIMENSION;
use crate::system::text::builtin::{Builtin, builtin, in_any_case, is_common_name};
use crate::system::text::characters::line_and_column;
use crate::system::text::fault::{At, Fault};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    /// A parameter or a named expression, or a function of so many arguments.
    Defined {
        index: usize,
        arity: usize,
    },
    Argument(usize),
    /// The variables `first..first + order`: the name and its lower derivatives.
    Variable {
        first: usize,
        order: usize,
    },
}

#[derive(Default)]
pub struct Scope<'a> {
    /// With the offset of the declaration.
    names: HashMap<&'a str, (Meaning, usize)>,
    /// The built-in functions that a declared name spells, in whatever case.
    echoed: HashSet<&'static str>,
    /// Those of the function whose body is being read. They hide all other names.
    arguments: HashMap<&'a str, usize>,
    /// The independent variable, if an equation names it.
    time: Option<&'a str>,
    /// The names of the arguments that stand for the present time or state, by definition and position.
    tied: HashMap<(usize, usize), &'a str>,
    /// Whether it has [only the constants](Self::keep_constants) of its system.
    is_constant: bool,
}

impl<'a> Scope<'a> {
    pub fn new(text: &str, statements: &[Statement<'a>]) -> Result<Self, Fault> {
        let mut names = HashMap::with_capacity(statements.len());
        let (mut index, mut dim) = (0, 0);
        for &Statement { name, order, start, ref arguments, .. } in statements {
            let meaning = match order {
                0 => Meaning::Defined { index, arity: arguments.len() },
                _ => Meaning::Variable { first: dim, order },
            };
            index += usize::from(order == 0);
            dim += order;
            DIMENSION.check(dim).at(start)?;
            let Some((earlier, before)) = names.insert(name, (meaning, start)) else { continue };
            let (line, _) = line_and_column(text, before);
            let twice = |what| Fault::syntax(start, format!("two {what} for `{name}`: the first is on line {line}"));
            return Err(match (earlier, meaning) {
                (Meaning::Variable { .. }, Meaning::Variable { .. }) => twice("equations"),
                (Meaning::Defined { arity: 0, .. }, Meaning::Defined { arity: 0, .. }) => twice("values"),
                (Meaning::Defined { arity: 0 | 1, .. }, Meaning::Variable { .. })
                | (Meaning::Variable { .. }, Meaning::Defined { arity: 0 | 1, .. }) => {
                    beside_equation(name, statements)
                }
                _ => twice("definitions"),
            });
        }
        // `x[0] = 1` is how Mathematica starts `x`.
        for statement in statements.iter().filter(|statement| statement.order == 0) {
            if let Some(name) = statement.name.strip_suffix("[0]")
                && let Some((Meaning::Variable { .. }, _)) = names.get(name)
            {
                return Err(initial_value(statement.start, name));
            }
        }
        let time = independent_variable(text, statements, |name| names.get(name).map(|entry| entry.1))?;
        let echoed = names.keys().chain(&time).filter_map(|name| in_any_case(name)).collect();
        Ok(Self { names, echoed, arguments: HashMap::new(), time, tied: HashMap::new(), is_constant: false })
    }

    /// Gives the names their meanings in the body of `statement`.
    pub fn enter(&mut self, statement: &Statement<'a>) -> Result<(), Fault> {
        self.arguments = HashMap::new();
        for (index, &name) in statement.arguments.iter().enumerate() {
            if self.arguments.insert(name, index).is_some() {
                let message = format!("`{}` has two arguments called `{name}`: rename one", statement.name);
                return Err(Fault::syntax(statement.start, message));
            }
        }
        Ok(())
    }

    /// Gives the names their meanings outside any function.
    pub fn leave(&mut self) {
        self.arguments = HashMap::new();
    }

    /// Takes out the variables and the definitions that `varies` marks, and returns them.
    pub fn keep_constants(&mut self, varies: &[bool]) -> HashMap<&'a str, Meaning> {
        self.leave();
        self.is_constant = true;
        let stays = |meaning: Meaning| matches!(meaning, Meaning::Defined { index, .. } if !varies[index]);
        self.names.extract_if(|_, entry| !stays(entry.0)).map(|(name, entry)| (name, entry.0)).collect()
    }

    /// Whether what is read in it may use variables and the time.
    pub fn has_state(&self) -> bool {
        !self.is_constant && !self.names.is_empty()
    }

    /// Notes that a call may give only the present time or state for an argument of the definition `index`.
    pub fn tie(&mut self, index: usize, position: usize, argument: &'a str) {
        self.tied.insert((index, position), argument);
    }

    /// The name of an argument, if it has been [tied](Self::tie).
    pub fn tied(&self, index: usize, position: usize) -> Option<&'a str> {
        self.tied.get(&(index, position)).copied()
    }

    /// The name of the independent variable. A declared name may hide it.
    pub fn time(&self) -> &'a str {
        self.time.unwrap_or("t")
    }

    pub fn is_time(&self, name: &str) -> bool {
        name == self.time() && self.get(name).is_none()
    }

    /// The built-in that `name` stands for, unless a declared name hides it. A function that is `called` may have
    /// capitals, as in `Sin(x)`, where that cannot be a misspelling of a declared name.
    pub fn builtin(&self, name: &str, called: bool) -> Option<Builtin> {
        let function = || in_any_case(name).filter(|function| called && !self.echoed.contains(function));
        let spelled = builtin(name).filter(|_| called || !is_common_name(name));
        spelled.or_else(|| builtin(function()?)).filter(|_| self.get(name).is_none() && name != self.time())
    }

    /// Whether `name` is the built-in constant, or a built-in function that is `called`.
    pub fn is_builtin_value(&self, name: &str, called: bool) -> bool {
        self.builtin(name, called).is_some_and(|builtin| called || builtin == Builtin::Pi)
    }

    pub fn get(&self, name: &str) -> Option<Meaning> {
        let argument = self.arguments.get(name).map(|&index| Meaning::Argument(index));
        argument.or_else(|| self.declared(name))
    }

    /// What `name` means where no argument hides it.
    pub fn declared(&self, name: &str) -> Option<Meaning> {
        self.names.get(name).map(|entry| entry.0)
    }

    /// In no particular order.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.names.keys().chain(self.arguments.keys()).copied()
    }
}

/// The refusal of a definition of the variable `name`: an initial value such as `y(x0) = 1`, or a constraint.
fn beside_equation(name: &str, statements: &[Statement]) -> Fault {
    let definition = statements.iter().find(|statement| statement.name == name && statement.order == 0);
    let definition = definition.expect("the name has a definition");
    let equations = statements.iter().filter(|statement| statement.order > 0);
    let varying: HashSet<_> = equations.flat_map(|equation| [equation.name, equation.time.unwrap_or("t")]).collect();
    if !definition.names().chain(definition.arguments.iter().copied()).any(|name| varying.contains(name)) {
        return initial_value(definition.start, name);
    }
    let cure = "a constraint cannot be solved, so leave out one of the two; an initial value goes in y0";
    Fault::syntax(definition.start, format!("`{name}` has both an equation and a definition: {cure}"))
}

/// The one name that the left-hand sides differentiate by. `declared` gives the offset of a name's declaration.
fn independent_variable<'a>(
    text: &str,
    statements: &[Statement<'a>],
    declared: impl Fn(&str) -> Option<usize>,
) -> Result<Option<&'a str>, Fault> {
    let mut named = statements.iter().filter_map(|statement| Some((statement.time?, statement.start)));
    let Some((time, start)) = named.next() else { return Ok(None) };
    let line = |at| line_and_column(text, at).0;
    if let Some((other, at)) = named.find(|other| other.0 != time) {
        let cause = format!("two independent variables, `{other}` here and `{time}` on line {}", line(start));
        return Err(Fault::syntax(at, format!("{cause}: write every derivative with respect to the same one")));
    }
    // `dx/dt` is the derivative in time even where `t` is declared.
    if let Some(at) = declared(time).filter(|_| time != "t") {
        let cause = format!("`{time}` is declared on line {}, so it cannot be the independent variable", line(at));
        return Err(Fault::syntax(start, format!("{cause}: rename one of the two")));
    }
    Ok(Some(time))
}

/// A name with its primes.
pub fn derivative(name: &str, order: usize) -> String {
    name.to_owned() + &"'".repeat(order)
}
