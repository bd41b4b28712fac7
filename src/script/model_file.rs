//! A model in the place of a script: lit, framed, and turning or playing if the output moves.

use std::f32::consts::TAU;
use std::path::Path;

use glam::{DVec3, Quat, Vec2, Vec3};

use super::environment::{Look, STUDIO};
use super::host::Host;
use super::playback::{find, rig_of};
use super::{Param, Settings, Value};
use crate::assets::{Materials, ModelOptions};
use crate::base::{Color, ColorSpace, Diagnostic, DiagnosticKind, PixelFormat, Result};
use crate::scene::{
    DrawMode, Extent, Lens, Node, NodeKind, Planes, Playback, PointStyle, Projection, Rig, State, StateKind,
    ToneMapping, Transparency, facing,
};

const TURN_SECONDS: f64 = 4.0;
const VERTICAL_DEGREES: f32 = 30.0;
/// How much of the picture's width or height the model takes.
const FILLED: f32 = 0.88;
/// Beyond so many vertices in all poses, a sample of them is framed.
const MOST_POINTS: usize = 100_000;
/// Each mesh gets at least so many.
const LEAST_POINTS: usize = 64;
const POSES: u8 = 12;

pub(super) struct Turntable {
    node: Node,
    seconds: f64,
}

impl Turntable {
    pub fn turn(&self, time: f64) -> Result<()> {
        self.node
            .edit_transform(|pose| pose.rotation = Quat::from_rotation_y((time / self.seconds).fract() as f32 * TAU))
    }
}

fn text(host: &Host, name: &str, default: &str, help: &str, choices: &[&str]) -> Result<String> {
    let choices = choices.iter().map(|choice| Value::Text((*choice).to_owned())).collect();
    Ok(host
        .declare(Param {
            help: help.to_owned(),
            choices,
            ..Param::new(name.to_owned(), Value::Text(default.to_owned()))
        })?
        .to_string())
}

fn as_usage(error: Diagnostic) -> Diagnostic {
    error.of_kind(DiagnosticKind::Usage)
}

pub(super) fn show(host: &Host, path: &Path) -> Result<()> {
    let is_classic =
        text(host, "shading", "pbr", "Physical materials, or OpenGL's under one sun.", &["pbr", "classic"])?
            == "classic";
    let environment = text(host, "environment", STUDIO, "\"studio\", a colour, or the path of a panorama.", &[])?;
    let variant =
        Some(text(host, "variant", "", "One of the file's sets of materials.", &[])?).filter(|name| !name.is_empty());
    let model = host.files.model(path, &ModelOptions { physical: !is_classic, variant, encoding: None })?;
    host.warn(model.warnings.iter().cloned());
    let (scene, stage) = (Node::list(), &host.stage.scene);
    scene.add_state(&State::transparency(Transparency::Sorted));
    let node = model.to_node(
        None,
        (true, if is_classic { Materials::Classic } else { Materials::Physical }),
        host.limits(),
    )?;
    scene.add_child(&node)?;
    stage.select(&scene)?;
    let Some((_, rig)) = rig_of(&node) else { return Ok(()) };

    let clips: Vec<_> = rig.repertoire.clips.iter().map(|clip| clip.name.as_str()).collect();
    let clip = text(
        host,
        "animation",
        if clips.is_empty() { "none" } else { "0" },
        "The name or the number of one, or \"none\".",
        &[],
    )?;
    let clip =
        (!matches!(&*clip, "none" | "")).then(|| find("animation", &clip, &clips).map_err(as_usage)).transpose()?;
    let duration = clip.map(|clip| f64::from(rig.repertoire.clips[clip].duration())).filter(|seconds| *seconds > 0.0);
    let camera = text(host, "camera", "auto", "The name or the number of one of the file's, or \"auto\".", &[])?;
    let is_framed = matches!(&*camera, "auto" | "");
    let default = Value::Bool(host.options.is_for_animation && duration.is_none() && is_framed);
    let turns = host
        .declare(Param { help: "Whether it turns once.".to_owned(), ..Param::new("turntable".to_owned(), default) })?
        == Value::Bool(true);

    let seconds =
        if turns { Some(duration.map_or(TURN_SECONDS, |once| once * (TURN_SECONDS / once).ceil())) } else { duration };
    let is_lit = !is_classic && model.is_lit();
    host.declared.configured.set(Settings {
        duration: seconds,
        color_space: (!is_classic).then_some(ColorSpace::Linear),
        format: is_lit.then_some(PixelFormat::Rgba16f),
        tone_mapping: is_lit.then_some(ToneMapping::Neutral),
        ..Settings::default()
    });
    let shape = Shape::of(&node, &rig, clip)?;
    if turns {
        let table = Node::list();
        scene.add_child(&table).and_then(|()| table.add_child(&node))?;
        table.edit_transform(|pose| pose.translation = shape.centre)?;
        node.edit_transform(|pose| pose.translation = -shape.centre)?;
        let seconds = f64::from(host.settings().frames.unwrap_or(1)) / host.settings().fps();
        host.stage.turntable.replace(Some(Turntable { node: table, seconds }));
    }
    host.play(&node, clip.map(|clip| Playback { clip, start: 0.0, speed: 1.0, loops: true }))?;
    if !is_classic {
        let source = host
            .environment_called(&environment, environment.as_ref())
            .map_err(|error| error.within("`environment`"))?;
        host.set_environment(source, Look::PLAIN, None)?;
        // The same grey, once the tone mapping has taken its share of the dark.
        stage.set_background(Color::grey(if is_lit { 0.312 } else { 0.22 }));
        scene.add_state(&State::new(StateKind::Point(shape.point_style(host.settings().render_options().size[1]))));
    }
    if !is_framed {
        let names: Vec<_> = rig.repertoire.cameras.iter().map(|(_, name, _)| name.as_str()).collect();
        stage.set_camera(&host.cameras_of(&rig)?[find("camera", &camera, &names).map_err(as_usage)?])?;
    } else if !is_classic {
        stage.set_camera(&shape.camera(host.settings().render_options().aspect(), turns)?)?;
    }
    Ok(())
}

