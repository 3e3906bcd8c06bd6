//! A compiled expression, or text with expressions in it.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::compile::{Compiler, Names};
use super::failure::{Outcome, Span, UNKNOWN, fault};
use super::finding::{Found, Voice};
use super::limits::{DEEPEST_FORMULA, too_deep, too_large};
use super::run::Run;
use super::tree::{Kind, Node, Part, Program, Text};
use super::writing::Purpose;
use super::{Data, Failure, Fault, Format, Name, Outlet, Setting, Surroundings};
use crate::base::locale::Locale;
use crate::base::value::Value;

const KEYWORDS: [&str; 7] = ["true", "false", "none", "True", "False", "None", "not"];

/// Cheap to clone, and small for plain text.
#[derive(Clone)]
pub(in crate::scene) struct Formula(pub(super) Form);

#[derive(Clone)]
pub(super) enum Form {
    Fixed(Data),
    Compiled(Arc<Program>),
}

impl Formula {
    /// A bare expression. One that is wrapped whole in `{{ }}` is accepted too.
    pub fn expression(source: &str, setting: &Setting) -> Result<Self, Fault> {
        let mut compiler = Compiler::new(source, setting);
        let inside = inside_braces(source.trim());
        let root = if let Some((path, span)) = lone_path(inside.unwrap_or(source), source) {
            compiler.path(path, span)?
        } else if source.trim_start().starts_with("{{") {
            let mut parts = compiler.parse_text()?;
            parts.retain(|part| !matches!(part, Part::Literal(text) if text.trim().is_empty()));
            let cause = "write one expression here, with no `{{ }}` around its parts";
            sole_result(&mut parts).ok_or_else(|| compiler.fault((0..source.len()).into(), cause))?
        } else {
            compiler.parse_expression()?
        };
        Ok(Self::compiled(compiler.finish(root)))
    }

    /// Text with `{{ }}`, `{% if %}`, `{% for %}`, `{% set %}`, `{% raw %}` and `{# #}`.
    pub fn text(source: &str, setting: &Setting) -> Result<Self, Fault> {
        if !source.as_bytes().windows(2).any(|pair| matches!(pair, b"{{" | b"{%" | b"{#")) {
            return Ok(Self::constant(Data::text(source)));
        }
        let mut compiler = Compiler::new(source, setting);
        if let Some((path, span)) = inside_braces(source).and_then(|inside| lone_path(inside, source)) {
            let root = compiler.path(path, span)?;
            return Ok(Self::compiled(compiler.finish(root)));
        }
        let mut parts = compiler.parse_text()?;
        let literals =
            parts.iter().map(|part| if let Part::Literal(text) = part { Some(&**text) } else { None });
        if let Some(plain) = literals.collect::<Option<String>>() {
            return Ok(Self::constant(Data::text(&plain)));
        }
        // In format 1 only a lone name keeps its type.
        let keeps_type = setting.format == Format::Two
            || matches!(parts[..], [Part::Show(Node { kind: Kind::Path(_), .. })]);
        let sole = if keeps_type { sole_result(&mut parts) } else { None };
        let root =
            sole.unwrap_or_else(|| Kind::Text(Box::new(Text::new(parts))).at((0..source.len()).into()));
        Ok(Self::compiled(compiler.finish(root)))
    }

    pub fn constant(data: Data) -> Self {
        Self(Form::Fixed(data))
    }

    /// The same as the text `{{ name }}`, for any name at all.
    pub fn of_value(name: Name, format: Format) -> Self {
        Self::compiled(Program {
            fingerprint: hash_of(format!("{{{{ {name} }}}}")),
            names: Box::new([name.clone()]),
            root: Kind::Path(name).at(Span::default()),
            site: None,
            depth: 1,
            format,
            is_constant: false,
        })
    }

    pub fn list(items: Vec<Self>) -> Self {
        Self::composed(Kind::List(items.iter().map(Self::as_node).collect()), items.iter(), None)
    }

