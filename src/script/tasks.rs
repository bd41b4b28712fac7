//! A lesson's tasks, and judging a script by them: the lesson's own, or a student's.

use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;

use rhai::Dynamic;

use super::callback::Callback;
use super::values::FromValue;
use super::{InputLog, Script, ScriptOptions, Settings};
use crate::base::{Image, Result};
use crate::scene::{Channel, Node, RenderOptions};

/// What a script says of itself as a lesson.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lesson {
    pub title: String,
    pub text: String,
    pub tasks: Vec<Assignment>,
    /// What the script itself has configured, which is what tasks go by.
    pub settings: Settings,
    pub target: Option<Image>,
    /// Played in place of the reader's own, for the tasks that name a frame.
    pub input: Option<Arc<InputLog>>,
}

/// A task as its reader sees it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Assignment {
    pub text: String,
    pub hint: Option<String>,
    pub solution: Option<String>,
    pub points: f64,
}

#[derive(Clone)]
pub(super) struct Task {
    pub assignment: Assignment,
    pub is_met: Callback,
    /// Without one, it is judged on the frame that is shown.
    pub frame: Option<u32>,
    /// For one with a frame, once that has been drawn.
    pub verdict: Cell<Option<bool>>,
}

pub(crate) struct Marks {
    /// A check may fail on a scene that it did not expect.
    pub verdicts: Vec<Result<bool>>,
    /// The last that was judged.
    pub picture: Option<Image>,
}

impl Script {
    pub(crate) fn lesson(&self) -> Option<Lesson> {
        let tasks: Vec<_> = self.host.declared.tasks.borrow().iter().map(|task| task.assignment.clone()).collect();
        let said = self.host.declared.lesson.borrow().clone();
        let said = (said.is_some() || !tasks.is_empty()).then(|| said.unwrap_or_default())?;
        Some(Lesson { tasks, settings: self.host.declared.configured.get(), ..said })
    }

    fn lesson_size(&self) -> [u32; 2] {
        self.host.declared.configured.get().render_options().size
    }

    fn verdict(&self, check: &Callback, picture: &Image, of: &Self) -> Result<bool> {
        let scene = of.scene().selected().unwrap_or_else(|| of.scene().root.clone());
        let answer =
            self.host.watchdog.watch(|| check.call(vec![Dynamic::from(picture.clone()), Dynamic::from(scene)]))?;
        bool::from_value(&answer).map_err(|error| error.within("a task's check").at(check.span.clone()))
    }

    /// Which of the lesson's tasks `picture` meets. Those of a certain frame are judged in a run of their own.
    pub(crate) fn check_tasks(&self, picture: &Image) -> Result<Vec<bool>> {
        let mut tasks = self.host.declared.tasks.borrow().clone();
        let is_due = |task: &Task| task.frame.is_some() && task.verdict.get().is_none();
        if tasks.iter().any(is_due) {
            let options =
                ScriptOptions { is_rehearsal: true, dry_run: true, ..self.host.options.clone() }.on_print(|_| {});
            let marks = Node::uncounted(|| self.judge(&tasks, &mut Self::load(&self.path, &options)?, 0))?;
            for (task, verdict) in
                self.host.declared.tasks.borrow().iter().zip(marks.verdicts).filter(|(task, _)| is_due(task))
            {
                task.verdict.set(Some(verdict?));
            }
            tasks = self.host.declared.tasks.borrow().clone();
        }
        tasks
            .iter()
            .map(|task| task.verdict.get().map_or_else(|| self.verdict(&task.is_met, picture, self), Ok))
            .collect()
    }

    /// Judges another script by this one's tasks. Those that name no frame take this one's last.
    pub(crate) fn mark(&self, answer: &mut Self) -> Result<Marks> {
        let tasks = self.host.declared.tasks.borrow().clone();
        self.judge(&tasks, answer, self.settings().frames.unwrap_or(1) - 1)
    }

    /// Judges a file by its own tasks, and lets it print and write nothing.
    pub(crate) fn mark_alone(path: &Path, options: &ScriptOptions) -> Result<Marks> {
        let options = ScriptOptions { dry_run: true, ..options.clone() }.on_print(|_| {});
        Self::load(path, &options)?.mark(&mut Self::load(path, &options)?)
    }

    fn judge(&self, tasks: &[Task], answer: &mut Self, usual_frame: u32) -> Result<Marks> {
        let mut marks = Marks { verdicts: vec![Ok(false); tasks.len()], picture: None };
        if let Some(input) = self.host.declared.lesson.borrow().as_ref().and_then(|lesson| lesson.input.clone()) {
            *answer.host.input.log.borrow_mut() = input;
        }
        let frame_of = |task: &Task| task.frame.unwrap_or(usual_frame);
        for index in std::collections::BTreeSet::from_iter(tasks.iter().map(frame_of)) {
            let frame = answer.frame(index)?;
            let options =
                RenderOptions { size: self.lesson_size(), channel: Channel::Color, ..answer.render_options() };
            let picture =
                answer.host.output.with_painter(&answer.host.options, |painter| painter.paint(&frame, &options))?;
            for (task, verdict) in tasks.iter().zip(&mut marks.verdicts).filter(|(task, _)| frame_of(task) == index) {
                *verdict = self.verdict(&task.is_met, &picture, answer);
            }
            marks.picture = Some(picture);
        }
        Ok(marks)
    }
}
