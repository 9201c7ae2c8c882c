// The shader's inputs and outputs. An invocation is a pixel, and each buffer is
// planes of `stride` values, padded to whole work groups so that no invocation
// has to leave early.
//
// Floats cross as their bits, because GLSL promises nothing about NaN.

layout(local_size_x = GROUP_SIZE) in;

layout(std430, binding = 0) restrict readonly buffer Frame { uint frame[]; };
layout(std430, binding = 1) restrict writeonly buffer Maps { uint maps[]; };
layout(std430, binding = 2) restrict writeonly buffer Factors { uint factors[]; };
// For each layer and each four outputs: their biases, then their weights for each input.
layout(std430, binding = 3) restrict readonly buffer Weights { vec4 weights[]; };

layout(location = 0) uniform uint stride;
layout(location = 1) uniform float tolerance;
layout(location = 2) uniform int refine;

// Where the factors start in their buffer.
const int RETARDER_PLANE = 0, X_PLANE = 9, D_PLANE = 18, Y_PLANE = 21;

uint at(int plane) { return uint(plane) * stride + gl_GlobalInvocationID.x; }

uint bitsOrNaN(float value, bool defined) { return defined ? floatBitsToUint(value) : 0x7fc00000u; }

void writeMap(int map, float value, bool defined) { maps[at(map)] = bitsOrNaN(value, defined); }

void writeVector(int plane, vec3 v, bool defined) {
    for (int i = 0; i < 3; i++) factors[at(plane + i)] = bitsOrNaN(v[i], defined);
}

// GLSL indexes a matrix by column; the planes go row by row.
void writeMatrix(int plane, mat3 m, bool defined) {
    mat3 rows = transpose(m);
    for (int i = 0; i < 3; i++) writeVector(plane + 3 * i, rows[i], defined);
}
