//! Finds the table in a CSV file: its delimiter, where it starts, and its rows.

use std::sync::Arc;

use super::numbers::{Cell, NumberReader, is_number};
use crate::base::{Diagnostic, Lint, Result, Source, Span};

/// The delimiter and the header are looked for among so many rows.
const SURVEYED_ROWS: usize = 40;

pub(crate) struct CsvOptions {
    /// Found from the first rows if not given.
    pub delimiter: Option<u8>,
    /// Lines above the table. Found if not given.
    pub skip: Option<usize>,
    pub has_header: bool,
    /// The decimal sign. Once it is given, thousands separators are read too.
    pub decimal: Option<char>,
}

pub(crate) struct Table {
    /// Empty without a header.
    pub names: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    pub warnings: Vec<Diagnostic>,
}

/// A row that is not empty.
struct Row {
    fields: csv::StringRecord,
    /// Without the empty fields at its end.
    width: usize,
    offset: usize,
    follows_gap: bool,
}

pub(crate) fn read_csv(source: &Arc<Source>, options: &CsvOptions) -> Result<Table> {
    let mut start: usize = source.text.split_inclusive('\n').take(options.skip.unwrap_or(0)).map(str::len).sum();
    let mut delimiter = options.delimiter;
    // Excel's way of naming the delimiter.
    if let [b's', b'e', b'p', b'=', named, b'\n', ..] = source.text.as_bytes()[start..] {
        (start, delimiter) = (start + 6, delimiter.or(Some(named)));
    }
    let text = &source.text[start..];
    let is_one_column = options.decimal == Some(',') && text.lines().skip(1).take(SURVEYED_ROWS).all(is_number);
    let delimiter = delimiter.unwrap_or_else(|| if is_one_column { b';' } else { likely_delimiter(text) });
    let place = |row: &Row| Span::whole_line(source, Span::word(source, start + row.offset).line());
    let all: Vec<Row> = rows(&with_spaces_inside_quotes(text, delimiter), delimiter).collect();
    let mut warnings = Vec::new();

    let title = options.skip.is_none().then(|| title_above(&all, options.has_header)).flatten();
    let table = &all[title.map_or(0, |title| title.rows)..];
    let Some(first) = table.first() else { return Ok(Table { names: Vec::new(), rows: Vec::new(), warnings }) };
    if title.is_some_and(|title| !title.is_sure) {
        let (span, message) = (place(first), "the table is taken to start here, and what is above it to be a title");
        let hint = format!(
            "if that is right, pass #{{ skip: {} }}; else quote fields that hold the delimiter",
            span.line() - 1
        );
        warnings.push(Diagnostic::warning(Lint::GuessedTable, message).at(span).hint(hint));
    }
    if options.has_header && options.skip.is_none() && !looks_like_a_header(table) {
        let hint = format!(
            "if that is right, pass #{{ skip: {} }}; else skip more lines, or pass #{{ header: false }}",
            place(first).line() - 1
        );
        let message = "this row is taken as the header, though it has numbers";
        warnings.push(Diagnostic::warning(Lint::GuessedTable, message).at(place(first)).hint(hint));
    }
    let widest = table.iter().map(|row| row.width).max().unwrap_or(0);
    let width = if options.has_header { widest.min(first.fields.len()) } else { first.fields.len() };
    if let Some(row) = table.iter().find(|row| row.width > width || row.fields.len() < width) {
        let fields = if row.fields.len() == 1 { "field" } else { "fields" };
        return Err(Diagnostic::new(format!("this row has {} {fields}, and the first has {width}", row.fields.len()))
            .at(place(row))
            .hint(format!(
                "if the table starts here, pass #{{ skip: {} }}; else quote fields that hold the delimiter",
                place(row).line() - 1
            )));
    }
    let names: Vec<String> = (0..width * usize::from(options.has_header))
        .map(|at| if at < first.width { first.fields[at].to_owned() } else { format!("column {}", at + 1) })
        .collect();
    let mut seen = rustc_hash::FxHashSet::default();
    if let Some(twice) = names.iter().find(|name| !seen.insert(*name)) {
        return Err(Diagnostic::new(format!("two columns are called `{twice}`"))
            .at(place(first))
            .hint("rename one, or pass #{ header: false }"));
    }

    let body = &table[usize::from(options.has_header)..];
    let column = |index: usize| body.iter().map(move |row| &row.fields[index]);
    let reader = NumberReader::new(delimiter, options.decimal, (0..width).flat_map(column));
    let mut rows = vec![Vec::with_capacity(width); body.len()];
    let mut first_doubt = None;
    for index in 0..width {
        let (cells, doubt) = reader.column(column(index));
        rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
        first_doubt = first_doubt.or(doubt);
    }
    warnings.extend(first_doubt.map(|(row, warning)| warning.at(place(&body[row]))));
    Ok(Table { names, rows, warnings })
}

