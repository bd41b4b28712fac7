//! Numbers as spreadsheets write them. `1.200` is 1.2 or 1200, and only the numbers around it can tell.

use crate::base::{Diagnostic, Lint};

/// What stands between groups of digits, beside the sign that is not the decimal one.
const GROUP_SIGNS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Integer(i64),
    Float(f64),
    Text(String),
}

fn other(decimal: char) -> char {
    if decimal == '.' { ',' } else { '.' }
}

/// A number without groups. A leading zero makes it a code, such as a postal one.
fn plain(field: &str, decimal: char) -> Option<Cell> {
    if field.contains(other(decimal)) || matches!(field.as_bytes(), [b'0', b'0'..=b'9', ..]) {
        return None;
    }
    let number = field.replace(decimal, ".").replace('\u{2212}', "-");
    let float = || number.parse().ok().filter(|float: &f64| float.is_finite());
    number.parse().ok().map(Cell::Integer).or_else(|| float().map(Cell::Float))
}

/// A number whose whole part is in groups of three, or as India groups them.
fn grouped(field: &str, decimal: char) -> Option<Cell> {
    let is_separator = |c: char| c == other(decimal) || GROUP_SIGNS.contains(&c);
    let whole = field.split(decimal).next()?;
    let digits = whole.trim_start_matches(['+', '-', '\u{2212}']);
    let lengths: Vec<usize> = digits.split(is_separator).map(str::len).collect();
    let [1..=3, between @ .., 3] = &lengths[..] else { return None };
    let is_regular = [2, 3].iter().any(|length| between.iter().all(|found| found == length));
    let joined = || whole.replace(is_separator, "") + &field[whole.len()..];
    (is_regular && !digits.starts_with('0')).then(|| plain(&joined(), decimal)).flatten()
}

fn read(field: &str, decimal: char) -> Option<Cell> {
    // East Asian keyboards type a wide form of each ASCII character.
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c };
    let field = if field.is_ascii() { field } else { &field.chars().map(narrow).collect::<String>() };
    plain(field, decimal).or_else(|| grouped(field, decimal))
}

/// In any convention.
pub(super) fn is_number(field: &str) -> bool {
    read(field, '.').or_else(|| read(field, ',')).is_some()
}

/// The decimal sign, if some of the fields are numbers with only that one, and none with only the other.
fn evident_decimal<'a>(fields: impl Iterator<Item = &'a str>) -> Option<char> {
    let mut proofs = fields.filter(|field| field.contains(['.', ','])).filter_map(|field| {
        let [point, comma] = ['.', ','].map(|decimal| read(field, decimal).is_some());
        (point != comma).then_some(if point { '.' } else { ',' })
    });
    proofs.next().filter(|first| proofs.all(|proof| proof == *first))
}

pub(super) struct NumberReader {
    given: Option<char>,
    /// Spreadsheets that separate with semicolons do so because their decimal sign is the comma.
    expects_commas: bool,
    in_table: Option<char>,
}

impl NumberReader {
    pub fn new<'a>(delimiter: u8, given: Option<char>, fields: impl Iterator<Item = &'a str>) -> Self {
        // Between commas, a quoted `1,5` is as likely a list as a number, and says nothing of other columns.
        let in_table = (delimiter != b',' && given.is_none()).then(|| evident_decimal(fields)).flatten();
        Self { given, expects_commas: delimiter == b';', in_table }
    }

    /// The cells, and the first of them that may have been meant otherwise.
    pub fn column<'a>(
        &self,
        fields: impl Iterator<Item = &'a str> + Clone,
    ) -> (Vec<Cell>, Option<(usize, Diagnostic)>) {
        let evident = evident_decimal(fields.clone()).or(self.in_table);
        let is_numeric = std::cell::LazyCell::new(|| {
            let filled = || fields.clone().filter(|field| !field.is_empty());
            2 * filled().filter(|field| is_number(field)).count() >= filled().count()
        });
        let mut doubt = None;
        let mut cell = |(row, field): (usize, &str)| {
            let (number, is_guess) = match self.given {
                Some(decimal) => (read(field, decimal), false),
                None => self.guess(field, evident),
            };
            if doubt.is_none() && (is_guess || (number.is_none() && is_number(field) && *is_numeric)) {
                doubt = Some((row, self.warning(field, number.as_ref(), evident)));
            }
            number.unwrap_or_else(|| if field.is_empty() { Cell::Empty } else { Cell::Text(field.to_owned()) })
        };
        (fields.clone().enumerate().map(&mut cell).collect(), doubt)
    }

    /// The number, and whether it could as well be a thousand times more or less.
    fn guess(&self, field: &str, evident: Option<char>) -> (Option<Cell>, bool) {
        let signs: &[char] = if self.expects_commas { &['.', ','] } else { &['.'] };
        let Some((sign, number)) = signs.iter().find_map(|sign| Some((*sign, plain(field, *sign)?))) else {
            return (None, false);
        };
        let expected = evident.unwrap_or(if self.expects_commas { ',' } else { '.' });
        match (sign != expected).then(|| grouped(field, expected)).flatten() {
            Some(thousands) if self.expects_commas && evident.is_some() => (Some(thousands), true),
            thousands => (Some(number), thousands.is_some()),
        }
    }

    fn warning(&self, field: &str, number: Option<&Cell>, evident: Option<char>) -> Diagnostic {
        let message = match number {
            Some(Cell::Integer(number)) => {
                format!("`{field}` was read as {number}, with a separator of thousands in it")
            }
            Some(Cell::Float(number)) => {
                format!("`{field}` was read as {number}, but its point or comma may separate thousands")
            }
            _ => format!(
                "`{field}` was left as text: it has a thousands separator, an unexpected decimal sign, or wide digits"
            ),
        };
        let fits = |sign: &char| read(field, *sign).is_some();
        let likely = evident.into_iter().chain(if self.expects_commas { [',', '.'] } else { ['.', ','] }).find(fits);
        Diagnostic::warning(Lint::GuessedTable, message).hint(format!(
            "name the decimal sign, as in #{{ decimal: \"{}\" }}; the other one then separates thousands",
            likely.unwrap_or('.')
        ))
    }
}
