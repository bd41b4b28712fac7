//! A script as it is run. Where Rhai may be asked, a node keeps Rhai's own form of that one operation.

use std::any::TypeId;
use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::rc::{Rc, Weak};

use rhai::{
    ASTFlags, Dynamic, Expr, FnCallExpr, Ident, Identifier, ImmutableString, Module, OpAssignment, Position, RangeCase,
};
use rustc_hash::FxHashMap;

use super::Values;
use super::calls::Namesake;
use super::formulas::Formula;
use super::lost_changes::Suspicion;
use super::natives::Site;
use super::numbers::Operator;

/// One file.
pub(super) struct Program {
    pub source: ImmutableString,
    /// What Rhai knows its functions as.
    pub library: OnceCell<Weak<Module>>,
    pub top_level: Function,
    pub functions: Vec<Function>,
    pub closures: FxHashMap<ImmutableString, usize>,
    /// False where a program has given the engine limits or rules that only Rhai can keep.
    pub takes_shortcuts: bool,
    /// A program has added to the engine, and may have overloaded anything.
    pub is_extended: bool,
    pub has_variable_hooks: bool,
}

pub(super) struct Function {
    pub name: ImmutableString,
    /// Of the first slots: the parameters, or all variables of the top level.
    pub names: Vec<ImmutableString>,
    pub slot_count: usize,
    pub body: Block,
}

impl Function {
    /// After the arguments.
    #[inline]
    pub fn add_slots(&self, slots: &mut Values) {
        while slots.len() < self.slot_count {
            slots.push(Dynamic::UNIT);
        }
    }
}

pub(super) struct Block {
    pub statements: Vec<Placed>,
    /// Those that it declares.
    pub slots: Range<usize>,
    pub position: Position,
}

/// With the position that errors about its value name.
pub(super) struct Placed {
    pub node: Node,
    pub position: Position,
}

/// With a plain tag, which is quicker to tell than one hidden in a field.
#[repr(u8)]
pub(super) enum Node {
    Constant(Dynamic),
    Variable(Variable),
    /// Not copied, if a closure has captured it.
    SharedVariable(Variable),
    Array(Vec<Node>),
    Map(Vec<(Identifier, Node)>),
    Interpolation(Vec<Placed>),
    /// `&&` stops at false and `||` at true.
    Logic(bool, Vec<Placed>),
    Coalesce(Vec<Node>),
    Binary(Box<Binary>),
    Call(Box<Call>),
    Chain(Box<Chain>),
    Assign(Box<(Chain, Assignment, Node)>),
    Let(Box<Let>),
    /// A closure is about to capture these slots.
    Share(Vec<usize>),
    Block(Block),
    If(Box<(Placed, Block, Block)>),
    Switch(Box<Switch>),
    While(Box<While>),
    For(Box<Placed>, Rc<For>),
    Try(Box<Try>),
    Jump(Jump, Box<Placed>),
    Import(Box<(Placed, Ident, Position)>),
    Export(usize, ImmutableString),
    /// What needs variables by name, such as custom syntax; with the name of each slot in reach.
    Foreign(Box<Expr>, Vec<ImmutableString>),
}

pub(super) struct Variable {
    pub home: Home,
    pub position: Position,
}

#[repr(u8)]
pub(super) enum Home {
    Slot(usize),
    This,
    /// In a module, in Rhai's scope, or nowhere.
    Elsewhere(Box<(ImmutableString, Expr)>),
}

/// A function, an operator or a method, without what it is called with.
pub(super) struct Callee {
    pub written: FnCallExpr,
    pub site: Site,
    /// Whether scripts have a function of its name, as of so many files.
    pub namesake: Cell<(usize, Namesake)>,
    /// The types for which it is a method of the host's, and whether it then changes a value in place.
    pub host_receivers: OnceCell<Vec<(TypeId, bool)>>,
}

pub(super) struct Binary {
    pub operator: Rc<Cell<Operator>>,
    /// How often it has dropped a remainder while it was watched.
    pub roundings: Cell<u8>,
    pub operands: [Placed; 2],
    /// If it holds only variables, constants and such operations.
    pub formula: Option<Formula>,
    pub callee: Callee,
}

pub(super) struct Call {
    pub callee: Callee,
    pub arguments: Vec<Placed>,
    pub passing: Passing,
    /// This file's function of that name.
    pub own: Option<usize>,
    /// Rhai's function of that name, if it is one from a number to a float.
    pub maths: Option<fn(f64) -> f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    Values,
    /// The first argument is a variable, which Rhai reads last and lends to the function.
    FirstLent,
    /// Captured variables stay shared.
    Shared,
    /// The same, to make a closure.
    Curried,
}

/// A variable or a value, and the indices, properties and methods that follow it.
pub(super) struct Chain {
    pub root: Node,
    pub root_name: ImmutableString,
    pub root_position: Position,
    pub links: Vec<Link>,
    /// The first method, if it is one that a node may be in use for.
    pub reentrant: Option<usize>,
    /// The first method, if setters may start there whose arguments could see what earlier ones did; and a plain `=`.
    pub setters: Option<Box<(usize, Assignment)>>,
}

pub(super) struct Link {
    pub step: Step,
    pub arguments: Vec<Placed>,
    /// Of the dot or the bracket.
    pub flags: ASTFlags,
    pub position: Position,
}

pub(super) enum Step {
    Index,
    Property(Box<Property>),
    Method(Box<Callee>),
}

pub(super) struct Property {
    pub name: Box<str>,
    pub written: Expr,
    /// If it could be a vector's.
    pub axis: Option<usize>,
    pub getter: Site,
    pub setter: Site,
}

pub(super) struct Assignment {
    pub written: OpAssignment,
    pub operator: Option<Operator>,
    pub site: Site,
}

pub(super) struct Let {
    pub slot: usize,
    pub value: Node,
    pub is_constant: bool,
    /// The name of a constant of the top level, which `global::` finds.
    pub global: Option<ImmutableString>,
}

pub(super) struct Switch {
    pub subject: Node,
    /// Makes Rhai hash `this`, and give an index into `cases`.
    pub selector: Expr,
    /// The arms for each listed value.
    pub cases: Vec<Vec<usize>>,
    pub ranges: Vec<RangeCase>,
    pub default: Option<usize>,
    /// Each one's guard and value.
    pub arms: Vec<(Placed, Node)>,
}

pub(super) struct While {
    /// With the value at which the loop goes on.
    pub condition: Option<(Placed, bool)>,
    pub tests_first: bool,
    pub body: Block,
}

pub(super) struct For {
    pub counter: Option<usize>,
    pub variable: usize,
    pub body: Block,
    pub suspicion: Option<Suspicion>,
}

pub(super) struct Try {
    pub body: Block,
    pub variable: Option<usize>,
    pub handler: Block,
}

#[derive(Clone, Copy)]
pub(super) enum Jump {
    Continue,
    Break,
    Return,
    Throw,
}
