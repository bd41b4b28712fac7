//! From text to a syntax tree. Nothing here knows types.

mod condition;
mod declarations;
mod directives;
mod expressions;
mod lexer;
mod macros;
mod parser;
mod statements;
pub(super) mod syntax;

pub(super) use self::directives::{Version, preprocess};
pub(super) use self::lexer::{Place, Token};
pub(super) use self::parser::{parse, parse_formula};
