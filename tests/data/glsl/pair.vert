#version 330 core
layout(location = 0) in vec3 aPos;
in vec2 in_uv;
in vec3 vertexNormal, aTangent, aBitangent;
in float aHeat;
layout(std140) uniform Camera { mat4 view; mat4 projection; };
uniform mat4 u_model;
uniform mat3 normalMatrix;

out Surface { vec2 uv; flat int corner; mat3 frame; } surface;
noperspective out float heat;

void main() {
    surface.uv = in_uv;
    surface.corner = gl_VertexID;
    surface.frame = mat3(aTangent, aBitangent, normalMatrix * vertexNormal);
    heat = aHeat;
    gl_Position = projection * view * u_model * vec4(aPos, 1);
}
