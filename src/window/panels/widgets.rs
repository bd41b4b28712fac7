//! Small controls that several panels use. Those with a value say whether they changed it.

use egui::{Color32, ColorImage, ComboBox, DragValue, RichText, TextureHandle, Ui};

use crate::base::{Color, Image, Named, Span};
use crate::window::editor::Editor;

/// `label` is not shown; it names the control for screen readers.
pub(super) fn choose<T: PartialEq + Clone>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    shown: &str,
    choices: impl IntoIterator<Item = (T, String)>,
) -> bool {
    let before = value.clone();
    let response = ComboBox::from_id_salt(label)
        .selected_text(egui::RichText::new(shown).size(11.5))
        .height(400.0)
        .show_ui(ui, |ui| {
            for (choice, name) in choices {
                ui.selectable_value(value, choice, name);
            }
        });
    response.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, label));
    *value != before
}

pub(super) fn choose_named<T: Named>(ui: &mut Ui, label: &str, value: &mut T) -> bool {
    choose(ui, label, value, value.names()[0], T::ALL.iter().map(|choice| (*choice, choice.names()[0].to_owned())))
}

pub(super) fn opaque(color: Color) -> Color32 {
    let [r, g, b, _] = color.to_bytes();
    Color32::from_rgb(r, g, b)
}

/// A picker for the hue, and the four numbers: the picker alone would lose the colour at alpha 0.
pub(super) fn color(ui: &mut Ui, color: &mut Color) -> bool {
    let [r, g, b, _] = color.to_bytes();
    let (mut bytes, mut channels) = ([r, g, b], color.to_array());
    let changed = ui.horizontal(|ui| {
        let picked = ui.color_edit_button_srgb(&mut bytes).changed();
        if picked {
            channels[..3].copy_from_slice(&bytes.map(|byte| (f32::from(byte) / 0.255).round() / 1000.0));
        }
        picked | numbers(ui, &mut channels, [0.0, 1.0], 0.005)
    });
    *color = Color(channels.into());
    changed.inner
}

/// A `step` of 1 means whole numbers.
pub(super) fn numbers(ui: &mut Ui, numbers: &mut [f32], [low, high]: [f32; 2], step: f32) -> bool {
    let drag = |ui: &mut Ui, number: &mut f32| {
        let (is_whole, mut shown) = (step == 1.0, *number + 0.0);
        let drag = DragValue::new(&mut shown).range(low..=high).clamp_existing_to_range(false);
        let changed = ui
            .add(if is_whole { drag.speed(0.1).fixed_decimals(0) } else { drag.speed(step).fixed_decimals(2) })
            .changed();
        if changed {
            *number = if is_whole { shown.round() } else { shown };
        }
        changed
    };
    let rows = ui.vertical(|ui| {
        numbers.chunks_mut(4).fold(false, |any, row| {
            any | ui.horizontal(|ui| row.iter_mut().fold(false, |any, n| any | drag(ui, n))).inner
        })
    });
    rows.inner
}

/// A link to a line, which names its file unless that is the one in the editor.
pub(super) fn line_link(ui: &mut Ui, lead: &str, span: &Span, editor: &mut Editor) {
    let file = span.source.path.file_name().unwrap_or_default();
    let place = if editor.current.ends_with(file) { "line ".to_owned() } else { format!("{}:", file.display()) };
    if ui
        .link(RichText::new(format!("{lead}{place}{}", span.line())).small())
        .on_hover_text(span.line_text().trim())
        .clicked()
    {
        editor.reveal_span(span);
    }
}

/// egui keeps the texture, so that it goes with the device.
pub(super) fn uploaded(ui: &Ui, name: impl std::hash::Hash + std::fmt::Debug, image: &Image) -> TextureHandle {
    let id = egui::Id::unique(("picture", name));
    let kept = ui
        .data(|data| data.get_temp::<(Image, TextureHandle)>(id))
        .filter(|(kept, _)| kept.address() == image.address());
    kept.map(|(_, texture)| texture).unwrap_or_else(|| {
        let step = image.width().max(image.height()).div_ceil(ui.input(|input| input.max_texture_side) as u32).max(1);
        let [width, height] = image.size().map(|length| length.div_ceil(step));
        let fitting = Image::from_fn(width, height, |x, y| image.pixel(x * step, y * step).unwrap_or_default());
        let pixels = ColorImage::from_rgba_unmultiplied([width as usize, height as usize], fitting.as_bytes());
        let options =
            egui::TextureOptions { magnification: egui::TextureFilter::Nearest, ..egui::TextureOptions::LINEAR };
        let texture = ui.ctx().load_texture("picture", pixels, options);
        ui.data_mut(|data| data.insert_temp(id, (image.clone(), texture.clone())));
        texture
    })
}