/// Where a model is, in any of its poses.
struct Shape {
    centre: DVec3,
    /// From there.
    points: Vec<Vec3>,
    /// How many of its vertices are drawn as points.
    drawn_as_points: usize,
}

impl Shape {
    fn of(model: &Node, rig: &Rig, clip: Option<usize>) -> Result<Self> {
        let (poses, mut points, mut drawn_as_points) = (if clip.is_some() { POSES + 1 } else { 1 }, Vec::new(), 0);
        let count = |node: Node| {
            if let NodeKind::Geometry(Some(mesh)) = &node.data().kind { mesh.data().indices.len() } else { 0 }
        };
        let step = (model.subtree().map(count).sum::<usize>() * usize::from(poses)).div_ceil(MOST_POINTS).max(1);
        for pose in 0..poses {
            clip.map_or(Ok(()), |clip| {
                rig.pose(clip, rig.repertoire.clips[clip].duration() * f32::from(pose) / f32::from(POSES))
            })?;
            for node in model.subtree().filter(|node| node.data().kind.is_drawn()) {
                let (data, world) = (node.data(), node.world_matrix());
                let NodeKind::Geometry(Some(mesh)) = &data.kind else {
                    points.extend(node.extent(world, true).iter().flat_map(|extent| extent.corners()));
                    continue;
                };
                let (mesh, pose_of) = (mesh.data(), data.deformer().map(|deformer| deformer.pose(&mesh.data(), world)));
                let positions = pose_of.as_ref().map_or(&mesh, |pose| pose.bent(&mesh)).vertices.positions();
                let step = step.min(mesh.indices.len().div_ceil(LEAST_POINTS)).max(1);
                let used = || mesh.indices.iter().map(|index| positions[*index as usize]);
                // A sample could miss the tips.
                let tips = [Vec3::AXES, Vec3::AXES.map(|axis| -axis)]
                    .into_iter()
                    .flatten()
                    .filter(|_| step > 1)
                    .filter_map(|axis| used().max_by(|a, b| a.dot(axis).total_cmp(&b.dot(axis))));
                points.extend(used().step_by(step).chain(tips).map(|point| world.transform_point3(point.as_dvec3())));
                drawn_as_points += if mesh.mode == DrawMode::Points && pose == 0 { mesh.indices.len() } else { 0 };
            }
        }
        points.retain(|point| point.as_vec3().is_finite());
        let centre = Extent::around(points.iter().copied()).map_or(DVec3::ZERO, |extent| extent.center());
        Ok(Self { centre, points: points.iter().map(|point| (*point - centre).as_vec3()).collect(), drawn_as_points })
    }

    /// So that a scanned surface all but closes.
    fn point_style(&self, height: u32) -> PointStyle {
        let size = (0.9 * height as f32 / (self.drawn_as_points as f32).sqrt()).min(height as f32 / 70.0).max(2.0);
        PointStyle { size, smooth: size > 3.0 }
    }

    fn camera(&self, aspect: f32, turns: bool) -> Result<Node> {
        let rotation = facing(Vec3::new(0.45, 0.3, 1.0), Vec3::Y).unwrap_or_default();
        let spread = Vec2::new(aspect, 1.0) * (VERTICAL_DEGREES.to_radians() / 2.0).tan() * FILLED;
        // How far the points reach past each of the view's sides, if the camera stood at the centre.
        let (mut high, mut low, mut radius) = (Vec2::MIN, Vec2::MIN, 0f64);
        for turn in 0..if turns { 36 } else { 1 } {
            let seen = rotation.inverse() * Quat::from_rotation_y(turn as f32 / 36.0 * TAU);
            for point in self.points.iter().map(|point| seen * *point) {
                (high, low) =
                    (high.max(point.truncate() + spread * point.z), low.max(spread * point.z - point.truncate()));
                radius = radius.max(point.as_dvec3().length());
            }
        }
        let radius = Some(radius as f32).filter(|radius| radius.is_normal()).unwrap_or(1.0);
        let distance = ((high + low) / (2.0 * spread)).max_element().max(1.2 * radius).min(f32::MAX / 64.0);
        let lens = Lens {
            planes: Planes::Fitted,
            ..Lens::new(Projection::Vertical(VERTICAL_DEGREES), distance / 100.0, distance * 20.0)
        };
        let camera = Node::new(NodeKind::Camera(Box::new(lens)), None);
        let offset = rotation * ((high - low) / 2.0).extend(distance);
        camera
            .edit_transform(|pose| (pose.translation, pose.rotation) = (self.centre + offset.as_dvec3(), rotation))
            .map(|()| camera)
    }
}