    pub fn map(entries: Vec<(String, Self)>) -> Self {
        let key_node = |key| Kind::Literal(Data::text(key)).at(Span::default());
        let root = Kind::Map(entries.iter().map(|(key, item)| (key_node(key), item.as_node())).collect());
        Self::composed(
            root,
            entries.iter().map(|entry| &entry.1),
            Some(entries.iter().map(|entry| &*entry.0).collect()),
        )
    }

    fn as_node(&self) -> Node {
        Kind::Parameter(self.clone()).at(Span::default())
    }

    fn composed<'a>(
        root: Kind,
        parts: impl Iterator<Item = &'a Self> + Clone,
        keys: Option<Vec<&str>>,
    ) -> Self {
        let mut names = Names::default();
        parts.clone().for_each(|part| names.add(part.names()));
        Self::compiled(Program {
            root: root.at(Span::default()),
            names: names.ordered.into(),
            // The whole has no source, so what is wrong with it is reported at its first part that has.
            site: parts.clone().find_map(|part| part.program()?.site.clone()),
            fingerprint: hash_of((keys, parts.clone().map(Self::fingerprint).collect::<Vec<_>>())),
            depth: parts.clone().map(Self::depth).max().unwrap_or(0).min(DEEPEST_FORMULA) + 2,
            format: Format::Two,
            is_constant: parts.clone().all(Self::is_constant),
        })
    }

    fn compiled(program: Program) -> Self {
        Self(Form::Compiled(Arc::new(program)))
    }

    fn program(&self) -> Option<&Program> {
        if let Form::Compiled(program) = &self.0 { Some(program) } else { None }
    }

    fn run<T>(
        &self,
        world: &dyn Surroundings,
        if_fixed: impl FnOnce(&Data) -> Outcome<T>,
        work: impl for<'a> FnOnce(&mut Run<'a>, &'a Node) -> Outcome<T>,
    ) -> Outcome<T> {
        let program = match &self.0 {
            Form::Fixed(data) => return if_fixed(data),
            Form::Compiled(program) => program,
        };
        let mut run = Run::new(world, program.format, program.site.as_ref());
        let outcome = if program.depth > DEEPEST_FORMULA {
            Err(fault(too_deep(DEEPEST_FORMULA)))
        } else {
            work(&mut run, &program.root)
        };
        outcome.map_err(|failure| run.blame(failure, program.root.span))
    }

    /// Exactly one `{{ }}` keeps its type. Other text is text, and is unknown if any part that it shows is.
    pub fn evaluate(&self, world: &dyn Surroundings) -> Result<Data, Failure> {
        self.run(world, |data| Ok(data.clone()), |run, root| run.evaluate(root))
    }

    /// A lone name gives the very value that is stored.
    pub fn to_value(&self, world: &dyn Surroundings) -> Result<Value, Failure> {
        let checked = |value: Value| value.exceeded_limit().map_or(Ok(value), |limit| Err(too_large(limit)));
        self.run(
            world,
            |data| checked(data.to_value().ok_or(UNKNOWN)?),
            |run, root| {
                let found = match run.find(root, Voice::AsStored) {
                    Err(Failure::Unknown(_)) if run.format == Format::One => return Ok(Value::default()),
                    found => found?,
                };
                let value = match found {
                    Found::Stored(_, value) => value,
                    Found::Json(data) | Found::Made(data) => {
                        run.spend_on(&data)?;
                        data.to_value().ok_or(UNKNOWN)?
                    }
                };
                if run.format == Format::One { Ok(value) } else { checked(value) }
            },
        )
    }

    /// As a condition.
    pub fn holds(&self, world: &dyn Surroundings) -> Result<bool, Failure> {
        self.run(world, |data| Ok(data.is_true(Format::Two)), |run, root| run.holds(root))
    }

    /// Text for the screen, with `missing` for each part that is unknown or fails. It gives the first fault too.
    pub fn show(&self, missing: &str, world: &dyn Surroundings) -> (String, Option<Fault>) {
        self.show_in(&world.locale(), missing, world)
    }

    /// The same in another locale than the world's.
    pub fn show_in(
        &self,
        locale: &Locale,
        missing: &str,
        world: &dyn Surroundings,
    ) -> (String, Option<Fault>) {
        let mut purpose = Purpose::Screen { missing, locale, first_fault: None };
        let written = self.run(world, |data| Ok(data.to_string()), |run, root| run.write(root, &mut purpose));
        let first_fault = if let Purpose::Screen { first_fault, .. } = purpose { first_fault } else { None };
        match written {
            Ok(text) => (text, first_fault),
            Err(Failure::Fault(fault)) => (missing.into(), first_fault.or(Some(fault))),
            Err(Failure::Unknown(_)) => (missing.into(), first_fault),
        }
    }

    /// Text for a program or a device.
    pub fn fill(&self, outlet: Outlet, world: &dyn Surroundings) -> Result<String, Failure> {
        self.run(world, |data| Ok(data.to_string()), |run, root| run.write(root, &mut Purpose::Fill(outlet)))
    }

    /// For `json = { … }`. A leaf that is a lone name gets its `word`.
    pub fn to_json(&self, world: &dyn Surroundings) -> Result<String, Failure> {
        self.run(
            world,
            |data| Ok(data.to_json()),
            |run, root| {
                let found = run.find(root, Voice::Outgoing)?;
                let data = run.data(found)?;
                Ok(run.json_of(&data)?.to_string())
            },
        )
    }

    /// Every path of a value that it mentions, through its parameters too.
    pub fn names(&self) -> &[Name] {
        self.program().map_or(&[], |program| &program.names)
    }

    /// The path, if it is one path of a value and nothing else.
    pub fn sole_name(&self) -> Option<&Name> {
        match &self.program()?.root.kind {
            Kind::Path(path) => Some(path),
            Kind::Parameter(formula) => formula.sole_name(),
            _ => None,
        }
    }

    /// It reads no value, no item and no clock, so it can be evaluated once.
    pub fn is_constant(&self) -> bool {
        self.program().is_none_or(|program| program.is_constant)
    }

    /// Whether both have the same source, with the same parameters and items behind it.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.fingerprint() == other.fingerprint()
    }

    pub(super) fn fingerprint(&self) -> u64 {
        match &self.0 {
            Form::Fixed(data) => hash_of((0_u8, data.to_json())),
            Form::Compiled(program) => program.fingerprint,
        }
    }

    pub(super) fn depth(&self) -> u16 {
        self.program().map_or(0, |program| program.depth)
    }

    pub(super) fn fixed_text(&self) -> Option<&str> {
        match &self.0 {
            Form::Fixed(data) => data.as_text(),
            Form::Compiled(program) => program.root.fixed_text(),
        }
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Fixed(data) => write!(f, "Formula({})", data.to_json()),
            Form::Compiled(program) => {
                write!(f, "Formula({:016x} of {:?})", program.fingerprint, program.names)
            }
        }
    }
}

fn hash_of(content: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    hasher.finish()
}

fn inside_braces(text: &str) -> Option<&str> {
    text.strip_prefix("{{")?.strip_suffix("}}")
}

/// Most formulas are one name, which needs no parser. `part` is a slice of `source`.
fn lone_path<'a>(part: &'a str, source: &str) -> Option<(&'a str, Span)> {
    let is_plain_word = |word: &str| {
        word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && !KEYWORDS.contains(&word)
    };
    let path = part.trim_ascii();
    let start = path.as_ptr().addr() - source.as_ptr().addr();
    path.split('.').all(is_plain_word).then(|| (path, (start..start + path.len()).into()))
}

fn sole_result(parts: &mut Vec<Part>) -> Option<Node> {
    let is_sole = parts.len() == 1;
    match parts.pop_if(|part| is_sole && matches!(part, Part::Show(_)))? {
        Part::Show(node) => Some(node),
        _ => None,
    }
}
