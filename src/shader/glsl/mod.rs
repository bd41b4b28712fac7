//! The tutorials' GLSL: each stage goes through naga to WGSL, and glue joins the two to the host's entry points.

mod builtins;
mod rewrite;
mod stage;

use naga::{ShaderStage, TypeInner};

use self::builtins::Builtin;
use self::rewrite::Role;
use self::stage::{Stage, Variable};
use super::uniforms::{Layout, elements, simple_type};
use super::{Code, ShaderVariant, in_plain_words, validate, with_causes};
use crate::base::{Result, contained, unknown};
use crate::scene::{Interface, Language, MAX_COLORS, Program, Scalar, Slot};

/// What every device has room for beside the host's own.
const VARYING_FLOATS: usize = 32;

pub(crate) fn compile(vertex: &Code, fragment: &Code) -> Result<Program> {
    let stage = |code, kind| contained("the GLSL could not be translated", || Stage::compile(code, kind));
    let mut program = link(&stage(vertex, ShaderStage::Vertex)?, &stage(fragment, ShaderStage::Fragment)?)?;
    let untranslatable =
        |why: String| fragment.error(0, format!("the GLSL could not be translated: {}", in_plain_words(&why)));
    let module = naga::front::wgsl::parse_str(&ShaderVariant::FULL.source(Some(&program)));
    let module = module.map_err(|error| untranslatable(error.message().to_owned()))?;
    let info = validate(&module).map_err(|error| untranslatable(with_causes(error.as_inner())))?;
    super::reflect::narrow_interface(&mut program, &module, &info);
    Ok(program)
}

fn link(vertex: &Stage, fragment: &Stage) -> Result<Program> {
    let (mut layout, mut initial) = (Layout::default(), Vec::new());
    let vertex_inputs = fill_inputs(vertex, &mut layout, &mut initial)?;
    let fragment_inputs = fill_inputs(fragment, &mut layout, &mut initial)?;
    let pairs = varyings(vertex, fragment)?;
    let slot = |index: usize| format!("pellucid_varyings[{}][{}]", index / 4, index % 4);
    let send: String = pairs.iter().enumerate().map(|(i, (from, _))| format!("{} = {from};\n", slot(i))).collect();
    let receive: String = pairs.iter().enumerate().map(|(i, (_, to))| format!("{to} = {};\n", slot(i))).collect();
    let position = vertex
        .variable("gl_Position")
        .ok_or_else(|| vertex.code.error(0, "the vertex shader never sets gl_Position"))?;
    let slots = pairs.len().div_ceil(4);
    let outputs = fragment_outputs(fragment)?;
    let stores: String = outputs.iter().map(|(index, name)| format!("pellucid_outputs[{index}] = {name};\n")).collect();
    let wgsl = format!(
        "{}{}var<private> pellucid_varyings: array<vec4f, {}>;\n\
         fn pellucid_glsl_vertex(corner: Vertex, matrix: mat4x4f, has_material: bool) -> vec4f {{\n\
         {vertex_inputs}{}main();\n{send}return {};\n}}\n\
         fn pellucid_glsl_fragment(coordinate: vec4f, front_facing: bool, on_point: vec2f, has_material: bool) -> vec4f {{\n\
         {fragment_inputs}{receive}{}main();\n{stores}return pellucid_outputs[0];\n}}",
        vertex.wgsl,
        fragment.wgsl,
        slots.max(1),
        vertex.prefix,
        position.wgsl_name,
        fragment.prefix,
    );
    Ok(Program {
        language: Language::Glsl,
        wgsl: wgsl.into(),
        uses: Vec::new(),
        interface: Interface {
            outputs: outputs.iter().fold(1, |count, (index, _)| count.max(index + 1)),
            ..Interface::widest(layout.fields, initial, slots)
        },
    })
}

