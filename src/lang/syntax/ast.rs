//! The syntax tree.

use std::sync::Arc;

use num_bigint::BigInt;

use crate::runtime::error::Span;

pub type Name = Arc<str>;
pub type Block = Vec<Statement>;

pub struct Statement {
    pub action: Action,
    pub span: Span,
    /// Whether a semicolon follows.
    pub silent: bool,
}

pub enum Action {
    Evaluate(Expression),
    Assign(Pattern, Expression),
    /// `name[i][j] = value`.
    Update(Name, Vec<Expression>, Expression),
    Declare(Vec<Name>),
    Define(Arc<Definition>),
    For(Pattern, Expression, Block),
    While(Expression, Block),
    Break,
    Continue,
    Return(Option<Expression>),
    Question(String),
    Replay(Recording, Box<Statement>),
}

/// What the world outside gave a statement of a saved session: the arguments of its `@replay`.
#[derive(Clone, Default)]
pub struct Recording {
    /// The scripts that it ran, in order.
    pub scripts: Vec<Arc<str>>,
    /// If it had not finished: which of its calls of `save` wrote the session, from 1.
    pub until: Option<usize>,
}

pub enum Pattern {
    Name(Name),
    List(Vec<Pattern>),
}

pub struct Definition {
    pub name: Name,
    /// With their defaults.
    pub parameters: Vec<(Name, Option<Expression>)>,
    pub body: Block,
}

pub struct Expression {
    pub form: Form,
    pub span: Span,
}

pub enum Form {
    Integer(BigInt),
    Text(Arc<str>),
    Bool(bool),
    Name(Name),
    Group(Box<Expression>),
    List(Vec<Expression>),
    Comprehension(Box<Expression>, Vec<Clause>),
    Range(Box<[Expression; 2]>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    All(Vec<Expression>),
    Any(Vec<Expression>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    /// `a < b <= c` holds if each link does.
    Compare(Box<Expression>, Vec<(Relation, Expression)>),
    Postfix(Box<Expression>, Vec<(Suffix, Span)>),
    /// The branches of an `if`, and its last `else`.
    Choice(Vec<(Expression, Block)>, Block),
}

pub enum Clause {
    For(Pattern, Expression),
    If(Expression),
}

pub enum Suffix {
    Call(Vec<(Option<Name>, Expression)>),
    Index(Expression),
    Member(Name),
    Power(BigInt),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
}

impl Statement {
    pub fn silence(&mut self) {
        self.silent = true;
        if let Action::Replay(_, repeated) = &mut self.action {
            repeated.silent = true;
        }
    }
}

impl Operator {
    pub fn symbol(self) -> char {
        ['+', '-', '*', '/', '%', '^'][self as usize]
    }
}
