//! A PLY file as tables of numbers: its header, and its rows in text or in either byte order.

use crate::assets::model::reading::{Reading, number};
use crate::assets::text::{self, TextOptions};
use crate::base::{Diagnostic, Result, Span, bail};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "long" | "int64" => Self::Signed(8),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "ulong" | "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return None,
        })
    }

    /// Takes one from the front of `bytes`.
    fn take(self, bytes: &mut &[u8], is_big_endian: bool) -> Option<f64> {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        let (own, append) = (bytes.split_off(..size)?.iter(), |bits: u64, byte: &u8| bits << 8 | u64::from(*byte));
        let bits = if is_big_endian { own.fold(0, append) } else { own.rfold(0, append) };
        Some(match self {
            Self::Signed(_) => ((bits << (64 - 8 * size)).cast_signed() >> (64 - 8 * size)) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Float(4) => f32::from_bits(bits as u32).into(),
            Self::Float(_) => f64::from_bits(bits),
        })
    }
}

#[derive(Clone)]
pub(super) struct Column {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// The type of a list's length.
    length: Option<Scalar>,
    is_kept: bool,
    pub values: Vec<f64>,
    /// Where each row's list ends in `values`.
    ends: Vec<usize>,
}

impl Column {
    /// One number, or a whole list.
    pub fn row(&self, row: usize) -> &[f64] {
        match self.length {
            Some(_) => &self.values[row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row]],
            None => &self.values[row..=row],
        }
    }

    pub fn is_list(&self) -> bool {
        self.length.is_some()
    }
}

#[derive(Clone)]
pub(super) struct Table {
    pub name: String,
    pub rows: usize,
    pub columns: Vec<Column>,
}

impl Table {
    fn read_row(&mut self, next: &mut impl FnMut(Scalar) -> Option<f64>) -> Option<()> {
        for column in &mut self.columns {
            let count =
                column.length.map_or(Some(1.0), &mut *next).filter(|count| *count >= 0.0 && count.fract() == 0.0)?;
            for _ in 0..count as usize {
                let value = next(column.scalar)?;
                column.values.extend(column.is_kept.then_some(value));
            }
            column.ends.extend((column.is_kept && column.is_list()).then_some(column.values.len()));
        }
        Some(())
    }
}

#[derive(Default)]
pub(super) struct Contents {
    pub tables: Vec<Table>,
    pub texture_files: Vec<String>,
}

/// The header, and what follows it if that is binary.
fn split(bytes: &[u8]) -> (&[u8], Option<&[u8]>) {
    const END: &[u8] = b"end_header";
    let starts_line =
        |at: usize| matches!(bytes[..at].iter().rfind(|byte| !b" \t".contains(byte)), Some(b'\n' | b'\r'));
    let end = (1..bytes.len()).find(|at| bytes[*at..].starts_with(END) && starts_line(*at)).map(|at| at + END.len());
    let is_binary = |end: &usize| {
        let header = String::from_utf8_lossy(&bytes[..*end]).to_lowercase();
        header.split(['\n', '\r']).any(|line| line.trim_start().starts_with("format") && line.contains("binary"))
    };
    let Some((header, rest)) = end.filter(is_binary).map(|end| bytes.split_at(end)) else { return (bytes, None) };
    let blanks = rest.iter().take_while(|byte| b" \t".contains(byte)).count();
    // After a lone CR, a line feed is the first byte of the data.
    let line_end = if rest[blanks..].starts_with(b"\r\n") && header.contains(&b'\n') { 2 } else { 1 };
    (header, Some(rest.get(blanks + line_end..).unwrap_or_default()))
}

