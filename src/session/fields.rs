//! What the inspector can edit. An edit is a line of Rhai that the script's own engine runs, so "copy as Rhai" gives
//! exactly what was done.

use glam::{EulerRot, Vec3};

use crate::base::{Color, Named};
use crate::scene::{
    Blend, ColorFactor, Factor, Given, Light, LightType, NodeData, NodeKind, PassData, PhysicalMaterial, Projection,
    Scalar, StateData, StateKind, Stencil, Uniform,
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Switch(bool),
    /// With the bounds and the change for each point dragged; 1 means whole numbers.
    Numbers(Vec<f32>, [f32; 2], f32),
    Color(Color),
    Choice(Vec<&'static str>, &'static str),
    Blend(Blend),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Field {
    pub label: String,
    pub value: Value,
    /// Method calls with `{}` for the value and `{0}` for its first number. A switch may be `on|off`.
    template: String,
}

const ANY: [f32; 2] = [-1e30, 1e30];
const POSITIVE: [f32; 2] = [0.0, 1e30];

fn field(label: &str, template: &str, value: Value) -> Field {
    Field { label: label.to_owned(), value, template: template.to_owned() }
}

fn number(value: f32, bounds: [f32; 2], step: f32) -> Value {
    Value::Numbers(vec![value], bounds, step)
}

fn choice<T: Named>(value: T) -> Value {
    Value::Choice(T::main_names(), value.names()[0])
}

fn list(numbers: &[f32]) -> String {
    numbers.iter().map(|number| format!("{:?}", number + 0.0)).collect::<Vec<_>>().join(", ")
}

impl Field {
    /// The calls that set the field to its value.
    pub fn calls(&self) -> String {
        let fill = |text: String| self.template.replace("{}", &text);
        match &self.value {
            Value::Switch(on) => self
                .template
                .split_once('|')
                .map_or_else(|| fill(on.to_string()), |(yes, no)| if *on { yes } else { no }.to_owned()),
            Value::Numbers(numbers, ..) => {
                numbers.iter().enumerate().fold(fill(list(numbers)), |calls, (at, number)| {
                    calls.replace(&format!("{{{at}}}"), &list(&[*number]))
                })
            }
            Value::Color(color) => fill(format!("Color4f({})", list(&color.to_array()))),
            Value::Choice(_, chosen) => fill(format!("{chosen:?}")),
            Value::Blend(Blend { rgb, alpha, constant }) => format!(
                "setBlendFuncSeparate(BlendFunc::{}, BlendFunc::{}, BlendFunc::{}, BlendFunc::{})\n    \
                 .setBlendEquationSeparate(BlendEquation::{}, BlendEquation::{})\n    .setBlendColor(Color4f({}))",
                rgb.src,
                rgb.dst,
                alpha.src,
                alpha.dst,
                rgb.equation,
                alpha.equation,
                list(&constant.to_array())
            ),
        }
    }
}

pub(crate) fn of_node(node: &NodeData) -> Vec<Field> {
    let transform = node.transform();
    let (yaw, pitch, roll) = transform.rotation.to_euler(EulerRot::YXZ);
    let vector = |vector: Vec3, step| Value::Numbers(vector.to_array().to_vec(), ANY, step);
    let turn = "setRelRotation_deg({1}, [0, 1, 0]).rotateLocal_deg({0}, [1, 0, 0]).rotateLocal_deg({2}, [0, 0, 1])";
    let mut fields = vec![
        field("Shown", "activate()|deactivate()", Value::Switch(node.active)),
        field("Position", "setRelPosition({})", vector(transform.translation.as_vec3(), 0.01)),
        field("Rotation", turn, vector(Vec3::new(pitch, yaw, roll).map(f32::to_degrees), 0.5)),
        field("Scale", "setScale({})", vector(transform.scale(), 0.01)),
    ];
    match &node.kind {
        NodeKind::Light(light) => fields.extend(of_light(light, "")),
        NodeKind::Camera(lens) => {
            if let Projection::Vertical(degrees) = lens.projection {
                fields.push(field("Vertical angle", "applyVerticalAngle({})", number(degrees, [1.0, 179.0], 0.2)));
            }
            fields.push(field("Near, far", "setNearFar({})", Value::Numbers(vec![lens.near, lens.far], ANY, 0.01)));
        }
        NodeKind::Text(text) => fields.extend([
            field("Size", "setSize({})", number(text.size, [1e-6, 1e30], text.size / 100.0)),
            field("Colour", "setColor({})", Value::Color(text.color)),
        ]),
        NodeKind::Line(line) => {
            fields.extend([width_of_line(line.stroke.width), field("Colour", "setColor({})", Value::Color(line.color))])
        }
        NodeKind::List | NodeKind::Geometry(_) | NodeKind::Instances(_) | NodeKind::Path(_) => {}
    }
    if node.kind.is_drawn() || matches!(node.kind, NodeKind::List) {
        fields.extend([
            field("Opacity", "setOpacity({})", number(node.opacity, [0.0, 1.0], 0.005)),
            field(
                "Render order",
                "setRenderOrder({})",
                number(node.render_order.unwrap_or(0) as f32, [-1e6, 1e6], 1.0),
            ),
            field("Casts shadows", "setCastShadows({})", Value::Switch(node.casts_shadows != Some(false))),
            field("Takes shadows", "setReceiveShadows({})", Value::Switch(node.receives_shadows != Some(false))),
        ]);
    }
    fields
}

fn width_of_line(width: f32) -> Field {
    field("Width", "setWidth({})", number(width, [0.1, 512.0], 0.1))
}

/// `reach` leads from what is inspected to the light.
fn of_light(light: &Light, reach: &str) -> Vec<Field> {
    let attenuation = "setConstantAttenuation({0}).setLinearAttenuation({1}).setQuadraticAttenuation({2})";
    let all = [
        ("Type", "setLightType({})", choice(light.kind)),
        ("Intensity", "setIntensity({})", number(light.intensity, POSITIVE, 0.01)),
        ("Shadows", "setCastShadows({})", Value::Switch(light.shadow.is_cast)),
        ("Softness", "setShadowSoftness({})", number(light.shadow.softness, [0.0, 100.0], 0.02)),
        ("Ambient", "setAmbientLightColor({})", Value::Color(light.ambient)),
        ("Diffuse", "setDiffuseLightColor({})", Value::Color(light.diffuse)),
        ("Specular", "setSpecularLightColor({})", Value::Color(light.specular)),
        ("Attenuation", attenuation, Value::Numbers(light.attenuation.to_vec(), POSITIVE, 0.005)),
        ("Cutoff", "setCutoff({})", number(light.cutoff, [0.0, 180.0], 0.2)),
        ("Exponent", "setExponent({})", number(light.exponent, [0.0, 128.0], 0.1)),
    ];
    let used = match light.kind {
        LightType::Directional => 7,
        LightType::Point => 8,
        LightType::Spot => 10,
    };
    all.into_iter()
        .take(used)
        .map(|(label, template, value)| field(label, &format!("{reach}{template}"), value))
        .collect()
}

fn of_physical(PhysicalMaterial { base, surface }: &PhysicalMaterial) -> Vec<Field> {
    let row = |name: &str, value| {
        let (first, rest) = (name[..1].to_uppercase(), &name[1..]);
        let words: String = rest
            .chars()
            .map(|c| if c.is_uppercase() { format!(" {}", c.to_lowercase()) } else { c.to_string() })
            .collect();
        field(&format!("{first}{}", words.replace("color", "colour")), &format!("set{first}{rest}({{}})"), value)
    };
    let factors = Factor::ALL.iter().map(|factor| row(factor.name(), number(surface[*factor], factor.range(), 0.005)));
    let colors = ColorFactor::ALL.iter().map(|color| row(color.name(), Value::Color(surface[*color])));
    [row("baseColor", Value::Color(base.diffuse))].into_iter().chain(factors).chain(colors).collect()
}

fn of_uniform(uniform: &Uniform) -> Option<Field> {
    let numbers: Vec<f32> = uniform.numbers.iter().map(|number| *number as f32).collect();
    let scalar = if let Given::Declared(ty) = uniform.given { Some(ty.scalar) } else { None };
    let value = match (&uniform.given, &numbers[..]) {
        (_, &[on]) if uniform.given == Given::Bools || scalar == Some(Scalar::Bool) => Value::Switch(on != 0.0),
        (Given::Colors, &[r, g, b, a]) => Value::Color(Color::rgba(r, g, b, a)),
        (Given::Colors | Given::Texture(_) | Given::Parts(_), _) => return None,
        _ if numbers.len() > 16 => return None,
        _ => {
            Value::Numbers(numbers, ANY, if scalar.is_some_and(|scalar| scalar != Scalar::Float) { 1.0 } else { 0.01 })
        }
    };
    let slot = if matches!(&value, Value::Numbers(numbers, ..) if numbers.len() > 1) { "[{}]" } else { "{}" };
    Some(field(&uniform.name, &format!("setUniform({:?}, {slot})", uniform.name), value))
}

fn of_uniforms(uniforms: &[Uniform]) -> Vec<Field> {
    let mut editable: Vec<_> = uniforms.iter().flat_map(Uniform::leaves).filter_map(of_uniform).collect();
    // Setting one moves it to the end of its list; its row must stay where it is.
    editable.sort_by(|a, b| a.label.cmp(&b.label));
    editable
}

pub(crate) fn of_pass(pass: &PassData) -> Vec<Field> {
    [vec![field("Active", "activate()|deactivate()", Value::Switch(pass.active))], of_uniforms(&pass.uniforms)].concat()
}

fn of_stencil(stencil: &Stencil) -> Vec<Field> {
    let Stencil { function, reference, read_mask, write_mask, .. } = *stencil;
    let byte = |value: u8| number(value.into(), [0.0, 255.0], 1.0);
    let mut fields = vec![
        field("Function", &format!("setFunction({{}}, {reference}, {read_mask})"), choice(function)),
        field("Reference", &format!("setFunction(\"{function}\", {{}}, {read_mask})"), byte(reference)),
        field("Read mask", &format!("setFunction(\"{function}\", {reference}, {{}})"), byte(read_mask)),
        field("Write mask", "setWriteMask({})", byte(write_mask)),
    ];
    let sides = match stencil.front == stencil.back {
        true => vec![("", "both", stencil.front)],
        false => vec![(", front", "front", stencil.front), (", back", "back", stencil.back)],
    };
    for (suffix, face, operations) in sides {
        for (index, case) in ["Stencil fails", "Depth fails", "Passes"].into_iter().enumerate() {
            let mut names = operations.map(|operation| format!("\"{operation}\""));
            "{}".clone_into(&mut names[index]);
            fields.push(field(
                &format!("{case}{suffix}"),
                &format!("setOperations({}, {face:?})", names.join(", ")),
                choice(operations[index]),
            ));
        }
    }
    fields
}

pub(crate) fn of_state(state: &StateData) -> Vec<Field> {
    let mut fields = vec![field("Active", "activate()|deactivate()", Value::Switch(state.active))];
    let mut add = |label: &str, template: &str, value| fields.push(field(label, template, value));
    match &state.kind {
        StateKind::AlphaTest(test) => {
            add("Keep if alpha", "setMode({})", choice(test.mode));
            add("Reference", "setReferenceValue({})", number(test.reference, [0.0, 1.0], 0.005));
        }
        StateKind::Blending { blending, depth_mask } => {
            add("Blending", "enable()|disable()", Value::Switch(blending.enabled));
            add("Depth mask", "setBlendDepthMask({})", Value::Switch(depth_mask.unwrap_or(true)));
            add("Blend", "", Value::Blend(blending.blend));
        }
        StateKind::CullFace { enabled, mode } => {
            add("Culling", "setCullingEnabled({})", Value::Switch(*enabled));
            add("Side", "setCullMode({})", choice(*mode));
        }
        StateKind::Depth(depth) => {
            add("Test", "setTest({})", Value::Switch(depth.test));
            add("Function", "setFunction({})", choice(depth.function));
            add("Mask", "setMask({})", Value::Switch(depth.mask));
        }
        StateKind::Lighting { light, enable } => {
            add("Light on", "setEnableLight({})", Value::Switch(*enable));
            if let Some((node, placed)) = light.as_ref().and_then(|node| Some((node, node.placed_light()?))) {
                add(
                    "Position",
                    "getLight().setRelPosition({})",
                    Value::Numbers(node.data().transform().translation.as_vec3().to_array().to_vec(), ANY, 0.02),
                );
                fields.extend(of_light(&placed.light, "getLight()."));
            }
        }
        StateKind::Material(material) => {
            add("Ambient", "setAmbient({})", Value::Color(material.ambient));
            add("Diffuse", "setDiffuse({})", Value::Color(material.diffuse));
            add("Specular", "setSpecular({})", Value::Color(material.specular));
            add("Emission", "setEmission({})", Value::Color(material.emission));
            add("Shininess", "setShininess({})", number(material.shininess, [0.0, 128.0], 0.25));
        }
        StateKind::Physical(material) => fields.extend(of_physical(material)),
        StateKind::PolygonMode(mode) => add("Mode", "setMode({})", choice(*mode)),
        StateKind::Point(style) => {
            add("Size", "setSize({})", number(style.size, [0.1, 512.0], 0.1));
            add("Round", "setPointSmoothingEnabled({})", Value::Switch(style.smooth));
        }
        StateKind::Texture { texture, unit } => {
            add("Unit", "setTextureUnit({})", number(*unit as f32, [0.0, 7.0], 1.0));
            if let Some(sampling) = texture.as_ref().map(|texture| texture.sampling()) {
                add("Filter", "getTexture().setFilter({})", choice(sampling.magnify));
                add("Wrap", "getTexture().setWrap({})", choice(sampling.wrap[0]));
                add("Mipmaps", "getTexture().setMipmaps({})", Value::Switch(sampling.mipmaps));
            }
        }
        StateKind::Shader { uniforms, .. } | StateKind::ShaderUniform(uniforms) => fields.extend(of_uniforms(uniforms)),
        StateKind::ClipPlane(plane) => {
            add("Point", "setPoint([{}])", Value::Numbers(plane.point.as_vec3().to_array().to_vec(), ANY, 0.01));
            add("Normal", "setNormal([{}])", Value::Numbers(plane.normal.to_array().to_vec(), [-1.0, 1.0], 0.005));
        }
        StateKind::ColorMask(mask) => {
            for (index, label) in ["Red", "Green", "Blue", "Alpha"].into_iter().enumerate() {
                let mut channels = mask.0.map(|is_written| is_written.to_string());
                "{}".clone_into(&mut channels[index]);
                add(label, &format!("setChannels({})", channels.join(", ")), Value::Switch(mask.0[index]));
            }
        }
        StateKind::PolygonOffset(offset) => {
            add("Factor", "setFactor({})", number(offset.factor, ANY, 0.02));
            add("Units", "setUnits({})", number(offset.units, ANY, 1.0));
        }
        StateKind::Scissor(Some(area)) => {
            add(
                "Rectangle",
                "setRect([{}])",
                Value::Numbers([area.min.as_vec2(), area.size()].map(Into::<[f32; 2]>::into).concat(), POSITIVE, 1.0),
            );
        }
        StateKind::Line(width) => fields.push(width_of_line(*width)),
        StateKind::Stencil(stencil) => fields.extend(of_stencil(stencil)),
        StateKind::Transparency(sorting) => {
            add("Method", "setMethod({})", choice(sorting.method));
            add("Premultiplied", "setUsePremultipliedAlpha({})", Value::Switch(sorting.premultiplied));
        }
        StateKind::Billboard
        | StateKind::Scissor(None)
        | StateKind::Group(_)
        | StateKind::Scripted { .. }
        | StateKind::NodeRenderer { .. } => {}
    }
    fields
}
