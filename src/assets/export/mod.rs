//! What a pass would draw, as a model file.

mod glb;
mod plain;

use std::path::Path;

use crate::base::{Diagnostic, Limit, Limits, Lint, Named, Result, bail, extension_of, named_enum};
use crate::scene::{DrawMode, DrawState, Item, Pass};

named_enum! {
    pub(crate) enum ModelFormat: "model format" {
        Glb = "glb",
        Obj = "obj",
        Ply = "ply",
        Stl = "stl",
    }
}

impl ModelFormat {
    pub fn of(path: &Path) -> Result<Self> {
        Self::from_name(&extension_of(path))
            .map_err(|error| error.within(format!("cannot tell the format of `{}`", path.display())))
    }

    /// What it cannot hold of an item, and whether that is all of it.
    fn loss(self, item: &Item, state: &DrawState) -> Option<(&'static str, bool)> {
        let has_more_textures =
            || state.unit_textures().count() > usize::from(self == Self::Glb && glb::texture(state).is_some());
        let maps = || state.physical.iter().flat_map(|physical| physical.maps.iter().flatten());
        match (self, item.mesh.mode) {
            _ if state.glyphs.is_some() => Some(("text", true)),
            (Self::Stl, DrawMode::Lines | DrawMode::LineStrip | DrawMode::Points) => Some(("lines or points", true)),
            _ if state.program.is_some() => Some(("shaders", false)),
            (Self::Glb, _) if has_more_textures() => Some(("textures but an image on unit 0", false)),
            (Self::Glb, _) if maps().any(|map| glb::plain_image(map).is_none()) => {
                Some(("maps that are targets, or lie unlike the base colour's", false))
            }
            (Self::Obj | Self::Ply, _) if has_more_textures() || maps().next().is_some() => Some(("textures", false)),
            _ => None,
        }
    }
}

/// The file, and warnings about what it leaves out.
pub(crate) fn export(pass: &Pass, format: ModelFormat, limits: &Limits) -> Result<(Vec<u8>, Vec<Diagnostic>)> {
    let (mut items, mut warnings, mut told) = (Vec::new(), Vec::new(), Vec::new());
    for item in pass.placed_items().filter(|item| item.mesh.primitive_count() > 0) {
        let loss = format.loss(item, pass.draw_state(item));
        if let Some((what, _)) = loss.filter(|(what, _)| !told.contains(what)) {
            told.push(what);
            let message = format!("{} files get no {what}, so that is left out", format.name().to_uppercase());
            warnings.push(Diagnostic::warning(Lint::ModelDetail, message).at(item.label.place()));
        }
        if !item.world_bounds().size().is_finite() {
            return Err(Diagnostic::new("this node is too large to be saved").at(item.label.place()));
        }
        items.extend(loss.is_none_or(|(_, is_lost)| !is_lost).then_some(item));
    }
    if items.is_empty() {
        bail!("there is nothing that {} could hold", format.name().to_uppercase());
    }
    // All but GLB spell out every copy of a mesh.
    let vertices: u64 =
        items.iter().filter(|_| format != ModelFormat::Glb).map(|item| item.mesh.vertices.len() as u64).sum();
    limits.check(Limit::Vertices, vertices).map_err(|error| error.within("the model's vertices"))?;
    limits.check_memory(vertices * 200)?;
    let bytes = match format {
        ModelFormat::Glb => glb::write(pass, &items)?,
        ModelFormat::Obj => plain::obj(pass, &items),
        ModelFormat::Ply => plain::ply(pass, &items),
        ModelFormat::Stl => plain::stl(pass, &items),
    };
    Ok((bytes, warnings))
}
