// The entry points of every draw. A software driver pays for each line, so each variant keeps only what it uses.

struct PellucidInstance {
    @location(4) row0: vec4f,
    @location(5) row1: vec4f,
    @location(6) row2: vec4f,
    @location(7) diffuse: vec4f,
#if MATERIAL | IDS
    // x: the item. y: its rank among equal depths. z: whether a material is in force. w: which instance it is.
    @location(8) ids: vec4u,
#end
#if MATERIAL
    // w: the opacity.
    @location(9) ambient: vec4f,
    // w: the shininess.
    @location(10) specular: vec4f,
    @location(11) emission: vec4f,
#end
}

#each SMOOTH_VARYINGS var<private> pellucid_varying$: vec4f;
#each FLAT_VARYINGS var<private> pellucid_varying$: vec4u;
var<private> pellucid_point_size: f32;
var<private> pellucid_vertex_index: u32;

#if MERGED | VERTEX_TABLE
// Of the items' records, or of the mesh's own attributes.
@group(3) @binding(0) var pellucid_table: texture_2d<u32>;
#end

#if VERTEX_TABLE
fn pellucid_own(column: u32) -> vec4f {
#if SHADING
    let index = pellucid_vertex_index * pellucid_state.shading.columns + column;
#else
    let index = pellucid_vertex_index * pellucid_own_attributes + column;
#end
    return bitcast<vec4f>(textureLoad(pellucid_table, vec2(index % 2048u, index / 2048u), 0));
}
#end

#if MERGED
fn pellucid_field(item: u32, field: u32) -> vec4u {
    return textureLoad(pellucid_table, vec2((item % 256u) * 8u + field, item / 256u), 0);
}

fn pellucid_floats(item: u32, field: u32) -> vec4f {
    return bitcast<vec4f>(pellucid_field(item, field));
}
#end

struct PellucidAttributes {
    @location(0) position: vec3f,
#if COLORS
    @location(1) color: vec4f,
#end
#if NORMALS
    @location(2) normal: vec3f,
#end
#if UVS
    @location(3) uv: vec2f,
#end
#if TWO_SIDED | OUTLINE | POINTS | STROKES
    // xyz: an outlined polygon's normal, or the point before a segment.
    // w: a quad's corner, or 1 on the far side's copy of a triangle.
    @location(12) extra: vec4f,
#end
#if STROKES
    // xyz: the segment's other end. w: its shape.
    @location(14) other: vec4f,
    @location(15) after: vec3f,
#end
#if MERGED
    @location(13) item: u32,
#end
#if INDICES
    // Its number in the mesh.
    @location(13) number: u32,
#end
#if PROBE
    @builtin(vertex_index) index: u32,
#end
}

