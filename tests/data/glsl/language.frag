#version 330
// Each CHECK holds by the specification. The line of the first that fails is in the picture's red and green.
uniform float one = 1.0;
uniform int two = 2;
out vec4 color;

int failed = 0;
#define CHECK(condition) if (!(condition) && failed == 0) failed = __LINE__
#define NEAR(a, b) CHECK(distance(a, b) < 1e-3)
#define JOIN(a, b) a ## b
#define TWICE(x) ((x) + \
    (x))
#define SELF SELF
#if defined(JOIN) && !defined UNKNOWN && (1 << 3) % 5 == 3 && __VERSION__ == 330 && !defined(GL_ES)
#  define CHOSEN 1
#elif 1 / 0
#  error never
#else
#  define CHOSEN 2
#endif

struct Inner { vec2 at; bool on[2]; };
struct Outer { Inner inner[2]; mat2 turn; };
const int COUNT = int(max(2.5, length(vec2(3, 0)))) + 1;
const float TABLE[COUNT] = float[](1., 2., 4., 8.);
const float FROM_UNIFORM = one * 3.0;

float later(const in float x);
float from_call = later(2.0);
float later(const in float x) { return x + one; }
int kind(int x) { return 1; }
int kind(float x) { return 2; }
int kind(vec2 x[2]) { return 3; }
float round(vec2 x) { return -1.0; }
void swap(inout vec2 pair, out float sum) { sum = pair.x + pair.y; pair = pair.yx; }
int counter;
bool bump() { return ++counter > 0; }
float[2] pair(float x) { return float[2](x, -x); }

int fall(int x) {
    int sum;
    switch (x) {
        case 0: int local = 1; sum += local;
        default: sum += 10;
        case 2: case 3: sum += 100; break;
        case 4: return -1;
    }
    return sum;
}

int chain(int x) {
    if (x == 0) return 0; else if (x == 1) return 1; else if (x == 2) return 4; else if (x == 3) return 9;
    else if (x == 4) return 16; else if (x == 5) return 25; else if (x == 6) return 36; else if (x < 9) return 49;
    return x == 9 ? 81 : x == 10 ? 100 : -1;
}