/// For each colour: its number, and where the stage leaves it.
fn fragment_outputs(stage: &Stage) -> Result<Vec<(usize, String)>> {
    let is_output = |variable: &&Variable| {
        variable.declared.role == Role::FragmentOutput
            || ["gl_FragColor", "gl_FragData"].contains(&variable.declared.name.as_str())
    };
    let has_builtin = stage.variables.iter().filter(is_output).any(|output| output.declared.role == Role::Builtin);
    let mut outputs = Vec::<(usize, String)>::new();
    for variable in stage.variables.iter().filter(is_output) {
        let (name, (element, count)) = (&variable.declared.name, elements(&stage.module, variable.ty));
        if simple_type(&stage.module.types[element].inner).is_none_or(|ty| ty.to_string() != "vec4<f32>") {
            return Err(stage.error(variable, format!("the output `{name}` must be a vec4")));
        }
        let (first, count) = match name.as_str() {
            "gl_FragData" => (0, Some(stage.frag_data)),
            "gl_FragColor" => (0, None),
            _ => (variable.declared.location.unwrap_or(if has_builtin { 0 } else { outputs.len() }), count),
        };
        for at in 0..count.unwrap_or(1) {
            let index = first.saturating_add(at);
            if index >= MAX_COLORS {
                return Err(
                    stage.error(variable, format!("a fragment shader can have the outputs 0 to {}", MAX_COLORS - 1))
                );
            } else if outputs.iter().any(|(taken, _)| *taken == index) {
                return Err(
                    stage.error(variable, format!("a fragment shader can have only one output at location {index}"))
                );
            }
            outputs
                .push((index, count.map_or(variable.wgsl_name.clone(), |_| format!("{}[{at}]", variable.wgsl_name))));
        }
    }
    if outputs.is_empty() {
        Err(stage.code.error(0, "the fragment shader never sets gl_FragColor"))
    } else {
        Ok(outputs)
    }
}

/// The statements that fill a stage's uniforms, attributes and built-ins.
fn fill_inputs(stage: &Stage, layout: &mut Layout, initial: &mut Vec<Slot>) -> Result<String> {
    let mut statements = String::new();
    for variable in &stage.variables {
        let name = variable.declared.name.as_str();
        match (variable.declared.role, builtins::find(name, stage.kind)) {
            (Role::Builtin, Some(builtin)) => statements += &fill_builtin(stage, variable, builtin)?,
            (Role::Uniform, _) if name.starts_with("sg_") => {}
            (Role::Uniform, _) => {
                let loads = layout.add(&stage.module, variable.ty, name, &variable.wgsl_name);
                statements += &loads.map_err(|why| stage.error(variable, why))?;
                initial.resize(layout.slot_count(), Slot::default());
                let field = layout.fields.iter().find(|field| field.name == name && variable.declared.has_initializer);
                if let Some(field) = field {
                    let bits = variable.initializer.and_then(|expression| stage.constant(expression));
                    let bits = bits.ok_or_else(|| {
                        stage.error(variable, format!("the initial value of `{name}` must be a plain constant"))
                    })?;
                    for (slot, column) in initial[field.slots()].iter_mut().zip(bits.chunks(field.ty.rows)) {
                        slot.bits[..column.len()].copy_from_slice(column);
                    }
                }
            }
            (Role::Attribute, _) if variable.declared.mentions > 1 => {
                let error = stage.error(variable, format!("meshes have no attribute `{name}`"));
                return Err(error.hint("use gl_Vertex, gl_Normal, gl_Color and gl_MultiTexCoord0, or sg_Position, sg_Normal, sg_Color and sg_TexCoord0"));
            }
            _ => {}
        }
    }
    Ok(statements)
}

