//! What a fragment's shader has noted for the probe of the textures that it read and the lights that it added.

use glam::{Vec2, Vec4};

use super::passes::Hit;
use crate::base::{Color, ColorSpace, Named};
use crate::scene::{DrawState, LightType, MapKind, TEXTURE_UNITS};

#[derive(Clone, Copy, Debug)]
pub(crate) enum TextureSource {
    Unit(usize),
    Map(MapKind),
}

#[derive(Clone, Debug)]
pub(crate) struct TextureRead {
    pub source: TextureSource,
    pub uv: Vec2,
    /// Of its mipmaps; 0 if it has none.
    pub level: f32,
    pub color: Color,
}

#[derive(Clone, Debug)]
pub(crate) struct LightAdded {
    pub kind: LightType,
    pub n_dot_l: f32,
    /// The share of it that no shadow takes.
    pub shadow: f32,
    /// In the values that are added up.
    pub color: Vec4,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub textures: Vec<TextureRead>,
    pub lights: Vec<LightAdded>,
}

impl Notes {
    /// Each note is two records, as `pellucid_note` in `shaders/outputs.wgsl` makes them.
    pub(super) fn read(records: &[Hit], state: &DrawState, space: ColorSpace) -> Self {
        let (mut notes, records) = (Self::default(), Vec::from_iter(records.iter().filter(|record| record.is_note())));
        for [Hit { color: numbers, depth: code, .. }, Hit { color, .. }] in records.as_chunks::<2>().0.iter().copied() {
            if *code < 0.0 {
                let kind = LightType::from_number(numbers.x as i64).unwrap_or(LightType::Point);
                notes.lights.push(LightAdded { kind, n_dot_l: numbers.y, shadow: numbers.z, color: *color });
                continue;
            }
            let (source, bound, space) =
                match (*code as usize).checked_sub(TEXTURE_UNITS).and_then(|map| MapKind::ALL.get(map)) {
                    Some(kind) => {
                        let bound =
                            state.physical.as_ref().and_then(|physical| Some(&physical[*kind].as_ref()?.texture));
                        (
                            TextureSource::Map(*kind),
                            bound,
                            if kind.is_color() { ColorSpace::Linear } else { ColorSpace::Gamma },
                        )
                    }
                    None => (
                        TextureSource::Unit(*code as usize),
                        state.textures.get(*code as usize).and_then(Option::as_ref),
                        space,
                    ),
                };
            let level = if bound.is_some_and(|bound| bound.sampling.mipmaps) {
                numbers.z.max(0.0).min(numbers.w.floor())
            } else {
                0.0
            };
            notes.textures.extend(bound.map(|_| TextureRead {
                source,
                uv: numbers.truncate().truncate(),
                level,
                color: space.encode(*color),
            }));
        }
        notes
    }
}
