//! What the states in force on a node add up to.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{
    AlphaTest, Area, Blend, BoundTexture, ClipPlane, ColorMask, Comparison, CullMode, Depth, Environment,
    MODULATING_UNITS, MapKind, Physical, PlacedLight, PointStyle, PolygonMode, PolygonOffset, Program, Slot, Sorting,
    Stencil, Stroke, TEXTURE_UNITS, Texels,
};
use crate::base::Image;

/// Everything that the states in force say about a draw, but for the material. Items with equal ones are drawn together.
#[derive(Clone, Debug)]
pub(crate) struct DrawState {
    pub blend: Option<Blend>,
    pub depth: Depth,
    /// A blending state's mask, which overrides the depth state's.
    pub blend_depth_mask: Option<bool>,
    pub alpha_test: AlphaTest,
    pub stencil: Option<Stencil>,
    pub color_mask: ColorMask,
    pub polygon_offset: PolygonOffset,
    pub clip_planes: Arc<[ClipPlane]>,
    pub scissor: Option<Area>,
    pub cull: Option<CullMode>,
    pub polygon: PolygonMode,
    pub point: PointStyle,
    /// Without one, lines are a pixel wide.
    pub stroke: Option<Stroke>,
    /// For text, the sheet that its texture coordinates point into.
    pub glyphs: Option<Image>,
    pub lights: Arc<[PlacedLight]>,
    /// A model's own lights, of which there may be any number.
    pub lamps: Arc<[PlacedLight]>,
    pub environment: Option<Arc<Environment>>,
    pub physical: Option<Arc<Physical>>,
    pub casts_shadows: bool,
    pub receives_shadows: bool,
    pub textures: [Option<BoundTexture>; TEXTURE_UNITS],
    pub program: Option<Arc<Program>>,
    pub uniforms: Arc<[Slot]>,
    pub sorting: Option<Sorting>,
    /// The mesh's x and y are the viewport's, from −1 to 1, whatever the camera.
    pub covers: bool,
}

impl DrawState {
    pub fn new(lights: Arc<[PlacedLight]>) -> Self {
        Self {
            blend: None,
            depth: Depth::DEFAULT,
            blend_depth_mask: None,
            alpha_test: AlphaTest::OFF,
            stencil: None,
            color_mask: ColorMask::ALL,
            polygon_offset: PolygonOffset::default(),
            clip_planes: Arc::default(),
            scissor: None,
            cull: None,
            polygon: PolygonMode::Fill,
            point: PointStyle::DEFAULT,
            stroke: None,
            glyphs: None,
            lights,
            lamps: Arc::default(),
            environment: None,
            physical: None,
            casts_shadows: true,
            receives_shadows: true,
            textures: Default::default(),
            program: None,
            uniforms: Arc::default(),
            sorting: None,
            covers: false,
        }
    }

    pub fn writes_depth(&self) -> bool {
        self.depth.test && self.blend_depth_mask.unwrap_or(self.depth.mask)
    }

    pub fn depth_function(&self) -> Comparison {
        if self.depth.test { self.depth.function } else { Comparison::Always }
    }

    /// Whether it is text or a line with soft edges.
    pub fn is_ink(&self) -> bool {
        self.glyphs.is_some() || self.stroke.is_some_and(|stroke| stroke.is_soft)
    }

    /// How many units a draw reads.
    pub fn units_read(&self) -> usize {
        if self.program.is_some() { TEXTURE_UNITS } else { MODULATING_UNITS }
    }

    /// Those on the units that it reads.
    pub fn unit_textures(&self) -> impl Iterator<Item = &BoundTexture> {
        self.textures[..self.units_read()].iter().flatten()
    }

    /// Those, the maps and the environment.
    pub fn all_textures(&self) -> impl Iterator<Item = &BoundTexture> {
        let maps = self.physical.iter().flat_map(|physical| physical.textures());
        self.unit_textures().chain(maps).chain(self.environment.as_ref().map(|environment| &environment.cube))
    }

    pub fn base_color_map(&self) -> Option<&BoundTexture> {
        Some(&self.physical.as_ref()?[MapKind::BaseColor].as_ref()?.texture)
    }

    /// Those that give the surface its colour.
    pub fn texels(&self) -> impl Iterator<Item = &Texels> {
        self.unit_textures().chain(self.base_color_map()).map(|texture| &texture.texels)
    }

    /// The lights that its material answers.
    pub fn all_lights(&self) -> impl Iterator<Item = &PlacedLight> {
        self.lights.iter().chain(self.lamps.iter().filter(|_| self.physical.is_some()))
    }

    pub fn is_glass(&self) -> bool {
        self.physical.as_ref().is_some_and(|physical| physical.is_glass())
    }

    pub fn outputs(&self) -> usize {
        self.program.as_ref().map_or(1, |program| program.interface.outputs)
    }

    pub fn tests_stencil(&self) -> bool {
        self.stencil.is_some_and(|stencil| stencil.tests())
    }

    pub fn writes_stencil(&self) -> bool {
        self.stencil.is_some_and(|stencil| stencil.writes())
    }

    /// Whether the place of its vertices is known without running a shader.
    pub fn is_measurable(&self) -> bool {
        !self.covers && !self.program.as_ref().is_some_and(|program| program.interface.moves_vertices)
    }

    fn discrete(&self) -> impl Hash + Eq {
        let textures =
            self.textures.each_ref().map(|unit| unit.as_ref().map(|bound| (bound.texels.identity(), bound.sampling)));
        (
            (
                self.stencil,
                self.color_mask,
                self.scissor,
                (self.covers, self.casts_shadows, self.receives_shadows),
                self.environment.as_ref().map(Arc::as_ptr),
                self.glyphs.as_ref().map(Image::address),
                self.stroke.map(|stroke| stroke.width.to_bits()),
            ),
            (self.blend.map(|blend| (blend.rgb, blend.alpha)), self.depth, self.blend_depth_mask, self.alpha_test.mode),
            (
                self.cull,
                self.polygon,
                self.point.smooth,
                self.sorting,
                textures,
                self.program.as_ref().map(Arc::as_ptr),
            ),
            self.blend.map(|blend| blend.constant.to_array().map(f32::to_bits)),
            [self.alpha_test.reference, self.point.size, self.polygon_offset.factor, self.polygon_offset.units]
                .map(f32::to_bits),
        )
    }
}

impl PartialEq for DrawState {
    fn eq(&self, other: &Self) -> bool {
        self.discrete() == other.discrete()
            && self.stroke == other.stroke
            && self.lights == other.lights
            && self.lamps == other.lamps
            && self.physical.as_deref().map(Physical::identity) == other.physical.as_deref().map(Physical::identity)
            && self.uniforms == other.uniforms
            && self.clip_planes == other.clip_planes
    }
}

impl Eq for DrawState {}

impl Hash for DrawState {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.discrete(), &self.uniforms).hash(hasher);
        self.all_lights().for_each(|light| light.id.hash(hasher));
        self.physical.as_deref().map(Physical::identity).hash(hasher);
        self.clip_planes.iter().for_each(|plane| plane.point.to_array().map(f64::to_bits).hash(hasher));
    }
}
