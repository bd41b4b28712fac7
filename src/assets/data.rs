//! JSON and CSV data files.

use std::sync::Arc;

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

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Integer(i64),
    Float(f64),
    Text(String),
}

#[derive(Default)]
pub(crate) struct CsvOptions {
    /// Found from the first lines if not given.
    pub delimiter: Option<u8>,
    /// Lines above the table.
    pub skip: usize,
    pub has_header: bool,
}

/// The column names, if there is a header, and the rows. Empty rows are left out.
pub(crate) fn read_csv(source: &Arc<Source>, options: &CsvOptions) -> Result<(Vec<String>, Vec<Vec<Cell>>)> {
    let mut start: usize = source.text.split_inclusive('\n').take(options.skip).map(str::len).sum();
    let mut delimiter = options.delimiter;
    // Excel's way of naming the delimiter.
    if let [b's', b'e', b'p', b'=', named, b'\n', ..] = source.text.as_bytes()[start..] {
        (start, delimiter) = (start + 6, delimiter.or(Some(named)));
    }
    let text = &source.text[start..];
    let delimiter = delimiter.unwrap_or_else(|| likely_delimiter(text));
    let (mut names, mut rows, mut width) = (Vec::<String>::new(), Vec::new(), None);
    for record in reader(text, delimiter).records() {
        let record = record.map_err(|error| Diagnostic::new(format!("cannot load `{}`: {error}", source.name)))?;
        let offset = start + record.position().map_or(0, |position| position.byte() as usize);
        let blank = source.text[offset..].len() - source.text[offset..].trim_start_matches('\n').len();
        let error = |message: String| Diagnostic::new(message).at(Origin::at_offset(source, offset + blank));
        let filled =
            record.iter().enumerate().filter(|(_, field)| !field.is_empty()).last().map_or(0, |(at, _)| at + 1);
        if filled == 0 {
            continue;
        }
        let expected = *width.get_or_insert(if options.has_header { filled } else { record.len() });
        if filled > expected || record.len() < expected {
            return Err(error(format!("this row has {} fields, and the first has {expected}", record.len()))
                .hint("if there is a title above the table, pass #{ skip: 1 }; quote fields that hold the delimiter"));
        }
        if options.has_header && names.is_empty() {
            names = record.iter().take(expected).map(str::to_owned).collect();
            if let Some(twice) = names.iter().enumerate().find(|(at, name)| names[..*at].contains(name)) {
                return Err(error(format!("two columns are called `{}`", twice.1))
                    .hint("rename one, or pass #{ header: false }"));
            }
        } else {
            rows.push(record.iter().take(expected).map(|field| cell(field, delimiter)).collect());
        }
    }
    Ok((names, rows))
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes())
}

/// The one that splits most of the first lines. Ties go against the comma, which also stands inside numbers.
fn likely_delimiter(text: &str) -> u8 {
    let splits = |delimiter: &u8| {
        reader(text, *delimiter).records().take(20).flatten().filter(|record| record.len() > 1).count()
    };
    [b',', b'|', b';', b'\t'].into_iter().filter(|delimiter| splits(delimiter) > 0).max_by_key(splits).unwrap_or(b',')
}

fn cell(field: &str, delimiter: u8) -> Cell {
    // Spreadsheets that separate with semicolons do so because their decimal sign is the comma.
    let number = if delimiter == b';' { field.replace(',', ".") } else { field.to_owned() }.replace('\u{2212}', "-");
    let is_code = matches!(number.as_bytes(), [b'0', b'0'..=b'9', ..]);
    match (number.parse(), number.parse::<f64>()) {
        _ if field.is_empty() => Cell::Empty,
        (Ok(integer), _) if !is_code => Cell::Integer(integer),
        (_, Ok(float)) if !is_code && float.is_finite() => Cell::Float(float),
        _ => Cell::Text(field.to_owned()),
    }
}
