//! The names that `{% set %}` and `{% for %}` give, while a text is compiled.

use std::collections::HashMap;

use super::tree::{Part, Variable};

pub(super) struct Scopes {
    outer: Vec<Scope>,
    pub innermost: Scope,
    count: usize,
}

#[derive(Default)]
pub(super) struct Scope {
    variables: HashMap<String, Variable>,
    /// First values for the variables that are set only under a condition.
    pub prelude: Vec<Part>,
    pub open_conditions: usize,
    pub reads_loop: bool,
}

impl Scopes {
    pub fn new() -> Self {
        Self { outer: Vec::new(), innermost: Scope::default(), count: 0 }
    }

    pub fn enter(&mut self) {
        self.outer.push(std::mem::take(&mut self.innermost));
    }

    pub fn leave(&mut self) -> Scope {
        std::mem::replace(&mut self.innermost, self.outer.pop().unwrap_or_default())
    }

    pub fn declare(&mut self, name: &str) -> Variable {
        self.innermost.variables.insert(name.into(), self.count);
        self.count += 1;
        self.count - 1
    }

    pub fn find_innermost(&self, name: &str) -> Option<Variable> {
        self.innermost.variables.get(name).copied()
    }

    pub fn find(&mut self, name: &str) -> Option<Variable> {
        self.outer.iter_mut().chain([&mut self.innermost]).rev().find_map(|scope| {
            let variable = *scope.variables.get(name)?;
            scope.reads_loop |= name == "loop";
            Some(variable)
        })
    }
}
