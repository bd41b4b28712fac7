//! Colours that were written from 0 to 255. One may yet be divided, or be meant as bright light, so it counts only once
//! a frame shows it as it is.

use std::cell::RefCell;

use glam::Vec4;

use crate::base::{Color, Diagnostic, Lint};
use crate::scene::{Frame, Pass, RenderOptions};
use crate::script::call::Call;
use crate::script::compile::Place;
use crate::script::host::Host;

const MOST_NOTED: usize = 16;

#[inline]
pub(super) fn looks_like_bytes(color: Color) -> bool {
    (10.0..=255.0).contains(&color.0.max_element())
}

#[derive(Default)]
pub(super) struct ByteColors(RefCell<Vec<(Color, Place)>>);

impl ByteColors {
    #[cold]
    pub fn note(&self, color: Color, call: &Call) {
        let mut noted = self.0.borrow_mut();
        if noted.len() < MOST_NOTED && noted.iter().all(|(known, _)| *known != color) {
            noted.push((color, call.place()));
        }
    }

    pub fn in_use(&self, frame: &Frame, options: &RenderOptions, host: &Host) -> Option<Diagnostic> {
        let noted = self.0.borrow();
        if noted.is_empty() || !host.warnings.borrow().wants_more(Lint::ColorRange) {
            return None;
        }
        let shown = frame.passes().flat_map(|pass| {
            let holds_floats = pass.target.as_ref().map_or(options.format, |target| target.shape().format).is_float();
            colors_of(pass, if holds_floats { 100.0 } else { 0.0 })
        });
        let (Color(color), place) = shown
            .filter(|color| looks_like_bytes(Color(*color)))
            .find_map(|color| noted.iter().find(|(known, _)| known.0 == color))?;
        let (written, cure) = match color.to_array() {
            [r, g, b, a] if r.max(g).max(b) <= 1.0 => (format!("the alpha {a}"), format!("write {a} / 255.0")),
            [r, g, b, 1.0] => {
                (format!("({r}, {g}, {b})"), format!("for 0 to 255, write Color4ub({r:.0}, {g:.0}, {b:.0})"))
            }
            [r, g, b, a] => (format!("({r}, {g}, {b}, {a})"), "for 0 to 255, use Color4ub(r, g, b, a)".to_owned()),
        };
        let warning =
            Diagnostic::warning(Lint::ColorRange, format!("colours go from 0 to 1, so {written} is far past full"));
        Some(warning.at(host.units.span_of(*place)).hint(cure))
    }
}

/// Those of surfaces that reach `least`; and those of lights, which may be of any strength, if they peak at just 255.
fn colors_of(pass: &Pass, least: f32) -> impl Iterator<Item = Vec4> {
    let mut seen = rustc_hash::FxHashSet::default();
    let meshes = pass
        .items
        .iter()
        .filter(move |item| pass.material(item).tinted_by_vertices && seen.insert(std::sync::Arc::as_ptr(&item.mesh)));
    let surfaces = pass
        .materials
        .iter()
        .flat_map(|material| [material.ambient, material.diffuse, material.specular])
        .chain(pass.clear)
        .map(|color| color.0);
    let lights = pass
        .draw_states
        .iter()
        .flat_map(|state| state.lights.iter())
        .flat_map(|placed| [placed.light.ambient, placed.light.diffuse, placed.light.specular]);
    let glows = lights
        .chain(pass.materials.iter().map(|material| material.emission))
        .map(|color| color.0)
        .filter(|color| color.max_element() == 255.0);
    surfaces
        .chain(meshes.flat_map(|item| item.mesh.vertices.colors().iter().copied()))
        .filter(move |color| color.max_element() >= least)
        .chain(glows)
}
