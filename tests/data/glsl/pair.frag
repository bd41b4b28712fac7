#version 330 core
struct Paint { sampler2D map; float gains[2]; };
uniform Paint paints[2];
uniform Settings { int shown; } settings;
uniform samplerCube sky;
uniform sampler2DShadow shadow;
uniform mat4 u_model;

in Surface { vec2 uv; flat int corner; mat3 frame; } given;
noperspective in float heat;
out vec3 color;

vec3 painted(Paint paint) {
    return paint.gains[1] * textureProjLodOffset(paint.map, vec3(.5, .5, 2), 0., ivec2(1, 0)).rgb;
}

void main() {
    watch(given.frame);
    switch (settings.shown) {
        case 0: color = painted(paints[settings.shown + 1]); break;
        case 1: color = vec3(given.corner, textureSize(paints[1].map, 0).x, 10. * heat) / 10.; break;
        case 2: color = given.frame * vec3(.2, .4, .6); break;
        case 3: color = texelFetch(paints[1].map, ivec2(1, 0), 0).rgb * u_model[3].z; break;
        case 4: color = texture(sky, vec3(0, 1, 0)).rgb; break;
        case 5: color = vec3(texture(shadow, vec3(given.uv, .4)), texture(shadow, vec3(given.uv, .6)), 0); break;
    }
}