#if MERGED
@vertex fn pellucid_vertex(in: PellucidAttributes) -> PellucidCorner {
    let instance = PellucidInstance(
        pellucid_floats(in.item, 0u), pellucid_floats(in.item, 1u), pellucid_floats(in.item, 2u), pellucid_floats(in.item, 3u),
#if MATERIAL | IDS
        pellucid_field(in.item, 4u),
#end
#if MATERIAL
        pellucid_floats(in.item, 5u), pellucid_floats(in.item, 6u), pellucid_floats(in.item, 7u),
#end
    );
#else
@vertex fn pellucid_vertex(in: PellucidAttributes, instance: PellucidInstance) -> PellucidCorner {
#end
    var out: PellucidCorner;
    var corner: Vertex;
    let matrix = transpose(mat4x4f(instance.row0, instance.row1, instance.row2, vec4f(0.0, 0.0, 0.0, 1.0)));
    corner.position = in.position;
#if COLORS
    let tint = pellucid_decode(in.color);
#else
    let tint = vec4f(1.0);
#end
    corner.color = tint * instance.diffuse;
#if NORMALS
    corner.normal = in.normal;
#end
#if UVS
    corner.uv = in.uv;
#end
#if INDICES
    pellucid_vertex_index = in.number;
#end
#if SKINNED | MORPHED | TANGENTS
    let tangent = pellucid_bend(&corner);
#end
#if TANGENTS
    let linear = mat3x3f(matrix[0].xyz, matrix[1].xyz, matrix[2].xyz) * (1.0 / pellucid_largest_entry(matrix));
    out.tangent = vec4f(pellucid_unit(linear * tangent.xyz), tangent.w * sign(determinant(linear)));
#end
#if MORE_UVS
    out.more_uvs = pellucid_own(pellucid_state.shading.uv_column);
#end
#if POINTS
    pellucid_point_size = pellucid_state.point_size;
#end
#if GLSL
    pellucid_instance_index = instance.ids.w;
#end
#if WGSL_ATTRIBUTES
    pellucid_load_attributes(corner);
#end
#if MATERIAL | IDS
    out.ids = instance.ids;
#end
#if PROBE
    out.ids.y = in.index / pellucid_corners_per_primitive;
#end
#if MATERIAL
    out.specular = instance.specular;
    out.ids.w = bitcast<u32>(instance.ambient.w);
#end
#if PHYSICAL
    pellucid_set_material(corner.color, instance.diffuse, out.specular, vec4f(0.0));
#end
#if MATERIAL & !PHYSICAL
    out.ambient = vec4f(instance.ambient.rgb, 1.0);
    out.emission = instance.emission;
#if !GLSL
    out.ambient *= tint;
#end
    pellucid_set_material(out.ambient, instance.diffuse, out.specular, out.emission);
#end
#if WGSL_VERTEX
    pellucid_prepare(matrix);
#end
#if STROKES
    // Only its position is known, so a shader sees the rest of this end's.
    var far_end = corner;
    far_end.position = in.other.xyz;
#if WGSL_VERTEX
    far_end = vertex(far_end);
#end
#if GLSL
    let other = pellucid_glsl_vertex(far_end, matrix, (instance.ids.z & 1u) != 0u);
#else
    let other = pellucid_project(matrix, far_end.position);
#end
#end
#if WGSL_VERTEX
    corner = vertex(corner);
#end

    let point = vec4f(corner.position, 1.0);
    let world = vec4f(dot(instance.row0, point), dot(instance.row1, point), dot(instance.row2, point), 1.0);
#if GLSL
    corner.color = tint;
    var clip = pellucid_glsl_vertex(corner, matrix, (instance.ids.z & 1u) != 0u);
    out.color = instance.diffuse;
#else
#if COVERS
    var clip = vec4f(world.xy, 0.0, 1.0);
#else
    var clip = pellucid_view.camera.clip_from_world * world;
#end
    out.color = corner.color;
#if UVS
    out.uv = corner.uv;
#end
#if NORMALS
    out.world_position = world.xyz;
    out.world_normal = pellucid_unit(pellucid_normal_matrix(matrix) * corner.normal);
#end
#if WGSL
    out.position = corner.position;
#end
#if WGSL_VERTEX
    out.custom = corner.custom;
#end
#if USES_world_from_object
#repeat ROWS out.row$ = instance.row$;
#end
#end
#each VARYINGS out.user$ = pellucid_varying$;
#if WEIGHTED
    out.place.z = -(pellucid_view.camera.view_from_world * world).z;
#end
#if (CLIP_PLANES | CHANNEL) & GLSL
    // Only the shader knows where it has put the vertex.
    out.world = (pellucid_view.camera.world_from_view * vec4f((pellucid_view.view_from_clip * clip).xyz, 1.0)).xyz;
#end
#if (CLIP_PLANES | CHANNEL) & !GLSL
    out.world = world.xyz;
#end
#if GLYPHS
    out.place = vec3f(in.uv, out.place.z);
#end
#if JOINS
    clip = pellucid_project(matrix, in.position);
    let ends = pellucid_in_order(clip, other, u32(in.extra.w));
    out.ends = vec4f(pellucid_on_screen(ends[0], ends[1]), pellucid_on_screen(ends[1], ends[0]));
    out.neighbours = vec4f(
        pellucid_on_screen(pellucid_project(matrix, in.extra.xyz), ends[0]),
        pellucid_on_screen(pellucid_project(matrix, in.after), ends[1]),
    );
    out.ids.z |= u32(in.other.w) << 2u;
#end
#if STROKES
    clip = pellucid_widen(clip, other, u32(in.extra.w), u32(in.other.w));
#end
#if CHANNEL & !JOINS
    out.normal = pellucid_unit(pellucid_normal_matrix(matrix) * corner.normal);
#end
#if OUTLINE & OFFSET
    clip.z += 2.0 * clip.w * pellucid_outline_offset(clip, pellucid_unit(pellucid_normal_matrix(matrix) * in.extra.xyz));
#end
#if POINTS
    let across = vec2f(f32(u32(in.extra.w) & 1u), f32(u32(in.extra.w) >> 1u)) * 2.0 - 1.0;
    clip += vec4f(across * pellucid_point_size / pellucid_view.frame.size * clip.w, 0.0, 0.0);
#if ROUND_POINTS | GLSL
    out.place = vec3f(across, out.place.z);
#end
#end
#if TWO_SIDED & MATERIAL
    out.ids.z |= u32(in.extra.w) << 1u;
#end
#if OUTLINE
    let back = dot(pellucid_normal_matrix(matrix) * in.extra.xyz, pellucid_towards_eye(world.xyz)) <= 0.0;
#if MATERIAL | IDS
    out.ids.z |= u32(back) << 1u;
#end
#if !PROBE
    if (pellucid_state.cull & select(2u, 1u, back)) != 0u {
        clip = vec4f(0.0, 0.0, 3.0, 1.0);
    }
#end
#end
    // Row 0 of the framebuffer is the bottom, as in OpenGL, so that edges through a pixel's centre fall the same way.
    let tiled = clip.xy * pellucid_view.tile_scale + pellucid_view.tile_offset * clip.w;
    out.clip = vec4f(tiled.x, -tiled.y, (clip.z + clip.w) * 0.5, clip.w);
    return out;
}

#if OUTLINE & OFFSET
// Devices offset only filled polygons. An outline's slope follows from two directions in its polygon's plane.
fn pellucid_outline_offset(clip: vec4f, normal: vec3f) -> f32 {
    let along = pellucid_unit(cross(normal, select(vec3f(1, 0, 0), vec3f(0, 1, 0), abs(normal.x) > 0.5)));
    let a = pellucid_view.camera.clip_from_world * vec4f(along, 0.0);
    let b = pellucid_view.camera.clip_from_world * vec4f(cross(normal, along), 0.0);
    let place = clip.xyz / clip.w;
    let scale = vec3f(pellucid_view.frame.size, 1.0);
    let plane = abs(cross((a.xyz - place * a.w) * scale, (b.xyz - place * b.w) * scale));
    return dot(pellucid_state.polygon_offset, vec2f(max(plane.x, plane.y) / max(plane.z, 1e-20), exp2(-23.0)));
}

#end
fn pellucid_set_material(ambient: vec4f, diffuse: vec4f, specular: vec4f, emission: vec4f) {
    pellucid_material = PellucidMaterial(ambient, diffuse, vec4f(specular.rgb, 1.0), emission, specular.w);
}

fn pellucid_faces_front(in: PellucidVaryings, wound_to_front: bool) -> bool {
#if (TWO_SIDED | OUTLINE | POINTS | LINES) & (MATERIAL | IDS)
    return (in.ids.z & 2u) == 0u;
#else
    return wound_to_front;
#end
}

// The fragment's colour, before the alpha test.
fn pellucid_color(in: PellucidVaryings, front_facing: bool) -> vec4f {
#if MATERIAL
#if PHYSICAL
    pellucid_set_material(in.color, in.color, in.specular, vec4f(0.0));
#else
    pellucid_set_material(in.ambient, in.color, in.specular, in.emission);
#end
#if SHADING & NORMALS & !GLSL
    pellucid_measure(in, front_facing);
#end
    let from_bottom = in.clip.xy + pellucid_view.tile_origin;
#each VARYINGS pellucid_varying$ = in.user$;
#if WGSL_ATTRIBUTES
    pellucid_receive_attributes();
#end
#if GLSL
    pellucid_frag_depth = in.clip.z;
    let on_point = in.place.xy * vec2f(0.5, -0.5) + 0.5;
    return pellucid_glsl_fragment(vec4f(from_bottom, in.clip.zw), front_facing, on_point, (in.ids.z & 1u) != 0u);
#else
    var surface: Fragment;
    surface.color = in.color;
    surface.front_facing = front_facing;
#if UVS
    surface.uv = in.uv;
#if JITTER
    // Multisampling reads a texture once, at the centre; passes that stand in for it must not blur it.
    surface.uv -= dpdx(in.uv) * pellucid_view.jitter.x + dpdy(in.uv) * pellucid_view.jitter.y;
#end
#end
#if NORMALS
    surface.world_position = in.world_position;
    surface.world_normal = pellucid_unit(in.world_normal) * select(-1.0, 1.0, front_facing);
#end
#if WGSL
    surface.position = in.position;
#if WGSL_VERTEX
    surface.custom = in.custom;
#end
    let in_viewport = from_bottom - pellucid_view.viewport_corner;
    surface.pixel = vec2f(in_viewport.x, pellucid_view.frame.size.y - in_viewport.y);
#if COVERS & DEPTH_UNITS
    surface.depth = pellucid_picture_depth(surface.uv);
#else
    surface.depth = in.clip.z;
#end
#if USES_world_from_object
    pellucid_prepare(transpose(mat4x4f(in.row0, in.row1, in.row2, vec4f(0.0, 0.0, 0.0, 1.0))));
#else
    pellucid_prepare(mat4x4f());
#end
#end
#if WGSL_FRAGMENT
    pellucid_position = surface.world_position;
    surface.world_position += pellucid_view.origin;
    return pellucid_user_fragment(surface);
#else
    return pellucid_shade(surface);
#end
#end
#else
    return in.color;
#end
}

struct PellucidSource {
    color: vec4f,
    passes_alpha_test: bool,
    is_clipped: bool,
}

fn pellucid_source(in: PellucidVaryings, wound_to_front: bool) -> PellucidSource {
    var color = pellucid_color(in, pellucid_faces_front(in, wound_to_front));
#if PROBE
    pellucid_outputs[0] = color;
#end
#if GLYPHS | JOINS
    var coverage = 1.0;
#if GLYPHS
    coverage *= pellucid_glyph_coverage(in.place.xy);
#end
#if JOINS
    coverage *= pellucid_stroke_coverage(in);
#end
    let fading = pellucid_state.ink.fading;
    if coverage < select(0.002, 0.5, fading == 0u) {
        discard;
    }
    color *= select(vec4f(1.0), vec4f(coverage), vec4(vec3(fading == 2u), fading != 0u));
#end
#if ROUND_POINTS
    if dot(in.place.xy, in.place.xy) > 1.0 {
        discard;
    }
#end
#if MATERIAL
    let opacity = bitcast<f32>(in.ids.w);
#else
    let opacity = 1.0;
#end
#if SOLID
    let tested = pellucid_bound(color).a;
    color = pellucid_bound(vec4f(color.rgb, opacity));
#else
    color = pellucid_bound(vec4f(color.rgb, pellucid_bound(color).a * opacity));
    let tested = color.a;
#end
    var source = PellucidSource(color, true, false);
#if ALPHA_TEST
    source.passes_alpha_test = pellucid_compare(pellucid_state.alpha_function, tested, pellucid_state.alpha_reference);
#end
#repeat CLIP_PLANES source.is_clipped = source.is_clipped || dot(pellucid_state.clip_planes[$], vec4f(in.world, 1.0)) < 0.0;
    return source;
}

fn pellucid_kept(in: PellucidVaryings, wound_to_front: bool) -> vec4f {
    let source = pellucid_source(in, wound_to_front);
#if ALPHA_TEST | CLIP_PLANES
    if !source.passes_alpha_test || source.is_clipped {
        discard;
    }
#end
    return source.color;
}
