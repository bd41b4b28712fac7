//! One glyph's square of the sheet, as `shaders/glyph.wgsl` reads it.
//!
//! Alpha is the distance to the outline, which is quick to draw and right for small text. Red, green and blue list the
//! outline's curves, for text so large that the distances would round its corners.

use kurbo::{BezPath, Line, ParamCurve, ParamCurveExtrema, ParamCurveNearest, PathEl, PathSeg, Point, QuadBez, Shape};

/// In texels, as all lengths here.
pub(super) const SIDE: usize = 64;
/// Distances are held up to this, inside and outside.
pub(super) const REACH: f64 = 6.0;
const TOLERANCE: f64 = 0.02;

/// Row by row from the bottom. The outline keeps [`REACH`] from the edges.
pub(super) fn texels(outline: &BezPath) -> impl Iterator<Item = [u8; 4]> {
    let curves = monotonic_curves(outline);
    let count = if 3 * curves.len() < SIDE * SIDE { curves.len() as u32 } else { 0 };
    let points = curves.into_iter().flat_map(|curve| [curve.p0, curve.p1, curve.p2]);
    // Twelve bits each for x and y.
    let packed = |point: Point| {
        [point.x, point.y].map(|at| (at * 64.0).round() as u32).iter().rfold(0, |bits, at| bits << 12 | at)
    };
    let words = [count].into_iter().chain(points.map(packed)).chain(std::iter::repeat(0));
    depths(outline)
        .into_iter()
        .zip(words)
        .map(|(depth, word)| (word | ((127.5 * (1.0 + depth / REACH)).round() as u32) << 24).to_le_bytes())
}

/// Each runs one way in x and one way in y, so a ray along either crosses it at most once.
fn monotonic_curves(outline: &BezPath) -> Vec<QuadBez> {
    let quadratics = outline.segments().flat_map(|segment| match segment {
        PathSeg::Line(line) => vec![QuadBez::new(line.p0, line.midpoint(), line.p1)],
        PathSeg::Quad(curve) => vec![curve],
        PathSeg::Cubic(curve) => curve.to_quads(TOLERANCE).map(|(.., curve)| curve).collect(),
    });
    quadratics.flat_map(|curve| curve.extrema_ranges().into_iter().map(move |range| curve.subsegment(range))).collect()
}

/// How far inside each texel's centre lies; below 0 outside.
fn depths(outline: &BezPath) -> Vec<f64> {
    let mut flat = Vec::<PathEl>::new();
    kurbo::flatten(outline, TOLERANCE, |element| flat.push(element));
    let edges: Vec<Line> =
        kurbo::segments(flat).filter_map(|segment| segment.as_line()).filter(|edge| edge.p0 != edge.p1).collect();
    let crossings = |y: f64| -> Vec<(f64, i32)> {
        let crossed = edges.iter().filter(|edge| (edge.p0.y > y) != (edge.p1.y > y));
        crossed
            .map(|edge| (edge.eval((y - edge.p0.y) / (edge.p1.y - edge.p0.y)).x, if edge.p1.y > y { 1 } else { -1 }))
            .collect()
    };
    let is_inside = |x: f64, crossings: &[(f64, i32)]| {
        crossings.iter().filter(|(at, _)| *at > x).map(|(_, turn)| turn).sum::<i32>() != 0
    };

    let mut depths = vec![REACH; SIDE * SIDE];
    for edge in &edges {
        // Where two strokes overlap, an edge may have ink on both sides.
        let across = (edge.p1 - edge.p0).normalize().turn_90() * TOLERANCE;
        if [edge.midpoint() + across, edge.midpoint() - across].iter().all(|side| is_inside(side.x, &crossings(side.y)))
        {
            continue;
        }
        let near = Shape::bounding_box(edge).inflate(REACH, REACH);
        for y in near.y0 as usize..SIDE.min(near.y1 as usize + 1) {
            for x in near.x0 as usize..SIDE.min(near.x1 as usize + 1) {
                let distance = edge.nearest(Point::new(x as f64 + 0.5, y as f64 + 0.5), 0.0).distance_sq.sqrt();
                depths[y * SIDE + x] = depths[y * SIDE + x].min(distance);
            }
        }
    }
    for (y, row) in depths.chunks_mut(SIDE).enumerate() {
        let crossings = crossings(y as f64 + 0.5);
        row.iter_mut()
            .enumerate()
            .filter(|(x, _)| !is_inside(*x as f64 + 0.5, &crossings))
            .for_each(|(_, depth)| *depth = -*depth);
    }
    depths
}
