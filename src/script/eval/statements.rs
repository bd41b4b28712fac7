//! Blocks, loops and the other ways of control. A jump travels as one of Rhai's errors, so it passes through Rhai too.

use std::cell::{Cell, RefCell};
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use rhai::{ASTFlags, Dynamic, EvalAltResult, Expr, FlowControl, Ident, OpAssignment, Position, Stmt, StmtBlock};

use super::fallback::{as_expression, assignment, block_of, constant};
use super::formulas::calculate;
use super::numbers::{discard, owns_nothing};
use super::tree::{Block, For, Jump, Let, Node, Placed, Switch, Try, While};
use super::{Entry, Frame, Machine, Outcome, enter, take_variable};

/// A variable in statements that are put to Rhai. No script can spell it.
const HANDED_OVER: &str = "handed over";

/// How a round of a loop ended.
enum Round {
    Finished,
    Continued,
    Broke(Dynamic),
}

#[inline]
fn round(outcome: Outcome) -> Outcome<Round> {
    let error = match outcome {
        Ok(value) => {
            discard(value);
            return Ok(Round::Finished);
        }
        Err(error) => error,
    };
    match *error {
        EvalAltResult::LoopBreak(false, ..) => Ok(Round::Continued),
        EvalAltResult::LoopBreak(true, value, _) => Ok(Round::Broke(value)),
        _ => Err(error),
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn check_limits(&self, position: Position) -> Outcome<()> {
        if self.host.watchdog.must_stop() {
            Err(EvalAltResult::ErrorTerminated(Dynamic::UNIT, position).into())
        } else {
            Ok(())
        }
    }

    /// A program that has set limits or a progress callback of its own must hear of every round and every call.
    #[inline]
    pub(super) fn report_progress(&mut self, position: Position) -> Outcome<()> {
        if self.program.is_extended {
            self.ask(&Expr::Unit(position), None, position).map(drop)
        } else {
            self.check_limits(position)
        }
    }

    #[inline]
    pub(super) fn statements(&mut self, block: &Block, frame: &mut Frame) -> Outcome {
        let Some((last, others)) = block.statements.split_last() else { return Ok(Dynamic::UNIT) };
        for statement in others {
            // Arithmetic takes no memory, and its time is checked at each round and each call.
            if self.program.takes_shortcuts && calculate(&statement.node, frame.slots).is_some() {
                continue;
            }
            self.check_limits(statement.position)?;
            match &statement.node {
                Node::Let(declaration) => self.declare(declaration, frame)?,
                Node::Assign(parts) => self.assignment(&parts.0, &parts.1, &parts.2, frame)?,
                Node::Chain(chain) => {
                    self.mind_constant(chain, frame);
                    discard(self.chain(chain, frame)?);
                }
                other => discard(self.value(other, frame)?),
            }
        }
        if self.program.takes_shortcuts && calculate(&last.node, frame.slots).is_some() {
            return Ok(Dynamic::UNIT);
        }
        self.check_limits(last.position)?;
        self.value(&last.node, frame)
    }

    #[inline(never)]
    pub(super) fn block(&mut self, block: &Block, frame: &mut Frame) -> Outcome {
        let imports = self.global.num_imports();
        let outcome = self.statements(block, frame);
        for slot in frame.slots[block.slots.clone()].iter_mut().filter(|slot| !owns_nothing(slot)) {
            *slot = Dynamic::UNIT;
        }
        if self.global.num_imports() > imports {
            self.global.truncate_imports(imports);
            self.caches = rhai::Caches::new();
        }
        outcome
    }

    #[inline]
    pub(super) fn declare(&mut self, declaration: &Let, frame: &mut Frame) -> Outcome<()> {
        let value = self.value(&declaration.value, frame)?;
        if let Some((name, constants)) = declaration.global.as_ref().zip(self.global.constants.as_ref()) {
            constants.borrow_mut().insert(name.clone(), value.clone());
        }
        frame.slots[declaration.slot] = if declaration.is_constant { value.into_read_only() } else { value };
        Ok(())
    }

    #[inline(never)]
    pub(super) fn jump(&mut self, jump: Jump, value: &Placed, frame: &mut Frame) -> Box<EvalAltResult> {
        match (self.value(&value.node, frame), jump) {
            (Err(error), _) => error,
            (Ok(given), Jump::Continue | Jump::Break) => {
                EvalAltResult::LoopBreak(matches!(jump, Jump::Break), given, value.position).into()
            }
            (Ok(given), Jump::Return) => EvalAltResult::Return(given, value.position).into(),
            (Ok(given), Jump::Throw) => EvalAltResult::ErrorRuntime(given, value.position).into(),
        }
    }

    #[inline(never)]
    pub(super) fn switch(&mut self, switch: &Switch, frame: &mut Frame) -> Outcome {
        let mut subject = self.value(&switch.subject, frame)?;
        let case = self.ask(&switch.selector, Some(&mut subject), Position::NONE)?.as_int().ok();
        let listed = case.into_iter().flat_map(|case| &switch.cases[case as usize]).copied();
        for arm in
            listed.chain(switch.ranges.iter().filter(|range| range.contains(&subject)).map(|range| range.index()))
        {
            let (guard, value) = &switch.arms[arm];
            if self.truth(guard, frame)? {
                return self.value(value, frame);
            }
        }
        switch.default.map_or(Ok(Dynamic::UNIT), |arm| self.value(&switch.arms[arm].1, frame))
    }

    #[inline(never)]
    pub(super) fn repeat(&mut self, repeated: &While, frame: &mut Frame) -> Outcome {
        let mut tests = repeated.tests_first;
        loop {
            self.report_progress(repeated.body.position)?;
            if tests
                && let Some((condition, goes_on_at)) = &repeated.condition
                && self.truth(condition, frame)? != *goes_on_at
            {
                return Ok(Dynamic::UNIT);
            }
            tests = match round(self.block(&repeated.body, frame))? {
                Round::Broke(value) => return Ok(value),
                // In Rhai, `continue` in a `do` loop passes over the test.
                Round::Continued => repeated.tests_first,
                Round::Finished => true,
            };
        }
    }

    #[inline(never)]
    pub(super) fn for_each(&mut self, items: &Placed, rounds: &Rc<For>, frame: &mut Frame) -> Outcome {
        let all = self.value(&items.node, frame)?;
        let outcome = if all.is_array() {
            self.rounds(all.into_array().unwrap_or_default().into_iter().map(Dynamic::flatten), rounds, frame)
        } else if let Some(range) = all.read_lock::<Range<i64>>().map(|range| range.clone()) {
            self.rounds(range.map(Dynamic::from_int), rounds, frame)
        } else if let Some(range) = all.read_lock::<RangeInclusive<i64>>().map(|range| range.clone()) {
            self.rounds(range.map(Dynamic::from_int), rounds, frame)
        } else {
            self.rounds_by_rhai(constant(all, items.position), rounds, frame)
        };
        frame.slots[rounds.variable] = Dynamic::UNIT;
        outcome
    }

    fn rounds(&mut self, items: impl Iterator<Item = Dynamic>, rounds: &For, frame: &mut Frame) -> Outcome {
        for (count, item) in (0..).zip(items) {
            if let Round::Broke(value) = round(self.one_round(count, item, rounds, frame))? {
                return Ok(value);
            }
        }
        Ok(Dynamic::UNIT)
    }

    /// Each round has variables of its own. In plain Rhai all have one, so that every closure sees the last value.
    #[inline]
    fn one_round(&mut self, count: i64, item: Dynamic, rounds: &For, frame: &mut Frame) -> Outcome {
        self.report_progress(rounds.body.position)?;
        rounds.counter.inspect(|slot| frame.slots[*slot] = count.into());
        frame.slots[rounds.variable] = item;
        match &rounds.suspicion {
            Some(suspicion) if suspicion.is_due(self.host) => self.watched_round(suspicion, rounds, frame),
            _ => self.block(&rounds.body, frame),
        }
    }

    /// Only Rhai knows the other iterators. It runs the loop, and comes back for each round.
    fn rounds_by_rhai(&mut self, items: Expr, rounds: &Rc<For>, frame: &mut Frame) -> Outcome {
        let lent = Rc::new(RefCell::new(frame.slots.iter_mut().map(Dynamic::take).collect::<Vec<_>>()));
        let (slots, program, rounds, count) = (lent.clone(), self.program.clone(), rounds.clone(), Cell::new(0));
        let body = Entry::new(move |context, host| {
            let item = take_variable(context.scope_mut(), HANDED_OVER);
            enter(context, host, &program, &mut slots.borrow_mut(), |machine, frame| {
                machine.one_round(count.replace(count.get() + 1), item, &rounds, frame)
            })
        });
        let flow = FlowControl { expr: items, body: block_of([body.statement()]), branch: StmtBlock::NONE };
        let written =
            Stmt::For(Box::new((Ident { name: HANDED_OVER.into(), pos: Position::NONE }, None, flow)), Position::NONE);
        let outcome = self.ask_in(frame.outer, &as_expression(written), frame.this.as_deref_mut());
        frame.slots.swap_with_slice(&mut lent.borrow_mut());
        outcome
    }

    #[inline(never)]
    pub(super) fn attempt(&mut self, attempt: &Try, frame: &mut Frame) -> Outcome {
        let mut error = match self.block(&attempt.body, frame) {
            Err(error) if error.is_catchable() => error,
            outcome => return outcome,
        };
        if let Some(slot) = attempt.variable {
            error = self.describe(error, &mut frame.slots[slot]);
        }
        let handled = self.block(&attempt.handler, frame);
        attempt.variable.inspect(|slot| frame.slots[*slot] = Dynamic::UNIT);
        handled.map(|_| Dynamic::UNIT).map_err(|thrown| match *thrown {
            // A bare `throw` sends the caught error on.
            EvalAltResult::ErrorRuntime(ref value, position) if value.is_unit() => {
                error.set_position(position);
                error
            }
            _ => thrown,
        })
    }

    /// Has Rhai run `try { throw error } catch (caught) { this = caught; throw }`, which gives the error back.
    fn describe(&mut self, error: Box<EvalAltResult>, caught: &mut Dynamic) -> Box<EvalAltResult> {
        let (error, at) = (Cell::new(Some(error)), Position::NONE);
        let throw = Entry::new(move |_, _| error.take().map_or(Ok(Dynamic::UNIT), Err));
        let variable = Expr::Variable(Box::new((None, HANDED_OVER.into(), Default::default(), 0)), None, at);
        let keep = assignment(OpAssignment::new_assignment(at), Expr::ThisPtr(at), variable.clone());
        let flow = FlowControl {
            body: block_of([throw.statement()]),
            expr: variable,
            branch: block_of([keep, Stmt::Return(None, ASTFlags::BREAK, at)]),
        };
        let outcome = self.ask(&as_expression(Stmt::TryCatch(Box::new(flow), at)), Some(caught), at);
        outcome.err().unwrap_or_else(|| EvalAltResult::ErrorRuntime(Dynamic::UNIT, at).into())
    }

    #[inline(never)]
    pub(super) fn import(&mut self, path: &Placed, alias: &Ident, position: Position, frame: &mut Frame) -> Outcome {
        let path = constant(self.value(&path.node, frame)?, path.position);
        self.ask(&as_expression(Stmt::Import(Box::new((path, alias.clone())), position)), None, position)
    }
}