void main() {
    float SELF = 5.0, JOIN(a, 1) = TWICE(TWICE(one));
    CHECK(CHOSEN == 1 && SELF == 5.0 && a1 == 4.0);
    CHECK(010 == 8 && 0x1F == 31 && 0xFFFFFFFF == -1 && 1.e1 == 10.f && -7 / two == -3 && 7u % uint(two) == 1u);
    CHECK((two << 3 | 1) == 17 && ~two == -3 && (-8 >> two) == -2 && uint(-two) == 4294967294u && (true ^^ one > 2.));
    CHECK(TABLE.length() == 4 && TABLE[two] == 4.0 && FROM_UNIFORM == 3.0 && from_call == 3.0);
    CHECK(kind(two) == 1 && kind(one) == 2 && kind(1u) == 2 && kind(vec2[](vec2(0), vec2(1))) == 3);
    CHECK(round(vec2(one)) == -1.0 && round(one * 2.6) == 3.0 && pair(one)[two - 1] == -1.0);

    vec4 v = vec4(one, 2, vec2(3, 4));
    v.zx = v.xz;
    v.wy[two - 1] += 5.;
    CHECK(v == vec4(3, 7, 1, 4) && v.abgr.st == vec2(4, 1) && one.xx == vec2(1) && ivec2(v.yx / 2.) == ivec2(3, 1));
    swap(v.wz, v.x);
    CHECK(v == vec4(5, 7, 4, 1));
    int i = 0, list[3] = { 0, 0, 0, };
    list[i++] += 5;
    CHECK(i == 1 && list == int[3](5, 0, 0) && list != int[](5, 0, 1) && ivec3(i++, i++, i) == ivec3(1, 2, 3));
    CHECK((false && bump()) == false && (one > 0. || bump()) && counter == 0 && (one > 0. ? bump() : !bump()) && counter == 1);

    Outer a, b = a;
    b.inner[two - 1].on[1] = true;
    CHECK(a != b && a.inner[0] == b.inner[0] && a.turn == mat2(0));

    mat2 m = mat2(one, 2, 3, 4);
    mat3x2 wide = mat3x2(m);
    CHECK(m * vec2(1, 10) == vec2(31, 42) && vec2(1, 10) * m == vec2(21, 43) && m * m == mat2(7, 10, 15, 22));
    CHECK(m + 1. == mat2(2, 3, 4, 5) && -m / m == mat2(-1, -1, -1, -1) && matrixCompMult(m, m) == mat2(1, 4, 9, 16));
    CHECK(wide[2] == vec2(0) && mat3(m)[2] == vec3(0, 0, 1) && transpose(wide)[1] == vec3(2, 4, 0) && determinant(m) == -2.);
    CHECK(outerProduct(vec2(one, 2), vec3(1, 10, 100))[2] == vec2(100, 200) && mat2(1, 2, 3, 4) * mat2(2) == m * 2.);
    mat4 big = mat4(2, one, 0, 3, 0, 1, 4, 1, 5, 0, 1, 2, 1, 2, 3, 9);
    NEAR(inverse(big) * big * v, v);
    NEAR(inverse(mat3(big)) * mat3(big) * v.xyz, v.xyz);
    NEAR(inverse(m) * m * v.xy, v.xy);

    int sum = 0;
    do { if (++sum < 3) continue; sum += 10; } while (sum < 2);
    CHECK(sum == 2);
    for (int k = 0, step = 1; bool more = k < 4; k += step) { float fresh; fresh += 1.; if (k == 1) continue; sum += int(fresh); }
    while (sum < 9) { switch (sum++) { case 5: continue; default: break; } sum += 10; }
    CHECK(sum == 17);
    CHECK(ivec4(fall(0), fall(1), fall(two), fall(4)) == ivec4(111, 110, 100, -1));
    CHECK(ivec4(chain(two), chain(8), chain(10), chain(11)) == ivec4(4, 49, 100, -1));

    float whole, zero = one - 1.0;
    CHECK(modf(-2.5 * one, whole) == -.5 && whole == -2. && mod(-one, 3.) == 2. && mod(vec2(-1, 7), 3.) == vec2(2, 1));
    CHECK(isnan(intBitsToFloat(0x7fc00000 + two)) && isinf(one / zero) && isinf(1. / 0.) && !isnan(one));
    CHECK(mix(vec2(1), vec2(2), bvec2(one > 0., false)) == vec2(2, 1) && step(1., vec2(one, 0)) == vec2(1, 0));
    CHECK(all(lessThan(vec2(0), vec2(one))) && any(not(equal(ivec2(two), ivec2(2, 3)))) && clamp(ivec2(-two, 9), 0, 5) == ivec2(0, 5));
    CHECK(normalize(-3. * one) == -1. && length(-one) == 1. && sign(-two) == -1 && faceforward(one, 1., 1.) == -1.);
    NEAR(smoothstep(1., 0., .25 * one), .84375);
    NEAR(atan(one, -1.), radians(135.));
    NEAR(cross(vec3(one, 0, 0), vec3(0, 1, 0)), vec3(0, 0, 1));
    NEAR(reflect(vec2(one, -1), vec2(0, 1)), vec2(1, 1));
    NEAR(refract(normalize(vec2(one, -1)), vec2(0, 1), sqrt(.5)), vec2(.5, -sqrt(.75)));
    NEAR(refract(normalize(vec2(one, -1)), vec2(0, 1), 2.), vec2(0));
    NEAR(vec2(dFdx(gl_FragCoord.x), dFdy(gl_FragCoord.y)), vec2(1));

    color = vec4(failed / 256, failed % 256, 255, 255) / 255.;
}
