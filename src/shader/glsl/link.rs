//! Joins two stages to each other, and to the host's entry points.

use super::host::supplied::Context;
use super::lower::{Shared, Stage};
use super::read::Place;
use super::{attributes, varyings};
use crate::base::Result;
use crate::scene::{
    Attribute, AttributeSet, DEPTH_UNIT, Interface, Language, MAX_COLORS, Program, Scalar, TEXTURE_UNITS, UnitsRead,
};
use crate::shader::uniforms::Layout;
use crate::shader::varyings::Varyings;

/// Each stage comes with the place where its code ends.
pub(super) fn link(
    [(vertex, vertex_end), (fragment, fragment_end)]: [(Stage, Place); 2],
    shared: Shared,
) -> Result<Program> {
    let (Shared { mut layout, watches, is_alone }, stages) = (shared, [&vertex, &fragment]);
    for stage in stages {
        stage
            .refused_if_used
            .iter()
            .find(|(name, _)| stage.mentioned.contains(name))
            .map_or(Ok(()), |(_, error)| Err(error.clone()))?;
        let read = stage.uniform_symbols.iter().filter(|(_, symbol)| stage.mentioned.contains(symbol));
        read.for_each(|(name, _)| {
            layout.fields.iter_mut().filter(|field| field.name == *name).for_each(|field| field.is_read = true)
        });
    }
    if !vertex.mentioned.contains("gl_Position") {
        return Err(vertex_end.error("the vertex shader never sets gl_Position"));
    }
    let (mut mesh_inputs, mut varyings) = (Vec::new(), Varyings::for_glsl());
    let attributes = attributes::fill(&vertex, &mut mesh_inputs)?;
    // A shader for Shadertoy keeps its names beside a vertex shader.
    let fills_picture = is_alone || fragment.uses_shadertoy;
    let [vertex_start, fragment_start] = stages.map(|stage| {
        uniforms(stage, &mut layout, fills_picture, !attributes.is_empty())
            .map(|uniforms| uniforms + stage.prologue.as_str())
    });
    let (vertex_start, fragment_start) = (attributes + vertex_start?.as_str(), fragment_start?);
    if fragment_start.contains("world_from_object") {
        (0..16)
            .map(|at| format!("world_from_object[{}][{}]", at / 4, at % 4))
            .for_each(|entry| varyings.add_flat(Scalar::Float, &entry, &entry));
    }
    varyings::connect(&vertex, &fragment, &mut varyings)?;
    let outputs = outputs(&fragment)?;
    if outputs.is_empty() && is_alone {
        return Err(fragment_end.error("the fragment shader never sets gl_FragColor"));
    }
    let stores: String =
        outputs.iter().map(|(index, color)| format!("pellucid_outputs[{index}] = {color};\n")).collect();
    let shift = if is_alone { " - vec4f(pellucid_view.viewport_corner, 0.0, 0.0)" } else { "" };
    let wgsl = format!(
        "diagnostic(off, derivative_uniformity);\n{}{}\
         fn pellucid_glsl_vertex(corner: Vertex, world_from_object: mat4x4f, has_material: bool) -> vec4f {{\n\
         {vertex_start}{}{}return pellucid_clip;\n}}\n\
         fn pellucid_glsl_fragment(in_target: vec4f, front_facing: bool, on_point: vec2f, has_material: bool) -> vec4f {{\n\
         let coordinate = in_target{shift};\nvar world_from_object: mat4x4f;\n\
         {}{fragment_start}{}{stores}return pellucid_outputs[0];\n}}",
        vertex.wgsl, fragment.wgsl, vertex.run, varyings.sending, varyings.receiving, fragment.run,
    );

    // All that the host fills is filled by this glue, so its text tells what is needed.
    let reads = |words: &[&str]| words.iter().any(|word| vertex_start.contains(word) || fragment_start.contains(word));
    let mentions = |name: &str| stages.iter().any(|stage| stage.mentioned.contains(name));
    let flat = (0..TEXTURE_UNITS).map(|unit| u8::from(mentions(&format!("sg_texture{unit}"))) << unit).sum::<u8>();
    let interface = Interface {
        attributes: AttributeSet::POSITION
            .with_if(Attribute::Color, reads(&["corner.color"]))
            .with_if(Attribute::Normal, reads(&["corner.normal"]))
            .with_if(Attribute::Uv, reads(&["corner.uv"]))
            .with_if(Attribute::Index, reads(&["pellucid_vertex_index", "pellucid_own("])),
        mesh_inputs,
        moves_vertices: !is_alone,
        reads_time: reads(&["frame.time", "frame.index"]),
        reads_pointer: reads(&["view.pointer", "view.drag"]),
        varyings: varyings.locations,
        outputs: outputs.iter().map(|(index, _)| index + 1).max().unwrap_or(0),
        writes_depth: mentions("gl_FragDepth") || mentions("gl_FragDepthEXT"),
        units: UnitsRead { flat: flat | u8::from(mentions("sg_depth")) << DEPTH_UNIT, cubes: 0, depth: !is_alone },
        watches,
        ..Interface::widest(layout.fields, layout.initial)
    };
    Ok(Program { language: Language::Glsl, wgsl: wgsl.into(), uses: Vec::new(), interface })
}

