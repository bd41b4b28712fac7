//! Statements, and the flow of control.

use super::Lowering;
use super::constructors::coerce;
use super::value::Value;
use crate::base::Result;
use crate::scene::Scalar;
use crate::shader::glsl::read::Token;
use crate::shader::glsl::read::syntax::{Case, Condition, Expr, Statement};
use crate::shader::glsl::types::Type;

/// WGSL allows 127 levels of braces, so a longer run of `else if` is written flat.
const MOST_NESTED_BRANCHES: usize = 6;

impl Lowering<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) -> Result<()> {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    /// Its text, from a scope of its own.
    fn enclosed(&mut self, statement: &Statement) -> Result<String> {
        self.apart(|this| this.scoped(|this| this.statement(statement))).map(|(text, ())| text)
    }

    fn loop_body(&mut self, body: &Statement) -> Result<String> {
        self.body.loops += 1;
        let text = self.enclosed(body);
        self.body.loops -= 1;
        text
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Result<()> {
        match statement {
            Statement::Declaration(declaration) => _ = self.declaration(declaration)?,
            Statement::InterfaceBlock(block) => self.interface_block(block)?,
            Statement::Function(function) => self.function(function)?,
            Statement::Expr(expr) => _ = self.expression(expr)?,
            Statement::Block(statements) => self.scoped(|this| this.statements(statements))?,
            Statement::If(cases, otherwise) => {
                let branches =
                    cases.iter().map(|(condition, body)| self.case(condition, body)).collect::<Result<_>>()?;
                let otherwise = otherwise.as_ref().map(|body| self.enclosed(body)).transpose()?;
                self.branch(branches, &otherwise.unwrap_or_default());
            }
            Statement::Loop { start, condition, step, body } => self.scoped(|this| {
                start.iter().try_for_each(|start| this.statement(start))?;
                let (before, test) = this.apart(|this| this.loop_condition(condition.as_ref()))?;
                let (step, _) = this.apart(|this| step.as_ref().map(|step| this.expression(step)).transpose())?;
                let body = this.loop_body(body)?;
                this.emit(format!(
                    "loop {{\n{before}if !{} {{ break; }}\n{body}continuing {{\n{step}}}\n}}",
                    test.code()
                ));
                Ok(())
            })?,
            Statement::DoWhile(body, condition) => {
                let (body, (before, test)) = (self.loop_body(body)?, self.apart(|this| this.condition(condition))?);
                self.emit(format!("loop {{\n{body}continuing {{\n{before}break if !{};\n}}\n}}", test.code()));
            }
            Statement::Switch(selector, cases) => self.scoped(|this| this.switch(selector, cases))?,
            Statement::Jump(word, value) => self.jump(word, value.as_ref())?,
        }
        Ok(())
    }

    /// What can never run is checked and left out, so it may call a function that has no body.
    fn case(&mut self, condition: &Expr, body: &Statement) -> Result<((String, Value), String)> {
        let (condition, calls) = (self.apart(|this| this.condition(condition))?, self.body.calls.len());
        let mut text = self.enclosed(body)?;
        if condition.1.numbers() == Some(&[0.0]) {
            self.body.calls.truncate(calls);
            text.clear();
        }
        Ok((condition, text))
    }

    fn loop_condition(&mut self, condition: Option<&Condition>) -> Result<Value> {
        match condition {
            None => Ok(Value::number(Scalar::Bool, 1.0)),
            Some(Condition::Expr(expr)) => self.condition(expr),
            Some(Condition::Declaration(declaration)) => {
                coerce(self.declaration(declaration)?, &Type::BOOL, &declaration.ty.name.place, "a condition")
            }
        }
    }

    /// Runs the first branch whose condition holds. Each condition comes with the statements that it needs first.
    pub(super) fn branch(&mut self, branches: Vec<((String, Value), String)>, otherwise: &str) {
        if branches.len() <= MOST_NESTED_BRANCHES {
            let closing = "}".repeat(branches.len());
            for ((before, condition), body) in branches {
                self.emit(format!("{before}if {} {{\n{body}}} else {{", condition.code()));
            }
            return self.emit(format!("{otherwise}{closing}"));
        }
        let open = self.new_variable(&Type::BOOL, false);
        self.emit(format!("{open} = true;"));
        for ((before, condition), body) in branches {
            self.emit(format!("if {open} {{\n{before}if {} {{\n{open} = false;\n{body}}}\n}}", condition.code()));
        }
        self.emit(format!("if {open} {{\n{otherwise}}}"));
    }

    /// WGSL's cases do not fall through. So the first case to run is found, and each from there on runs until one breaks.
    fn switch(&mut self, selector: &Expr, cases: &[Case]) -> Result<()> {
        let value = self.expression(selector)?;
        if !matches!(value.ty.as_vector(), Some((Scalar::Int | Scalar::Uint, 1))) {
            return Err(selector.place.error(format!("`switch` needs an int, but this is {}", value.ty.described())));
        }
        let (value, first) = (self.held(value.converted(Scalar::Int)).code(), self.new_variable(&Type::INT, false));
        let (mut seen, mut fallback, mut search, mut bodies) = (Vec::new(), cases.len(), String::new(), String::new());
        self.body.switches += 1;
        for (index, (labels, statements)) in cases.iter().enumerate() {
            for (word, label) in labels {
                let number = label
                    .as_ref()
                    .map(|label| self.constant_integer(label, "a case"))
                    .transpose()?
                    .map(|number| number as i32);
                match number {
                    _ if seen.contains(&number) => return Err(word.error("the `switch` has this case already")),
                    Some(number) => {
                        search += &format!("{first} = select({first}, {index}, {value} == i32({number}));\n")
                    }
                    None => fallback = index,
                }
                seen.push(number);
            }
            bodies += &format!("if {first} <= {index} {{\n{}}}\n", self.apart(|this| this.statements(statements))?.0);
        }
        self.body.switches -= 1;
        self.emit(format!("{first} = {fallback};\n{search}switch 0 {{ default {{\n{bodies}}} }}"));
        Ok(())
    }

    /// With zero, where the function gives something.
    pub(super) fn bare_return(&self) -> String {
        self.body.result.as_ref().map_or("return;".to_owned(), |ty| format!("return {}();", ty.wgsl()))
    }

    fn jump(&mut self, word: &Token, value: Option<&Expr>) -> Result<()> {
        self.body.returns |= word.is("return");
        let statement = match (&*word.text, value, self.body.result.clone()) {
            ("break", ..) if self.body.loops + self.body.switches == 0 => {
                return Err(word.error("`break` must stand in a loop or a `switch`"));
            }
            ("continue", ..) if self.body.loops == 0 => return Err(word.error("`continue` must stand in a loop")),
            // In WGSL the code goes on after it.
            ("discard", ..) => self.only_in_fragments(word).map(|()| format!("discard;\n{}", self.bare_return()))?,
            ("return", None, Some(ty)) => {
                return Err(word.error(format!("this function must return {}", ty.described())));
            }
            (_, Some(value), Some(ty)) => {
                format!(
                    "return {};",
                    coerce(self.expression(value)?, &ty, &value.place, "the function's `return`")?.code()
                )
            }
            (_, Some(value), None) if self.expression(value)?.ty != Type::Void => {
                return Err(value.place.error("this function is `void`, so it cannot return a value"));
            }
            (word, ..) => format!("{word};"),
        };
        self.emit(statement);
        Ok(())
    }
}
