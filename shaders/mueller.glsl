// From a pixel's matrix to the block that is factorised, and the physical test.

// The matrix over M11, in the parts [1 d'; p m].
struct Mueller {
    vec3 d, p;
    mat3 m;
    bool defined; // If not, the rest is the identity, so no NaN ever arises.
};

int exponentOf(uint bits) { return int(bitfieldExtract(bits, 23, 8)); }

Mueller readPixel() {
    uint first = frame[at(0)];
    maps[at(INTENSITY)] = first;
    bool defined = first >= 0x00800000u && first < 0x7e800000u; // positive, with a finite inverse
    float m11 = defined ? uintBitsToFloat(first) : 1.0;

    mat4 e = mat4(1.0);
    float size = 1.0;
    for (int i = 1; i < 16; i++) {
        uint bits = frame[at(i)];
        bool finite = exponentOf(bits) < min(255, exponentOf(first) + 40);
        float value = finite ? uintBitsToFloat(bits) : 0.0;
        // Division may round down, but an ideal polariser has no decomposition.
        defined = defined && finite && (i > 3 || abs(value) < m11);
        value = defined ? value / m11 : 0.0;
        e[i % 4][i / 4] = value;
        size += value * value;
    }
    vec3 d = vec3(e[1][0], e[2][0], e[3][0]);
    // The bound on the size keeps later squares finite.
    defined = defined && dot(d, d) < 1.0 && size < 1e20;
    if (!defined) return Mueller(vec3(0.0), vec3(0.0), mat3(1.0), false);
    return Mueller(d, e[0].yzw, mat3(e[1].yzw, e[2].yzw, e[3].yzw), true);
}

// The mask's values. The host settles, in float64, what float32 cannot.
const uint NO = 0u, YES = 1u, UNDECIDED = 2u;

// A = scale * unit, where unit has a Frobenius norm of 1, or is zero.
struct Block {
    mat3 unit;
    float scale;
    uint proper; // whether the determinant is not negative
};

Block removeDiattenuator(Mueller e) {
    float k = sqrt(max(1.0 - dot(e.d, e.d), 1e-8));
    mat3 a = e.m + outerProduct((e.m * e.d / (1.0 + k) - e.p) / k, e.d);
    float size = sqrt(dot(a[0], a[0]) + dot(a[1], a[1]) + dot(a[2], a[2]));
    a *= size < 1e-18 ? 0.0 : 1.0 / max(size, 1e-18);
    float det = dot(a[0], cross(a[1], a[2]));
    // Rounding weighs more where the diattenuator's terms cancel in a.
    float doubt = 2e-6 * (1.0 + length(e.d) / (k * max(size, 1e-18)));
    return Block(a, size / k, abs(det) < doubt ? UNDECIDED : det < 0.0 ? NO : YES);
}

// Whether the coherency matrix plus tolerance * I is positive definite, which
// is so if all pivots of its LDL factorisation are positive.
bool realizable(Mueller e) {
    mat3 m = transpose(e.m); // now m[row][column]
    float shifted = 1.0 + 4.0 * tolerance;
    vec3 sum = e.d + e.p, gap = e.d - e.p;
    // Four times the upper triangle, as [row][column].
    mat4 re = mat4(
        shifted + m[0][0] + m[1][1] + m[2][2], sum,
        0.0, shifted + m[0][0] - m[1][1] - m[2][2], m[0][1] + m[1][0], m[0][2] + m[2][0],
        0.0, 0.0, shifted - m[0][0] + m[1][1] - m[2][2], m[1][2] + m[2][1],
        0.0, 0.0, 0.0, shifted - m[0][0] - m[1][1] + m[2][2]);
    mat4 im = mat4(
        0.0, m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1],
        0.0, 0.0, gap.z, -gap.y,
        0.0, 0.0, 0.0, gap.x,
        vec4(0.0));
    bool positive = true;
    for (int p = 0; p < 4; p++) {
        positive = positive && re[p][p] > 1e-12;
        float scale = positive ? 1.0 / max(re[p][p], 1e-12) : 0.0;
        for (int i = p + 1; i < 4; i++) {
            vec2 l = scale * vec2(re[p][i], im[p][i]);
            re[i] -= l.x * re[p] + l.y * im[p];
            im[i] -= l.x * im[p] - l.y * re[p];
        }
    }
    return positive;
}
