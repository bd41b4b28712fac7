//! Cuts a line into dashes and arrowheads, which are measured on the screen.

use std::ops::Range;

use glam::{DVec2, DVec3, DVec4, Mat4, Vec2, Vec4Swizzles};

use crate::scene::{DrawMode, MeshData, Stroke, Vertex};

/// An arrowhead's length, over half its width.
const SLENDERNESS: f64 = 2.6;
/// In picture units. Finer dashes could not be seen, and would be countless.
const LEAST_PERIOD: f64 = 1.0;

#[derive(Clone, Copy)]
struct End {
    position: DVec3,
    /// In picture units from the centre.
    on_screen: DVec2,
    w: f64,
}

/// What the near plane leaves of one segment.
struct Piece {
    ends: [End; 2],
    /// On the screen, from the line's start.
    along: Range<f64>,
}

impl Piece {
    fn at(&self, along: f64) -> DVec3 {
        let ([a, b], share) = (self.ends, (along - self.along.start) / (self.along.end - self.along.start));
        match share {
            ..=0.0 => a.position,
            1.0.. => b.position,
            _ => a.position.lerp(b.position, share * a.w / (share * a.w + (1.0 - share) * b.w)),
        }
    }

    /// The part that is at most `radius` from the centre.
    fn within(&self, radius: f64) -> Range<f64> {
        let [a, b] = self.ends.map(|end| end.on_screen);
        let nearest = self.along.start - a.dot((b - a).normalize());
        self.along.start.max(nearest - radius)..self.along.end.min(nearest + radius)
    }
}

/// With how far along the line each reaches.
fn pieces(mesh: &MeshData, clip_from_object: Mat4, size: Vec2) -> Vec<Piece> {
    let (matrix, mut along) = (clip_from_object.as_dmat4(), 0.0);
    let piece = |segment: [u32; 2]| {
        let positions = segment.map(|index| mesh.vertices.positions()[index as usize].as_dvec3());
        let depths = positions.map(|position| (matrix * position.extend(1.0)).dot(DVec4::new(0.0, 0.0, 1.0, 1.0)));
        let ends = [0, 1].map(|end| {
            let position = if depths[end] < 0.0 {
                positions[0].lerp(positions[1], depths[0] / (depths[0] - depths[1]))
            } else {
                positions[end]
            };
            let clip = matrix * position.extend(1.0);
            End { position, on_screen: clip.xy() / clip.w * size.as_dvec2() / 2.0, w: clip.w }
        });
        let length = ends[0].on_screen.distance(ends[1].on_screen);
        (depths[0].max(depths[1]) > 0.0 && length > 0.0 && length < 1e12).then(|| {
            along += length;
            Piece { ends, along: along - length..along }
        })
    };
    mesh.segments().filter_map(piece).collect()
}

/// `size` is the picture's, in its own units.
pub(super) fn cut(line: &MeshData, stroke: &Stroke, clip_from_object: Mat4, size: Vec2) -> MeshData {
    let (pieces, mut mesh) = (pieces(line, clip_from_object, size), MeshData::new([], Vec::new(), DrawMode::Lines));
    let Some(length) = pieces.last().map(|last| last.along.end) else { return mesh };
    let room = length / stroke.arrows.iter().filter(|is_wanted| **is_wanted).count().max(1) as f64;
    let [first, last] =
        stroke.arrows.map(|is_wanted| if is_wanted { (SLENDERNESS * f64::from(stroke.barb())).min(room) } else { 0.0 });
    // Only the segment next to an arrowhead knows to keep out of it, so that one is made long enough.
    let [after_first, before_last] =
        [first, last].map(|head| if head > 0.0 { (head + f64::from(stroke.width)).min(room) } else { 0.0 });

    // What meets shares a vertex, and so is joined.
    let point = |mesh: &mut MeshData, position: DVec3| {
        if mesh.vertices.positions().last() != Some(&position.as_vec3()) {
            mesh.vertices.push(Vertex::at(position.as_vec3()));
        }
        mesh.vertices.len() as u32 - 1
    };
    let at =
        |along: f64| pieces[pieces.partition_point(|piece| piece.along.end < along).min(pieces.len() - 1)].at(along);
    if first > 0.0 {
        let [tip, base, neck] = [0.0, first, after_first].map(|along| point(&mut mesh, at(along)));
        if neck != base {
            mesh.indices.extend([base, neck]);
        }
        mesh.arrowheads.push([base, tip]);
    }
    for piece in &pieces {
        let seen = piece.within(f64::from(size.length() + stroke.width));
        for dash in dashes(seen.start.max(after_first)..seen.end.min(length - before_last), stroke.dash) {
            let ends = [dash.start, dash.end].map(|along| point(&mut mesh, piece.at(along)));
            mesh.indices.extend(ends);
        }
    }
    if last > 0.0 {
        let [neck, base, tip] = [before_last, last, 0.0].map(|left| point(&mut mesh, at(length - left)));
        if neck != base {
            mesh.indices.extend([neck, base]);
        }
        mesh.arrowheads.push([base, tip]);
    }
    mesh
}

/// The parts of a stretch that are drawn.
fn dashes(stretch: Range<f64>, dash: Option<[f32; 2]>) -> impl Iterator<Item = Range<f64>> {
    let [on, off] = dash.map_or([f64::MAX, 0.0], |dash| dash.map(f64::from));
    let period = (on + off).max(LEAST_PERIOD);
    let starts =
        ((stretch.start / period) as u64..=(stretch.end / period) as u64).map(move |count| count as f64 * period);
    starts
        .map(move |start| start.max(stretch.start)..(start + period * (on / (on + off))).min(stretch.end))
        .filter(|dash| !dash.is_empty())
}
