// Shadertoy's four buffers are passes into float targets. As there, a buffer sees this frame's picture of an earlier
// one, and the last frame's of itself and of later ones. `common` is the Common tab.
configure(#{ size: [640, 360], samples: 1, fps: 60 });
let common = `
    vec4 at(sampler2D channel, vec2 pixel) { return texture(channel, pixel / iResolution.xy); }
    vec4 around(sampler2D channel, vec2 p, float reach) {
        vec2 e = vec2(reach, 0);
        return (at(channel, p + e) + at(channel, p - e) + at(channel, p + e.yx) + at(channel, p - e.yx)) / 4.;
    }`;

let a = RenderTarget(#{ format: "rgba16f" });
let b = RenderTarget(#{ format: "rgba16f" });
let c = RenderTarget(#{ format: "rgba16f" });
let d = RenderTarget(#{ format: "rgba16f" });
let tab = |name, target, channels, code| {
    let pass = #{ name: name, shader: Shader::createShader(common + code), textures: channels };
    addPass(if target == () { pass } else { pass + #{ target: target } });
};

// Waves: the height, and how fast it changes. Drops fall by themselves, and where you drag.
tab.call("Buffer A", a, [a], `void mainImage(out vec4 color, vec2 p) {
    vec2 wave = at(iChannel0, p).xy;
    wave.y = .99 * wave.y + 1.5 * (around(iChannel0, p, 1.).x - wave.x);
    vec2 drop = iMouse.z > 0. ? iMouse.xy : iResolution.xy * fract(.5 + float(iFrame / 25) * vec2(.755, .57));
    if (iMouse.z > 0. || iFrame % 25 == 0) wave.x += smoothstep(9., 0., distance(p, drop));
    color = vec4(.998 * wave.x + wave.y, wave.y, 0, 1);
}`);
// The light that they gather.
tab.call("Buffer B", b, [a], `void mainImage(out vec4 color, vec2 p) {
    color = vec4(max(0., 25. * (at(iChannel0, p).x - around(iChannel0, p, 2.).x)));
}`);
// That, blurred.
tab.call("Buffer C", c, [b], `void mainImage(out vec4 color, vec2 p) { color = around(iChannel0, p, 2.5); }`);
// And its afterglow.
tab.call("Buffer D", d, [c, d], `void mainImage(out vec4 color, vec2 p) {
    color = mix(around(iChannel1, p, 1.5), at(iChannel0, p), .1);
}`);
tab.call("Image", (), [b, d], `void mainImage(out vec4 color, vec2 p) {
    color = vec4(vec3(.02, .1, .2) + at(iChannel0, p).r * vec3(.7, .9, 1) + at(iChannel1, p).r * vec3(.1, 1.2, 1.4), 1);
}`);