fn fill_builtin(stage: &Stage, variable: &Variable, builtin: &Builtin) -> Result<String> {
    let (element, count) = elements(&stage.module, variable.ty);
    let known = builtins::members(builtin.name);
    let wrong_type = |builtin: &Builtin| {
        stage.error(variable, format!("`{}` must be declared as {}", builtin.name, builtin.glsl_type))
    };
    let value_of = |builtin: &Builtin, ty: naga::Handle<naga::Type>| {
        let wanted = builtin.split_type().0;
        let ty = simple_type(&stage.module.types[ty].inner).ok_or_else(|| wrong_type(builtin))?;
        match (ty.scalar, ty.rows, ty.columns, wanted) {
            (Scalar::Float, 2 | 3, 1, "vec3") | (Scalar::Float, 2..=4, 1, "vec4") => {
                Ok(format!("{}.{}", builtin.value, &"xyzw"[..ty.rows]))
            }
            (Scalar::Float, 2, 1, "vec2") | (Scalar::Float, 3, 3, "mat3") | (Scalar::Float, 4, 4, "mat4") => {
                Ok(builtin.value.to_owned())
            }
            (Scalar::Float, 1, _, "float") | (Scalar::Int, 1, _, "int") | (Scalar::Bool, 1, _, "bool") => {
                Ok(builtin.value.to_owned())
            }
            _ => Err(wrong_type(builtin)),
        }
    };
    let value = match &stage.module.types[element] {
        naga::Type { name: Some(name), inner: TypeInner::Struct { members, .. } } => {
            let member_value = |member: &naga::StructMember| {
                let name = member.name.as_deref().unwrap_or_default();
                let found = known.iter().find(|builtin| builtin.name == name).ok_or_else(|| {
                    let names: Vec<_> = known.iter().map(|builtin| builtin.name).collect();
                    unknown(&format!("member of {}", builtin.name), name, &names)
                        .at(stage.error(variable, "").span().cloned())
                });
                value_of(found?, member.ty)
            };
            format!("{name}({})", members.iter().map(member_value).collect::<Result<Vec<_>>>()?.join(", "))
        }
        _ if builtin.value.is_empty() && known.is_empty() => return Ok(String::new()),
        _ => value_of(builtin, element)?,
    };
    let target = &variable.wgsl_name;
    match (count, builtin.split_type().1) {
        (None, "") => Ok(format!("{target} = {value};\n")),
        (Some(count), "[8]") => {
            Ok((0..count.min(8)).map(|i| format!("{{ let i = {i}; {target}[{i}] = {value}; }}\n")).collect())
        }
        _ => Err(wrong_type(builtin)),
    }
}

/// For each float that the fragment stage reads: where the vertex stage leaves it, and where it belongs.
fn varyings(vertex: &Stage, fragment: &Stage) -> Result<Vec<(String, String)>> {
    let mut pairs = Vec::new();
    for input in &fragment.variables {
        let name = input.declared.name.as_str();
        let source = match name {
            "gl_Color" => "gl_FrontColor",
            "gl_TexCoord" => name,
            _ if input.declared.role == Role::Varying && input.declared.mentions > 1 => name,
            _ => continue,
        };
        let output =
            vertex.variable(source).filter(|output| matches!(output.declared.role, Role::Varying | Role::Builtin));
        let output =
            output.ok_or_else(|| fragment.error(input, format!("the vertex shader does not write `{source}`")))?;
        let (from, to) = (floats(vertex, output, fragment.tex_coords)?, floats(fragment, input, fragment.tex_coords)?);
        if from != to {
            return Err(fragment.error(input, format!("`{name}` has another type in the vertex shader")));
        }
        // OpenGL clamps the built-in colour on its way between the stages.
        let clamp = if name == "gl_Color" { "saturate" } else { "" };
        pairs.extend(
            to.iter()
                .map(|path| (format!("{clamp}({}{path})", output.wgsl_name), format!("{}{path}", input.wgsl_name))),
        );
        if pairs.len() > VARYING_FLOATS {
            return Err(
                fragment.error(input, format!("with `{name}` the varyings hold more than {VARYING_FLOATS} floats"))
            );
        }
    }
    Ok(pairs)
}

/// The index path to each float of a varying.
fn floats(stage: &Stage, variable: &Variable, tex_coords: usize) -> Result<Vec<String>> {
    let name = &variable.declared.name;
    let (element, count) = elements(&stage.module, variable.ty);
    let ty = simple_type(&stage.module.types[element].inner).filter(|ty| ty.scalar == Scalar::Float);
    let ty = ty.ok_or_else(|| stage.error(variable, format!("the varying `{name}` must be made of floats")))?;
    let count = if name == "gl_TexCoord" { Some(tex_coords) } else { count.map(|count| count.min(VARYING_FLOATS + 1)) };
    let lengths = [count, Some(ty.columns).filter(|n| *n > 1), Some(ty.rows).filter(|n| *n > 1)];
    Ok(lengths.into_iter().flatten().fold(vec![String::new()], |paths, length| {
        paths.iter().flat_map(|path| (0..length).map(move |index| format!("{path}[{index}]"))).collect()
    }))
}
