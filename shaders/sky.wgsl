// The sky box: the cube on unit 0, in the direction that each pixel looks.

fn fragment(in: Fragment) -> vec4f {
    return vec4f(sample_cube(0, view_direction(in.uv)).rgb, 1.0);
}
