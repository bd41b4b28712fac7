// The chequerboard background. The host puts `CELL` and the two `SHADES` in front of this file.

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let cell = vec2u(position.xy) / CELL;
    return vec4f(vec3f(select(SHADES.x, SHADES.y, (cell.x + cell.y) % 2u == 1u)), 1.0);
}
