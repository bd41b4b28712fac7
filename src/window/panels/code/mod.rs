//! The editor's pane: tabs for the files, and the text with all that is laid over it.

mod assist;
mod files;
mod find;
mod handles;
mod sheet;
mod typing;

use std::ops::Range;
use std::path::{Path, PathBuf};

use egui::text::{CCursorRange, LayoutJob};
use egui::{Align, Id, Panel, RichText, ScrollArea, Shape, TextEdit, Ui};

use self::assist::Assist;
use self::find::Finder;
use self::handles::{Handles, SWATCH_ROOM};
use self::sheet::{GUTTER, Sheet, cursor_at};
use self::typing::{Change, Command, Typed};
use super::theme::{self, Palette};
use crate::base::{Color, extension_of};
use crate::service::{Document, Finding, Shade, highlight};
use crate::window::studio::Studio;

/// In a lesson, what follows this line is for the teacher, and starts out of sight.
const FOLD: &str = "\n// ---- The text and the tasks";

/// What is worked out from a text once for each change.
#[derive(Default)]
struct Styled {
    of: (String, bool),
    job: LayoutJob,
    stretches: Vec<(Range<usize>, Shade)>,
    colors: Vec<(Range<usize>, Color)>,
}

impl Styled {
    fn renew(&mut self, ui: &Ui, path: &Path, text: &str) {
        if self.of.0 != text || self.of.1 != ui.visuals().dark_mode || self.job.sections.is_empty() {
            let extension = extension_of(path);
            let is_data = ["csv", "tsv", "txt", "mtl"].contains(&extension.as_str());
            let stretches = if is_data { Vec::new() } else { highlight(text, extension != "rhai") };
            let colors = if extension == "rhai" { Document::new(path, text, &|_| None).colors() } else { Vec::new() };
            let gaps = Vec::from_iter(colors.iter().map(|(range, _)| range.start));
            let job = super::prose::colored(text, &stretches, (&gaps, SWATCH_ROOM), Palette::of(ui));
            *self = Self { of: (text.to_owned(), ui.visuals().dark_mode), job, stretches, colors };
        }
    }
}

#[derive(Default)]
pub(super) struct Code {
    pub wants_focus: bool,
    is_unfolded: bool,
    /// Where the cursor is to go before the next keys are taken.
    to_select: Option<Range<usize>>,
    /// The place that was last gone to, until the text changes.
    marked: Option<(PathBuf, usize)>,
    styled: Styled,
    finder: Finder,
    assist: Assist,
    handles: Handles,
}

/// The run's error and warnings in this text, unless it has changed since.
fn findings(studio: &Studio, path: &Path, text: &str) -> Vec<Finding> {
    let (health, options) = (&studio.session.health, &studio.session.launch.options);
    let problems = health.error.iter().chain(health.warnings.iter().take(100));
    let own = problems.filter(|problem| problem.span().is_some_and(|span| span.source.text == text));
    own.map(|problem| Finding::new(problem, path, text, options)).collect()
}

