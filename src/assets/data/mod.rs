//! JSON and CSV data files.

mod csv;
mod numbers;

use std::sync::Arc;

pub(crate) use self::csv::{CsvOptions, read_csv};
pub(crate) use self::numbers::Cell;
use crate::base::{Diagnostic, Result, Source, Span};

pub(crate) fn read_json(source: &Arc<Source>) -> Result<serde_json::Value> {
    serde_json::from_str(&source.text).map_err(|error| {
        let span =
            Span::word(source, Span::whole_line(source, error.line() as u32).range().start + error.column().max(1) - 1);
        let text = error.to_string();
        Diagnostic::new(format!("this is not valid JSON: {}", text.split(" at line ").next().unwrap_or_default()))
            .at(span)
    })
}
