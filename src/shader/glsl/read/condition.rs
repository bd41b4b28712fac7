//! The integer arithmetic of `#if`.

use super::lexer::Token;
use super::parser::Parser;
use super::syntax::{Expr, ExprKind};
use crate::base::Result;
use crate::scene::Scalar;

/// `tokens` are expanded, and have no `defined` left.
pub(super) fn evaluate(directive: &Token, tokens: &[Token]) -> Result<i64> {
    let end = Token { place: tokens.last().unwrap_or(directive).place.end(), ..directive.with_text("") };
    let mut parser = Parser::new([tokens, &[end]].concat());
    let condition = parser.expression()?;
    parser.expect("")?;
    value_of(&condition)
}

fn value_of(expr: &Expr) -> Result<i64> {
    match &expr.kind {
        ExprKind::Number(number, Scalar::Int | Scalar::Uint) => Ok(*number as i64),
        // Every word that is no macro, `true` too.
        ExprKind::Name(_) | ExprKind::Number(_, Scalar::Bool) => Ok(0),
        ExprKind::Unary(operator, operand) => value_of(operand).map(|value| match &*operator.text {
            "-" => value.wrapping_neg(),
            "!" => i64::from(value == 0),
            "~" => !value,
            _ => value,
        }),
        ExprKind::Chain(first, rest) => {
            rest.iter().try_fold(value_of(first)?, |left, (operator, right)| match (&*operator.text, left != 0) {
                ("&&", false) => Ok(0),
                ("||", true) => Ok(1),
                _ => apply(operator, left, value_of(right)?),
            })
        }
        _ => Err(expr.place.error("the preprocessor works only with whole numbers and their operators")),
    }
}

fn apply(operator: &Token, a: i64, b: i64) -> Result<i64> {
    Ok(match &*operator.text {
        "/" | "%" if b == 0 => return Err(operator.error("this divides by zero")),
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "/" => a.wrapping_div(b),
        "%" => a.wrapping_rem(b),
        "<<" => a.wrapping_shl(b as u32),
        ">>" => a.wrapping_shr(b as u32),
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "&&" | "||" => (b != 0).into(),
        other => return Err(operator.error(format!("the preprocessor has no `{other}`"))),
    })
}
