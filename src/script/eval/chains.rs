//! Indices, properties and methods in a row, and assignment to what they lead to.
//!
//! A setter of a vector, a colour or a matrix gives a copy, so in plain Rhai `m.translate(…).scale(…)` would scale only
//! that. Here setters in a row all change the same value, as if each were a statement.

use rhai::{ASTFlags, Array, Dynamic, EvalAltResult, Expr, Map, OpAssignment, Position};

use super::expressions::in_use;
use super::fallback::{as_expression, assignment, chain_of, constant};
use super::numbers::Number;
use super::tree::{Assignment, Chain, Link, Node, Property, Step, Variable};
use super::{Frame, Machine, Outcome, Values, vectors};

/// Methods of a node that take a closure, which may use the very variable that holds the node. Rhai locks a variable while
/// its method runs, so these run on a copy of the handle.
pub(super) const REENTRANT: [&str; 2] = ["traverse", "setNodeAttribute"];

/// What is to be done at the end of a chain, if it is not just read.
type Assigned<'a> = Option<(&'a Assignment, &'a mut Dynamic)>;

impl Machine<'_> {
    /// As in Rhai, all indices and arguments are worked out before the root.
    #[inline]
    fn arguments(&mut self, links: &[Link], values: &mut Values, frame: &mut Frame) -> Outcome<()> {
        for link in links {
            self.push_values(&link.arguments, values, frame)?;
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn chain(&mut self, chain: &Chain, frame: &mut Frame) -> Outcome {
        let mut values = Values::new();
        let mut unread = &chain.links[..];
        if let (Some((first, write_back)), Node::Variable(variable)) = (chain.setters.as_deref(), &chain.root) {
            unread = &chain.links[*first..];
            self.arguments(&chain.links[..*first], &mut values, frame)?;
            if let Some(result) = self.setters_in_turn(chain, variable, (*first, write_back), &values, frame)? {
                return Ok(result);
            }
        }
        self.arguments(unread, &mut values, frame)?;
        let mut temporary = match &chain.root {
            Node::Variable(variable) => match (self.place(variable, frame)?, chain.reentrant) {
                (Some(target), Some(method)) if target.is_shared() => {
                    return self.follow_unlocked(target, chain, method, &mut values);
                }
                (Some(target), _) => return self.follow(target, chain, &chain.links, &mut values, None),
                (None, _) => self.read(variable, frame)?,
            },
            other => self.value(other, frame)?,
        };
        self.follow(&mut temporary, chain, &chain.links, &mut values, None)
    }

    /// Each setter's arguments are worked out once the one before has run. None if the methods turn out to be others.
    #[inline(never)]
    fn setters_in_turn(
        &mut self,
        chain: &Chain,
        variable: &Variable,
        (first, write_back): (usize, &Assignment),
        indices: &Values,
        frame: &mut Frame,
    ) -> Outcome<Option<Dynamic>> {
        let (path, calls) = chain.links.split_at(first);
        let at_end_of_path = |machine: &mut Self, frame: &mut Frame, assigned: Assigned| match machine
            .place(variable, frame)?
            .filter(|root| !root.is_read_only())
        {
            Some(root) => machine.follow(root, chain, path, &mut indices.clone(), assigned),
            None => Ok(Dynamic::UNIT),
        };
        let mut result = at_end_of_path(self, frame, None).unwrap_or_default();
        let (setters, rest) = calls.split_at(calls.iter().take_while(|link| self.is_setter(&result, link)).count());
        if setters.len() < 2 {
            return Ok(None);
        }
        let mut later = Values::new();
        self.arguments(rest, &mut later, frame)?;
        for setter in setters.chunks(1) {
            let mut values = Values::new();
            self.arguments(setter, &mut values, frame)?;
            let mut receiver = at_end_of_path(self, frame, None)?;
            result = self.follow(&mut receiver, chain, setter, &mut values, None)?;
            drop(at_end_of_path(self, frame, Some((write_back, &mut receiver)))?);
        }
        self.follow(&mut result, chain, rest, &mut later, None).map(Some)
    }

    #[cold]
    fn follow_unlocked(&mut self, target: &mut Dynamic, chain: &Chain, method: usize, values: &mut Values) -> Outcome {
        let (path, calls) = chain.links.split_at(method);
        let indices = path.iter().map(|link| link.arguments.len()).sum();
        let mut receiver = self.follow(target, chain, path, &mut values[..indices].to_vec(), None)?;
        if receiver.is::<crate::scene::Node>() {
            self.follow(&mut receiver, chain, calls, &mut values[indices..], None)
        } else {
            self.follow(target, chain, &chain.links, values, None)
        }
    }

    #[inline(never)]
    pub(super) fn assignment(
        &mut self,
        chain: &Chain,
        how: &Assignment,
        value: &Node,
        frame: &mut Frame,
    ) -> Outcome<()> {
        let Node::Variable(variable) = &chain.root else {
            return Err(EvalAltResult::ErrorAssignmentToConstant(String::new(), chain.root_position).into());
        };
        let mut value = self.value(value, frame)?;
        if chain.links.is_empty()
            && let Some(target) = self.place(variable, frame)?.filter(|target| !target.is_shared())
        {
            return self.assign(target, chain, how, &mut value);
        }
        let mut values = Values::new();
        self.arguments(&chain.links, &mut values, frame)?;
        if let Some(target) = self.place(variable, frame)? {
            return self.follow(target, chain, &chain.links, &mut values, Some((how, &mut value))).map(drop);
        }
        let mut temporary = self.read(variable, frame)?;
        if chain.links.is_empty() && !temporary.is_shared() {
            return Err(EvalAltResult::ErrorAssignmentToConstant(chain.root_name.to_string(), variable.position).into());
        }
        self.follow(&mut temporary, chain, &chain.links, &mut values, Some((how, &mut value))).map(drop)
    }

    /// `links` is what is left of the chain, and `values` their indices and arguments.
    fn follow(
        &mut self,
        target: &mut Dynamic,
        chain: &Chain,
        links: &[Link],
        values: &mut [Dynamic],
        assigned: Assigned,
    ) -> Outcome {
        if target.is_shared() {
            let mut inner = target.write_lock::<Dynamic>().ok_or_else(|| in_use(chain.root_position))?;
            return self.follow(&mut inner, chain, links, values, assigned);
        }
        let Some((link, rest)) = links.split_first() else {
            return match assigned {
                Some((how, value)) => self.assign(target, chain, how, value).map(|()| Dynamic::UNIT),
                None => Ok(Number::of(target).map_or_else(|| target.clone(), Number::into_value)),
            };
        };
        match &link.step {
            _ if link.flags.contains(ASTFlags::NEGATED) && target.is_unit() => return Ok(Dynamic::UNIT),
            Step::Method(callee) => {
                let (own, values) = values.split_at_mut(link.arguments.len());
                let Some(next) = rest.first() else { return self.method(target, link, callee, own) };
                let mut result = self.method(target, link, callee, own)?;
                let stays = target.is_variant()
                    && !target.is_read_only()
                    && self.is_setter(target, link)
                    && self.is_setter(target, next);
                return self.follow(if stays { target } else { &mut result }, chain, rest, values, assigned);
            }
            Step::Index if target.is_array() && values[0].is_int() => {
                if let (Some(mut array), Ok(index)) = (target.write_lock::<Array>(), values[0].as_int()) {
                    let index = if index < 0 { index.saturating_add(array.len() as i64) } else { index };
                    if let Some(item) = usize::try_from(index).ok().and_then(|index| array.get_mut(index)) {
                        return self.follow(item, chain, rest, &mut values[1..], assigned);
                    }
                }
            }
            Step::Index if target.is_map() && values[0].is_string() => {
                if let (Some(mut map), Some((key, values))) = (target.write_lock::<Map>(), values.split_first_mut())
                    && let Ok(key) = key.clone().into_immutable_string()
                {
                    match map.get_mut(key.as_str()) {
                        Some(item) => return self.follow(item, chain, rest, values, assigned),
                        None => self.miss(&key, &map, links, &assigned),
                    }
                }
            }
            Step::Property(property) if target.is_map() => {
                if let Some(mut map) = target.write_lock::<Map>() {
                    match map.get_mut(&*property.name) {
                        Some(item) => return self.follow(item, chain, rest, values, assigned),
                        None => self.miss(&property.name, &map, links, &assigned),
                    }
                }
            }
            Step::Property(property) if rest.is_empty() => {
                return self.property(target, chain, link, property, assigned);
            }
            Step::Index | Step::Property(_) => {}
        }
        self.follow_by_rhai(target, chain, links, values, assigned)
    }

    /// Unless the key is about to be set.
    #[cold]
    fn miss(&self, key: &str, map: &Map, links: &[Link], assigned: &Assigned) {
        if links.len() > 1 || assigned.as_ref().is_none_or(|(how, _)| how.written.is_op_assignment()) {
            self.host.doubts.missing_key.note(key, map, &self.program.source, links[0].position);
        }
    }

    #[inline(never)]
    fn follow_by_rhai(
        &mut self,
        target: &mut Dynamic,
        chain: &Chain,
        links: &[Link],
        values: &mut [Dynamic],
        assigned: Assigned,
    ) -> Outcome {
        let written = chain_of(chain.root_position, links, values);
        let written = match assigned {
            Some((how, value)) => assigning(how.written.clone(), written, value),
            None => written,
        };
        self.ask(&written, Some(target), chain.root_position).map_err(|mut error| {
            // Rhai knows the variable only as `this`.
            if let EvalAltResult::ErrorAssignmentToConstant(name, _) = &mut *error
                && name.is_empty()
            {
                *name = chain.root_name.to_string();
            }
            error
        })
    }

    /// Through a getter and a setter.
    #[inline(never)]
    fn property(
        &mut self,
        target: &mut Dynamic,
        chain: &Chain,
        link: &Link,
        property: &Property,
        assigned: Assigned,
    ) -> Outcome {
        let read = |_: &mut [Dynamic]| link.joining(Expr::ThisPtr(chain.root_position), property.written.clone());
        let axis = property.axis.filter(|_| target.is_variant() && !self.program.is_extended);
        let mut get = |machine: &mut Self| match axis.and_then(|axis| vectors::component(target, axis)) {
            Some(number) => Ok(number.into()),
            None => machine.native(&property.getter, Some(target), &mut [], &read),
        };
        let Some((how, value)) = assigned else { return get(self) };
        if how.written.is_op_assignment() {
            let mut former = get(self)?;
            self.assign(&mut former, chain, how, value)?;
            *value = former;
        }
        if axis
            .filter(|_| !target.is_read_only())
            .and_then(|axis| vectors::set_component(target, axis, value))
            .is_some()
        {
            return Ok(Dynamic::UNIT);
        }
        let write = |values: &mut [Dynamic]| {
            assigning(OpAssignment::new_assignment(how.written.position()), read(&mut []), &mut values[0])
        };
        self.native(&property.setter, Some(target), std::slice::from_mut(value), &write)
    }

    #[inline]
    fn assign(&mut self, target: &mut Dynamic, chain: &Chain, how: &Assignment, value: &mut Dynamic) -> Outcome<()> {
        if target.is_read_only() || !self.program.takes_shortcuts {
            return self.follow_by_rhai(target, chain, &[], &mut [], Some((how, value))).map(drop);
        }
        let calculated = || how.operator?.apply(Number::of(target)?, Number::of(value)?);
        if !how.written.is_op_assignment() {
            *target = value.take();
        } else if let Some(result) = calculated() {
            result.store(target);
        } else if how
            .operator
            .filter(|_| !self.program.is_extended)
            .and_then(|operator| vectors::apply(operator, target, value))
            .is_none()
        {
            if target.is_float() || value.is_float() {
                self.report_marks([&*target, value]);
            }
            let written = |values: &mut [Dynamic]| {
                assigning(how.written.clone(), Expr::ThisPtr(chain.root_position), &mut values[0])
            };
            drop(self.native(&how.site, Some(target), std::slice::from_mut(value), &written)?);
        }
        Ok(())
    }
}

fn assigning(how: OpAssignment, target: Expr, value: &mut Dynamic) -> Expr {
    as_expression(assignment(how, target, constant(value.take(), Position::NONE)))
}
