//! Numbers that can be dragged, and colours that can be picked. Both change the text.

use std::ops::Range;

use egui::color_picker::{Alpha, color_picker_hsva_2d};
use egui::ecolor::Hsva;
use egui::{CursorIcon, Id, Rect, Sense, Ui, vec2};

use super::sheet::Sheet;
use super::typing::Change;
use crate::base::Color;
use crate::service::{Shade, WrittenNumber, spell_color};
use crate::window::panels::theme::Palette;
use crate::window::panels::widgets::opaque;

/// Before each colour in the text.
pub(super) const SWATCH_ROOM: f32 = 15.0;

struct Drag {
    number: WrittenNumber,
    /// What stands there now.
    written: String,
    points: f32,
}

#[derive(Default)]
pub(super) struct Handles {
    drag: Option<Drag>,
    /// Where the colour starts, and the picker's own value, which keeps its hue at black.
    picking: Option<(usize, Hsva)>,
}

impl Handles {
    pub fn is_busy(&self) -> bool {
        self.drag.is_some() || self.picking.is_some()
    }

    pub fn show(
        &mut self,
        ui: &Ui,
        sheet: &Sheet,
        stretches: &[(Range<usize>, Shade)],
        colors: &[(Range<usize>, Color)],
    ) -> Option<Change> {
        let picked = self.colors(ui, sheet, colors);
        self.number(ui, sheet, stretches).or(picked)
    }

    fn number(&mut self, ui: &Ui, sheet: &Sheet, stretches: &[(Range<usize>, Shade)]) -> Option<Change> {
        let (modifiers, pointer) =
            ui.input(|input| (input.modifiers, input.pointer.press_origin().or(input.pointer.latest_pos())));
        let pointed = || {
            let point = pointer.filter(|point| modifiers.command && ui.clip_rect().contains(*point))?;
            let place = sheet.place_at(point);
            let touches = |(range, shade): &&(Range<usize>, Shade)| {
                *shade == Shade::Number && (range.start..=range.end).contains(&place)
            };
            let number = WrittenNumber::new(sheet.text, stretches.iter().find(touches)?.0.clone())?;
            Some(Drag { written: sheet.text[number.range.clone()].to_owned(), number, points: 0.0 })
        };
        let mut drag = self.drag.take().or_else(pointed)?;
        let range = drag.number.range.start..drag.number.range.start + drag.written.len();
        // A change from elsewhere ends the drag.
        sheet.text.get(range.clone()).filter(|there| *there == drag.written)?;
        let place = sheet.rect_of(&range);
        let handle = ui
            .interact(place.expand(3.0), Id::unique("number"), Sense::DRAG)
            .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        ui.painter().hline(place.x_range(), place.bottom() - 2.0, (1.0, Palette::of(ui).warning));
        if !handle.dragged() {
            return None;
        }
        drag.points += handle.drag_delta().x;
        if drag.points != 0.0 {
            drag.written = drag.number.dragged(drag.points, modifiers.shift);
        }
        Some(Change { range, text: self.drag.insert(drag).written.clone(), stays_selected: false })
    }

    fn colors(&mut self, ui: &Ui, sheet: &Sheet, colors: &[(Range<usize>, Color)]) -> Option<Change> {
        let (before, mut change) = (self.picking.take(), None);
        for (index, (range, color)) in
            colors.iter().enumerate().filter(|(_, (range, _))| sheet.in_sight.contains(&range.start))
        {
            let place = Rect::from_min_size(
                sheet.rect_at(range.start).left_top() + vec2(2.0 - SWATCH_ROOM, 2.5),
                vec2(10.0, 10.0),
            );
            ui.painter().rect(place, 2, opaque(*color), (1.0, Palette::of(ui).weak), egui::StrokeKind::Outside);
            let swatch = ui
                .interact(place.expand(2.0), Id::unique(("swatch", index)), Sense::CLICK)
                .on_hover_cursor(CursorIcon::PointingHand);
            swatch.widget_info(|| {
                egui::WidgetInfo::labeled(egui::Role::ColorWell, true, format!("Pick {}", &sheet.text[range.clone()]))
            });
            egui::Popup::from_toggle_button_response(&swatch)
                .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside)
                .show(|ui| {
                    let kept = before.filter(|(start, _)| *start == range.start);
                    let mut value =
                        kept.map_or_else(|| Hsva::from_srgba_unmultiplied(color.to_bytes()), |(_, value)| value);
                    ui.spacing_mut().slider_width = 200.0;
                    if color_picker_hsva_2d(ui, &mut value, Alpha::OnlyBlend) {
                        let text =
                            spell_color(&sheet.text[range.clone()], Color::from_bytes(value.to_srgba_unmultiplied()));
                        change = Some(Change { range: range.clone(), text, stays_selected: false });
                    }
                    self.picking = Some((range.start, value));
                });
        }
        change
    }
}
