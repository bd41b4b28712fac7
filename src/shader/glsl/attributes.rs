//! Where a vertex shader's inputs get their data, and a lone fragment shader's.

use super::host::supplied::narrowed;
use super::lower::Stage;
use super::types::Type;
use crate::base::Result;
use crate::scene::{Attribute, MeshInput};
use crate::shader::mesh_inputs::read;

/// The statements that fill them. What the mesh must have goes to `inputs`.
pub(super) fn fill(vertex: &Stage, inputs: &mut Vec<MeshInput>) -> Result<String> {
    let mut statements = String::new();
    for port in vertex.inputs.iter().filter(|port| vertex.mentioned.contains(&port.declared.text)) {
        let refused =
            || port.declared.error(format!("the attribute `{}` must be a scalar, a vector or a matrix", port.name));
        let (basic, span) = (port.ty.basic().ok_or_else(refused)?, port.declared.place.span());
        for column in 0..basic.columns {
            let part = if basic.columns > 1 { port.part(column) } else { port.clone() };
            statements += &format!(
                "{} = {};\n",
                part.variable,
                narrowed(&read(&part.name, &span, inputs)?, basic.scalar, basic.rows)
            );
        }
    }
    // In OpenGL the first attribute is the position, whatever it is called.
    let has_position =
        ["gl_Vertex", "gl_Transformed", "sg_Position"].iter().any(|name| vertex.mentioned.contains(*name))
            || inputs.iter().any(|input| input.attribute == Some(Attribute::Position));
    let at_zero = vertex.inputs.iter().find(|port| port.location == Some(0));
    let first =
        inputs.iter_mut().find(|input| input.attribute.is_none() && at_zero.is_none_or(|port| port.name == input.name));
    first.into_iter().for_each(|input| input.stands_for_position = !has_position);
    Ok(statements)
}

/// A vertex shader for a fragment shader that came alone. It gives each varying what its name asks for.
pub(super) fn vertex_shader_for(fragment: &Stage) -> Result<String> {
    let (mut declarations, mut body) = (String::new(), "gl_Position = ftransform();".to_owned());
    for port in fragment.inputs.iter().filter(|port| fragment.mentioned.contains(&port.declared.text)) {
        let (name, ty) = (port.name.as_str(), &port.ty);
        let bare = ["v_", "v", "frag", "f_"].iter().filter_map(|prefix| name.strip_prefix(prefix));
        let value = match std::iter::once(name).chain(bare).find_map(Attribute::called) {
            _ if name == "gl_TexCoord" => "gl_TexCoord[0] = gl_MultiTexCoord0".to_owned(),
            _ if name == "gl_FrontColor" => "gl_FrontColor = gl_Color".to_owned(),
            _ if name == "surfacePosition" && *ty == Type::floats(2) => {
                declarations += "uniform vec2 surfaceSize; out vec2 surfacePosition;";
                "surfacePosition = (gl_MultiTexCoord0.xy - 0.5) * surfaceSize".to_owned()
            }
            Some(attribute) if ty.as_vector().is_some() && !name.contains('.') => {
                declarations += &format!("out {ty} {name};");
                let source = match attribute {
                    Attribute::Normal => "vec4(gl_Normal, 0)",
                    Attribute::Color => "gl_Color",
                    Attribute::Uv => "gl_MultiTexCoord0",
                    _ => "gl_Vertex",
                };
                format!("{name} = {ty}({source})")
            }
            _ => {
                let error = port.declared.error(format!("no vertex shader writes `{name}`"));
                return Err(error.hint("alone, a fragment shader can have vUv, vPosition, vNormal and vColor; or give two files to Shader::loadShader"));
            }
        };
        body += &format!("{value};");
    }
    Ok(format!("{declarations} void main() {{ {body} }}"))
}
