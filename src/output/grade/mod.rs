//! Judges students' scripts by a teacher's tasks, each in a process of its own.

pub(crate) mod reports;
mod submission;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use crate::assets::{Format, encode_picture};
use crate::base::{Diagnostic, DiagnosticKind, Image, Result};
use crate::script::{Assignment, Script, ScriptOptions};

/// What came of one submission.
#[derive(Default)]
pub(crate) struct Graded {
    pub file: String,
    /// One for each task; none if it failed.
    pub met: Vec<bool>,
    pub error: Option<String>,
    /// Of checks that failed on it, and so are not met.
    pub notes: Vec<String>,
    pub picture: Option<Image>,
}

impl Graded {
    pub fn meets(&self, task: usize) -> bool {
        self.met.get(task) == Some(&true)
    }

    pub fn points(&self, tasks: &[Assignment]) -> f64 {
        tasks.iter().enumerate().filter(|(index, _)| self.meets(*index)).fold(0.0, |sum, (_, task)| sum + task.points)
    }
}

fn in_brief(error: &Diagnostic) -> String {
    error.in_brief().lines().next().unwrap_or_default().chars().take(1000).collect()
}

/// The work of a process of its own. It gives the line that [`grade_all`] reads. Only the lack of a device is an error.
pub(crate) fn grade_one(lesson: &Path, handed: &Path, options: &ScriptOptions, with_picture: bool) -> Result<Value> {
    let teacher = Script::load(lesson, options)?;
    let marks =
        match submission::load(handed, (lesson, &teacher), options).and_then(|mut answer| teacher.mark(&mut answer)) {
            Ok(marks) => marks,
            Err(error)
                if error.kind() == DiagnosticKind::Device && crate::render::Renderer::new(&options.device).is_err() =>
            {
                return Err(error);
            }
            Err(error) => return Ok(json!({ "error": in_brief(&error) })),
        };
    let picture = marks
        .picture
        .filter(|_| with_picture)
        .map(|picture| encode_picture(&picture, Format::Png, false))
        .transpose()?;
    Ok(json!({
        "met": Vec::from_iter(marks.verdicts.iter().map(|verdict| matches!(verdict, Ok(true)))),
        "notes": Vec::from_iter(marks.verdicts.iter().filter_map(|verdict| verdict.as_ref().err()).map(in_brief)),
        "picture": picture.map(|bytes| STANDARD.encode(bytes)),
    }))
}

/// Its exit code, its output and its messages. None if it had to be ended.
fn run_within(mut command: Command, limit: Duration) -> Result<Option<(Option<i32>, [String; 2])>> {
    let spawned = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.map_err(|error| Diagnostic::output(format!("cannot start a process: {error}")))?;
    let pipes: [Option<Box<dyn Read + Send>>; 2] =
        [child.stdout.take().map(|pipe| Box::new(pipe) as _), child.stderr.take().map(|pipe| Box::new(pipe) as _)];
    let (has_closed, closed) = mpsc::channel::<()>();
    std::thread::scope(|threads| {
        let readers = pipes.map(|pipe| {
            let has_closed = has_closed.clone();
            threads.spawn(move || {
                let text = pipe.and_then(|pipe| std::io::read_to_string(pipe).ok());
                let _ = has_closed.send(());
                text.unwrap_or_default()
            })
        });
        let is_late = closed.recv_timeout(limit).is_err() && child.kill().is_ok();
        let (code, texts) = (
            child.wait().ok().and_then(|status| status.code()),
            readers.map(|reader| reader.join().unwrap_or_default()),
        );
        Ok((!is_late).then_some((code, texts)))
    })
}

fn grade_apart(handed: &Path, command: Command, limit: Duration) -> Result<Graded> {
    let failed = |error: String| Graded { file: handed.display().to_string(), error: Some(error), ..Graded::default() };
    let Some((code, [output, messages])) = run_within(command, limit)? else {
        return Ok(failed(format!(
            "it was ended after {:.0} s; a loop or a shader may never end",
            limit.as_secs_f64()
        )));
    };
    let Ok(answer) = serde_json::from_str::<Value>(&output) else {
        let cause = messages
            .lines()
            .find_map(|line| line.strip_prefix("error: "))
            .unwrap_or("its process ended without an answer")
            .to_owned();
        return if code == Some(3) { Err(Diagnostic::device(cause)) } else { Ok(failed(cause)) };
    };
    let list = |key: &str| answer[key].as_array().into_iter().flatten();
    let picture =
        answer["picture"].as_str().and_then(|text| image::load_from_memory(&STANDARD.decode(text).ok()?).ok());
    Ok(Graded {
        file: handed.display().to_string(),
        met: list("met").map(|met| *met == true).collect(),
        error: answer["error"].as_str().map(str::to_owned),
        notes: list("notes").filter_map(Value::as_str).map(str::to_owned).collect(),
        picture: picture.map(|picture| Image::new(picture.width(), picture.height(), picture.into_rgba8().into_raw())),
    })
}

/// On all cores. `command` makes the process that calls [`grade_one`] for the submission with that number.
pub(crate) fn grade_all(
    handed: &[PathBuf],
    command: &(dyn Fn(usize) -> Command + Sync),
    limit: Duration,
    progress: &dyn Fn(usize),
) -> Result<Vec<Graded>> {
    let (next, (done, results)) = (AtomicUsize::new(0), mpsc::channel());
    let mut all: Vec<_> = std::thread::scope(|threads| {
        for done in vec![done; std::thread::available_parallelism().map_or(1, usize::from)] {
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|number| *number < handed.len());
            threads.spawn(move || {
                numbers
                    .for_each(|number| drop(done.send((number, grade_apart(&handed[number], command(number), limit)))))
            });
        }
        results.iter().zip(1..).inspect(|(_, count)| progress(*count)).map(|(result, _)| result).collect()
    });
    all.sort_by_key(|(number, _)| *number);
    all.into_iter().map(|(_, graded)| graded).collect()
}
