//! What is on a draw state's texture units, and whether that suits what reads them.

use std::sync::Arc;

use super::{BoundTexture, DEPTH_UNIT, DrawState, MODULATING_UNITS, SamplerKind, TEXTURE_UNITS, UniformField};
use crate::base::{Diagnostic, Result};

/// In the second word of a sampler's slot: the unit in the first was found for its texture, and is its alone.
const OWNS_UNIT: u32 = 1;

impl DrawState {
    /// Each sampler that the shader reads, with its unit.
    fn samplers(&self) -> impl Iterator<Item = (&UniformField, usize)> {
        let fields = self.program.iter().flat_map(|program| &program.interface.uniforms);
        let read = fields.filter(|field| field.sampler.is_some() && field.is_read);
        read.flat_map(|field| self.uniforms[field.slots()].iter().map(move |slot| (field, slot.bits[0] as usize)))
    }

    /// A sampler that had found this unit for itself moves on to another.
    pub fn bind(&mut self, unit: usize, texture: Option<BoundTexture>) -> Result<()> {
        let fields = self.program.iter().flat_map(|program| &program.interface.uniforms);
        let mut slots = fields.filter(|field| field.sampler.is_some()).flat_map(UniformField::slots);
        let owner = slots.find(|slot| self.uniforms[*slot].bits[..2] == [unit as u32, OWNS_UNIT]);
        if let Some((slot, former)) = owner.zip(self.textures[unit].clone()) {
            Arc::make_mut(&mut self.uniforms)[slot].bits[1] = 0;
            self.bind_for_sampler(slot, former)?;
        }
        self.textures[unit] = texture;
        Ok(())
    }

    /// On a unit of its own, from the top, where scripts are least likely to want one.
    pub fn bind_for_sampler(&mut self, slot: usize, texture: BoundTexture) -> Result<()> {
        let [unit, flag, ..] = self.uniforms[slot].bits;
        let mut free = (0..DEPTH_UNIT).rev().chain([DEPTH_UNIT]).filter(|unit| self.textures[*unit].is_none());
        let unit = (flag == OWNS_UNIT).then_some(unit as usize).or(free.next()).ok_or_else(|| {
            Diagnostic::new(format!("all {TEXTURE_UNITS} texture units are taken here")).at(texture.span.clone())
        })?;
        Arc::make_mut(&mut self.uniforms)[slot].bits = [unit as u32, OWNS_UNIT, 0, 0];
        self.textures[unit] = Some(texture);
        Ok(())
    }

    /// The first sampler that is read and has no texture.
    pub fn empty_sampler(&self) -> Option<&str> {
        let mut empty = self.samplers().filter(|(_, unit)| self.textures.get(*unit).is_none_or(Option::is_none));
        empty.next().map(|(field, _)| field.name.as_str())
    }

    /// Fails if a cube is read as a flat texture, or the other way round.
    pub fn check_textures(&self) -> Result<()> {
        if let Some(cube) =
            self.physical.iter().flat_map(|physical| physical.textures()).find(|map| map.texels.is_cube())
        {
            return Err(Diagnostic::new("a material's textures are flat, and this one has a cube")
                .at(cube.span.clone())
                .hint("to light with a cube, call setEnvironment(texture)"));
        }
        let read = self.program.as_ref().map(|program| program.interface.units);
        let (flat, cubes) = read.map_or(((1 << MODULATING_UNITS) - 1, 0), |read| (read.flat, read.cubes));
        for (unit, texture) in
            self.textures.iter().enumerate().filter_map(|(unit, bound)| Some((unit, bound.as_ref()?)))
        {
            let other_kind = Some(if texture.texels.is_cube() { SamplerKind::Flat } else { SamplerKind::Cube });
            let sampler = self.samplers().find(|(field, read)| *read == unit && field.sampler == other_kind);
            let reader = sampler.map(|(field, _)| format!("`{}`", field.name));
            let (is, hint) = match texture.texels.is_cube() {
                true if flat >> unit & 1 == 1 || reader.is_some() => (
                    "a cube, but is read as a flat one".to_owned(),
                    "a shader reads it with sample_cube(unit, direction) or a samplerCube; or call setSkybox(texture)",
                ),
                false if cubes >> unit & 1 == 1 || reader.is_some() => (
                    format!("flat, but {} reads it as a cube", reader.unwrap_or("sample_cube".to_owned())),
                    "use createCubeTexture(…), or a RenderTarget with `cube: true`",
                ),
                _ => continue,
            };
            return Err(Diagnostic::new(format!("the texture on unit {unit} is {is}"))
                .at(texture.span.clone())
                .hint(hint));
        }
        Ok(())
    }
}
