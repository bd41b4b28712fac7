//! Matches one stage's outputs with the next one's inputs.

use super::lower::{Interpolation, Port, Stage};
use super::types::Type;
use crate::base::Result;
use crate::scene::Scalar;
use crate::shader::varyings::Varyings;

/// Four to each location that a device may have left beside the host's.
const MOST_SCALARS: usize = 64;

/// Its scalars, vectors and matrices. Of an array, only those that the stage uses.
fn leaves(port: &Port, stage: &Stage, found: &mut Vec<Port>) {
    match &port.ty {
        Type::Basic(_) | Type::Sampler(_) | Type::Void => found.push(port.clone()),
        _ => (0..used(port, stage)).for_each(|index| leaves(&port.part(index), stage, found)),
    }
}

fn used(port: &Port, stage: &Stage) -> usize {
    stage.reach.get(&port.variable).map_or(port.ty.count(), |reach| port.ty.count().min(*reach))
}

fn scalars(port: &Port) -> Vec<Port> {
    if port.ty.count() == 0 {
        vec![port.clone()]
    } else {
        (0..port.ty.count()).flat_map(|index| scalars(&port.part(index))).collect()
    }
}

/// The output for an input: by its name, or else by its location.
fn source<'a>(input: &Port, vertex: &'a Stage, fragment: &Stage) -> Result<&'a Port> {
    let outputs = || vertex.outputs.iter();
    let by_location = || {
        outputs()
            .find(|output| input.location.is_some() && output.location == input.location && !input.name.contains('.'))
    };
    let output = outputs().find(|output| output.name == input.name).or_else(by_location).ok_or_else(|| {
        let error = input.declared.error(format!("the vertex shader does not write `{}`", input.name));
        error.maybe_hint(crate::base::did_you_mean(&input.name, outputs().map(|output| output.name.as_str())))
    })?;
    let is_enough = used(input, fragment) <= output.ty.count()
        && matches!((&input.ty, &output.ty), (Type::Array(a, _), Type::Array(b, _)) if a == b);
    if !is_enough && !are_alike(&input.ty, &output.ty) {
        let message = format!(
            "`{}` is {} here, and {} in the vertex shader",
            input.name,
            input.ty.described(),
            output.ty.described()
        );
        return Err(input.declared.error(message));
    }
    Ok(output)
}

/// Each stage has structs of its own.
fn are_alike(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (Type::Array(a, length), Type::Array(b, other)) => length == other && are_alike(a, b),
        (Type::Struct(_), Type::Struct(_)) => {
            a.count() == b.count() && (0..a.count()).all(|index| are_alike(&a.part(index).0, &b.part(index).0))
        }
        _ => a == b && a.basic().is_some(),
    }
}

/// Adds all that the fragment stage reads, and the clip distances.
pub(super) fn connect(vertex: &Stage, fragment: &Stage, varyings: &mut Varyings) -> Result<()> {
    for input in fragment.inputs.iter().filter(|input| fragment.mentioned.contains(&input.declared.text)) {
        let (output, mut parts) = (source(input, vertex, fragment)?, Vec::new());
        leaves(input, fragment, &mut parts);
        for part in parts.iter().flat_map(scalars) {
            if varyings.scalars() == MOST_SCALARS {
                return Err(input
                    .declared
                    .error(format!("with `{}` the varyings hold more than {MOST_SCALARS} numbers", input.name)));
            }
            let (from, to) = (part.variable.replacen(&input.variable, &output.variable, 1), &part.variable);
            // OpenGL clamps the built-in colours on their way between the stages.
            let from = if input.name.starts_with("gl_Front") { format!("saturate({from})") } else { from };
            match (
                part.ty.basic().map_or(Scalar::Int, |basic| basic.scalar),
                input.interpolation.max(output.interpolation),
            ) {
                (Scalar::Float, Interpolation::Smooth) => {
                    varyings.add_smooth(&from, |value| format!("{to} = {value};"))
                }
                // Undoes the correction for perspective, which not every backend can switch off.
                (Scalar::Float, Interpolation::Linear) => {
                    varyings.add_smooth(&format!("{from} * pellucid_clip.w"), |value| {
                        format!("{to} = {value} * coordinate.w;")
                    });
                }
                (scalar, _) => varyings.add_flat(scalar, &from, to),
            }
        }
    }
    let mut distances = Vec::new();
    vertex
        .outputs
        .iter()
        .filter(|output| output.name == "gl_ClipDistance")
        .for_each(|output| leaves(output, vertex, &mut distances));
    distances.iter().for_each(|distance| {
        varyings.add_smooth(&distance.variable, |value| format!("if {value} < 0.0 {{ discard; }}"))
    });
    Ok(())
}
