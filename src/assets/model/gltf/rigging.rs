//! What a glTF file hangs on its nodes beside meshes: animations, skins, instances, cameras and lights.

use glam::{Affine3A, DAffine3, Mat4, Vec3, Vec4};
use serde_json::Value;

use super::accessors::Buffers;
use super::json::{entry, index, items, name, number, numbers};
use super::{Loader, stored};
use crate::base::{Color, Limit, Result, bail};
use crate::scene::{
    Clip, Interpolation, Lens, Light, LightType, Planes, Projection, Property, Punctual, Track, rotation_of,
};

impl Loader<'_, '_> {
    /// `groups` has the group of each node that is in the scene.
    pub(super) fn clip(&mut self, animation: &Value, groups: &[Option<usize>]) -> Result<Clip> {
        let mut tracks = Vec::new();
        for channel in items(animation, "channels") {
            // One without a node is an extension's, which `track` refuses by its path.
            let node = index(&channel["target"]["node"]).and_then(|node| *groups.get(node)?);
            let Some(node) = node.or((channel["target"]["path"] == "pointer").then_some(0)) else {
                if index(&channel["target"]["node"]).is_some_and(|node| node >= groups.len()) {
                    self.file.flaws.note(
                        "an animation moves a node that the file does not have",
                        "that part of it is left out",
                        None,
                    );
                }
                continue;
            };
            let track =
                track(self.data, node, &channel["target"]["path"], entry(&animation["samplers"], &channel["sampler"]));
            tracks.extend(self.file.tolerate(track, "that part of the animation is left out")?);
        }
        Ok(Clip { name: name(animation), tracks })
    }
}

fn track(data: Buffers, node: usize, path: &Value, sampler: &Value) -> Result<Track> {
    let (output, what) = (&sampler["output"], "values of an animation");
    let (property, mut values, width) = match path.as_str() {
        Some("translation") => (Property::Translation, data.named::<3>(output, what)?.into_flattened(), Some(3)),
        Some("rotation") => (Property::Rotation, data.named::<4>(output, what)?.into_flattened(), Some(4)),
        Some("scale") => (Property::Scale, data.named::<3>(output, what)?.into_flattened(), Some(3)),
        Some("weights") => (Property::Weights, data.named::<1>(output, what)?.into_flattened(), None),
        _ => bail!("an animation changes {path}, which a node does not have"),
    };
    let (interpolation, parts) = match sampler["interpolation"].as_str() {
        Some("STEP") => (Interpolation::Step, 1),
        Some("CUBICSPLINE") => (Interpolation::Cubic, 3),
        _ => (Interpolation::Linear, 1),
    };
    let times = data.named::<1>(&sampler["input"], "times of an animation")?.into_flattened();
    let needed = times.len() * parts * width.unwrap_or(values.len() / (times.len() * parts).max(1));
    if needed == 0 || values.len() < needed {
        bail!("an animation has {} times and too few values for them", times.len());
    } else if !times.is_sorted() {
        bail!("the times of an animation are out of order");
    }
    values.truncate(needed);
    Ok(Track { node, property, interpolation, times, values })
}

/// Each joint's group, and the way from the mesh to its frame.
pub(super) fn joints(data: Buffers, skin: &Value, groups: &[Option<usize>]) -> Result<Vec<(usize, DAffine3)>> {
    let matrices = skin
        .get("inverseBindMatrices")
        .map(|at| data.named::<16>(at, "matrices of a skin"))
        .transpose()?
        .unwrap_or_default();
    let joint = |(number, node): (usize, &Value)| {
        let Some(group) = index(node).and_then(|node| *groups.get(node)?) else {
            bail!("a skin has a joint that is not in the scene")
        };
        Ok((
            group,
            matrices
                .get(number)
                .map_or(DAffine3::IDENTITY, |matrix| DAffine3::from_mat4(Mat4::from_cols_array(matrix).as_dmat4())),
        ))
    };
    items(skin, "joints").iter().enumerate().map(joint).collect()
}

/// From the attributes of `EXT_mesh_gpu_instancing`.
pub(super) fn copies(data: Buffers, given: &Value) -> Result<Vec<Affine3A>> {
    let counts = ["TRANSLATION", "ROTATION", "SCALE"]
        .map(|key| Some(data.document.accessors().nth(index(&given[key])?)?.count()));
    let count = counts.into_iter().flatten().min().unwrap_or(1);
    data.limits.check(Limit::Nodes, count as u64)?;
    let vectors = |key: &str| given.get(key).map(|at| data.named::<3>(at, "places of instances")).transpose();
    let (places, scales) = (vectors("TRANSLATION")?, vectors("SCALE")?);
    let turns = given.get("ROTATION").map(|at| data.named::<4>(at, "rotations of instances")).transpose()?;
    let copy = |at: usize| {
        let vector = |all: &Option<Vec<[f32; 3]>>| all.as_ref()?.get(at).copied().map(Vec3::from);
        let turn = turns.as_ref().and_then(|turns| turns.get(at)).map(|turn| rotation_of(turn));
        Affine3A::from_scale_rotation_translation(
            vector(&scales).unwrap_or(Vec3::ONE),
            turn.unwrap_or_default(),
            vector(&places).unwrap_or_default(),
        )
    };
    Ok((0..count).map(copy).collect())
}

pub(super) fn lens(camera: &Value) -> Result<Lens> {
    let (perspective, parallel) = (&camera["perspective"], &camera["orthographic"]);
    let own = if camera["type"] == "orthographic" { parallel } else { perspective };
    let near = number(&own["znear"]).filter(|near| *near > 0.0 || own == parallel).unwrap_or(Lens::DEFAULT.near);
    let far = number(&own["zfar"]).filter(|far| *far > near).unwrap_or(near.abs().max(1e-3) * 1e6);
    let projection = match [&own["yfov"], &own["xmag"], &own["ymag"]]
        .map(|size| number(size).filter(|size| size.is_normal()))
    {
        [Some(angle), ..] if (0.0..std::f32::consts::PI).contains(&angle) => Projection::Vertical(angle.to_degrees()),
        [None, Some(x), Some(y)] => Projection::Orthographic(Vec4::new(-x, x, -y, y)),
        _ => bail!("a camera has no usable field of view"),
    };
    Ok(Lens { planes: Planes::Chosen, ..Lens::new(projection, near, far) })
}

pub(super) fn lamp(light: &Value) -> Result<Light> {
    let kind = match light["type"].as_str() {
        Some("directional") => LightType::Directional,
        Some("point") => LightType::Point,
        Some("spot") => LightType::Spot,
        _ => bail!("a light is of no kind that glTF has"),
    };
    let degrees =
        |key: &str, default: f32| number(&light["spot"][key]).map_or(default, f32::to_degrees).clamp(0.0, 90.0);
    let color =
        numbers(&light["color"]).map_or(Color::WHITE, |[r, g, b]| stored([r, g, b, 1.0].map(|level| level.max(0.0))));
    Ok(Light {
        ambient: Color::BLACK,
        diffuse: color,
        specular: color,
        // A white surface shows a π-th of what falls on it.
        intensity: number(&light["intensity"]).unwrap_or(1.0).max(0.0) / std::f32::consts::PI,
        attenuation: [0.0, 0.0, 1.0],
        cutoff: degrees("outerConeAngle", 45.0),
        punctual: Some(Punctual {
            range: number(&light["range"]).unwrap_or(0.0),
            inner_cutoff: degrees("innerConeAngle", 0.0),
        }),
        ..Light::new(kind)
    })
}
