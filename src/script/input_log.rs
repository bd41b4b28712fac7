//! What the pointer and the keys did, frame by frame, and its file format.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::{Value, json};

use crate::assets::read_json;
use crate::base::{Diagnostic, Result, Source, bail, fold, unknown};

const VERSION: u64 = 1;

/// Beside the letters and the digits. Each with the other ways to write it.
const KEYS: [(&str, &[&str]); 22] = [
    ("space", &[" "]),
    ("left", &["arrowleft"]),
    ("right", &["arrowright"]),
    ("up", &["arrowup"]),
    ("down", &["arrowdown"]),
    ("enter", &["return"]),
    ("tab", &[]),
    ("backspace", &[]),
    ("delete", &[]),
    ("insert", &[]),
    ("home", &[]),
    ("end", &[]),
    ("pageup", &[]),
    ("pagedown", &[]),
    ("escape", &["esc"]),
    ("shift", &["shiftleft", "shiftright"]),
    ("minus", &["-"]),
    ("plus", &["+"]),
    ("equals", &["="]),
    ("comma", &[","]),
    ("period", &["."]),
    ("slash", &["/"]),
];

/// The one name that scripts get for a key.
pub(crate) fn key_named(written: &str) -> Result<String> {
    let folded = fold(written);
    let is_meant = |(name, others): &&(&str, &[&str])| {
        *name == folded || others.contains(&written) || others.contains(&folded.as_str())
    };
    match KEYS.iter().find(is_meant) {
        Some((name, _)) => Ok((*name).to_owned()),
        None if folded.len() == 1 && folded.bytes().all(|byte| byte.is_ascii_alphanumeric()) => Ok(folded),
        None => Err(unknown("key", written, &KEYS.map(|(name, _)| name)).note("and each letter and digit")),
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pointer {
    /// As shares of the picture, from the top left.
    pub at: [f64; 2],
    pub down: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    Pointer(Pointer),
    Key { name: String, down: bool },
}

impl Action {
    pub fn is_down(&self) -> bool {
        matches!(self, Self::Pointer(Pointer { down: true, .. }) | Self::Key { down: true, .. })
    }
}

/// What actions have left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Held {
    pub pointer: Pointer,
    pub keys: BTreeSet<String>,
}

impl Held {
    /// Says whether it changed anything.
    pub fn apply(&mut self, action: &Action) -> bool {
        match action {
            Action::Pointer(pointer) => std::mem::replace(&mut self.pointer, *pointer) != *pointer,
            Action::Key { name, down: true } => self.keys.insert(name.clone()),
            Action::Key { name, down: false } => self.keys.remove(name),
        }
    }

    /// What would let go of it all.
    pub fn releases(&self) -> Vec<Action> {
        let pointer = self.pointer.down.then_some(Action::Pointer(Pointer { down: false, ..self.pointer }));
        self.keys.iter().map(|name| Action::Key { name: name.clone(), down: false }).chain(pointer).collect()
    }
}

/// In order of their frames.
#[derive(Clone, Debug, Default)]
pub(crate) struct InputLog(Vec<(u32, Action)>);

impl InputLog {
    pub fn of_frame(&self, frame: u32) -> impl Iterator<Item = &Action> {
        self.0[self.0.partition_point(|(at, _)| *at < frame)..]
            .iter()
            .take_while(move |(at, _)| *at == frame)
            .map(|(_, action)| action)
    }

    pub fn goes_beyond(&self, frame: u32) -> bool {
        self.0.last().is_some_and(|(last, _)| *last > frame)
    }

    /// What came after that frame no longer happens, so whatever was held there is let go.
    pub fn record(&mut self, frame: u32, action: Action) {
        if self.goes_beyond(frame) {
            self.0.retain(|(at, _)| *at <= frame);
            let mut held = Held::default();
            self.0.iter().for_each(|(_, action)| _ = held.apply(action));
            self.0.extend(held.releases().into_iter().map(|release| (frame, release)));
        }
        // Of the moves within one frame, only the last counts.
        if let ([.., (_, Action::Pointer(before)), (at, Action::Pointer(last))], Action::Pointer(next)) =
            (&self.0[..], &action)
            && *at == frame
            && before.down == last.down
            && last.down == next.down
        {
            self.0.pop();
        }
        self.0.push((frame, action));
    }

    /// With a line for each event.
    pub fn to_json(&self) -> String {
        let event = |(frame, action): &(u32, Action)| match action {
            Action::Pointer(Pointer { at: [x, y], down }) => {
                json!({ "frame": frame, "type": "pointer", "x": x, "y": y, "down": down })
            }
            Action::Key { name, down } => json!({ "frame": frame, "type": "key", "key": name, "down": down }),
        };
        let events: Vec<_> = self.0.iter().map(|entry| format!("\n  {}", event(entry))).collect();
        format!("{{\"version\":{VERSION},\"events\":[{}\n]}}\n", events.join(","))
    }

    pub fn read(source: &Arc<Source>) -> Result<Self> {
        let in_file = |error: Diagnostic| error.within(format!("cannot play the input log `{}`", source.name));
        read_json(source).and_then(|file| Self::from_json(&file)).map_err(in_file)
    }

    fn from_json(file: &Value) -> Result<Self> {
        match field(file, "version", "a whole number from 1", |version| {
            version.as_u64().filter(|version| *version > 0)
        })? {
            VERSION => {}
            newer => {
                return Err(Diagnostic::new(format!(
                    "it has version {newer}, and this Pellucid reads version {VERSION}"
                ))
                .hint("use a newer Pellucid"));
            }
        }
        Self::of_events(file)
    }

    /// From an object's `events`.
    pub(super) fn of_events(file: &Value) -> Result<Self> {
        let events = field(file, "events", "an array", Value::as_array)?.iter().enumerate();
        let mut log = events
            .map(|(index, entry)| event(entry).map_err(|error| error.within(format!("events[{index}]"))))
            .collect::<Result<Vec<_>>>()?;
        log.sort_by_key(|(frame, _)| *frame);
        Ok(Self(log))
    }
}

fn field<'a, T>(object: &'a Value, key: &str, what: &str, read: impl Fn(&'a Value) -> Option<T>) -> Result<T> {
    let Some(value) = object.get(key) else { bail!("`{key}` is missing") };
    read(value).ok_or_else(|| Diagnostic::new(format!("`{key}` must be {what}, not {:.40}", value.to_string())))
}

fn event(entry: &Value) -> Result<(u32, Action)> {
    let frame = field(entry, "frame", "a whole number from 0", |frame| frame.as_u64()?.try_into().ok())?;
    let down = || field(entry, "down", "true or false", Value::as_bool);
    // A drag may leave the picture.
    let share = |key| {
        field(entry, key, "a share of the picture, from 0 to 1", |share| {
            share.as_f64().filter(|share| share.abs() < 1e6)
        })
    };
    let action = match field(entry, "type", "a string", Value::as_str)? {
        "pointer" => Action::Pointer(Pointer { at: [share("x")?, share("y")?], down: down()? }),
        "key" => Action::Key { name: key_named(field(entry, "key", "a string", Value::as_str)?)?, down: down()? },
        other => return Err(unknown("type", other, &["pointer", "key"])),
    };
    Ok((frame, action))
}
