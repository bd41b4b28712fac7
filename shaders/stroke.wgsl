// Wide lines. Each segment is a quad that faces the screen, and draws the pixels that are nearer to it than to its
// neighbours. That makes joins round, and draws none of their pixels twice. Lengths are in pixels.
//
// A segment's shape has two bits for how it starts and two for how it ends, as `src/render/draw/strokes.rs` packs them.

const PELLUCID_FREE = 0u;
const PELLUCID_JOINED = 1u;
const PELLUCID_AT_ARROWHEAD = 2u;
const PELLUCID_IS_ARROWHEAD = 16u;

fn pellucid_project(matrix: mat4x4f, position: vec3f) -> vec4f {
    return pellucid_view.camera.clip_from_world * (matrix * vec4f(position, 1.0));
}

// Bit 1 of a corner says that it is at the segment's end.
fn pellucid_in_order(own: vec4f, other: vec4f, corner: u32) -> array<vec4f, 2> {
    return array(select(own, other, corner >= 2u), select(other, own, corner >= 2u));
}

// A point before the near plane is moved onto it.
fn pellucid_in_sight(point: vec4f, towards: vec4f) -> vec4f {
    let own = point.z + point.w;
    let others = towards.z + towards.w;
    let moved = mix(point, towards, own / min(own - others, -1e-30));
    return select(point, vec4f(moved.xy, -moved.w, moved.w), own < 0.0 && others > 0.0);
}

fn pellucid_on_screen(point: vec4f, towards: vec4f) -> vec2f {
    let clip = pellucid_in_sight(point, towards);
    return (clip.xy / clip.w * 0.5 + 0.5) * pellucid_view.frame.size;
}

fn pellucid_stroke_is_soft() -> bool {
    return (pellucid_state.ink.style & 1u) != 0u;
}

fn pellucid_widen(own: vec4f, other: vec4f, corner: u32, shape: u32) -> vec4f {
    let is_end = corner >= 2u;
    let apart = pellucid_on_screen(own, other) - pellucid_on_screen(other, own);
    let forward = select(vec2f(1.0, 0.0), normalize(apart) * select(-1.0, 1.0, is_end), dot(apart, apart) > 1e-12);
    let radius = max(pellucid_state.ink.width, 1.0) / 2.0;
#if JOINS
    let fringe = f32(pellucid_stroke_is_soft());
    let reach = fringe + select(vec2f(radius), vec2f(0.0, pellucid_state.ink.barb), shape == PELLUCID_IS_ARROWHEAD);
#else
    let reach = vec2f(0.0, radius);
#end
    let step = reach * select(vec2f(-1.0), vec2f(1.0), vec2(is_end, (corner & 1u) != 0u));
    let offset = (forward * step.x + vec2f(-forward.y, forward.x) * step.y) * 2.0 / pellucid_view.frame.size;
    var clip = pellucid_in_sight(own, other);
    if pellucid_stroke_is_soft() && clip.z >= -clip.w {
        // It has the depth of a tube's near side, so that it shows whole on a surface that it lies in.
        let projection = pellucid_view.camera.clip_from_view;
        let lifted = clip + projection[2] * (2.0 * radius + 1.0) * clip.w / (pellucid_view.frame.size.y * abs(projection[1].y));
        clip.z = clip.w * select(-1.0, max(lifted.z / lifted.w, -1.0), lifted.w > 0.0);
    }
    return clip + vec4f(offset * clip.w, 0.0, 0.0);
}

#if JOINS
// Two segments find the very same distance to the point that they share.
fn pellucid_gap(pixel: vec2f, start: vec2f, end: vec2f) -> f32 {
    let share = dot(pixel - start, end - start) / max(dot(end - start, end - start), 1e-12);
    return distance(pixel, select(select(start + (end - start) * share, end, share >= 1.0), start, share <= 0.0));
}

fn pellucid_stroke_coverage(in: PellucidVaryings) -> f32 {
    let is_soft = pellucid_stroke_is_soft();
    let pixel = in.clip.xy + pellucid_view.tile_origin - pellucid_view.viewport_corner + select(pellucid_view.jitter, vec2f(), is_soft);
    let start = in.ends.xy;
    let end = in.ends.zw;
    let shape = in.ids.z >> 2u;
    let span = max(distance(start, end), 1e-6);
    let forward = (end - start) / span;
    // How far within the segment it lies, from either end.
    let within = vec2f(dot(pixel - start, forward), dot(end - pixel, forward));
    let radius = max(pellucid_state.ink.width, 1.0) / 2.0;

    if shape == PELLUCID_IS_ARROWHEAD {
        let barb = pellucid_state.ink.barb;
        let aside = abs(dot(pixel - start, vec2f(-forward.y, forward.x)));
        let base = select(saturate(within.x + 0.5), f32(dot(pixel - start, end - start) >= 0.0), aside < radius);
        return base * saturate((barb * within.y - aside * span) / length(vec2f(span, barb)) + 0.5);
    }
    let gap = pellucid_gap(pixel, start, end);
    let kinds = vec2(shape, shape >> 2u) & vec2(3u);
    let before = in.neighbours.xy;
    let after = in.neighbours.zw;
    let is_neighbours = vec2(pellucid_gap(pixel, before, start) <= gap, pellucid_gap(pixel, end, after) < gap);
    let is_arrowheads = vec2(dot(pixel - start, before - start), dot(pixel - end, after - end)) >= vec2f();
    if any((kinds == vec2(PELLUCID_JOINED)) & is_neighbours) || any((kinds == vec2(PELLUCID_AT_ARROWHEAD)) & is_arrowheads) {
        return 0.0;
    }
    if !is_soft {
        // The sides are the quad's own, so that samples smooth them.
        return f32(gap <= radius || all(within >= vec2f()));
    }
    let is_square = (kinds == vec2(PELLUCID_FREE)) & vec2((pellucid_state.ink.style & 2u) != 0u);
    let ends = select(vec2f(1.0), saturate(within + 0.5), is_square);
    return saturate(radius - gap + 0.5) * saturate(ends.x + ends.y - 1.0) * min(pellucid_state.ink.width, 1.0);
}
#end
