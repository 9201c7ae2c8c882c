// The shader's inputs and outputs. An invocation is a pixel, and each buffer is
// planes of `stride` values, padded to whole work groups so that no invocation
// has to leave early.
//
// Floats cross as their bits, because GLSL promises nothing about NaN.

layout(local_size_x = 8, local_size_y = 8) in; // GROUP_SIZE in all

layout(std430, binding = 0) restrict readonly buffer Frame { uint frame[]; };
// The maps, the mask and any factors, which are read back together.
layout(std430, binding = 1) restrict writeonly buffer Maps { uint maps[]; };
// For each layer and each four outputs: their biases, then their weights for each input.
layout(std430, binding = 3) restrict readonly buffer Weights { vec4 weights[]; };

layout(location = 0) uniform uint stride;
layout(location = 1) uniform float tolerance;
layout(location = 2) uniform int refine;
layout(location = 3) uniform uint firstPixel; // of this dispatch

const int RETARDER_PLANE = MASK + 1, X_PLANE = MASK + 10, D_PLANE = MASK + 19, Y_PLANE = MASK + 22;

uint at(int plane) { return uint(plane) * stride + firstPixel + gl_WorkGroupID.x * uint(GROUP_SIZE) + gl_LocalInvocationIndex; }

uint bitsOrNaN(float value, bool defined) { return defined ? floatBitsToUint(value) : 0x7fc00000u; }

void writeMap(int map, float value, bool defined) { maps[at(map)] = bitsOrNaN(value, defined); }

void writeVector(int plane, vec3 v, bool defined) {
    for (int i = 0; i < 3; i++) writeMap(plane + i, v[i], defined);
}

// GLSL indexes a matrix by column; the planes go row by row.
void writeMatrix(int plane, mat3 m, bool defined) {
    mat3 rows = transpose(m);
    for (int i = 0; i < 3; i++) writeVector(plane + 3 * i, rows[i], defined);
}
