// Puts the picture into the window, upright and opaque: pixel for pixel, unless it is magnified or shrunk. The host
// puts constants in front of this file: `DECODE`, where the surface encodes what it is given as sRGB; `MAGNIFIED`, `SHRUNK`
// and `OUTLINED`, because a software driver pays for both sides of a branch.

@group(0) @binding(0) var picture: texture_2d<f32>;
// Black but for what is selected. 
@group(0) @binding(1) var selection: texture_2d<f32>;
@group(0) @binding(2) var smoothly: sampler;

const OUTLINE = vec3f(1.0, 0.62, 0.1);

struct Corner {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> Corner {
    let uv = vec2f(f32(corner & 1u) * 2.0, f32(corner & 2u));
    return Corner(vec4f(uv * 2.0 - 1.0, 0.0, 1.0), uv);
}

// Each texel counts by its share of the window's pixel, so that all come out equally large and none is skipped.
fn average(center: vec2f, footprint: vec2f) -> vec3f {
    let low = max(center - footprint / 2.0, vec2f(0.0));
    let high = min(center + footprint / 2.0, vec2f(textureDimensions(picture)));
    var sum = vec4f(0.0);
    for (var y = floor(low.y); y < high.y; y += 1.0) {
        for (var x = floor(low.x); x < high.x; x += 1.0) {
            let share = min(vec2f(x, y) + 1.0, high) - max(vec2f(x, y), low);
            sum += vec4f(textureLoad(picture, vec2u(vec2f(x, y)), 0).rgb, 1.0) * share.x * share.y;
        }
    }
    return sum.rgb / sum.a;
}

fn is_selected(uv: vec2f) -> bool {
    let size = vec2f(textureDimensions(selection));
    return any(textureLoad(selection, vec2u(clamp(uv * size, vec2f(0.0), size - 1.0)), 0).rgb > vec3f(0.0));
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(picture));
    let pixel = fwidth(in.uv);
    var stored = textureLoad(picture, vec2u(in.uv * size), 0).rgb;
    if SHRUNK {
        stored = average(in.uv * size, min(pixel * size, vec2f(8.0)));
    } else if MAGNIFIED {
        // The same average, of at most four texels.
        let edge = round(in.uv * size);
        let place = edge + clamp((in.uv * size - edge) / (pixel * size), vec2f(-0.5), vec2f(0.5));
        stored = textureSampleLevel(picture, smoothly, place / size, 0.0).rgb;
    }
    if OUTLINED && !is_selected(in.uv) {
        let reach = vec3f(2.0 * pixel, 0.0);
        let is_beside = is_selected(in.uv + reach.xz) || is_selected(in.uv - reach.xz) || is_selected(in.uv + reach.zy) || is_selected(in.uv - reach.zy);
        stored = select(stored, OUTLINE, is_beside);
    }
    let decoded = select(pow((stored + 0.055) / 1.055, vec3f(2.4)), stored / 12.92, stored <= vec3f(0.04045));
    return vec4f(select(stored, decoded, DECODE), 1.0);
}