/// Only the columns whose names are `wanted` are kept.
pub(super) fn read(file: &mut Reading, wanted: fn(&str) -> bool) -> Result<Contents> {
    let (header, binary) = split(file.bytes);
    let source = text::decode(file.path, header, TextOptions { encoding: file.encoding, comment: None }).source;
    let place = |line| Span::whole_line(&source, line);
    let mut lines = source.text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    if !lines.next().is_some_and(|(first, _)| first.to_lowercase().starts_with("ply"))
        || !source.text.contains("end_header")
    {
        bail!("the file is cut off, or is not a PLY file: it needs a header from `ply` to `end_header`");
    }
    let (mut contents, mut is_big_endian) = (Contents::default(), false);
    for (text, line) in lines.by_ref().take_while(|(line, _)| !line.starts_with("end_header")) {
        let lower = text.to_lowercase();
        let damaged = || Diagnostic::new("this line of the header is damaged").at(place(line));
        match lower.split_whitespace().collect::<Vec<_>>()[..] {
            ["format", format, ..] => is_big_endian = format.contains("big"),
            ["element", name, count, ..] => {
                let rows = count.parse().map_err(|_| damaged())?;
                if rows > file.bytes.len() {
                    bail!("the file is cut off: it claims {rows} of `{name}` and holds {} bytes", file.bytes.len());
                }
                contents.tables.push(Table { name: name.to_owned(), rows, columns: Vec::new() });
            }
            ["property", ref words @ ..] => {
                let (column, table) = column(words, wanted).zip(contents.tables.last_mut()).ok_or_else(damaged)?;
                table.columns.push(column);
            }
            ["comment", "texturefile" | "texturefile:", _, ..] => {
                let after_word =
                    |text| str::split_once(text, char::is_whitespace).map_or("", |(_, rest)| rest.trim_start());
                contents.texture_files.push(after_word(after_word(text)).to_owned());
            }
            _ if lower.starts_with("comment") || lower.starts_with("obj_info") => {}
            _ => file.flaws.note("a line of the header is not understood", "it is skipped", place(line)),
        }
    }
    contents.tables.retain(|table| !table.columns.is_empty());
    let kept = |table: &Table| (table.rows * table.columns.iter().filter(|column| column.is_kept).count()) as u64;
    file.files.limits.check_memory(contents.tables.iter().map(kept).sum::<u64>().saturating_mul(8))?;

    let is_data = |(line, _): &(&str, u32)| {
        !line.starts_with("comment") && !line.starts_with("obj_info") && !line.starts_with('#')
    };
    let has_more = match binary {
        Some(mut bytes) => {
            read_all(&mut contents.tables, |scalar| scalar.take(&mut bytes, is_big_endian))?;
            bytes.iter().any(|byte| !byte.is_ascii_whitespace() && *byte != 0)
        }
        None => read_text(&mut contents.tables, lines.filter(is_data), place)?,
    };
    if has_more {
        file.flaws.note("it holds more than its header declares", "the rest is skipped", None);
    }
    contents.tables.iter_mut().for_each(|table| table.columns.retain(|column| column.is_kept));
    Ok(contents)
}

fn column(words: &[&str], wanted: fn(&str) -> bool) -> Option<Column> {
    let (length, scalar, name) = match *words {
        ["list", length, scalar, name, ..] => (Some(Scalar::named(length)?), scalar, name),
        [scalar, name, ..] => (None, scalar, name),
        _ => return None,
    };
    let name = name.trim_start_matches("diffuse_").trim_start_matches("texture_").to_owned();
    Some(Column {
        is_kept: wanted(&name),
        name,
        scalar: Scalar::named(scalar)?,
        length,
        values: Vec::new(),
        ends: Vec::new(),
    })
}

fn cut_off(table: &Table, row: usize) -> Diagnostic {
    Diagnostic::new(format!("the file is damaged or cut off at `{}` {} of {}", table.name, row + 1, table.rows))
}

fn read_all(tables: &mut [Table], mut next: impl FnMut(Scalar) -> Option<f64>) -> Result<()> {
    tables.iter_mut().try_for_each(|table| {
        (0..table.rows).try_for_each(|row| table.read_row(&mut next).ok_or_else(|| cut_off(table, row)))
    })
}

/// Says whether anything is left over. Rows may be broken over lines in any way if the numbers come out even. Else
/// each line is one row, so that a number too many or too few cannot shift all that follow.
fn read_text<'a>(
    tables: &mut Vec<Table>,
    mut lines: impl Iterator<Item = (&'a str, u32)> + Clone,
    place: impl Fn(u32) -> Span,
) -> Result<bool> {
    let (unread, mut words) = (tables.clone(), lines.clone().flat_map(|(line, _)| line.split_whitespace()));
    if read_all(tables, |_| number(words.next()?)).is_ok() && words.next().is_none() {
        return Ok(false);
    }
    *tables = unread;
    let mut has_more = false;
    for table in tables {
        for row in 0..table.rows {
            let (text, line) = lines.next().ok_or_else(|| cut_off(table, row))?;
            let mut words = text.split_whitespace();
            table.read_row(&mut |_| number(words.next()?)).ok_or_else(|| cut_off(table, row).at(place(line)))?;
            has_more |= words.next().is_some();
        }
    }
    Ok(has_more || lines.next().is_some())
}
