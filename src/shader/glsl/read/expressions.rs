//! The grammar of expressions.

use super::lexer::{Place, Token};
use super::parser::Parser;
use super::syntax::{Expr, ExprKind};
use crate::base::Result;
use crate::scene::Scalar;

/// From the loosest to the tightest.
const LEVELS: [&[&str]; 11] = [
    &["||"],
    &["^^"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const ASSIGNMENTS: [&str; 11] = ["=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^="];

fn number(token: &Token) -> Result<ExprKind> {
    let (text, invalid) =
        (token.text.to_ascii_lowercase(), || token.error(format!("`{}` is not a number", token.text)));
    if !text.starts_with("0x") && text.contains(['.', 'e', 'f']) {
        if text.ends_with("lf") {
            return Err(token.error("Pellucid has no `double`; leave the `lf` out"));
        }
        let value: f32 = text.strip_suffix('f').unwrap_or(&text).parse().map_err(|_| invalid())?;
        return Ok(ExprKind::Number(value.into(), Scalar::Float));
    }
    let (digits, scalar) = text.strip_suffix('u').map_or((&*text, Scalar::Int), |digits| (digits, Scalar::Uint));
    let value = match digits.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => u32::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    let value = value.map_err(|error| match error.kind() {
        std::num::IntErrorKind::PosOverflow => {
            token.error(format!("`{}` does not fit the 32 bits of an integer", token.text))
        }
        _ => invalid(),
    })?;
    Ok(ExprKind::Number(if scalar == Scalar::Int { value.cast_signed().into() } else { value.into() }, scalar))
}

impl Parser {
    fn since(&self, start: &Place, kind: ExprKind) -> Expr {
        Expr { kind, place: start.to(self.behind()) }
    }

    fn chain(&self, first: Expr, rest: Vec<(Token, Expr)>) -> Expr {
        if rest.is_empty() { first } else { self.since(&first.place.clone(), ExprKind::Chain(first.into(), rest)) }
    }

    pub fn expression(&mut self) -> Result<Expr> {
        let (first, mut rest) = (self.assignment()?, Vec::new());
        while self.sees(",") {
            rest.push((self.next(), self.assignment()?));
        }
        Ok(self.chain(first, rest))
    }

    pub fn initializer(&mut self) -> Result<Expr> {
        if !self.sees("{") {
            return self.assignment();
        }
        let open = self.next();
        let items = self.nested(|parser| parser.list("}", Self::initializer))?;
        Ok(self.since(&open.place, ExprKind::Braces(items)))
    }

    pub fn assignment(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            let (start, mut cases) = (parser.peek(0).place.clone(), Vec::new());
            let mut last = parser.binary(0)?;
            while parser.takes("?") {
                cases.push((last, parser.expression()?));
                parser.expect(":")?;
                last = parser.binary(0)?;
            }
            if ASSIGNMENTS.contains(&&*parser.peek(0).text) {
                parser.note_assigned(&last);
                let (place, operator, value) = (last.place.clone(), parser.next(), parser.assignment()?);
                last = parser.since(&place, ExprKind::Assign(last.into(), operator, value.into()));
            }
            Ok(if cases.is_empty() { last } else { parser.since(&start, ExprKind::Choice(cases, last.into())) })
        })
    }

    fn note_assigned(&mut self, target: &Expr) {
        match &target.kind {
            ExprKind::Name(name) => _ = self.foresight.assigned.insert(name.text.clone()),
            ExprKind::Index(whole, _) | ExprKind::Member(whole, _) => self.note_assigned(whole),
            _ => {}
        }
    }

    /// Of the element that lies so many `before` a literal number.
    pub fn note_index(&mut self, array: &Token, number: &Expr, before: usize) {
        if let ExprKind::Number(number, _) = number.kind {
            let highest = self.foresight.highest_index.entry(array.text.clone()).or_default();
            *highest = (number as usize).saturating_sub(before).max(*highest);
        }
    }

    /// With the operators from that level on.
    fn binary(&mut self, loosest: usize) -> Result<Expr> {
        let (first, mut rest) = (self.unary()?, Vec::new());
        while let Some(level) = (loosest..LEVELS.len()).find(|level| LEVELS[*level].contains(&&*self.peek(0).text)) {
            rest.push((self.next(), self.nested(|parser| parser.binary(level + 1))?));
        }
        Ok(self.chain(first, rest))
    }

    fn unary(&mut self) -> Result<Expr> {
        if !matches!(&*self.peek(0).text, "+" | "-" | "!" | "~" | "++" | "--") {
            return self.nested(Self::postfix);
        }
        let (operator, operand) = (self.next(), self.nested(Self::unary)?);
        let start = operator.place.clone();
        if operator.text.len() == 1 {
            return Ok(self.since(&start, ExprKind::Unary(operator, operand.into())));
        }
        self.note_assigned(&operand);
        Ok(self.since(&start, ExprKind::Step { operator, target: operand.into(), is_postfix: false }))
    }

    fn postfix(&mut self) -> Result<Expr> {
        let mut expr = self.primary()?;
        while matches!(&*self.peek(0).text, "[" | "." | "(" | "++" | "--") {
            self.descend()?;
            let (start, operator) = (expr.place.clone(), self.next());
            let kind = match &*operator.text {
                "[" => {
                    let index = self.in_brackets()?;
                    if let (ExprKind::Name(name), Some(index)) = (&expr.kind, &index) {
                        self.note_index(name, index, 0);
                    }
                    ExprKind::Index(expr.into(), index.map(Box::new))
                }
                "." => ExprKind::Member(expr.into(), self.name()?),
                "(" => {
                    self.takes("void");
                    ExprKind::Call(expr.into(), self.list(")", Self::assignment)?)
                }
                _ => {
                    self.note_assigned(&expr);
                    ExprKind::Step { operator, target: expr.into(), is_postfix: true }
                }
            };
            expr = self.since(&start, kind);
        }
        Ok(expr)
    }

    /// After the `[`.
    pub fn in_brackets(&mut self) -> Result<Option<Expr>> {
        let inside = (!self.sees("]")).then(|| self.expression()).transpose()?;
        self.expect("]").map(|()| inside)
    }

    fn primary(&mut self) -> Result<Expr> {
        let token = self.peek(0).clone();
        let kind = match &*token.text {
            "(" => {
                self.next();
                let inside = self.expression()?;
                self.expect(")")?;
                return Ok(self.since(&token.place, inside.kind));
            }
            "true" | "false" => ExprKind::Number(token.is("true").into(), Scalar::Bool),
            "if" | "else" | "for" | "while" | "return" => return Err(self.expected("a value")),
            _ if token.is_number() => number(&token)?,
            _ if token.is_word() => ExprKind::Name(token),
            _ => return Err(self.expected("a value")),
        };
        Ok(Expr { kind, place: self.next().place })
    }
}
