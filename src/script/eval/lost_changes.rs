//! Changes to what is only a copy: a loop's variable, or a constant.
//!
//! A loop's text says whether a change to its variable could be put to use. Only running it says whether that variable is
//! a value, or a handle such as a node.

use std::cell::Cell;

use glam::{Mat4, Vec2, Vec3, Vec4};
use rhai::{ASTNode, Array, Dynamic, Expr, FlowControl, Ident, ImmutableString, Map, Position, Stmt};

use super::tree::{Chain, For, Home, Node, Variable};
use super::{Frame, Machine, Outcome};
use crate::base::{Color, Diagnostic, Image, Lint};
use crate::script::compile::call_in;
use crate::script::host::Host;

const MOST_ROUNDS_WATCHED: u32 = 2000;
/// Rhai's methods that change an array or a map.
const CHANGING: [&str; 9] = ["push", "append", "insert", "remove", "clear", "reverse", "sort", "pop", "shift"];
/// How the methods start that show a value without keeping it for the script.
const SHOWING: [&str; 5] = ["set", "move", "rotate", "scale", "lookAt"];

pub(super) struct Suspicion {
    name: ImmutableString,
    /// Of the first change.
    position: Position,
    /// The change is shown, but is a step that the next frame would have to go on from.
    only_in_frames: bool,
    rounds_left: Cell<u32>,
}

/// What a loop's body does with its variable, in the order it runs.
#[derive(Default)]
struct Uses<'a> {
    name: &'a str,
    first_change: Option<Position>,
    /// A change adds something that does not depend on the time.
    has_step: bool,
    has_constant_step: bool,
    is_shown: bool,
    is_kept: bool,
}

/// Each variable, property and function that a statement or an expression names.
fn names(node: ASTNode) -> Vec<(ImmutableString, bool)> {
    let mut found = Vec::new();
    let mut visit = |path: &[ASTNode]| {
        found.extend(path.last().and_then(|node| match node {
            ASTNode::Expr(Expr::Variable(variable, ..)) => Some((variable.1.clone(), true)),
            ASTNode::Expr(Expr::Property(names, _)) => Some((names.2.clone(), false)),
            other => {
                call_in(other).filter(|(call, _)| call.op_token.is_none()).map(|(call, _)| (call.name.clone(), true))
            }
        }));
        true
    };
    match node {
        ASTNode::Stmt(statement) => statement.walk(&mut Vec::new(), &mut visit),
        ASTNode::Expr(expr) => expr.walk(&mut Vec::new(), &mut visit),
        _ => true,
    };
    found
}

fn root(expr: &Expr) -> Option<&str> {
    match expr {
        Expr::Dot(sides, ..) | Expr::Index(sides, ..) => root(&sides.lhs),
        Expr::Variable(variable, ..) => Some(&variable.1),
        _ => None,
    }
}

fn last_method(expr: &Expr) -> Option<&rhai::FnCallExpr> {
    match expr {
        Expr::Dot(sides, ..) | Expr::Index(sides, ..) => last_method(&sides.rhs),
        Expr::MethodCall(call, _) => Some(call),
        _ => None,
    }
}