impl Code {
    pub fn start_finding(&mut self) {
        self.finder.open();
    }

    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio) {
        files::tabs(ui, &mut studio.editor);
        let Some(buffer) = studio.editor.shown() else { return };
        files::notices(ui, buffer);
        let (path, whole) = (buffer.path.clone(), buffer.text().to_owned());
        let fold = whole.rfind(FOLD).filter(|_| studio.lesson().is_some());
        let revealed = studio.editor.to_reveal.take().map(|range| whole.floor_char_boundary(range.start));
        self.is_unfolded |= revealed.zip(fold).is_some_and(|(place, fold)| place > fold);
        let (shown, hidden) = whole.split_at(fold.filter(|_| !self.is_unfolded).unwrap_or(whole.len()));
        if let Some(place) = revealed {
            (self.marked, self.to_select) = (Some((path.clone(), place)), Some(place..place));
        }
        if let Some(found) = self.finder.show(ui, shown, &mut self.wants_focus) {
            self.to_select = Some(found);
        }
        Panel::bottom("signature").frame(theme::panel(ui, 12, 3)).show(ui, |ui| self.assist.show_signature(ui));
        ScrollArea::vertical().id_salt(&path).auto_shrink(false).show(ui, |ui| {
            self.edit(ui, studio, &path, (shown, hidden));
            if fold.is_some() {
                let label = if self.is_unfolded {
                    "Hide the lesson's text and tasks"
                } else {
                    "Show the lesson's text and tasks"
                };
                theme::panel(ui, GUTTER as i8, 6).fill(Palette::of(ui).paper).show(ui, |ui| {
                    self.is_unfolded ^= ui.link(RichText::new(label).small()).clicked();
                });
            }
        });
    }

    fn edit(&mut self, ui: &mut Ui, studio: &mut Studio, path: &Path, (shown, hidden): (&str, &str)) {
        let (id, mut text) = (Id::unique(("code", path)), Typed(shown.to_owned()));
        if std::mem::take(&mut self.wants_focus) {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        if let Some(completed) = self.assist.take_keys(ui, shown, has_focus) {
            self.to_select = Some(completed.apply(&mut text.0));
        }
        let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        let selected = self.to_select.take();
        if let Some(range) = &selected {
            state.cursor.set_char_range(Some(CCursorRange::two(
                cursor_at(&text.0, range.start),
                cursor_at(&text.0, range.end),
            )));
        }
        let has_selection = state.cursor.char_range().is_some_and(|range| !range.is_empty());
        let commands = if has_focus { Command::take_all(ui, has_selection) } else { Vec::new() };
        state.store(ui.ctx(), id);

        let behind = ui.painter().add(Shape::Noop);
        let output = self.text_field(ui, id, path, &mut text);
        ui.ctx().accesskit_node_builder(id, |node| node.set_label("The code"));
        self.styled.renew(ui, path, &text.0);
        let sheet = Sheet::new(ui, &text.0, &output);
        selected.inspect(|range| ui.scroll_to_rect(sheet.rect_at(range.start).expand(24.0), None::<Align>));
        if let Some(point) = output.response.interact_pointer_pos().filter(|_| output.response.double_clicked()) {
            self.to_select = Some(sheet.word_at(point));
            ui.ctx().request_repaint();
        }
        let is_typed = text.0 != shown;
        self.marked.take_if(|(marked, _)| is_typed || marked != path || output.response.clicked());

        let findings = if is_typed { Vec::new() } else { findings(studio, path, &[shown, hidden].concat()) };
        let mut shapes = sheet.line_marks(ui, self.marked.as_ref().map(|(_, place)| *place), &findings);
        shapes.extend(self.finder.highlights(ui, &sheet));
        ui.painter().set(behind, shapes);
        sheet.number_lines(ui);
        findings.iter().for_each(|finding| sheet.underline(ui, finding));

        let mut change = self.handles.show(ui, &sheet, &self.styled.stretches, &self.styled.colors);
        if extension_of(path) == "rhai" {
            let read = |path: &Path| {
                studio.editor.buffer(&crate::system::real_path(path)).map(|buffer| buffer.text().to_owned())
            };
            let wish = self.assist.show(
                ui,
                &sheet,
                || Document::new(path, &text.0, &read),
                commands.contains(&Command::Complete),
            );
            self.wants_focus |= wish.change.is_some();
            change = change.or(wish.change);
            wish.definition.into_iter().for_each(|(path, range)| studio.editor.reveal(&path, range));
        }
        let change = change.or_else(|| {
            commands.iter().find_map(|command| Change::of_lines(*command, &text.0, sheet.selection.clone()?))
        });
        if let Some(change) = change {
            self.to_select = Some(change.apply(&mut text.0)).filter(|_| !self.handles.is_busy());
        }
        let Some(buffer) = studio.editor.buffers.iter_mut().find(|buffer| buffer.path == path) else { return };
        if text.0 != shown {
            buffer.edit(text.0 + hidden, true);
        }
        for command in commands.iter().filter(|command| matches!(command, Command::Undo | Command::Redo)) {
            self.to_select = buffer.step(*command == Command::Redo).map(|place| place..place);
        }
        if buffer.has_changed || studio.editor.to_reveal.is_some() {
            ui.ctx().request_repaint_after(std::time::Duration::from_millis(if is_typed { 40 } else { 0 }));
        }
    }

    fn text_field(&mut self, ui: &mut Ui, id: Id, path: &Path, text: &mut Typed) -> egui::text_edit::TextEditOutput {
        let mut lay_out = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            self.styled.renew(ui, path, text.as_str());
            let mut job = self.styled.job.clone();
            job.wrap.max_width = width;
            ui.fonts_mut(|fonts| fonts.layout_job(job))
        };
        let margin = egui::Margin { left: GUTTER as i8, right: 8, top: 6, bottom: 6 };
        let field = TextEdit::multiline(text).id(id).code_editor().frame(egui::Frame::NONE.inner_margin(margin));
        let filter = egui::EventFilter { escape: self.assist.is_offering(), ..field.get_event_filter() };
        let least = egui::vec2(0.0, ui.clip_rect().height() - 34.0);
        field
            .event_filter(filter)
            .cursor_at_end(false)
            .desired_width(f32::INFINITY)
            .min_size(least)
            .layouter(&mut lay_out)
            .show(ui)
    }
}
