//! The uniforms that the host fills by their usual names, unless the script sets them.

use super::variables::{MODEL_CLIP, MODEL_VIEW, NORMAL_MATRIX, PROJECTION, VIEW};
use crate::scene::Scalar;
use crate::shader::glsl::types::Type;
use crate::shader::uniforms::{Layout, load};

pub(super) const SHADERTOY: [(&str, &str); 15] = [
    ("iResolution", "vec3"),
    ("iTime", "float"),
    ("iGlobalTime", "float"),
    ("iTimeDelta", "float"),
    ("iFrame", "int"),
    ("iFrameRate", "float"),
    ("iMouse", "vec4"),
    ("iDate", "vec4"),
    ("iSampleRate", "float"),
    ("iChannelTime", "float[4]"),
    ("iChannelResolution", "vec3[4]"),
    ("iChannel0", "sampler2D"),
    ("iChannel1", "sampler2D"),
    ("iChannel2", "sampler2D"),
    ("iChannel3", "sampler2D"),
];
const TIME: &str = "vec4f(pellucid_view.frame.time)";

/// What decides which names are filled.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub is_alone: bool,
    /// The vertex shader has attributes of its own.
    pub has_attributes: bool,
    pub layout: &'a Layout,
}

/// The type of one that needs no declaration: Shadertoy's, and those that three.js declares for a shader.
pub(crate) fn implicit_uniform(name: &str, as_on_shadertoy: bool, as_in_three: bool) -> Option<&'static str> {
    let in_three = match name {
        "modelMatrix" | "viewMatrix" | "projectionMatrix" | "modelViewMatrix" => Some("mat4"),
        "normalMatrix" => Some("mat3"),
        "cameraPosition" => Some("vec3"),
        _ => None,
    };
    let on_shadertoy = SHADERTOY.iter().find(|(known, _)| as_on_shadertoy && *known == name).map(|(_, ty)| *ty);
    on_shadertoy.or(in_three.filter(|_| as_in_three))
}

/// The same for three.js's attributes.
pub(crate) fn implicit_attribute(name: &str) -> Option<&'static str> {
    match name {
        "position" | "normal" => Some("vec3"),
        "uv" => Some("vec2"),
        _ => None,
    }
}

/// For `iChannel2` and `u_tex2`, 2.
pub(crate) fn default_unit(name: &str) -> Option<usize> {
    let unit = name.strip_prefix("iChannel").or(name.strip_prefix("u_tex"))?.parse().ok();
    unit.filter(|unit| *unit < crate::scene::TEXTURE_UNITS)
}

/// `uModel` and `u_model` are `model`.
fn bare(name: &str) -> String {
    let rest = name.strip_prefix("u_").or(name.strip_prefix('u').filter(|rest| rest.starts_with(char::is_uppercase)));
    rest.unwrap_or(name).to_lowercase()
}

/// A matrix, or a `vec4f`.
fn of_meshes(name: &str, beside_model_view: bool) -> Option<&'static str> {
    Some(match &*bare(name) {
        "model" | "modelmatrix" => "(pellucid_shift(-1.0) * world_from_object)",
        "view" | "viewmatrix" => VIEW,
        "projection" | "projectionmatrix" => PROJECTION,
        "modelviewmatrix" => MODEL_VIEW,
        "mvp" => MODEL_CLIP,
        "normalmatrix" if beside_model_view => NORMAL_MATRIX,
        "normalmatrix" => "pellucid_inverse_transpose(world_from_object)",
        "cameraposition" | "viewpos" => "vec4f(pellucid_view.camera.position + pellucid_view.origin, 1.0)",
        "time" => TIME,
        _ => return None,
    })
}

/// A `vec4f`.
fn of_pictures(name: &str) -> Option<&'static str> {
    Some(match name {
        "iResolution" | "u_resolution" | "resolution" => "vec4f(pellucid_view.frame.size, 1.0, 1.0)",
        "surfaceSize" => "vec4f(pellucid_view.frame.size / pellucid_view.frame.size.y, 1.0, 1.0)",
        "iTime" | "iGlobalTime" | "iChannelTime" | "u_time" | "time" => TIME,
        "iTimeDelta" | "u_delta" => "vec4f(pellucid_view.time_step)",
        "iFrameRate" => "vec4f(pellucid_view.frame_rate)",
        "iFrame" | "u_frame" => "vec4f(f32(pellucid_view.frame.index))",
        "iMouse" => "vec4f(pellucid_view.drag * pellucid_view.frame.size.xyxy)",
        "u_mouse" => "vec4f(pellucid_view.pointer * pellucid_view.frame.size, 0.0, 0.0)",
        "mouse" => "vec4f(pellucid_view.pointer, 0.0, 0.0)",
        // Months count from 0.
        "iDate" | "u_date" => "vec4f(2025.0, 0.0, 1.0, pellucid_view.frame.time)",
        "iSampleRate" => "vec4f(44100.0)",
        _ => return None,
    })
}

pub(crate) fn may_be_supplied(name: &str) -> bool {
    of_meshes(name, false).or(of_pictures(name)).is_some() || name.ends_with("Resolution")
}

/// A `vec4f` as a scalar or a vector of any kind.
pub(crate) fn narrowed(code: &str, scalar: Scalar, rows: usize) -> String {
    format!("{}({code}.{})", Type::vector(scalar, rows).wgsl(), &"xyzw"[..rows])
}

impl Context<'_> {
    /// The code for the uniform of that name, if the host has one that fits the type.
    pub fn value(self, name: &str, ty: &Type) -> Option<String> {
        if let Type::Array(element, count) = ty {
            let of_channel = |index: usize| match name {
                "iChannelResolution" => self.value(&format!("iChannel{index}Resolution"), element),
                "iChannelTime" => self.value(name, element),
                _ => None,
            };
            return Some(format!(
                "{}({})",
                ty.wgsl(),
                (0..*count).map(of_channel).collect::<Option<Vec<_>>>()?.join(", ")
            ));
        }
        let beside_model_view = self.layout.fields.iter().any(|field| bare(&field.name) == "modelviewmatrix");
        let for_mesh = of_meshes(name, beside_model_view).filter(|_| self.has_attributes).map(str::to_owned);
        let for_picture =
            || of_pictures(name).map(str::to_owned).or_else(|| self.size_of(name.strip_suffix("Resolution")?));
        let code = for_mesh.or_else(|| self.is_alone.then(for_picture)?)?;
        let (basic, is_vector) = (ty.basic()?, code.starts_with("vec4f"));
        match (is_vector, basic.columns, basic.rows, code.starts_with("pellucid_inverse_transpose")) {
            (true, 1, rows, _) => Some(narrowed(&code, basic.scalar, rows)),
            (false, 3, 3, true) | (false, 4, 4, false) => Some(code),
            (false, 4, 4, true) => Some(format!("pellucid_widened({code})")),
            _ => None,
        }
    }

    fn size_of(self, sampler: &str) -> Option<String> {
        let field = self.layout.fields.iter().find(|field| field.name == sampler && field.sampler.is_some());
        let unit = field
            .map(|field| load(field.ty, &field.first_slot.to_string()))
            .or(default_unit(sampler).map(|unit| unit.to_string()))?;
        Some(format!("vec4f(pellucid_texture_size({unit}), 1.0, 1.0)"))
    }
}