impl Uses<'_> {
    fn count_in(&self, node: ASTNode) -> usize {
        names(node).iter().filter(|(name, is_free)| *is_free && name == self.name).count()
    }

    fn is_change(&self, statement: &Stmt) -> bool {
        match statement {
            // A node's position is no part of the copy.
            Stmt::Assignment(parts) => {
                root(&parts.1.lhs) == Some(self.name)
                    && names((&parts.1.lhs).into())
                        .iter()
                        .all(|(name, _)| name != "position" || self.count_in((&parts.1.rhs).into()) == 0)
            }
            Stmt::Expr(chain) if root(chain) == Some(self.name) && self.count_in(statement.into()) == 1 => {
                last_method(chain).is_some_and(|call| {
                    CHANGING.contains(&call.name.as_str())
                        || crate::script::api::receivers(&call.name, call.args.len())
                            .iter()
                            .any(|(_, is_setter)| *is_setter)
                })
            }
            Stmt::If(flow, _) => flow.body.iter().chain(&flow.branch).all(|inner| self.is_change(inner)),
            _ => false,
        }
    }

    fn read(&mut self, node: ASTNode, only_shows: bool) {
        if self.first_change.is_some() && self.count_in(node) > 0 {
            self.is_shown = true;
            self.is_kept |= !only_shows;
        }
    }

    fn change(&mut self, statement: &Stmt) {
        if let Stmt::Assignment(parts) = statement {
            let added = names((&parts.1.rhs).into());
            let is_own = |(name, is_free): &(ImmutableString, bool)| !is_free || name == self.name;
            if parts.0.is_op_assignment() {
                self.has_step |=
                    added.iter().any(|(name, _)| name == "dt") || (!added.is_empty() && added.iter().all(is_own));
                self.has_constant_step |= added.is_empty();
            }
            // A function that is given the variable may do anything with it.
            if added.iter().filter(|(_, is_free)| *is_free).any(|(name, _)| name != self.name)
                && self.passes_whole(&parts.1.rhs)
            {
                self.read(statement.into(), false);
            }
        }
        self.first_change.get_or_insert(statement.position());
    }

    fn passes_whole(&self, expr: &Expr) -> bool {
        let is_variable = |argument: &Expr| matches!(argument, Expr::Variable(variable, ..) if variable.1 == self.name);
        !expr.walk(&mut Vec::new(), &mut |path: &[ASTNode]| {
            !path
                .last()
                .and_then(call_in)
                .is_some_and(|(call, _)| call.op_token.is_none() && call.args.iter().any(is_variable))
        })
    }

    fn scan(&mut self, statements: &[Stmt]) {
        for statement in statements {
            match statement {
                Stmt::If(flow, _) => {
                    if !self.is_change(statement) {
                        self.read((&flow.expr).into(), true);
                    }
                    self.scan(flow.body.statements());
                    self.scan(flow.branch.statements());
                }
                _ if self.is_change(statement) => self.change(statement),
                Stmt::Block(block) => self.scan(block.statements()),
                // Twice, because a later round sees what an earlier one changed.
                Stmt::For(parts, _) if parts.0.name != self.name => {
                    self.read((&parts.2.expr).into(), false);
                    (0..2).for_each(|_| self.scan(parts.2.body.statements()));
                }
                Stmt::While(flow, _) | Stmt::Do(flow, ..) => (0..2).for_each(|_| {
                    self.scan(flow.body.statements());
                    self.read((&flow.expr).into(), false);
                }),
                Stmt::Expr(chain) => self.read(
                    statement.into(),
                    last_method(chain).is_some_and(|call| {
                        call.name != "setNodeAttribute" && SHOWING.iter().any(|start| call.name.starts_with(start))
                    }),
                ),
                Stmt::Assignment(parts) => self.read(
                    statement.into(),
                    names((&parts.1.lhs).into()).last().is_some_and(|(name, _)| name == "position"),
                ),
                // Rhai's walk does not look into these.
                Stmt::BreakLoop(Some(value), ..) => self.read((&**value).into(), false),
                Stmt::Var(parts, ..) if parts.0.name == self.name => (self.is_shown, self.is_kept) = (true, true),
                _ => self.read(statement.into(), false),
            }
        }
    }
}

