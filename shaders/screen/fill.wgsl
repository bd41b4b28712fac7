// One colour, which is the first of the settings.

@fragment
fn fragment() -> @location(0) vec4f {
    return settings[0];
}