/// Years are headings, but not where all are numbers or the next row would make a better header.
fn looks_like_a_header(table: &[Row]) -> bool {
    let numbers = |at: usize| table.get(at).map_or(0, |row| row.fields.iter().filter(|field| is_number(field)).count());
    numbers(0) < table[0].fields.len() && !(numbers(0) > 0 && numbers(1) == 0 && numbers(2) > 0)
}

/// The library sees a quote only at the very start of a field, and people write `1, "a, b"`. No offset changes.
fn with_spaces_inside_quotes(text: &str, delimiter: u8) -> String {
    let (mut bytes, mut field_start, mut is_quoted, mut is_blank) = (text.as_bytes().to_vec(), 0, false, true);
    for at in 0..bytes.len() {
        match bytes[at] {
            b'"' if is_blank => {
                bytes.swap(field_start, at);
                (is_quoted, is_blank) = (true, false);
            }
            b'"' if bytes[field_start] == b'"' => is_quoted = !is_quoted,
            end if !is_quoted && (end == delimiter || end == b'\n') => (field_start, is_blank) = (at + 1, true),
            other => is_blank &= other == b' ',
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut follows_gap = false;
    // Text that is cut at an ASCII delimiter is still text, so no record fails.
    reader.from_reader(text.as_bytes()).into_records().flatten().filter_map(move |fields| {
        let start = fields.position().map_or(0, |position| position.byte() as usize);
        let blank = text.as_bytes()[start..].iter().take_while(|byte| **byte == b'\n').count();
        let width = (1..=fields.len()).rfind(|count| !fields[count - 1].is_empty()).unwrap_or(0);
        let follows_gap = std::mem::replace(&mut follows_gap, width == 0) || blank > 0;
        (width > 0).then_some(Row { fields, width, offset: start + blank, follows_gap })
    })
}

/// The one that splits most of the first rows. Ties go against the comma, which also stands inside numbers.
fn likely_delimiter(text: &str) -> u8 {
    let split = |delimiter: &u8| rows(text, *delimiter).take(SURVEYED_ROWS).filter(|row| row.fields.len() > 1).count();
    // A title may hold the only comma of a file whose delimiter is another, but not the other way round.
    let splits_the_end =
        |delimiter: &u8| rows(text, *delimiter).take(SURVEYED_ROWS).last().is_some_and(|row| row.fields.len() > 1);
    let candidates = [b',', b'|', b';', b'\t'].into_iter().filter(|delimiter| split(delimiter) > 0);
    candidates.max_by_key(|delimiter| split(delimiter) + 2 * usize::from(splits_the_end(delimiter))).unwrap_or(b',')
}

#[derive(Clone, Copy)]
struct Title {
    rows: usize,
    is_sure: bool,
}

/// A title is narrower than the table, or set off from a header by an empty row.
fn title_above(rows: &[Row], has_header: bool) -> Option<Title> {
    let rows = &rows[..rows.len().min(SURVEYED_ROWS)];
    let has_numbers = |row: &Row| row.fields.iter().any(is_number);
    let heads_numbers = |at: usize| !has_numbers(&rows[at]) && rows.get(at + 1).is_some_and(has_numbers);
    let widest = rows[rows.len() / 2..].iter().map(|row| row.width).max()?;
    // A header may leave its last columns without a name.
    if rows[0].width > 1 && rows[0].fields.len() == widest && heads_numbers(0) && has_header {
        return None;
    }
    let narrower = rows.iter().position(|row| row.width >= widest)?;
    let is_one_field = |row: &Row| row.width == 1;
    if !has_header {
        let is_title = |row: &Row| row.fields.len() == 1 && !has_numbers(row);
        let is_sure = rows[narrower].follows_gap || has_numbers(&rows[narrower]);
        return (narrower > 0 && rows[..narrower].iter().all(is_title)).then_some(Title { rows: narrower, is_sure });
    }
    // Numbers under a header above the empty row are a table already.
    let first_table = (0..rows.len()).find(|at| rows[*at].width >= widest && heads_numbers(*at));
    if let Some(at) = first_table.filter(|at| *at > 0 && rows[*at].follows_gap) {
        return Some(Title { rows: at, is_sure: at == 1 || narrower > 0 });
    }
    let is_comment = |row: &Row| row.fields[0].starts_with('#') && row.fields[0].len() > 1;
    if let Some(at) = first_table.filter(|at| *at > narrower && rows[..*at].iter().all(is_comment)) {
        return Some(Title { rows: at, is_sure: at > 1 });
    }
    let could_be_header = rows[narrower].fields.iter().take(1).all(|field| !is_number(field));
    let is_sure = heads_numbers(narrower) || (rows[narrower].follows_gap && rows[..narrower].iter().all(is_one_field));
    let is_likely = could_be_header
        && narrower + 1 < rows.len()
        && (rows[narrower].follows_gap || rows[..narrower].iter().all(is_one_field));
    (narrower > 0 && (is_sure || is_likely)).then_some(Title { rows: narrower, is_sure })
}
