//! The grammar of statements.

use super::parser::Parser;
use super::syntax::{Case, Condition, Expr, Statement};
use crate::base::Result;

impl Parser {
    pub fn block(&mut self) -> Result<Vec<Statement>> {
        let (open, mut statements) = (self.peek(0).clone(), Vec::new());
        self.expect("{")?;
        while !self.takes("}") {
            if self.sees("") {
                return Err(open.error("this `{` has no `}`"));
            }
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    fn in_parentheses<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let inside = parse(self)?;
        self.expect(")").map(|()| inside)
    }

    /// Up to `end`, which is taken too.
    fn optional<T>(&mut self, end: &str, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let parsed = (!self.sees(end)).then(|| parse(self)).transpose()?;
        self.expect(end).map(|()| parsed)
    }

    fn condition(&mut self) -> Result<Condition> {
        Ok(match self.sees_declaration() {
            true => Condition::Declaration(self.declaration()?.into()),
            false => Condition::Expr(self.expression()?),
        })
    }

    fn statement(&mut self) -> Result<Statement> {
        self.nested(|parser| match &*parser.peek(0).text.clone() {
            "{" => parser.block().map(Statement::Block),
            "if" => parser.branches(),
            "for" => {
                parser.next();
                parser.expect("(")?;
                let start = Some(parser.simple_statement()?.into());
                let (condition, step) =
                    (parser.optional(";", Self::condition)?, parser.optional(")", Self::expression)?);
                Ok(Statement::Loop { start, condition, step, body: parser.statement()?.into() })
            }
            "while" => {
                parser.next();
                let condition = Some(parser.in_parentheses(Self::condition)?);
                Ok(Statement::Loop { start: None, condition, step: None, body: parser.statement()?.into() })
            }
            "do" => {
                parser.next();
                let body = parser.statement()?.into();
                parser.expect("while")?;
                let condition = parser.in_parentheses(Self::expression)?;
                parser.expect(";").map(|()| Statement::DoWhile(body, condition))
            }
            "switch" if parser.peek(1).is("(") => {
                parser.next();
                Ok(Statement::Switch(parser.in_parentheses(Self::expression)?, parser.cases()?))
            }
            "return" => Ok(Statement::Jump(parser.next(), parser.optional(";", Self::expression)?)),
            "break" | "continue" | "discard" => {
                let word = parser.next();
                parser.expect(";").map(|()| Statement::Jump(word, None))
            }
            "else" => Err(parser.peek(0).error("this `else` follows no `if`")),
            "case" => Err(parser.peek(0).error("a `case` must stand directly in a `switch`")),
            _ => parser.simple_statement(),
        })
    }

    fn simple_statement(&mut self) -> Result<Statement> {
        if self.sees_declaration() {
            return self.item();
        }
        Ok(self.optional(";", Self::expression)?.map_or(Statement::Block(Vec::new()), Statement::Expr))
    }

    fn branches(&mut self) -> Result<Statement> {
        let mut branches = Vec::<(Expr, Statement)>::new();
        while self.takes("if") {
            branches.push((self.in_parentheses(Self::expression)?, self.statement()?));
            if !self.takes("else") {
                return Ok(Statement::If(branches, None));
            }
        }
        Ok(Statement::If(branches, Some(self.statement()?.into())))
    }

    fn cases(&mut self) -> Result<Vec<Case>> {
        let (mut cases, sees_label) = (Vec::new(), |parser: &Self| parser.sees("case") || parser.sees("default"));
        self.expect("{")?;
        while !self.takes("}") {
            let (mut labels, mut statements) = Case::default();
            while sees_label(self) {
                let word = self.next();
                let value = word.is("case").then(|| self.expression()).transpose()?;
                self.expect(":")?;
                labels.push((word, value));
            }
            if labels.is_empty() {
                return Err(self.expected("`case` or `default`"));
            }
            while !sees_label(self) && !self.sees("}") {
                statements.push(self.statement()?);
            }
            cases.push((labels, statements));
        }
        Ok(cases)
    }
}
