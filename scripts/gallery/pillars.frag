// A ray-marched field of pillars, written as for Shadertoy. `pellucid pillars.frag` shows it; drag to look around.
uniform float swell = 0.6;
uniform vec3 sunColor = vec3(1.0, 0.78, 0.55);

const vec3 SUN = normalize(vec3(-0.7, 0.45, 0.35));

float pillar(vec3 p, vec2 cell) {
    float height = 1.0 + swell * sin(0.7 * cell.x + iTime) * cos(0.6 * cell.y + 0.5 * iTime) + 0.25 * sin(2.1 * cell.x + 3.7 * cell.y);
    vec3 outside = abs(vec3(p.xz - cell, p.y)) - vec3(0.34, 0.34, height);
    return length(max(outside, 0.0)) + min(max(outside.x, max(outside.y, outside.z)), 0.0) - 0.06;
}

// The nearest pillar is one of the four around the point.
float scene(vec3 p) {
    float nearest = p.y;
    for (int corner = 0; corner < 4; corner++) {
        nearest = min(nearest, pillar(p, floor(p.xz) + vec2(corner & 1, corner >> 1)));
    }
    return min(nearest, max(0.6, p.y - 1.3 - swell));
}

vec3 normalAt(vec3 p) {
    const vec2 e = vec2(0.002, 0);
    return normalize(vec3(scene(p + e.xyy), scene(p + e.yxy), scene(p + e.yyx)) - scene(p));
}

float sunlight(vec3 p) {
    float light = 1.0;
    for (float t = 0.05; t < 4.0 && light > 0.01;) {
        float d = scene(p + t * SUN);
        light = min(light, 10.0 * d / t);
        t += max(d, 0.05);
    }
    return max(light, 0.0);
}

vec3 sky(vec3 direction) {
    return mix(vec3(0.85, 0.68, 0.58), vec3(0.2, 0.35, 0.65), smoothstep(-0.1, 0.35, direction.y));
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 at = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    float turn = 0.5 + 0.05 * iTime - 4.0 * iMouse.x / iResolution.x;
    vec3 eye = vec3(6.0 * sin(turn), 4.2, 6.0 * cos(turn));
    vec3 ahead = normalize(vec3(0, 1.9, 0) - eye), right = normalize(cross(ahead, vec3(0, 1, 0)));
    vec3 ray = mat3(right, cross(right, ahead), ahead) * normalize(vec3(at, 1.8));

    float t = 0.0;
    for (int i = 0; i < 96 && t < 32.0; i++) {
        float d = scene(eye + t * ray);
        if (d < 0.001 * t) break;
        t += d;
    }
    watch(t);

    vec3 p = eye + t * ray, normal = normalAt(p);
    vec3 paint = mix(vec3(0.03, 0.2, 0.3), vec3(0.95, 0.8, 0.65), smoothstep(0.4, 1.8, p.y));
    vec3 light = 1.5 * sunColor * max(dot(normal, SUN), 0.0) * sunlight(p + 0.01 * normal);
    light += vec3(0.25, 0.35, 0.55) * (0.6 + 0.4 * normal.y) * smoothstep(-0.4, 1.6, p.y);
    vec3 color = t < 32.0 ? mix(paint * light, sky(ray), smoothstep(8.0, 32.0, t)) : sky(ray);
    fragColor = vec4(pow(color, vec3(0.4545)), 1.0);
}
