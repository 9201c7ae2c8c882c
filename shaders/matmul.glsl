#version 430 core
// C += A * B in double precision, for the clutter filter. A work group computes
// a tile of C. It brings the parts of A and B that the tile needs into shared
// memory, a slice at a time, and each invocation keeps four by four sums.

const uint SIDE = 8u, TILE = 4u * SIDE, SLICE = 16u;

layout(local_size_x = 8, local_size_y = 8) in;

layout(std430, binding = 0) restrict readonly buffer Left { double a[]; };
layout(std430, binding = 1) restrict readonly buffer Right { double b[]; };
layout(std430, binding = 2) restrict buffer Sum { double c[]; };

layout(location = 0) uniform uvec3 shape; // rows, columns and depth
layout(location = 1) uniform uvec2 aStride; // between rows, and between columns
layout(location = 2) uniform uvec2 bStride;
layout(location = 3) uniform uint cStride;

shared dvec4 left[SLICE][SIDE], right[SLICE][SIDE];

void main() {
    uvec2 me = gl_LocalInvocationID.xy, corner = TILE * gl_WorkGroupID.xy;
    dmat4 sum = dmat4(0.0); // sum[i] is a row
    for (uint start = 0u; start < shape.z; start += SLICE) {
        for (uint k = me.y; k < SLICE; k += SIDE) {
            dvec4 fromA = dvec4(0.0), fromB = dvec4(0.0);
            for (uint i = 0u; i < 4u; i++) {
                uvec2 at = corner + 4u * me.x + i;
                if (start + k < shape.z && at.y < shape.x) fromA[i] = a[at.y * aStride.x + (start + k) * aStride.y];
                if (start + k < shape.z && at.x < shape.y) fromB[i] = b[(start + k) * bStride.x + at.x * bStride.y];
            }
            left[k][me.x] = fromA;
            right[k][me.x] = fromB;
        }
        memoryBarrierShared();
        barrier();
        for (uint k = 0u; k < min(SLICE, shape.z - start); k++) sum += outerProduct(right[k][me.x], left[k][me.y]);
        barrier();
    }
    for (uint i = 0u; i < 4u; i++) {
        for (uint j = 0u; j < 4u; j++) {
            uvec2 at = corner + 4u * me + uvec2(j, i);
            if (at.y < shape.x && at.x < shape.y) c[at.y * cStride + at.x] += sum[i][j];
        }
    }
}
