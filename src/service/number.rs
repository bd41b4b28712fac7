//! A number in a text, as something to drag.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WrittenNumber {
    /// With its sign.
    pub range: Range<usize>,
    value: f64,
    /// None for a whole number, which stays one.
    decimals: Option<usize>,
    /// A minus stands right before it, and Rhai has no `--`.
    follows_minus: bool,
}

impl WrittenNumber {
    /// `digits` is where the number is without a sign. Only plain decimal ones can be dragged.
    pub fn new(text: &str, digits: Range<usize>) -> Option<Self> {
        let written =
            Some(&text[digits.clone()]).filter(|written| written.chars().all(|c| c.is_ascii_digit() || c == '.'))?;
        let before_minus = text[..digits.start].strip_suffix('-');
        let is_signed = before_minus
            .is_some_and(|before| !before.trim_end().ends_with(|c: char| c.is_alphanumeric() || ")]_".contains(c)));
        let range = digits.start - usize::from(is_signed)..digits.end;
        let (value, decimals) =
            (text[range.clone()].parse().ok()?, written.split_once('.').map(|(_, decimals)| decimals.len()));
        Some(Self { range, value, decimals, follows_minus: before_minus.is_some() && !is_signed })
    }

    /// How it is written after a drag of so many points. A fine drag has one more decimal, also of a whole number.
    pub fn dragged(&self, points: f32, is_fine: bool) -> String {
        let least = if self.value.abs() < 10.0 { 2 } else { 1 };
        let decimals = match self.decimals {
            None => usize::from(is_fine) * least,
            Some(written) => written.clamp(least, 9) + usize::from(is_fine),
        };
        let points_per_step = if decimals == 0 && self.value.abs() < 30.0 { 10.0 } else { 1.0 };
        let value = self.value + f64::from((points / points_per_step).round()) / 10f64.powi(decimals as i32);
        let mut written = format!("{value:.decimals$}");
        while decimals > 0 && written.ends_with('0') && !written.ends_with(".0") {
            written.pop();
        }
        match written.strip_prefix('-') {
            Some(zero @ ("0" | "0.0")) => zero.to_owned(),
            Some(_) if self.follows_minus => format!(" {written}"),
            _ => written,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drag_keeps_the_kind_of_number_and_what_the_line_means() {
        for (line, digits, points, is_fine, want) in [
            ("f(0.5)", 2..5, 25.0, false, "f(0.75)"),
            ("f(0.5)", 2..5, 50.0, false, "f(1.0)"),
            ("f(-1)", 3..4, 30.0, false, "f(2)"),
            ("f(-0.1)", 3..6, 10.0, false, "f(0.0)"),
            ("f(1)", 2..3, -5.0, true, "f(0.95)"),
            ("a -1", 3..4, -30.0, false, "a - -2"),
            ("200", 0..3, 7.0, false, "207"),
        ] {
            let (number, mut line) = (WrittenNumber::new(line, digits).unwrap(), line.to_owned());
            line.replace_range(number.range.clone(), &number.dragged(points, is_fine));
            assert_eq!(line, want);
        }
        assert_eq!(WrittenNumber::new("0xff", 0..4), None);
    }
}
