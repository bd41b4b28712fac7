//! The way from a fragment's vertices to its colour, as lines and as JSON.

use serde_json::{Value, json};

use crate::base::widen;
use crate::draw_list::{Corner, Miss, NearMiss};
use crate::render::{LightAdded, Step, TextureRead, TextureSource};

pub(crate) fn list(numbers: impl IntoIterator<Item = impl Into<f64>>) -> String {
    let rounded = numbers.into_iter().map(|number| ((number.into() * 1000.0).round() / 1000.0 + 0.0).to_string());
    format!("({})", rounded.collect::<Vec<_>>().join(", "))
}

pub(super) fn lines(Step { way, notes, .. }: &Step) -> Vec<String> {
    let corner = |Corner { object, world, clip, window }: &Corner| {
        format!(
            "   vertex {}, in the world {}, clip {}, at pixel {}",
            list(object.to_array()),
            list(world.to_array()),
            list(clip.to_array()),
            list([window.x, window.y])
        )
    };
    let blended = [
        ("shares", way.barycentric.map(|shares| list(shares.to_array()))),
        ("uv", way.uv.map(|uv| list(uv.to_array()))),
        ("normal", way.normal.map(|normal| list(normal.to_array()))),
    ];
    let blended: Vec<_> = blended.into_iter().filter_map(|(name, value)| Some(format!("{name} {}", value?))).collect();
    let texture = |TextureRead { source, uv, level, color }: &TextureRead| {
        let name = match source {
            TextureSource::Unit(unit) => format!("unit {unit}"),
            TextureSource::Map(kind) => kind.to_string(),
        };
        format!("   {name} at {}, level {level:.2}, gives {}", list(uv.to_array()), list(color.to_array()))
    };
    let light = |LightAdded { kind, n_dot_l, shadow, color }: &LightAdded| {
        let shadow =
            if *shadow < 0.9995 { format!(", {:.0}% in shadow", 100.0 * (1.0 - shadow)) } else { String::new() };
        format!(
            "   a {} light, with n·l = {n_dot_l:.3}{shadow}, adds {}",
            kind.name().to_lowercase(),
            list(color.truncate().to_array())
        )
    };
    let here = (!blended.is_empty()).then(|| format!("   here: {}", blended.join(", ")));
    way.corners
        .iter()
        .map(corner)
        .chain(here)
        .chain(notes.textures.iter().map(texture))
        .chain(notes.lights.iter().map(light))
        .collect()
}

fn numbers<const N: usize>(numbers: impl Into<[f32; N]>) -> Value {
    numbers.into().into_iter().map(widen).collect()
}

/// The keys that a fragment gets for it.
pub(super) fn json(Step { way, notes, .. }: &Step) -> Value {
    let corner = |corner: &Corner| json!({ "object": numbers(corner.object), "world": corner.world.to_array(), "clip": numbers(corner.clip), "window": numbers(corner.window) });
    let texture = |read: &TextureRead| {
        let (unit, map) = match read.source {
            TextureSource::Unit(unit) => (Some(unit), None),
            TextureSource::Map(kind) => (None, Some(kind.name())),
        };
        json!({ "unit": unit, "map": map, "uv": numbers(read.uv), "level": widen(read.level), "color": numbers(read.color.0) })
    };
    let light = |light: &LightAdded| json!({ "kind": light.kind.name().to_lowercase(), "n_dot_l": widen(light.n_dot_l), "shadow": widen(light.shadow), "color": numbers(light.color.truncate()) });
    json!({
        "vertices": Vec::from_iter(way.corners.iter().map(corner)),
        "barycentric": way.barycentric.map(numbers),
        "uv": way.uv.map(numbers),
        "normal": way.normal.map(numbers),
        "textures": Vec::from_iter(notes.textures.iter().map(texture)),
        "lights": Vec::from_iter(notes.lights.iter().map(light)),
    })
}

pub(crate) fn near_miss_line(NearMiss { label, why }: &NearMiss) -> String {
    let name = if label.name.is_empty() { "the node".to_owned() } else { format!("`{}`", label.name) };
    let place =
        label.made_at.as_ref().map_or(String::new(), |span| format!(" made at {}:{}", span.source.name, span.line()));
    let why = match why {
        Miss::TooNear => "is cut off here by the near plane".to_owned(),
        Miss::TooFar => "is cut off here by the far plane".to_owned(),
        Miss::Beside(0.0) => "lies here, but its shader or its outline leaves this pixel out".to_owned(),
        Miss::Beside(pixels) => format!("passes {pixels:.1} pixels from this one's centre"),
        Miss::Behind => "is behind the camera".to_owned(),
    };
    format!("Nearest to being drawn is {name}{place}, which {why}")
}

pub(super) fn near_miss_json(NearMiss { label, why }: &NearMiss) -> Value {
    let (reason, pixels) = match why {
        Miss::TooNear => ("near_plane", None),
        Miss::TooFar => ("far_plane", None),
        Miss::Beside(pixels) => ("beside", Some(widen(*pixels))),
        Miss::Behind => ("behind_camera", None),
    };
    let made = label.made_at.as_ref();
    json!({ "name": label.name, "file": made.map(|span| &span.source.name), "line": made.map(|span| span.line()), "reason": reason, "pixels": pixels })
}
