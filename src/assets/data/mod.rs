//! JSON and CSV data files.

mod csv;
mod numbers;

use std::sync::Arc;

pub(crate) use self::csv::{CsvOptions, read_csv};
pub(crate) use self::numbers::Cell;
use crate::diagnostic::{Diagnostic, Origin, Result, Source};

pub(crate) fn read_json(source: &Arc<Source>) -> Result<serde_json::Value> {
    serde_json::from_str(&source.text).map_err(|error| {
        let origin =
            Origin { source: source.clone(), line: error.line().max(1) as u32, column: error.column().max(1) as u32 };
        let text = error.to_string();
        Diagnostic::new(format!("this is not valid JSON: {}", text.split(" at line ").next().unwrap_or_default()))
            .at(origin)
    })
}
