//! From source to tree. All use of minijinja's unstable machinery is here, so a new version touches only this file.

use minijinja::machinery::ast::{self, BinOpKind, CallArg, CompareOpKind, Expr, Stmt, UnaryOpKind};
use minijinja::machinery::{self, Token};
use minijinja::syntax::SyntaxConfig;

use super::compile::{Compiled, Compiler};
use super::failure::{Fault, Span};
use super::library::{Family, from_minijinja};
use super::limits::{DEEPEST_SYNTAX, MOST_BRANCHES, MOST_TOKENS, too_deep};
use super::operators::{Comparison, Operator};
use super::tree::{Arguments, Kind, Loop, Node, Part, Target};
use super::{Data, Format};

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Expression,
    Text,
}

impl From<machinery::Span> for Span {
    fn from(span: machinery::Span) -> Self {
        Self { start: span.start_offset, end: span.end_offset }
    }
}

fn syntax() -> SyntaxConfig {
    static SYNTAX: std::sync::LazyLock<SyntaxConfig> = std::sync::LazyLock::new(|| {
        SyntaxConfig::builder().keep_trailing_newline(true).build().unwrap_or_default()
    });
    SYNTAX.clone()
}

impl Compiler<'_> {
    pub fn parse_expression(&mut self) -> Compiled {
        self.check_tokens(Source::Expression)?;
        self.node(&machinery::parse_expr(self.source).map_err(|error| self.syntax_fault(&error))?)
    }

    pub fn parse_text(&mut self) -> Compiled<Vec<Part>> {
        self.check_tokens(Source::Text)?;
        let template =
            machinery::parse(self.source, "", syntax()).map_err(|error| self.syntax_fault(&error))?;
        let Stmt::Template(template) = &template else { return Ok(Vec::new()) };
        self.scope_body(&template.children)
    }

    fn syntax_fault(&self, error: &minijinja::Error) -> Fault {
        let range = error.range().filter(|range| self.source.get(range.clone()).is_some());
        let cause = error.detail().map_or_else(|| error.kind().to_string(), str::to_owned);
        let cause = cause.replace("end of variable block", "`}}`").replace("end of block", "`%}`");
        let hint = match range.as_ref().and_then(|range| self.source[range.start..].chars().next()) {
            Some('&') => "; write `and`",
            Some('!') => "; write `not`",
            _ if self.source.contains("||") => "; for || write `or`",
            _ => "",
        };
        self.fault(range.unwrap_or(0..self.source.len()).into(), cause + hint)
    }

    /// The parser guards only some of its recursion, and builds trees too deep to drop.
    fn check_tokens(&self, source: Source) -> Compiled<()> {
        let (mut tokens, mut brackets, mut signs, mut elses) = (0, 0_usize, 0, 0);
        // For each open block, the `elif`s so far in it and around it.
        let mut blocks: Vec<usize> = Vec::new();
        let mut starts_block = false;
        for token in machinery::tokenize(self.source, source == Source::Expression, syntax()) {
            // The parser reports it, with its place.
            let Ok((token, span)) = token else { break };
            tokens += 1;
            signs = if matches!(token, Token::Minus | Token::Ident("not")) { signs + 1 } else { 0 };
            match token {
                Token::VariableEnd if source == Source::Expression => {
                    return Err(self.fault(span.into(), "unexpected `}}`"));
                }
                Token::TemplateData(_) | Token::VariableStart | Token::BlockStart => (tokens, elses) = (0, 0),
                Token::VariableEnd | Token::BlockEnd => tokens = 0,
                Token::ParenOpen | Token::BracketOpen | Token::BraceOpen => brackets += 1,
                Token::ParenClose | Token::BracketClose | Token::BraceClose => {
                    brackets = brackets.saturating_sub(1)
                }
                Token::Ident("if" | "for" | "with") if starts_block => {
                    blocks.push(*blocks.last().unwrap_or(&0))
                }
                Token::Ident("endif" | "endfor" | "endwith") if starts_block => _ = blocks.pop(),
                Token::Ident("elif") if starts_block => {
                    blocks.last_mut().into_iter().for_each(|elifs| *elifs += 1)
                }
                Token::Ident("else") => elses += 1,
                _ => {}
            }
            starts_block = matches!(token, Token::BlockStart);
            let cause = if tokens > MOST_TOKENS {
                format!("this expression is over the limit of {MOST_TOKENS} tokens")
            } else if brackets.max(signs).max(blocks.len()) > DEEPEST_SYNTAX {
                too_deep(DEEPEST_SYNTAX)
            } else if elses + blocks.last().unwrap_or(&0) > MOST_BRANCHES {
                format!("this is over the limit of {MOST_BRANCHES} branches")
            } else {
                continue;
            };
            return Err(self.fault(span.into(), cause));
        }
        Ok(())
    }

    fn scope_body(&mut self, statements: &[Stmt]) -> Compiled<Vec<Part>> {
        let mut parts = self.parts(statements)?;
        parts.splice(..0, std::mem::take(&mut self.scopes.innermost.prelude));
        Ok(parts)
    }

    fn parts(&mut self, statements: &[Stmt]) -> Compiled<Vec<Part>> {
        statements.iter().map(|statement| self.part(statement)).collect()
    }

    fn part(&mut self, statement: &Stmt) -> Compiled<Part> {
        let unsupported = match statement {
            Stmt::EmitRaw(text) => return Ok(Part::Literal(text.raw.into())),
            Stmt::EmitExpr(shown) => {
                let node = self.node(&shown.expr)?;
                return Ok(match node.fixed_text() {
                    // That is how braces in a text of format 1 are written.
                    Some(text) if self.setting.format == Format::One => Part::Literal(text.into()),
                    _ => Part::Show(node),
                });
            }
            Stmt::IfCond(first) => return self.nested(first.span().into(), |this| this.branches(first)),
            Stmt::ForLoop(repeat) if !repeat.recursive => {
                return self.nested(repeat.span().into(), |this| this.repetition(repeat));
            }
            Stmt::Set(set) => {
                let value = self.node(&set.expr)?;
                return Ok(Part::Set(self.target(&set.target)?, value));
            }
            Stmt::ForLoop(block) => block.span(),
            Stmt::Template(block) => block.span(),
            Stmt::WithBlock(block) => block.span(),
            Stmt::SetBlock(block) => block.span(),
            Stmt::AutoEscape(block) => block.span(),
            Stmt::FilterBlock(block) => block.span(),
            Stmt::Do(block) => block.span(),
        };
        let cause = "the blocks are `if`, `for … in …`, `set … = …` and `raw`";
        Err(self.fault(self.word_at(unsupported.start_offset), cause))
    }

    fn branches(&mut self, mut branch: &ast::IfCond) -> Compiled<Part> {
        let mut arms = Vec::new();
        self.scopes.innermost.open_conditions += 1;
        loop {
            arms.push((self.node(&branch.expr)?, self.parts(&branch.true_body)?));
            let [Stmt::IfCond(next)] = &branch.false_body[..] else { break };
            branch = next;
        }
        let otherwise = self.parts(&branch.false_body)?;
        self.scopes.innermost.open_conditions -= 1;
        Ok(Part::If(arms, otherwise))
    }

    fn repetition(&mut self, repeat: &ast::ForLoop) -> Compiled<Part> {
        let items = self.node(&repeat.iter)?;
        self.scopes.enter();
        let target = self.target(&repeat.target)?;
        let filter = repeat.filter_expr.as_ref().map(|filter| self.node(filter)).transpose()?;
        let progress = self.scopes.declare("loop");
        let body = self.scope_body(&repeat.body)?;
        let progress = self.scopes.leave().reads_loop.then_some(progress);
        self.scopes.enter();
        let if_empty = self.scope_body(&repeat.else_body)?;
        self.scopes.leave();
        Ok(Part::For(Box::new(Loop { target, items, filter, progress, body, if_empty })))
    }

    fn target(&mut self, target: &Expr) -> Compiled<Target> {
        let mut several =
            |items: &[Expr]| items.iter().map(|item| self.target(item)).collect::<Compiled<_>>();
        match target {
            Expr::List(list) => several(&list.items).map(Target::Several),
            Expr::Tuple(list) => several(&list.items).map(Target::Several),
            Expr::Var(name) => self.assignee(name.id, name.span().into()),
            _ => self.field(target).ok_or_else(|| {
                self.fault(target.span().into(), "only a field of a `namespace()` can be set")
            }),
        }
    }

    fn field(&mut self, target: &Expr) -> Option<Target> {
        let Expr::GetAttr(field) = target else { return None };
        let Expr::Var(owner) = &field.expr else { return None };
        Some(Target::Field(self.scopes.find(owner.id)?, field.name.into()))
    }

    fn node(&mut self, expr: &Expr) -> Compiled {
        self.nested(expr.span().into(), |this| this.unguarded_node(expr))
    }

    fn nodes<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr<'e>>) -> Compiled<Box<[Node]>> {
        exprs.into_iter().map(|expr| self.node(expr)).collect()
    }

    fn unguarded_node(&mut self, expr: &Expr) -> Compiled {
        let span = Span::from(expr.span());
        if let Some((path, start)) = self.dotted_path(expr) {
            return self.path(&path, Span { start, ..span });
        }
        let kind = match expr {
            Expr::Var(name) => return self.path(name.id, span),
            Expr::Const(literal) => Kind::Literal(self.literal(&literal.value)),
            Expr::List(list) => Kind::List(self.nodes(&list.items)?),
            Expr::Tuple(list) => Kind::List(self.nodes(&list.items)?),
            Expr::Map(map) => {
                Kind::Map(self.nodes(&map.keys)?.into_iter().zip(self.nodes(&map.values)?).collect())
            }
            Expr::GetAttr(get) => {
                let subject = self.node(&get.expr)?;
                return self.attribute(subject, get.name, last_word(span, get.name));
            }
            Expr::GetItem(get) => return self.index(get, span),
            Expr::Slice(slice) => self.slice(slice, span)?,
            Expr::UnaryOp(unary) => self.unary(unary, span)?,
            Expr::BinOp(binary) => return self.binary(binary),
            Expr::Compare(chain) => return self.comparisons(chain),
            Expr::IfExpr(choice) => return self.choice(choice, span),
            Expr::Filter(filter) => {
                return self.applied(Family::Filter, filter.name, span, filter.expr.as_ref(), &filter.args);
            }
            Expr::Test(test) => {
                return self.applied(Family::Test, test.name, span, Some(&test.expr), &test.args);
            }
            Expr::Call(call) => return self.called(call, span),
        };
        Ok(kind.at(span))
    }

    fn literal(&self, value: &minijinja::Value) -> Data {
        let data = from_minijinja(value);
        match data.number() {
            Ok(number) if value.is_number() && self.setting.format == Format::One => number.into(),
            _ => data,
        }
    }

    /// Such as `living.temp` or `relay.1`, with where it starts.
    fn dotted_path(&self, mut expr: &Expr) -> Option<(String, u32)> {
        let mut steps = Vec::new();
        loop {
            match expr {
                Expr::Var(root) => {
                    steps.push(root.id);
                    steps.reverse();
                    return Some((steps.join("."), root.span().start_offset));
                }
                Expr::GetAttr(get) => {
                    steps.push(get.name);
                    expr = &get.expr;
                }
                Expr::GetItem(get) if matches!(get.subscript_expr, Expr::Const(_)) => {
                    let step = Span::from(get.subscript_expr.span()).range();
                    self.source.get(..step.start).filter(|before| before.ends_with('.'))?;
                    steps.push(self.source.get(step)?);
                    expr = &get.expr;
                }
                _ => return None,
            }
        }
    }

    fn index(&mut self, get: &ast::GetItem, span: Span) -> Compiled {
        if matches!(&get.expr, Expr::Var(name) if name.id == "values") && !self.is_local("values") {
            return self.lookup(span, |this| this.node(&get.subscript_expr));
        }
        Ok(Kind::Index(Box::new([self.node(&get.expr)?, self.node(&get.subscript_expr)?])).at(span))
    }

    fn slice(&mut self, slice: &ast::Slice, span: Span) -> Compiled<Kind> {
        let subject = self.node(&slice.expr)?;
        let mut bound = |bound: &Option<Expr>| match bound {
            Some(bound) => self.node(bound),
            None => Ok(Kind::Literal(Data::NOTHING).at(span)),
        };
        Ok(Kind::Slice(Box::new([subject, bound(&slice.start)?, bound(&slice.stop)?, bound(&slice.step)?])))
    }

    fn unary(&mut self, unary: &ast::UnaryOp, span: Span) -> Compiled<Kind> {
        let operand = self.node(&unary.expr)?;
        Ok(match unary.op {
            UnaryOpKind::Not => Kind::Not(Box::new(operand)),
            UnaryOpKind::Neg => {
                let zero = Kind::Literal(0.0.into()).at(span);
                Kind::Chain(Box::new(zero), Box::new([(Operator::Subtract, span, operand)]))
            }
        })
    }

    fn binary(&mut self, last: &ast::BinOp) -> Compiled {
        let (joint, span) = (Joint::of(last.op), self.token_after(&last.left));
        let mut links = vec![last];
        while let Some(Expr::BinOp(earlier)) = links.last().map(|link| &link.left)
            && joint.continues(Joint::of(earlier.op))
        {
            links.push(earlier);
        }
        links.reverse();
        let first = self.node(&links[0].left)?;
        let rest = self.nodes(links.iter().map(|link| &link.right))?.into_iter();
        let kind = match joint {
            Joint::And => Kind::All([first].into_iter().chain(rest).collect()),
            Joint::Or => Kind::Any([first].into_iter().chain(rest).collect()),
            Joint::Comparison(comparison) => {
                Kind::Compare(Box::new(first), rest.map(|right| (comparison, right)).collect())
            }
            Joint::Operator(_) => {
                let steps = links.iter().zip(rest).filter_map(|(link, right)| match Joint::of(link.op) {
                    Joint::Operator(operator) => Some((operator, self.token_after(&link.left), right)),
                    _ => None,
                });
                Kind::Chain(Box::new(first), steps.collect())
            }
        };
        Ok(kind.at(span))
    }

    fn comparisons(&mut self, chain: &ast::Compare) -> Compiled {
        let first = self.node(&chain.expr)?;
        let kinds = chain.ops.iter().map(|step| match step.op {
            CompareOpKind::Eq => Comparison::Equal,
            CompareOpKind::Ne => Comparison::Unequal,
            CompareOpKind::Lt => Comparison::Less,
            CompareOpKind::Lte => Comparison::AtMost,
            CompareOpKind::Gt => Comparison::Greater,
            CompareOpKind::Gte => Comparison::AtLeast,
            CompareOpKind::In => Comparison::In,
            CompareOpKind::NotIn => Comparison::NotIn,
        });
        let steps = kinds.zip(self.nodes(chain.ops.iter().map(|step| &step.expr))?).collect();
        Ok(Kind::Compare(Box::new(first), steps).at(self.token_after(&chain.expr)))
    }

    fn choice(&mut self, mut choice: &ast::IfExpr, span: Span) -> Compiled {
        let (mut arms, keyword) = (Vec::new(), self.token_after(&choice.true_expr));
        let otherwise = loop {
            let result = self.node(&choice.true_expr)?;
            arms.push((self.node(&choice.test_expr)?, result));
            match &choice.false_expr {
                Some(Expr::IfExpr(next)) => choice = next,
                Some(last) => break self.node(last)?,
                None => break Kind::Literal(Data::text("")).at(span),
            }
        };
        Ok(Kind::Choice(arms.into(), Box::new(otherwise)).at(keyword))
    }

    fn applied(
        &mut self,
        family: Family,
        name: &str,
        span: Span,
        subject: Option<&Expr>,
        given: &[CallArg],
    ) -> Compiled {
        let span = Span { end: span.start + name.len() as u32, ..span };
        let subject =
            self.node(subject.ok_or_else(|| self.fault(span, "this needs something to work on"))?)?;
        let arguments = self.arguments(given)?;
        self.call(family, name, span, subject, arguments)
    }

    fn called(&mut self, call: &ast::Call, span: Span) -> Compiled {
        match &call.expr {
            Expr::Var(name) => {
                let arguments = self.arguments(&call.args)?;
                self.function(name.id, name.span().into(), arguments)
            }
            Expr::GetAttr(method) => {
                let span = last_word(method.span().into(), method.name);
                self.applied(Family::Method, method.name, span, Some(&method.expr), &call.args)
            }
            _ => Err(self.fault(span, "only a function or a method can be called")),
        }
    }

    fn arguments(&mut self, given: &[CallArg]) -> Compiled<Arguments> {
        let mut arguments = Arguments::default();
        for argument in given {
            match argument {
                CallArg::Pos(expr) => arguments.positional.push(self.node(expr)?),
                CallArg::Kwarg(name, expr) => arguments.named.push(((*name).into(), self.node(expr)?)),
                CallArg::PosSplat(expr) | CallArg::KwargSplat(expr) => {
                    return Err(self.fault(expr.span().into(), "write the arguments out, with no `*`"));
                }
            }
        }
        Ok(arguments)
    }

    /// The parser keeps no span for an operator.
    fn token_after(&self, operand: &Expr) -> Span {
        let rest = self.source.get(operand.span().end_offset as usize..).unwrap_or_default();
        let rest = rest.trim_start_matches(|character: char| character.is_whitespace() || character == ')');
        self.word_at((self.source.len() - rest.len()) as u32)
    }

    /// The letters, or else the operator's signs, that start there.
    fn word_at(&self, start: u32) -> Span {
        let rest = self.source.get(start as usize..).unwrap_or_default();
        let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let signs = rest.bytes().take_while(|byte| b"+-*/%~<>=!".contains(byte)).count();
        Span { start, end: start + letters.max(signs) as u32 }
    }
}