/// The statements that fill the uniforms that a stage holds in variables.
fn uniforms(stage: &Stage, layout: &mut Layout, is_alone: bool, has_attributes: bool) -> Result<String> {
    let mut statements = String::new();
    for copy in &stage.uniform_copies {
        let supplied = Context { is_alone, has_attributes, layout }.value(&copy.name, &copy.ty);
        let flag = supplied
            .as_ref()
            .map(|_| layout.flag_of(&copy.name))
            .transpose()
            .map_err(|why| copy.declared.error(why))?;
        if stage.mentioned.contains(&copy.declared.text) {
            statements += &format!("{} = {};\n", copy.variable, copy.given);
            statements.extend(flag.zip(supplied).map(|(flag, value)| {
                format!("if pellucid_state.slots[{flag}].x == 0u {{ {} = {value}; }}\n", copy.variable)
            }));
        }
    }
    Ok(statements)
}

/// For each colour: its number, and its code.
fn outputs(fragment: &Stage) -> Result<Vec<(usize, String)>> {
    let is_hosts = |name: &str| name.starts_with("gl_");
    let has_hosts = fragment.outputs.iter().any(|port| is_hosts(&port.name));
    let mut outputs = Vec::<(usize, String)>::new();
    for port in fragment.outputs.iter().filter(|port| !has_hosts || fragment.mentioned.contains(&port.declared.text)) {
        let first = port.location.unwrap_or(if has_hosts { 0 } else { outputs.len() });
        let reach = fragment.reach.get(&port.variable).copied().filter(|_| is_hosts(&port.name)).unwrap_or(usize::MAX);
        let parts = match port.ty {
            super::types::Type::Array(_, count) => {
                (0..count.min(reach).min(MAX_COLORS + 1)).map(|index| port.part(index)).collect()
            }
            _ => vec![port.clone()],
        };
        for (offset, part) in parts.iter().enumerate() {
            let index = first.saturating_add(offset);
            let fault = match part.ty.as_vector() {
                _ if index >= MAX_COLORS => format!("a fragment shader can have the outputs 0 to {}", MAX_COLORS - 1),
                _ if outputs.iter().any(|(taken, _)| *taken == index) => {
                    format!("a fragment shader can have only one output at location {index}")
                }
                Some((Scalar::Float, rows)) => {
                    outputs.push((
                        index,
                        format!("vec4f({}{})", part.variable, [", 0.0", ", 0.0", ", 1.0"][rows - 1..].concat()),
                    ));
                    continue;
                }
                _ => format!("the output `{}` must be a float or a vec, because targets hold no integers", port.name),
            };
            return Err(port.declared.error(fault));
        }
    }
    Ok(outputs)
}
