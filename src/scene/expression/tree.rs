//! A formula as it is kept.

use std::sync::Arc;

use super::failure::Span;
use super::library::Builtin;
use super::operators::{Comparison, Operator};
use super::{Data, Format, Formula, Name, Site, Slot, json};

/// The index of a name that `{% set %}` or `{% for %}` gives.
pub(super) type Variable = usize;

pub(super) struct Program {
    pub root: Node,
    pub names: Box<[Name]>,
    pub site: Option<Arc<dyn Site>>,
    /// Of the source, and of what its locals stood for.
    pub fingerprint: u64,
    pub depth: u16,
    pub format: Format,
    pub is_constant: bool,
}

pub(super) struct Node {
    pub kind: Kind,
    /// The token to blame.
    pub span: Span,
}

pub(super) enum Kind {
    Literal(Data),
    Unknown,
    /// A value, or something inside one.
    Path(Name),
    /// `values[…]`, of a name that is not known beforehand.
    Lookup(Box<Node>),
    Item(Slot, Name),
    Parameter(Formula),
    Variable(Variable),
    List(Box<[Node]>),
    Map(Box<[(Node, Node)]>),
    /// With the whole path, to blame.
    Attribute(Box<(Node, Name, Option<Name>)>),
    Index(Box<[Node; 2]>),
    /// The subject, the start, the stop and the step.
    Slice(Box<[Node; 4]>),
    Not(Box<Node>),
    All(Box<[Node]>),
    Any(Box<[Node]>),
    /// Worked from left to right, so that a long sum is not a deep tree.
    Chain(Box<Node>, Box<[(Operator, Span, Node)]>),
    Compare(Box<Node>, Box<[(Comparison, Node)]>),
    /// Conditions with their results, and the result if none holds.
    Choice(Box<[(Node, Node)]>, Box<Node>),
    /// The subject, the fallback, and whether that replaces what is false too.
    Default(Box<[Node; 3]>),
    /// Gives `none` for what is unknown.
    OrNothing(Box<Node>),
    IsKnown(Box<Node>),
    ToJson(Box<Node>),
    Call(Box<Call>),
    /// The time to the second, with no expiry: the call that it is the subject of knows better.
    Clock,
    Text(Box<Text>),
}

impl Kind {
    pub fn at(self, span: Span) -> Node {
        Node { kind: self, span }
    }
}

impl Node {
    /// The text, if it is in quotes here or is a plain parameter.
    pub fn fixed_text(&self) -> Option<&str> {
        match &self.kind {
            Kind::Literal(data) => data.as_text(),
            Kind::Parameter(formula) => formula.fixed_text(),
            _ => None,
        }
    }

    /// Only text in the scene itself repeats or formats: `state * 2` must not, when the state is "unavailable".
    pub fn is_wording(&self) -> bool {
        self.fixed_text().is_some_and(|text| json::plain_number(text).is_none())
    }
}

pub(super) struct Call {
    pub builtin: &'static Builtin,
    pub subject: Node,
    pub arguments: Arguments,
}

#[derive(Default)]
pub(super) struct Arguments {
    pub positional: Vec<Node>,
    pub named: Vec<(Name, Node)>,
}

pub(super) struct Text {
    pub parts: Vec<Part>,
    /// Whether it reads as a JSON array or object, with 0 for each `{{ }}`.
    pub is_json: bool,
}

pub(super) enum Part {
    Literal(Box<str>),
    Show(Node),
    If(Vec<(Node, Vec<Part>)>, Vec<Part>),
    For(Box<Loop>),
    Set(Target, Node),
}

pub(super) struct Loop {
    pub target: Target,
    pub items: Node,
    pub filter: Option<Node>,
    /// Where `loop` goes, if the body reads it.
    pub progress: Option<Variable>,
    pub body: Vec<Part>,
    pub if_empty: Vec<Part>,
}

pub(super) enum Target {
    One(Variable),
    Several(Vec<Target>),
    /// Of a `namespace()`.
    Field(Variable, Name),
}
