//! The names that GLSL gets from the host: how each is declared, and the WGSL that fills it.

use naga::ShaderStage::{self, Fragment, Vertex};

pub(super) struct Builtin {
    pub name: &'static str,
    /// The type, and for an array its length in brackets.
    pub glsl_type: &'static str,
    /// The only stage that has it, if not both.
    pub stage: Option<ShaderStage>,
    /// Empty for outputs, varyings and structs. Vectors are cut to the length that the shader declares.
    pub value: &'static str,
}

const fn builtin(
    name: &'static str,
    glsl_type: &'static str,
    stage: Option<ShaderStage>,
    value: &'static str,
) -> Builtin {
    Builtin { name, glsl_type, stage, value }
}

const POSITION: &str = "vec4f(corner.position, 1.0)";
const UV: &str = "vec4f(corner.uv, 0.0, 1.0)";
const MODEL_VIEW: &str = "(pellucid_view.camera.view_from_world * matrix)";
const MODEL_CLIP: &str = "(pellucid_view.camera.clip_from_world * matrix)";
const PROJECTION: &str = "pellucid_view.camera.clip_from_view";
const NORMAL_MATRIX: &str = "pellucid_inverse_transpose(pellucid_view.camera.view_from_world * matrix)";

pub(super) const BUILTINS: &[Builtin] = &[
    builtin("gl_Position", "vec4", Some(Vertex), ""),
    builtin("gl_FrontColor", "vec4", Some(Vertex), ""),
    builtin("gl_FragColor", "vec4", Some(Fragment), ""),
    builtin("gl_FragData", "vec4[4]", Some(Fragment), ""),
    builtin("gl_TexCoord", "vec4[8]", None, ""),
    builtin("gl_Color", "vec4", Some(Fragment), ""),
    builtin("gl_Color", "vec4", Some(Vertex), "corner.color"),
    builtin("gl_Vertex", "vec4", Some(Vertex), POSITION),
    builtin("gl_Normal", "vec3", Some(Vertex), "corner.normal"),
    builtin("gl_MultiTexCoord0", "vec4", Some(Vertex), UV),
    builtin("gl_ModelViewMatrix", "mat4", Some(Vertex), MODEL_VIEW),
    builtin("gl_ModelViewProjectionMatrix", "mat4", Some(Vertex), MODEL_CLIP),
    builtin("gl_NormalMatrix", "mat3", Some(Vertex), NORMAL_MATRIX),
    builtin("gl_ProjectionMatrix", "mat4", None, PROJECTION),
    builtin("gl_FragCoord", "vec4", Some(Fragment), "coordinate"),
    builtin("gl_FrontFacing", "bool", Some(Fragment), "front_facing"),
    builtin("gl_PointCoord", "vec2", Some(Fragment), "on_point"),
    builtin("sg_Position", "vec4", Some(Vertex), POSITION),
    builtin("sg_Normal", "vec3", Some(Vertex), "corner.normal"),
    builtin("sg_Color", "vec4", Some(Vertex), "corner.color"),
    builtin("sg_TexCoord0", "vec4", Some(Vertex), UV),
    builtin("sg_matrix_modelToCamera", "mat4", Some(Vertex), MODEL_VIEW),
    builtin("sg_matrix_modelToClipping", "mat4", Some(Vertex), MODEL_CLIP),
    builtin("sg_matrix_cameraToClipping", "mat4", None, PROJECTION),
    builtin("sg_matrix_worldToCamera", "mat4", None, "(pellucid_view.camera.view_from_world * pellucid_shift(1.0))"),
    builtin("sg_matrix_cameraToWorld", "mat4", None, "(pellucid_shift(-1.0) * pellucid_view.camera.world_from_view)"),
    builtin("sg_time", "float", None, "pellucid_view.frame.time"),
    builtin("sg_lightCount", "int", None, "i32(pellucid_state.light_count)"),
    builtin("sg_useMaterials", "bool", None, "has_material"),
    builtin("sg_textureEnabled", "bool[8]", None, "((pellucid_state.bound_units >> u32(i)) & 1u) != 0u"),
    builtin("sg_LightSource", "sg_LightSourceParameters[8]", None, ""),
    builtin("sg_Material", "sg_MaterialParameters", None, ""),
    builtin("sg_texture0", "int", None, "0"),
    builtin("sg_texture1", "int", None, "1"),
    builtin("sg_texture2", "int", None, "2"),
    builtin("sg_texture3", "int", None, "3"),
    builtin("sg_texture4", "int", None, "4"),
    builtin("sg_texture5", "int", None, "5"),
    builtin("sg_texture6", "int", None, "6"),
    builtin("sg_texture7", "int", None, "7"),
    builtin("sg_depth", "int", None, "7"),
    // The same arithmetic as a draw without a shader, so that the two agree on depth.
    builtin(
        "ftransform",
        "vec4",
        Some(Vertex),
        "(pellucid_view.camera.clip_from_world * (matrix * vec4f(corner.position, 1.0)))",
    ),
];