impl Suspicion {
    pub fn of(variable: &Ident, counter: Option<&Ident>, flow: &FlowControl) -> Option<Self> {
        let mut uses = Uses { name: &variable.name, ..Uses::default() };
        uses.scan(flow.body.statements());
        // A constant step may be a mere offset, unless nothing else in the loop could move anything.
        let is_closed = || {
            let is_own =
                |name: &ImmutableString| *name == variable.name || counter.is_some_and(|counter| counter.name == *name);
            flow.body.iter().all(|statement| statement.walk(&mut Vec::new(), &mut |path: &[ASTNode]| !matches!(path.last(), Some(ASTNode::Expr(Expr::Variable(other, ..))) if !is_own(&other.1))))
        };
        let steps_on = root(&flow.expr).is_some() && (uses.has_step || (uses.has_constant_step && is_closed()));
        let position = uses.first_change.filter(|_| !uses.is_kept && (!uses.is_shown || steps_on))?;
        Some(Self {
            name: variable.name.clone(),
            position,
            only_in_frames: uses.is_shown,
            rounds_left: Cell::new(MOST_ROUNDS_WATCHED),
        })
    }

    #[inline]
    pub fn is_due(&self, host: &Host) -> bool {
        self.rounds_left.get() > 0 && (!self.only_in_frames || host.stage.is_in_frame())
    }
}

/// Handles count as equal, whatever has become of what they stand for.
fn differ(before: &Dynamic, after: &Dynamic, depth: u32) -> bool {
    fn as_type<T: PartialEq + Clone + 'static>(before: &Dynamic, after: &Dynamic) -> bool {
        before.read_lock::<T>().zip(after.read_lock::<T>()).is_some_and(|(before, after)| *before != *after)
    }
    let differs = |before: &Dynamic, after: &Dynamic| depth < 8 && differ(before, after, depth + 1);
    if let Some((before, after)) = before.read_lock::<Array>().zip(after.read_lock::<Array>()) {
        before.len() != after.len() || before.iter().zip(&*after).any(|(a, b)| differs(a, b))
    } else if let Some((before, after)) = before.read_lock::<Map>().zip(after.read_lock::<Map>()) {
        before.len() != after.len() || before.values().zip(after.values()).any(|(a, b)| differs(a, b))
    } else if let Some((before, after)) = before.read_lock::<Image>().zip(after.read_lock::<Image>()) {
        before.address() != after.address()
    } else {
        let tests = [
            as_type::<i64>,
            as_type::<f64>,
            as_type::<bool>,
            as_type::<ImmutableString>,
            as_type::<Vec2>,
            as_type::<Vec3>,
            as_type::<Vec4>,
            as_type::<Color>,
            as_type::<Mat4>,
        ];
        before.type_id() != after.type_id() || tests.iter().any(|test| test(before, after))
    }
}

impl Machine<'_> {
    fn warn_of_loss(&self, message: String, position: Position, hint: String) {
        self.host.warn([Diagnostic::warning(Lint::LostChange, message)
            .at(self.host.units.span(Some(&self.program.source), position))
            .hint(hint)]);
    }

    #[cold]
    pub(super) fn watched_round(&mut self, suspicion: &Suspicion, rounds: &For, frame: &mut Frame) -> Outcome {
        let (before, name) = (frame.slots[rounds.variable].clone(), &suspicion.name);
        let outcome = self.block(&rounds.body, frame);
        suspicion.rounds_left.update(|left| left.saturating_sub(1));
        if differ(&before, &frame.slots[rounds.variable], 0) {
            suspicion.rounds_left.set(0);
            let hint = format!("write for ({name}, i) in list {{ … list[i] = {name}; }}, or change list[i] itself");
            self.warn_of_loss(
                format!("`{name}` is a copy of what the loop goes through, so this change is lost when its round ends"),
                suspicion.position,
                hint,
            );
        }
        outcome
    }

    /// For a statement whose value is dropped.
    #[inline]
    pub(super) fn mind_constant(&self, chain: &Chain, frame: &Frame) {
        if let Node::Variable(Variable { home: Home::Slot(slot), position }) = chain.root
            && frame.slots[slot].is_read_only()
            && chain.links.iter().all(|link| self.is_setter(&frame.slots[slot], link))
        {
            let name = &chain.root_name;
            self.warn_of_loss(
                format!("`{name}` is a constant, so this changes only a copy, which is dropped"),
                position,
                format!("declare `{name}` with `let`, or use the result"),
            );
        }
    }
}
