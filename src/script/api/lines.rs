//! `LineNode`, `LineState`, and the guides that are made of lines.

use glam::{Vec3, vec3};
use rhai::Dynamic;

use super::meshes::make_room;
use super::nodes::{make, node_class};
use super::states::{self, state_class};
use super::text::{Positive, label};
use crate::base::{Color, Result, bail, named_enum};
use crate::scene::{Align, Line, MeshData, Node, NodeKind, State, StateKind};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::{FromValue, fixed};

const GUIDE: Color = Color::grey(0.72);

named_enum! {
    enum Arrow: "end for an arrow" {
        None = "none",
        Start = "start",
        End = "end",
        Both = "both",
    }
}

/// With z = 0 unless it has one.
struct Point(Vec3);

impl FromValue for Point {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Vec3::from_value(value)
            .or_else(|error| glam::Vec2::from_value(value).map(|flat| flat.extend(0.0)).map_err(|_| error))
            .map(Self)
    }
}

fn set_points(line: &mut Line, call: &Call) -> Result<()> {
    let points: Vec<Vec3> = call.get::<Vec<Point>>(0)?.into_iter().map(|Point(point)| point).collect();
    make_room(call, 0, points.len() as u64).map(|()| line.set_points(&points))
}

fn dash(value: &Dynamic, width: f32) -> Result<Option<[f32; 2]>> {
    let lengths = match value.as_bool() {
        Ok(is_dashed) => return Ok(is_dashed.then_some([3.0 * width + 2.0, 2.0 * width + 1.0])),
        Err(_) if value.is_array() => fixed(value, "[on, off]")?,
        Err(_) => [f32::from_value(value)?; 2],
    };
    match lengths {
        [_, 0.0] => Ok(None),
        [on, off] if on > 0.0 && off > 0.0 => Ok(Some(lengths)),
        _ => bail!("dashes and gaps must be longer than 0"),
    }
}

fn line_node(call: &Call) -> Result<Node> {
    let options = call.options(1, &[&["width"], &["color", "colour"], &["closed"], &["dash"], &["arrow"]])?;
    let width = options.get("width")?.map_or(2.0, |Positive(width)| width);
    let mut line = Line::new(MeshData::default(), options.get("color")?.unwrap_or(Color::WHITE), width);
    line.is_closed = options.get("closed")?.unwrap_or(false);
    line.stroke.dash = options
        .get("dash")?
        .map_or(Ok(None), |value| dash(&value, width))
        .map_err(|error| error.within("the option `dash`"))?;
    let arrow = match options.get::<Dynamic>("arrow")?.map(|value| value.as_bool()) {
        None | Some(Ok(false)) => Arrow::None,
        Some(Ok(true)) => Arrow::End,
        Some(Err(_)) => options.get("arrow")?.unwrap_or(Arrow::None),
    };
    line.stroke.arrows = [Arrow::Start, Arrow::End].map(|end| arrow == end || arrow == Arrow::Both);
    set_points(&mut line, call)?;
    make(call, NodeKind::Line(Box::new(line)))
}

fn named(call: &Call, name: &str, kind: NodeKind) -> Result<Node> {
    make(call, kind).inspect(|node| node.edit_label(|label| name.clone_into(&mut label.name)))
}

fn axes(call: &Call) -> Result<Node> {
    let (length, all) = (call.get_or(0, Positive(1.0))?.0, named(call, "axes", NodeKind::List)?);
    for (name, axis, color) in [
        ("x", Vec3::X, Color::rgb(0.9, 0.2, 0.2)),
        ("y", Vec3::Y, Color::rgb(0.2, 0.75, 0.25)),
        ("z", Vec3::Z, Color::rgb(0.2, 0.4, 0.95)),
    ] {
        let mut line = Line::separate([Vec3::ZERO, axis * length], color, 2.0);
        line.stroke.arrows = [false, true];
        all.add_child(&named(call, &format!("{name} axis"), NodeKind::Line(Box::new(line)))?)?;
        let letter = label(call, name.to_owned(), 0.15 * length, color, (0, Align::Center))?;
        letter.add_state(&states::make(call, StateKind::Billboard));
        letter.set_position(axis * 1.1 * length).and_then(|()| all.add_child(&letter))?;
    }
    Ok(all)
}

