//! Light sources and the materials that answer them.

use crate::base::Color;

/// Lights in force at once, the sun included.
pub(crate) const MAX_LIGHTS: usize = 8;

crate::base::named_enum! {
    pub(crate) enum LightType: "light type" from 1 {
        Directional = "DIRECTIONAL",
        Point = "POINT",
        Spot = "SPOT",
    }
}

/// Shines along its node's −Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Light {
    pub kind: LightType,
    pub ambient: Color,
    pub diffuse: Color,
    pub specular: Color,
    /// Constant, linear, quadratic.
    pub attenuation: [f32; 3],
    /// Half the cone's angle, in degrees.
    pub cutoff: f32,
    pub exponent: f32,
    /// Multiplies the diffuse and the specular colour.
    pub intensity: f32,
    pub shadow: Shadow,
    /// For a model's own light, which fades as glTF says and lights only physical materials.
    pub punctual: Option<Punctual>,
    pub is_sun: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shadow {
    pub is_cast: bool,
    /// Multiplies the width of its edge.
    pub softness: f32,
    /// The side of each map in texels. 0 leaves it to the softness.
    pub size: u32,
    /// Added to the bias that is worked out, in the world's units.
    pub bias: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Punctual {
    /// 0 for none.
    pub range: f32,
    /// Where a spot starts to fade, in degrees.
    pub inner_cutoff: f32,
}

impl Light {
    pub fn new(kind: LightType) -> Self {
        Self {
            kind,
            ambient: Color::grey(0.2),
            diffuse: Color::grey(0.8),
            specular: Color::WHITE,
            attenuation: [1.0, 0.0, 0.0],
            cutoff: 20.0,
            exponent: 2.0,
            intensity: 1.0,
            shadow: Shadow { is_cast: false, softness: 1.0, size: 0, bias: 0.0 },
            punctual: None,
            is_sun: false,
        }
    }
}

/// A light where it stands in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PlacedLight {
    /// The node's id.
    pub id: u64,
    pub light: Light,
    pub position: glam::DVec3,
    /// Where it shines.
    pub direction: glam::Vec3,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Material {
    pub ambient: Color,
    pub diffuse: Color,
    pub specular: Color,
    pub emission: Color,
    pub shininess: f32,
    /// The vertex colour multiplies ambient and diffuse, as in glTF; otherwise it is ignored.
    pub tinted_by_vertices: bool,
    /// Alpha counts for the alpha test and is then taken as 1: glTF's OPAQUE and MASK.
    pub solid: bool,
    pub unlit: bool,
}

impl Material {
    pub const DEFAULT: Self = Self { ambient: Color::grey(0.2), ..Self::colored(Color::grey(0.8)) };
    /// What a mesh is drawn with where no material is in force.
    pub const VERTEX_COLOR: Self = Self { tinted_by_vertices: true, ..Self::colored(Color::WHITE) };

    pub const fn colored(color: Color) -> Self {
        Self {
            ambient: color,
            diffuse: color,
            specular: Color::BLACK,
            emission: Color::CLEAR,
            shininess: 0.0,
            tinted_by_vertices: false,
            solid: false,
            unlit: false,
        }
    }
}
