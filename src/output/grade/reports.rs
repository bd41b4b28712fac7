//! Marks, for people, spreadsheets and build servers. What students wrote stays text in each.

use serde_json::{Value, json};

use super::Graded;
use crate::assets::{Format, encode_picture};
use crate::base::{Diagnostic, Image, Limits, Result};
use crate::output::sheet::Sheet;
use crate::prose::html::escaped;
use crate::script::Assignment;
use crate::text::Typesetter;

pub(crate) struct Marked {
    pub tasks: Vec<Assignment>,
    pub submissions: Vec<Graded>,
}

/// Without what could move a terminal's cursor, or end an XML file.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

fn in_xml(text: &str) -> String {
    escaped(&printable(text))
}

/// A spreadsheet would run a cell that starts as a formula does. Some split cells at semicolons, whatever the quotes.
fn in_cell(text: &str) -> String {
    let guarded = |part: &str| {
        if part.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{part}") } else { part.to_owned() }
    };
    printable(text).split(';').map(guarded).collect::<Vec<_>>().join(";")
}

fn number(points: f64) -> Value {
    if points.fract() == 0.0 && points < 1e15 { json!(points as u64) } else { json!(points) }
}

impl Marked {
    fn most(&self) -> f64 {
        self.tasks.iter().map(|task| task.points).sum()
    }

    fn score(&self, graded: &Graded) -> String {
        format!("{}/{}", graded.points(&self.tasks), self.most())
    }

    pub fn table(&self) -> String {
        let line = |graded: &Graded| {
            let ticks: String = (0..self.tasks.len()).map(|task| if graded.meets(task) { 'x' } else { '.' }).collect();
            let remarks: String =
                graded.error.iter().chain(&graded.notes).map(|remark| format!("  {remark}")).collect();
            printable(&format!("{:>7}  {ticks}  {}{remarks}", self.score(graded), graded.file)) + "\n"
        };
        self.submissions.iter().map(line).collect()
    }

    pub fn json(&self) -> Vec<u8> {
        let entry = |graded: &Graded| {
            let tasks = self
                .tasks
                .iter()
                .enumerate()
                .map(|(index, task)| json!({ "text": task.text, "met": graded.meets(index) }));
            json!({ "file": graded.file, "points": number(graded.points(&self.tasks)), "max": number(self.most()), "error": graded.error, "tasks": Vec::from_iter(tasks) })
        };
        format!("{:#}\n", json!({ "submissions": Vec::from_iter(self.submissions.iter().map(entry)) })).into_bytes()
    }

    /// It starts with the mark by which Excel knows UTF-8.
    pub fn csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
        let heading = ["file", "points", "max"]
            .into_iter()
            .chain(self.tasks.iter().map(|task| task.text.as_str()))
            .chain(["error"])
            .map(in_cell)
            .collect();
        let row = |graded: &Graded| {
            let each =
                self.tasks.iter().enumerate().map(|(index, task)| if graded.meets(index) { task.points } else { 0.0 });
            let points =
                [graded.points(&self.tasks), self.most()].into_iter().chain(each).map(|points| points.to_string());
            [in_cell(&graded.file)]
                .into_iter()
                .chain(points)
                .chain([in_cell(graded.error.as_deref().unwrap_or_default())])
                .collect::<Vec<_>>()
        };
        let written =
            [heading].into_iter().chain(self.submissions.iter().map(row)).try_for_each(|row| writer.write_record(row));
        written
            .ok()
            .and_then(|()| writer.into_inner().ok())
            .ok_or_else(|| Diagnostic::output("the table could not be made"))
    }

    pub fn junit(&self) -> Vec<u8> {
        let suite = |graded: &Graded| {
            let file = in_xml(&graded.file);
            let case = |(index, task): (usize, &Assignment)| {
                let outcome = match &graded.error {
                    Some(error) => format!("<error message=\"{}\"/>", in_xml(error)),
                    None if graded.meets(index) => String::new(),
                    None => "<failure message=\"not met\"/>".to_owned(),
                };
                format!("    <testcase classname=\"{file}\" name=\"{}\">{outcome}</testcase>\n", in_xml(&task.text))
            };
            let (tests, cases) = (self.tasks.len(), self.tasks.iter().enumerate().map(case).collect::<String>());
            let (errors, failures) =
                if graded.error.is_some() { (tests, 0) } else { (0, graded.met.iter().filter(|met| !**met).count()) };
            format!(
                "  <testsuite name=\"{file}\" tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\">\n{cases}  </testsuite>\n"
            )
        };
        let suites: String = self.submissions.iter().map(suite).collect();
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n{suites}</testsuites>\n").into_bytes()
    }

    pub fn sheet(&self, format: Format, limits: &Limits) -> Result<Vec<u8>> {
        let (mut sheet, nothing) = (Sheet::default(), Image::new(1, 1, vec![0; 4]));
        for graded in &self.submissions {
            let score = self.score(graded) + if graded.error.is_some() { ", an error" } else { "" };
            let labels = [graded.file.clone(), score].map(|label| (String::new(), label)).to_vec();
            sheet.add(graded.picture.as_ref().unwrap_or(&nothing), &labels, 0, limits)?;
        }
        encode_picture(&sheet.compose(&[], &mut Typesetter::new(crate::system::world()))?, format, false)
    }
}
