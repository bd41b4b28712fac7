//! The syntax tree. Long runs of operators and of `else if` are lists, so that its depth stays small.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Place, Token};
use crate::scene::Scalar;

pub(crate) struct Expr {
    pub kind: ExprKind,
    pub place: Place,
}

pub(crate) enum ExprKind {
    Number(f64, Scalar),
    Name(Token),
    Unary(Token, Box<Expr>),
    /// `++` or `--`.
    Step {
        operator: Token,
        target: Box<Expr>,
        is_postfix: bool,
    },
    /// Worked out from the left. The comma is one of the operators.
    Chain(Box<Expr>, Vec<(Token, Expr)>),
    Assign(Box<Expr>, Token, Box<Expr>),
    /// `a ? b : c ? d : e`.
    Choice(Vec<(Expr, Expr)>, Box<Expr>),
    /// The brackets are empty in `float[](…)`.
    Index(Box<Expr>, Option<Box<Expr>>),
    Member(Box<Expr>, Token),
    Call(Box<Expr>, Vec<Expr>),
    /// An initialiser.
    Braces(Vec<Expr>),
}

#[derive(Default)]
pub(crate) struct Qualifiers {
    pub words: Vec<Token>,
    pub layout: Vec<(Token, Option<Expr>)>,
}

impl Qualifiers {
    pub fn find(&self, word: &str) -> Option<&Token> {
        self.words.iter().chain(self.layout.iter().map(|(name, _)| name)).find(|token| token.is(word))
    }

    pub fn has(&self, word: &str) -> bool {
        self.find(word).is_some()
    }
}

/// Each pair of square brackets, from the left.
pub(crate) type Lengths = Vec<Option<Expr>>;

pub(crate) struct TypeName {
    /// `struct` for one without a name.
    pub name: Token,
    /// Where it defines a struct or a block.
    pub members: Option<Vec<Declaration>>,
    pub lengths: Lengths,
}

pub(crate) struct Declarator {
    pub name: Token,
    pub lengths: Lengths,
    pub initializer: Option<Expr>,
}

pub(crate) struct Declaration {
    pub qualifiers: Qualifiers,
    pub ty: TypeName,
    pub declarators: Vec<Declarator>,
}

pub(crate) struct Function {
    pub result: TypeName,
    pub name: Token,
    /// Each with one declarator, or none.
    pub parameters: Vec<Declaration>,
    pub body: Option<Vec<Statement>>,
}

pub(crate) enum Condition {
    Expr(Expr),
    Declaration(Box<Declaration>),
}

/// The labels, of which `default` has no value, and what follows them.
pub(crate) type Case = (Vec<(Token, Option<Expr>)>, Vec<Statement>);

pub(crate) enum Statement {
    Declaration(Box<Declaration>),
    /// `uniform Name { … } instance;`, and the same for `in` and `out`.
    InterfaceBlock(Box<Declaration>),
    Function(Box<Function>),
    Expr(Expr),
    Block(Vec<Statement>),
    If(Vec<(Expr, Statement)>, Option<Box<Statement>>),
    /// A `for` or a `while`.
    Loop {
        start: Option<Box<Statement>>,
        condition: Option<Condition>,
        step: Option<Expr>,
        body: Box<Statement>,
    },
    DoWhile(Box<Statement>, Expr),
    Switch(Expr, Vec<Case>),
    /// `break`, `continue`, `discard` or `return`.
    Jump(Token, Option<Expr>),
}

/// What a declaration must know of the code after it.
#[derive(Default)]
pub(crate) struct Foresight {
    pub assigned: FxHashSet<Rc<str>>,
    /// An array without a length is as long as its literal indices need, or as a later declaration says.
    pub highest_index: FxHashMap<Rc<str>, usize>,
}