fn ground_grid(call: &Call) -> Result<Node> {
    let (half, step) = (call.get_or(0, Positive(10.0))?.0 / 2.0, call.get_or(1, Positive(1.0))?.0);
    let each_side = (half / step * 1.000_001) as i64;
    make_room(call, 0, each_side.cast_unsigned().saturating_mul(8).min(1 << 48))?;
    let inner = (-each_side..=each_side).map(|count| count as f32 * step).filter(|at| at.abs() < 0.9999 * half);
    let ends = inner
        .chain([-half, half])
        .flat_map(|at| [vec3(at, 0.0, -half), vec3(at, 0.0, half), vec3(-half, 0.0, at), vec3(half, 0.0, at)]);
    named(call, "ground grid", NodeKind::Line(Box::new(Line::separate(ends, GUIDE, 1.0))))
}

fn frustum(call: &Call) -> Result<Node> {
    let camera: Node = call.get(0)?;
    let lens = match &camera.data().kind {
        NodeKind::Camera(lens) => **lens,
        _ => bail!("a {} is not a camera", camera.type_name()),
    };
    let edges = lens.edges(call.host.settings().render_options().aspect());
    // Bit 0 is right, bit 1 up, and bit 2 far.
    let corner = |bits: usize| {
        let distance = if bits & 4 == 0 { lens.near } else { lens.far };
        (glam::vec2(edges[bits & 1], edges[2 + (bits >> 1 & 1)]) * if lens.is_orthographic() { 1.0 } else { distance })
            .extend(-distance)
    };
    let sides = (0..8).flat_map(|bits| {
        [1, 2, 4].into_iter().filter(move |bit| bits & bit == 0).flat_map(move |bit| [bits, bits | bit])
    });
    let to_eye = (0..4).filter(|_| !lens.is_orthographic()).flat_map(|bits| [Vec3::ZERO, corner(bits)]);
    let line = Line::separate(sides.map(corner).chain(to_eye), Color::WHITE, 1.5);
    if !line.mesh.is_finite() {
        bail!("the camera sees too far for its frustum to be drawn");
    }
    let node = named(call, "frustum", NodeKind::Line(Box::new(line)))?;
    node.set_world_matrix(camera.world_matrix()).map(|()| node)
}

pub(super) fn register(api: &mut Api) {
    api.section("LineNode")
.function(sig!(LineNode(points: array, options?: map) -> Node),
"A line through points, which may leave z out. Options: `width` in picture units, by default 2; `color`, by default white; `closed`; `dash`, as `true`, a length or `[on, off]`; `arrow`, as `true`, `\"start\"` or `\"both\"`.", line_node)
.function(sig!(createAxes(length?: number) -> Node), "Red, green and blue arrows along x, y and z, with their letters; by default 1 long.", axes)
.function(sig!(createGroundGrid(size?: number, step?: number) -> Node), "A `LineNode` in the XZ plane, centred; by default 10 wide, in steps of 1.", ground_grid)
.function(sig!(createFrustum(camera: Node) -> Node), "A `LineNode` around what a camera sees now, from its near plane to its far plane.", frustum);
    node_class!(api, NodeKind::Line(line) => &mut **line)
        .method(sig!(setPoints(points: array)), "Lays it anew.", set_points)
        .method(sig!(getPoints() -> array), "Those points.", |line, _| Ok(line.mesh.vertices.positions().to_vec()))
        .method(sig!(setWidth(width: number)), "In picture units.", |line, call| {
            call.get(0).map(|Positive(width)| line.stroke.width = width)
        })
        .method(sig!(getWidth() -> number), "That width.", |line, _| Ok(line.stroke.width));

    api.section("LineState").function(
        sig!(LineState(width?: number) -> State),
        "Widens the lines of meshes and wireframes, in picture units; by default to 1.",
        |call| Ok(states::make(call, StateKind::Line(call.get_or(0, Positive(1.0))?.0))),
    );
    state_class!(api, StateKind::Line(width) => width)
        .method(sig!(setWidth(width: number)), "In picture units.", |width, call| {
            call.get(0).map(|Positive(new)| *width = new)
        })
        .method(sig!(getWidth() -> number), "That width.", |width, _| Ok(*width));
}
