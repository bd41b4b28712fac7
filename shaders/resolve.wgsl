// Blends each pixel's sorted list onto what was there, every fragment with its own state, by OpenGL's formula.

struct Blend {
    constant: vec4f,
    // Source factor, destination factor, equation; numbered as scripts number them.
    rgb: vec4u,
    alpha: vec4u,
}

@group(0) @binding(0) var<uniform> region: PellucidRegion;
@group(0) @binding(1) var<storage, read> heads: array<u32>;
@group(0) @binding(2) var<storage, read> layers: array<PellucidLayer>;
@group(0) @binding(3) var<storage, read> blends: array<Blend>;
@group(0) @binding(4) var backdrop: texture_2d<f32>;

fn factor(which: u32, source: vec4f, destination: vec4f, constant: vec4f) -> vec4f {
    // Each factor but the saturating one is followed by its complement.
    let paired = which - u32(which > 10u);
    var value = vec4f(0.0);
    value = select(value, source, paired / 2u == 1u);
    value = select(value, source.aaaa, paired / 2u == 2u);
    value = select(value, destination.aaaa, paired / 2u == 3u);
    value = select(value, destination, paired / 2u == 4u);
    value = select(value, constant, paired / 2u == 5u);
    value = select(value, constant.aaaa, paired / 2u == 6u);
    value = select(value, 1.0 - value, paired % 2u == 1u);
    return select(value, vec4f(vec3f(min(source.a, 1.0 - destination.a)), 1.0), which == 10u);
}

fn combine(how: vec4u, source: vec4f, destination: vec4f, constant: vec4f) -> vec4f {
    let s = source * factor(how.x, source, destination, constant);
    let d = destination * factor(how.y, source, destination, constant);
    let sum = select(s, -s, how.z == 2u) + select(d, -d, how.z == 1u);
    return saturate(select(select(sum, min(source, destination), how.z == 3u), max(source, destination), how.z == 4u));
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2u(position.xy);
    var link = heads[pellucid_head_index(region, pixel)];
    if link == 0u {
        discard;
    }
    var color = textureLoad(backdrop, pixel, 0);
    while link != 0u {
        let layer = layers[link - 1u];
        let blend = blends[layer.blend_index];
        let source = vec4f(unpack2x16unorm(layer.color.x), unpack2x16unorm(layer.color.y));
        color = vec4f(
            combine(blend.rgb, source, color, blend.constant).rgb,
            combine(blend.alpha, source, color, blend.constant).a,
        );
        link = layer.next;
    }
    return color;
}
