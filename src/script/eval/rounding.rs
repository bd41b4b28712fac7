//! Follows what a division of integers gives, for the warning in `doubts/rounding.rs`.

use rhai::{AST, ASTNode, Dynamic, Expr, FnCallExpr};

use super::Machine;
use super::numbers::{Number, Operator};
use super::tree::Binary;
use crate::script::api::FLOAT_FUNCTIONS;
use crate::script::compile::call_in;
use crate::script::doubts::Mark;

/// After so many, a division whose results were all harmless runs at full speed.
const MOST_ROUNDINGS: u8 = 24;
/// From here on, what a quotient loses is less than a hundredth of it.
const LEAST_HARMLESS: u64 = 100;

/// An expression's names and numbers, in order.
type Spelling = Vec<String>;

fn spelling(expr: &Expr) -> Spelling {
    let mut words = Vec::new();
    expr.walk(&mut Vec::new(), &mut |path: &[ASTNode]| {
        words.extend(path.last().and_then(|node| match node {
            ASTNode::Expr(Expr::Variable(variable, ..)) => Some(variable.1.to_string()),
            ASTNode::Expr(Expr::Property(names, _)) => Some(names.2.to_string()),
            ASTNode::Expr(Expr::IntegerConstant(number, _)) => Some(number.to_string()),
            other => call_in(other).map(|(call, _)| call.name.to_string()),
        }));
        true
    });
    words
}

fn operands<'a>(call: &'a FnCallExpr, operator: &str) -> Option<[&'a Expr; 2]> {
    if let ([a, b], true) = (&call.args[..], call.name == operator) { Some([a, b]) } else { None }
}

/// Each dividend and divisor whose remainder a file takes. With `i % n` beside it, `i / n` is a row and no mistake.
#[derive(Default)]
pub(super) struct Remainders(Vec<[Spelling; 2]>);

impl Remainders {
    pub fn of(ast: &AST) -> Self {
        let mut found = Vec::new();
        ast.walk(&mut |path: &[ASTNode]| {
            let Some((call, _)) = path.last().and_then(call_in) else { return true };
            found.extend(operands(call, "%").map(|pair| pair.map(spelling)));
            // `i - row * n` is the remainder too.
            if let Some([dividend, Expr::FnCall(product, _)]) = operands(call, "-")
                && product.name == "*"
            {
                found.extend(product.args.iter().map(|divisor| [dividend, divisor].map(spelling)));
            }
            true
        });
        Self(found)
    }

    /// The divisor may be a power: `n * n` for `n`, or 100 for 10.
    pub fn go_with(&self, dividend: &Expr, divisor: &Expr) -> bool {
        let [dividend, divisor] = [dividend, divisor].map(spelling);
        let number = |words: &Spelling| words.concat().parse::<i64>().ok();
        let is_multiple = |of: &Spelling| match (number(&divisor), number(of)) {
            (Some(whole), Some(part)) => {
                whole == part || (part > 2 && (2..9).any(|power| part.checked_pow(power) == Some(whole)))
            }
            _ => of.iter().all(|word| divisor.contains(word)),
        };
        self.0.iter().any(|[top, bottom]| *top == dividend && is_multiple(bottom))
    }
}

impl Machine<'_> {
    /// The operation, if it is one on numbers that makes a mark or meets one.
    #[inline]
    pub(super) fn with_rounding(&self, binary: &Binary, a: &Dynamic, b: &Dynamic) -> Option<Dynamic> {
        let number = |value: &Dynamic| value.as_int().ok().map(Number::int).or_else(|| Number::of(value));
        let ([first, second], is_watched) =
            ([number(a)?, number(b)?], binary.operator.get() == Operator::WatchedDivide);
        let operator = if is_watched { Operator::Divide } else { binary.operator.get() };
        let mut result = operator.apply(first, second)?.into_value();
        let inherited = Mark::of(a).or(Mark::of(b));
        let mark = match (operator, a.as_int(), b.as_int()) {
            _ if result.is_float() => {
                self.report_marks([a, b]);
                None
            }
            (Operator::Divide, Ok(top), Ok(bottom)) if is_watched && top % bottom != 0 => {
                self.mark(binary, [top, bottom])
            }
            (Operator::Add | Operator::Subtract | Operator::Multiply, ..) => inherited,
            _ => None,
        };
        mark.inspect(|mark| mark.put_on(&mut result));
        Some(result)
    }

    #[cold]
    fn mark(&self, binary: &Binary, [top, bottom]: [i64; 2]) -> Option<Mark> {
        binary.roundings.update(|count| count + 1);
        if binary.roundings.get() == MOST_ROUNDINGS {
            binary.operator.set(Operator::Divide);
        }
        let span = ((top / bottom).unsigned_abs() < LEAST_HARMLESS)
            .then(|| self.host.units.span(Some(&self.program.source), binary.callee.site.position))?;
        self.host.doubts.roundings.mark([top, bottom], span)
    }

    pub(super) fn report_marks<'a>(&self, values: impl IntoIterator<Item = &'a Dynamic>) {
        values.into_iter().filter_map(Mark::of).for_each(|mark| self.host.doubts.roundings.report(mark, self.host));
    }

    /// For the functions that take an integer and give a float. The host's own tell by themselves.
    #[inline(never)]
    pub(super) fn mind_arguments(&self, name: &str, lent: Option<&Dynamic>, values: &[Dynamic]) {
        let all = || lent.into_iter().chain(values);
        let makes_float = || {
            name == "to_float"
                || FLOAT_FUNCTIONS.iter().any(|(known, _)| *known == name)
                || (name == "*" && all().any(Dynamic::is_variant))
        };
        if all().any(|value| Mark::of(value).is_some()) && makes_float() {
            self.report_marks(all());
        }
    }
}
