// A network's input, and what its layers share. See quasisvd.Network.

const int HIDDEN = 64;
const int OUTPUT_BLOCKS = LIE_HEAD == 1 ? 1 : 3; // of four outputs

#if ROTATION_HEAD
const int FEATURES = RECURRENT == 1 ? 9 : 18;

void features(Block a, out float x[FEATURES]) {
    for (int i = 0; i < 9; i++) x[i] = 3.0 * a.unit[i % 3][i / 3];
#if !RECURRENT
    mat3 cubic = 9.0 * a.unit * transpose(a.unit) * a.unit - 3.0 * a.unit;
    for (int i = 0; i < 9; i++) x[9 + i] = cubic[i % 3][i / 3];
#endif
}
#else
const int FEATURES = 6;

// X depends on A only through the traceless part of AA', and not on its scale.
void features(Block a, out float x[FEATURES]) {
    mat3 g = a.unit * transpose(a.unit);
    vec3 on = vec3(g[0][0], g[1][1], g[2][2]) - (g[0][0] + g[1][1] + g[2][2]) / 3.0;
    vec3 off = 1.41421356 * vec3(g[1][0], g[2][0], g[2][1]);
    float scale = 2.44948974 / max(sqrt(dot(on, on) + dot(off, off)), 1e-5);
    on *= scale;
    off *= scale;
    x = float[](on.x, off.x, off.y, on.y, off.z, on.z);
}
#endif

vec4 squash(vec4 v) { return v * inversesqrt(1.0 + v * v); }

vec4 gate(vec4 v) { return 0.5 + 0.5 * squash(v); }

// The weights from four inputs to four outputs.
mat4 fourWeights(int w) { return mat4(weights[w], weights[w + 1], weights[w + 2], weights[w + 3]); }

// Four outputs' share from four inputs, whose weights start at w.
vec4 fromFour(int w, vec4 inputs) { return fourWeights(w) * inputs; }

// Four outputs' share from the features, whose weights start at w.
vec4 fromFeatures(int w, float x[FEATURES]) {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < FEATURES; i++) sum += weights[w + i] * x[i];
    return sum;
}
