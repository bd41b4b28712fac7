//! Type, spacing and colours, light and dark.

use std::sync::Arc;

use egui::epaint::text::{FallbackRequest, FontData, FontInsert, VariationCoords};
use egui::{Color32, FontFamily, FontId, Frame, Margin, RichText, Stroke, TextStyle, Theme, Ui, vec2};

use crate::service::Shade;
use crate::text::font_for;

pub(super) const CODE_SIZE: f32 = 12.5;

pub(super) struct Palette {
    pub surround: Color32,
    pub panel: Color32,
    /// Behind code, and cards.
    pub paper: Color32,
    pub control: Color32,
    pub line: Color32,
    pub strong: Color32,
    pub text: Color32,
    pub weak: Color32,
    pub accent: Color32,
    pub good: Color32,
    pub warning: Color32,
    pub error: Color32,
    keyword: Color32,
    kind: Color32,
}

const fn hex(rgb: u32) -> Color32 {
    let [_, r, g, b] = rgb.to_be_bytes();
    Color32::from_rgb(r, g, b)
}

const DARK: Palette = Palette {
    surround: hex(0x0b0d11),
    panel: hex(0x1c2029),
    paper: hex(0x14171e),
    control: hex(0x2b313e),
    line: hex(0x323947),
    strong: hex(0xf4f6fa),
    text: hex(0xcfd5e1),
    weak: hex(0x8d97aa),
    accent: hex(0x74b2ff),
    good: hex(0x7fd491),
    warning: hex(0xf0b866),
    error: hex(0xff8585),
    keyword: hex(0xc9a0ff),
    kind: hex(0x62d3d0),
};

const LIGHT: Palette = Palette {
    surround: hex(0xd5d9e0),
    panel: hex(0xf3f4f7),
    paper: hex(0xffffff),
    control: hex(0xe1e4eb),
    line: hex(0xcdd2dc),
    strong: hex(0x10141c),
    text: hex(0x2a3140),
    weak: hex(0x636d80),
    accent: hex(0x1560c9),
    good: hex(0x1b7a36),
    warning: hex(0x9a5700),
    error: hex(0xc42b2b),
    keyword: hex(0x7a35c4),
    kind: hex(0x08757a),
};

impl Palette {
    pub fn of_theme(theme: Theme) -> &'static Self {
        if theme == Theme::Dark { &DARK } else { &LIGHT }
    }

    pub fn of(ui: &Ui) -> &'static Self {
        Self::of_theme(ui.ctx().theme())
    }

    pub fn shade(&self, shade: Option<Shade>) -> Color32 {
        match shade {
            None => self.text,
            Some(Shade::Keyword) => self.keyword,
            Some(Shade::Type) => self.kind,
            Some(Shade::Function) => self.accent,
            Some(Shade::Number) => self.warning,
            Some(Shade::Text) => self.good,
            Some(Shade::Comment) => self.weak,
        }
    }

    /// The panel's colour with a little of another.
    pub fn tinted(&self, tint: Color32) -> Color32 {
        self.panel.lerp_to_gamma(tint, 0.16)
    }
}

pub(super) fn bold_family() -> FontFamily {
    FontFamily::Name("bold".into())
}

pub(super) fn bold(text: impl Into<String>) -> RichText {
    RichText::new(text).family(bold_family()).strong()
}

pub(super) fn panel(ui: &Ui, x: i8, y: i8) -> Frame {
    Frame::NONE.fill(Palette::of(ui).panel).inner_margin(Margin::symmetric(x, y))
}

pub(super) fn card(ui: &Ui) -> Frame {
    Frame::NONE.fill(Palette::of(ui).paper).corner_radius(6).inner_margin(Margin::symmetric(10, 7))
}

fn set_fonts(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    let others = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (family, name, weight) in [(FontFamily::Proportional, "regular", 400.0), (bold_family(), "bold", 620.0)] {
        let mut face = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE);
        face.tweak.coords = VariationCoords::new([(b"wght", weight)]);
        fonts.font_data.insert(name.to_owned(), Arc::new(face));
        fonts.families.insert(family, [vec![name.to_owned()], others.clone()].concat());
    }
    context.set_fonts(fonts);
    context.add_font_provider(Arc::new(|request: &FallbackRequest| {
        let file = font_for(request.cluster.chars().next()?, &*crate::system::world())?;
        let name = format!("face {} of {} bytes", file.index, (*file.bytes).as_ref().len());
        Some(FontInsert::new(&name, FontData::from_blob(file.bytes, file.index), Vec::new()))
    }));
}

fn set_colors(visuals: &mut egui::Visuals, palette: &Palette) {
    (visuals.panel_fill, visuals.window_fill) = (palette.panel, palette.panel);
    (visuals.extreme_bg_color, visuals.faint_bg_color) = (palette.paper, palette.paper);
    (visuals.warn_fg_color, visuals.error_fg_color) = (palette.warning, palette.error);
    (visuals.weak_text_color, visuals.hyperlink_color) = (Some(palette.weak), palette.accent);
    visuals.window_stroke = Stroke::new(1.0, palette.line);
    visuals.selection.bg_fill = palette.panel.lerp_to_gamma(palette.accent, 0.3);
    (visuals.selection.stroke.color, visuals.text_cursor.stroke.color) = (palette.strong, palette.accent);
    let widgets = &mut visuals.widgets;
    (widgets.noninteractive.fg_stroke.color, widgets.noninteractive.bg_stroke.color) = (palette.text, palette.line);
    for (state, fill, text) in [
        (&mut widgets.inactive, palette.control, palette.text),
        (&mut widgets.hovered, palette.line, palette.strong),
        (&mut widgets.active, palette.line, palette.strong),
        (&mut widgets.open, palette.control, palette.strong),
    ] {
        (state.bg_fill, state.weak_bg_fill, state.fg_stroke.color) = (fill, fill, text);
        state.corner_radius = 5.into();
    }
}

/// The system chooses between light and dark, unless the user does.
pub(super) fn apply(context: &egui::Context) {
    set_fonts(context);
    for theme in [Theme::Dark, Theme::Light] {
        context.style_mut_of(theme, |style| {
            set_colors(&mut style.visuals, Palette::of_theme(theme));
            style.text_styles.extend([
                (TextStyle::Heading, FontId::new(19.0, bold_family())),
                (TextStyle::Body, FontId::proportional(13.0)),
                (TextStyle::Button, FontId::proportional(13.0)),
                (TextStyle::Small, FontId::proportional(11.5)),
                (TextStyle::Monospace, FontId::monospace(12.0)),
            ]);
            (style.spacing.button_padding, style.spacing.item_spacing) = (vec2(8.0, 3.0), vec2(6.0, 4.0));
            style.spacing.scroll = egui::style::ScrollStyle {
                floating_width: 4.0,
                dormant_handle_opacity: 0.6,
                ..egui::style::ScrollStyle::thin()
            };
            style.interaction.selectable_labels = false;
            // An idle window draws nothing.
            (style.animation_time, style.visuals.text_cursor.blink) = (0.0, false);
            style.scroll_animation = egui::style::ScrollAnimation::none();
        });
    }
}