fn last_word(span: Span, word: &str) -> Span {
    Span { start: span.end.saturating_sub(word.len() as u32), ..span }
}

/// What stands between two operands.
#[derive(Clone, Copy)]
enum Joint {
    And,
    Or,
    Comparison(Comparison),
    Operator(Operator),
}

impl Joint {
    fn of(kind: BinOpKind) -> Self {
        match kind {
            BinOpKind::ScAnd => Self::And,
            BinOpKind::ScOr => Self::Or,
            BinOpKind::Eq => Self::Comparison(Comparison::Equal),
            BinOpKind::Ne => Self::Comparison(Comparison::Unequal),
            BinOpKind::Lt => Self::Comparison(Comparison::Less),
            BinOpKind::Lte => Self::Comparison(Comparison::AtMost),
            BinOpKind::Gt => Self::Comparison(Comparison::Greater),
            BinOpKind::Gte => Self::Comparison(Comparison::AtLeast),
            BinOpKind::In => Self::Comparison(Comparison::In),
            BinOpKind::Add => Self::Operator(Operator::Add),
            BinOpKind::Sub => Self::Operator(Operator::Subtract),
            BinOpKind::Mul => Self::Operator(Operator::Multiply),
            BinOpKind::Div => Self::Operator(Operator::Divide),
            BinOpKind::FloorDiv => Self::Operator(Operator::DivideDown),
            BinOpKind::Rem => Self::Operator(Operator::Remainder),
            BinOpKind::Pow => Self::Operator(Operator::Power),
            BinOpKind::Concat => Self::Operator(Operator::Join),
        }
    }

    /// Whether both can be in one flat node.
    fn continues(self, earlier: Self) -> bool {
        matches!(
            (self, earlier),
            (Self::And, Self::And) | (Self::Or, Self::Or) | (Self::Operator(_), Self::Operator(_))
        )
    }
}
