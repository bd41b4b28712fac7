// The chequerboard background. Settings: the side of a cell, and the two shades.

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let cell = vec2u(position.xy / settings[0].x);
    return vec4f(vec3f(select(settings[0].y, settings[0].z, (cell.x + cell.y) % 2u == 1u)), 1.0);
}
