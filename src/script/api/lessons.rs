//! `lesson` and `task`.

use std::sync::Arc;

use rhai::Map;

use super::text::look_up;
use crate::base::{Diagnostic, Result, bail};
use crate::script::InputLog;
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::tasks::{Assignment, Lesson, Task};

fn input(events: rhai::Array) -> Result<InputLog> {
    let text = rhai::format_map_as_json(&Map::from([("events".into(), events.into())]));
    let file = serde_json::from_str(&text).map_err(|_| Diagnostic::new("events hold only numbers, strings and bools"));
    file.and_then(|file| InputLog::of_events(&file)).map_err(|error| error.within("the lesson's `input`"))
}

fn lesson(call: &Call) -> Result<()> {
    let (title, text): (String, String) = (call.get(0)?, call.get(1)?);
    let options = call.options(2, &[&["target"], &["input"]])?;
    look_up(call, &[&title[..], &text].concat());
    let (target, input) = (options.get("target")?, options.get("input")?.map(input).transpose()?.map(Arc::new));
    *call.host.declared.lesson.borrow_mut() = Some(Lesson { title, text, target, input, ..Lesson::default() });
    Ok(())
}

fn task(call: &Call) -> Result<()> {
    let options = call.options(2, &[&["hint"], &["solution"], &["points"], &["frame"]])?;
    let assignment = Assignment {
        text: call.get(0)?,
        hint: options.get("hint")?,
        solution: options.get("solution")?,
        points: options.get("points")?.unwrap_or(1.0),
    };
    if assignment.points < 0.0 {
        bail!("a task cannot be worth less than 0 points");
    }
    [&assignment.text]
        .into_iter()
        .chain(&assignment.hint)
        .chain(&assignment.solution)
        .for_each(|text| look_up(call, text));
    let task = Task { assignment, is_met: call.callback(1)?, frame: options.get("frame")?, verdict: None.into() };
    call.host.declared.tasks.borrow_mut().push(task);
    Ok(())
}

pub(super) fn register(api: &mut Api) {
    api.section("Lessons")
                .function(sig!(lesson(title: string, text: string, options?: map)), "Shows a text in Markdown beside the picture; `[[` and `]]` mark code in a line. Options: `target`, an image of what to aim for; `input`, events as an input log has them, which are played for the tasks that name a `frame`.", lesson)
.function(sig!(task(text: string, isMet: closure, options?: map)), "Sets a task. The window ticks it off when `isMet(image)` or `isMet(image, scene)` is true of the script's own view, at its configured size. Options: `hint`, `solution`, `points` (1), and the `frame` to judge.", task);
}