/// The members of the host's structs. A shader may declare any of them, in any order.
pub(super) const MEMBERS: &[(&str, &[Builtin])] = &[
    (
        "sg_LightSource",
        &[
            builtin("type", "int", None, "i32(pellucid_state.lights[i].kind)"),
            builtin(
                "position",
                "vec3",
                None,
                "(pellucid_view.camera.view_from_world * vec4f(pellucid_state.lights[i].position, 1.0))",
            ),
            builtin(
                "direction",
                "vec3",
                None,
                "(pellucid_view.camera.view_from_world * vec4f(pellucid_state.lights[i].direction, 0.0))",
            ),
            builtin("ambient", "vec4", None, "pellucid_state.lights[i].ambient"),
            builtin("diffuse", "vec4", None, "pellucid_state.lights[i].diffuse"),
            builtin("specular", "vec4", None, "pellucid_state.lights[i].specular"),
            builtin("constant", "float", None, "pellucid_state.lights[i].attenuation.x"),
            builtin("linear", "float", None, "pellucid_state.lights[i].attenuation.y"),
            builtin("quadratic", "float", None, "pellucid_state.lights[i].attenuation.z"),
            builtin("exponent", "float", None, "pellucid_state.lights[i].exponent"),
            builtin("cosCutoff", "float", None, "pellucid_state.lights[i].cos_cutoff"),
        ],
    ),
    (
        "sg_Material",
        &[
            builtin("ambient", "vec4", None, "pellucid_material.ambient"),
            builtin("diffuse", "vec4", None, "pellucid_material.diffuse"),
            builtin("specular", "vec4", None, "pellucid_material.specular"),
            builtin("emission", "vec4", None, "pellucid_material.emission"),
            builtin("shininess", "float", None, "pellucid_material.shininess"),
        ],
    ),
];

pub(super) fn find(name: &str, stage: ShaderStage) -> Option<&'static Builtin> {
    BUILTINS.iter().find(|builtin| builtin.name == name && builtin.stage.is_none_or(|only| only == stage))
}

pub(super) fn members(name: &str) -> &'static [Builtin] {
    MEMBERS.iter().find(|(owner, _)| *owner == name).map_or(&[], |(_, members)| members)
}

impl Builtin {
    /// The type without an array's brackets, and the brackets.
    pub fn split_type(&self) -> (&'static str, &'static str) {
        self.glsl_type.split_at(self.glsl_type.find('[').unwrap_or(self.glsl_type.len()))
    }

    /// As a plain global, after its struct if it has one.
    pub fn declaration(&self) -> String {
        let (ty, length) = self.split_type();
        let fields: String =
            members(self.name).iter().map(|member| format!("{} {}; ", member.glsl_type, member.name)).collect();
        let definition = if fields.is_empty() { String::new() } else { format!("struct {ty} {{ {fields}}};\n") };
        format!("{definition}{ty} {}{length};\n", self.name)
    }
}
