//! The segments of wide lines, each with what `shaders/stroke.wgsl` must know of its neighbours.

use glam::Vec3;

use crate::scene::MeshData;

const JOINED: u8 = 1;
const AT_ARROWHEAD: u8 = 2;
const IS_ARROWHEAD: u8 = 16;

pub(super) struct Segment {
    pub ends: [u32; 2],
    /// For a triangle's edge, that triangle's normal.
    pub before: Vec3,
    pub after: Vec3,
    pub shape: u8,
}

impl Segment {
    pub fn edge(ends: [u32; 2], facing: Vec3) -> Self {
        Self { ends, before: facing, after: Vec3::ZERO, shape: 0 }
    }
}

/// Those that follow each other and share an index are joined, and so are the last and the first.
pub(super) fn segments(mesh: &MeshData) -> Vec<Segment> {
    let all: Vec<[u32; 2]> = mesh.segments().collect();
    let (count, position) = (all.len(), |index: u32| mesh.vertices.positions()[index as usize]);
    let meets = |own: u32, neighbour: Option<[u32; 2]>| {
        let joined = neighbour.filter(|[shared, _]| *shared == own).map(|[_, far]| (JOINED, position(far)));
        let head =
            || mesh.arrowheads.iter().find(|[base, _]| *base == own).map(|[_, tip]| (AT_ARROWHEAD, position(*tip)));
        joined.or_else(head).unwrap_or_default()
    };
    let shaft = all.iter().enumerate().map(|(at, &[start, end])| {
        let (first, before) = meets(
            start,
            (at > 0 || count > 2).then(|| all[(at + count - 1) % count]).map(|[far, shared]| [shared, far]),
        );
        let (last, after) = meets(end, (at + 1 < count || count > 2).then(|| all[(at + 1) % count]));
        Segment { ends: [start, end], before, after, shape: first | last << 2 }
    });
    shaft
        .chain(mesh.arrowheads.iter().map(|head| Segment { shape: IS_ARROWHEAD, ..Segment::edge(*head, Vec3::ZERO) }))
        .collect()
}
