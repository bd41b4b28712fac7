//! What the page is told. Each topic is sent when it has changed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use super::world::name_of;
use super::{host, units};
use crate::base::{Color, Diagnostic, DiagnosticKind, Named, Span, extension_of, locked};
use crate::course::Handout;
use crate::explain::stack::{self, Card};
use crate::prose::lesson;
use crate::render::PixelHistory;
use crate::scene::{Channel, Transparency};
use crate::script::{Lesson, NO_SCENE, Param, ScriptOptions};
use crate::service::CODE;
use crate::session::Session;

/// The last so many bytes are kept.
const MOST_OUTPUT: usize = 20_000;
const MOST_PROBLEMS: usize = 30;

/// The worker is of no more use.
pub(super) fn give_up(why: &str) {
    host::report("crash", &json!(why).to_string());
}

#[derive(Clone, Default)]
struct Traced {
    output: String,
    sources: BTreeSet<String>,
}

/// What a run has printed, and the code that it has read.
#[derive(Clone, Default)]
pub(super) struct Trace(Arc<Mutex<Traced>>);

impl Trace {
    pub fn attach(&self, options: ScriptOptions) -> ScriptOptions {
        let (reads, prints) = (self.clone(), self.clone());
        let note = move |path: &Path, _| {
            locked(&reads.0).sources.extend(CODE.contains(&extension_of(path).as_str()).then(|| name_of(path)))
        };
        ScriptOptions { observer: Some(Arc::new(note)), ..options }.on_print(move |text| prints.print(text))
    }

    fn print(&self, text: &str) {
        let output = &mut locked(&self.0).output;
        output.push_str(text);
        if output.len() > 2 * MOST_OUTPUT {
            output.replace_range(..output.ceil_char_boundary(output.len() - MOST_OUTPUT), "…");
        }
    }

    pub fn clear(&self) {
        *locked(&self.0) = Traced::default();
        host::report("run", "null");
    }
}

fn place(span: &Span) -> Value {
    let [from, to] =
        [span.range().start, span.range().end].map(|place| units(span.source.text.get(..place).unwrap_or_default()));
    json!({ "path": name_of(&span.source.path), "line": span.line(), "from": from, "to": to })
}

fn problem(problem: &Diagnostic) -> Value {
    json!({
        "isError": problem.kind() != DiagnosticKind::Warning,
        "message": problem.message(),
        // A page has no flags.
        "notes": Vec::from_iter(problem.notes().iter().filter(|note| !note.contains(" --"))),
        "place": problem.span().map(place),
    })
}

fn param(param: &Param) -> Value {
    let bounds = param.min.zip(param.max).map(<[f64; 2]>::from);
    json!({
        "name": param.name,
        "help": param.help,
        "value": param.value.to_json(),
        "isDefault": param.value == param.default,
        "isColor": param.default.is_color(),
        "step": param.step.or(matches!(param.default, crate::script::Value::Integer(_)).then_some(1.0)),
        "slider": bounds.or(param.slider),
        "choices": Vec::from_iter(param.choices.iter().map(ToString::to_string)),
    })
}

fn card(card: &Card) -> Value {
    let bytes = |color: Option<Color>| color.map(Color::to_bytes);
    let row = |row: &stack::Row| json!({ "color": bytes(row.color), "name": row.name, "values": row.values.to_array().map(|value| format!("{value:.3}")) });
    json!({
        "color": bytes(card.color),
        "title": card.title,
        "place": card.span.as_ref().map(place),
        "aside": card.aside,
        "isRejected": card.is_rejected,
        "remarks": Vec::from_iter(card.remarks.iter().map(|(color, text)| json!({ "color": bytes(*color), "text": text }))),
        "sums": Vec::from_iter(card.sums.iter().map(row)),
        "link": card.link.as_ref().map(|(words, span)| json!({ "words": words, "place": place(span) })),
        "way": card.way,
    })
}

fn lesson_of(lesson: &Lesson, script: &Path) -> Value {
    let mut lesson = lesson.clone();
    Handout::named_as(script)
        .filter(|handout| handout.title() == lesson.title)
        .inspect(|handout| handout.annotate(&mut lesson));
    json!({ "text": lesson::text(&lesson), "tasks": lesson::tasks(&lesson) })
}

pub(super) struct Reporter {
    trace: Trace,
    sent: BTreeMap<&'static str, Value>,
}

impl Reporter {
    pub fn new(trace: Trace) -> Self {
        Self { trace, sent: BTreeMap::new() }
    }

    fn send(&mut self, topic: &'static str, news: Value) {
        if self.sent.get(topic) != Some(&news) {
            host::report(topic, &news.to_string());
            self.sent.insert(topic, news);
        }
    }

    pub fn session(&mut self, session: &Session, told: &[Diagnostic], has_saved: bool) {
        let health = &session.health;
        told.iter()
            .filter(|told| health.is_in_passing(told))
            .for_each(|told| self.trace.print(&format!("{}\n", told.message())));
        let Traced { output, sources } = locked(&self.trace.0).clone();
        // A script that prints or saves may be all that it means to be.
        let error =
            health.error.iter().filter(|error| error.message() != NO_SCENE || (output.is_empty() && !has_saved));
        // The page has taken the marks away if the text has changed, so these go each time.
        let problems = Value::from_iter(error.chain(&health.warnings).take(MOST_PROBLEMS).map(problem));
        host::report("problems", &problems.to_string());
        self.send("output", json!(output));
        self.send("sources", json!(sources));
        let Some(frame) = &session.frame else { return };
        self.send("lesson", json!(frame.lesson.as_ref().map(|lesson| lesson_of(lesson, &session.launch.script))));
        self.send("ticks", json!(session.tasks_met));
        self.send("params", frame.params.iter().map(param).collect());
        self.send("takes", json!({ "pointer": frame.takes.pointer, "keys": frame.takes.keys }));
        let moment = frame.snapshot.moment();
        let time = json!({ "frame": moment.index, "frames": frame.settings.frames, "seconds": moment.time });
        self.send("time", if frame.is_animated { time } else { Value::Null });
    }

    /// What the reader can choose in place of the script's own.
    pub fn views(&mut self) {
        fn names<T: Named>() -> Value {
            T::ALL.iter().map(|choice| choice.names()[0]).collect()
        }
        self.send("views", json!({ "Channel": names::<Channel>(), "Transparency": names::<Transparency>() }));
    }

    pub fn probe(&mut self, history: Option<&PixelHistory>) {
        let stack = |history: &PixelHistory| {
            let stack::Caption { heading, color, value, how } = stack::caption(history);
            json!({ "heading": heading, "how": how, "color": color.map(Color::to_bytes), "value": value, "cards": Value::from_iter(stack::cards(history).iter().map(card)) })
        };
        self.send("probe", history.map_or(Value::Null, stack));
    }
}
