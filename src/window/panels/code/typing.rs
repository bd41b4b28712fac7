//! What keys do in code that they do not do in any text field.

use std::any::TypeId;
use std::ops::Range;

use egui::text::CharIndex;
use egui::{Event, Key, TextBuffer, Ui};

const INDENT: &str = "    ";

/// A new line keeps the indent, a closing bracket takes one step back, and Tab gives spaces.
pub(super) struct Typed(pub String);

impl TextBuffer for Typed {
    fn is_mutable(&self) -> bool {
        true
    }

    fn as_str(&self) -> &str {
        &self.0
    }

    fn insert_text(&mut self, text: &str, at: CharIndex) -> usize {
        let line = self.0[..self.byte_index_from_char_index(at).0].rsplit('\n').next().unwrap_or_default();
        let indent = &line[..line.len() - line.trim_start().len()];
        let text = match text {
            "\n" => format!("\n{indent}{}", if line.trim_end().ends_with(['{', '(', '[']) { INDENT } else { "" }),
            "\t" if !self.0.contains('\t') => INDENT[line.chars().count() % INDENT.len()..].to_owned(),
            _ => text.replace("\r\n", "\n").replace('\r', "\n"),
        };
        self.0.insert_text(&text, at)
    }

    fn insert_text_at(&mut self, cursor: &mut egui::text::CCursor, text: &str, _: usize) {
        let line = self.0[..self.byte_index_from_char_index(cursor.index).0].rsplit('\n').next().unwrap_or_default();
        if ["}", ")", "]"].contains(&text) && line.trim().is_empty() && line.ends_with(INDENT) {
            let start = CharIndex(cursor.index.0 - INDENT.len());
            self.delete_char_range(start..std::mem::replace(&mut cursor.index, start));
        }
        cursor.index.0 += self.insert_text(text, cursor.index);
    }

    fn delete_char_range(&mut self, range: Range<CharIndex>) {
        self.0.delete_char_range(range);
    }

    fn type_id(&self) -> TypeId {
        TypeId::of::<Self>()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    Undo,
    Redo,
    Complete,
    Indent,
    Outdent,
    Comment,
}

impl Command {
    /// The text field then does not see their keys.
    pub fn take_all(ui: &Ui, has_selection: bool) -> Vec<Self> {
        let command = |event: &Event| {
            let Event::Key { key, pressed: true, modifiers, .. } = event else { return None };
            match (key, modifiers.command, modifiers.shift) {
                (Key::Z, true, false) => Some(Self::Undo),
                (Key::Z | Key::Y, true, _) => Some(Self::Redo),
                (Key::Space, ..) if modifiers.ctrl => Some(Self::Complete),
                (Key::Slash, true, _) => Some(Self::Comment),
                (Key::Tab, false, true) => Some(Self::Outdent),
                (Key::Tab, false, false) if has_selection => Some(Self::Indent),
                _ => None,
            }
        };
        ui.input_mut(|input| {
            input.events.extract_if(.., |event| command(event).is_some()).filter_map(|event| command(&event)).collect()
        })
    }
}

pub(super) struct Change {
    pub range: Range<usize>,
    pub text: String,
    /// Else the cursor goes to its end.
    pub stays_selected: bool,
}

impl Change {
    /// For the commands that work on all lines that the selection touches.
    pub fn of_lines(command: Command, text: &str, selection: Range<usize>) -> Option<Self> {
        let last = selection.end - usize::from(!selection.is_empty() && text[..selection.end].ends_with('\n'));
        let start = text[..selection.start].rfind('\n').map_or(0, |end| end + 1);
        let range = start..text[last..].find('\n').map_or(text.len(), |length| last + length);
        let lines = text[range.clone()].split('\n');
        let are_comments = lines.clone().all(|line| line.trim().is_empty() || line.trim_start().starts_with("//"));
        let changed = |line: &str| {
            let (indent, rest) = line.split_at(line.len() - line.trim_start().len());
            Some(match command {
                Command::Undo | Command::Redo | Command::Complete => return None,
                _ if rest.is_empty() => line.to_owned(),
                Command::Indent => format!("{INDENT}{line}"),
                Command::Outdent => {
                    format!("{}{rest}", indent.strip_prefix(INDENT).or(indent.strip_prefix('\t')).unwrap_or_default())
                }
                Command::Comment if are_comments => {
                    format!("{indent}{}", rest.strip_prefix("// ").unwrap_or(&rest[2..]))
                }
                Command::Comment => format!("{indent}// {rest}"),
            })
        };
        Some(Self {
            text: lines.map(changed).collect::<Option<Vec<_>>>()?.join("\n"),
            range,
            stays_selected: !selection.is_empty(),
        })
    }

    /// Gives the selection afterwards.
    pub fn apply(self, text: &mut String) -> Range<usize> {
        let end = self.range.start + self.text.len();
        text.replace_range(self.range.clone(), &self.text);
        if self.stays_selected { self.range.start..end } else { end..end }
    }
}
