// From X to the other factors of A = X D Y', and the exact SVD.
// Throughout, the columns of b = A'X are d[k] * y[k].

struct Factorization {
    mat3 x;
    vec3 d;
    mat3 y, r;
};

// Turns columns i and j of b until they are orthogonal, and those of x alike.
void rotatePair(inout mat3 x, inout mat3 b, int i, int j) {
    float overlap = 2.0 * dot(b[i], b[j]), gap = dot(b[j], b[j]) - dot(b[i], b[i]);
    float t = (gap < 0.0 ? -overlap : overlap) / (abs(gap) + 1e-18 + length(vec2(gap, overlap)));
    float c = inversesqrt(1.0 + t * t), s = c * t;
    vec3 xi = x[i], bi = b[i];
    x[i] = c * xi - s * x[j];
    b[i] = c * bi - s * b[j];
    x[j] = c * x[j] + s * xi;
    b[j] = c * b[j] + s * bi;
}

void jacobi(inout mat3 x, inout mat3 b, int sweeps) {
    for (int sweep = 0; sweep < sweeps; sweep++) {
        rotatePair(x, b, 0, 1);
        rotatePair(x, b, 0, 2);
        rotatePair(x, b, 1, 2);
    }
}

vec3 columnLengths(mat3 b) { return vec3(length(b[0]), length(b[1]), length(b[2])); }

// Diagonal extraction and Y recovery for a model's X.
Factorization recover(Block a, mat3 x) {
    mat3 b = transpose(a.unit) * x;
    jacobi(x, b, refine);
    vec3 d = columnLengths(b), reciprocal = 1.0 / max(d, 1e-12);
    mat3 y = mat3(b[0] * reciprocal.x, b[1] * reciprocal.y, b[2] * reciprocal.z);
    // The weakest component, the last of equals, takes the determinant's sign.
    float flip = a.proper == NO ? -1.0 : 1.0;
    vec3 s = min(d.x, d.y) >= d.z ? vec3(1.0, 1.0, flip) : d.x < d.y ? vec3(flip, 1.0, 1.0) : vec3(1.0, flip, 1.0);
    return Factorization(x, a.scale * d, y, mat3(s.x * x[0], s.y * x[1], s.z * x[2]) * transpose(y));
}

// Puts the stronger component first. One turns round, so that x stays a rotation.
void orderPair(inout mat3 x, inout mat3 b, int i, int j) {
    if (dot(b[i], b[i]) < dot(b[j], b[j])) {
        vec3 xi = x[i], bi = b[i];
        x[i] = x[j];
        b[i] = b[j];
        x[j] = -xi;
        b[j] = -bi;
    }
}

Factorization svd(Block a) {
    mat3 x = mat3(1.0), b = transpose(a.unit);
    jacobi(x, b, 5);
    orderPair(x, b, 0, 1);
    orderPair(x, b, 0, 2);
    orderPair(x, b, 1, 2);
    // Gram-Schmidt and a cross product make Y orthogonal at any rank.
    vec3 first = normalize(dot(b[0], b[0]) < 1e-6 ? vec3(1.0, 0.0, 0.0) : b[0]);
    vec3 rest = b[1] - dot(first, b[1]) * first;
    vec3 across = abs(first.z) < 0.7 ? vec3(-first.y, first.x, 0.0) : vec3(0.0, -first.z, first.y);
    vec3 second = normalize(dot(rest, rest) < 1e-14 ? across : rest);
    vec3 third = cross(first, second);
    mat3 y = mat3(first, second, dot(third, b[2]) < 0.0 ? -third : third);
    return Factorization(x, a.scale * columnLengths(b), y, x * transpose(mat3(first, second, third)));
}

// The rotation nearest to a, of norm 1, by Markley's FOAM, as on the cpu engine.
// It reports false near a double root, where rounding would spoil r.
bool polar(mat3 a, out mat3 r) {
    mat3 cof = mat3(cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1]));
    float det = dot(a[0], cof[0]), cof2 = dot(cof[0], cof[0]) + dot(cof[1], cof[1]) + dot(cof[2], cof[2]);
    // Newton's method from above, on kappa^2 = cof2 + 2 root det, with kappa = (root^2 - 1) / 2.
    float root = sqrt(1.0 + 2.0 * sqrt(max(cof2 + 2.0 * det * (det < 0.0 ? 0.577 : 1.7321), 0.0)));
    float kappa = 0.5 * root * root - 0.5, zeta = kappa * root - det, change = 0.0;
    for (int i = 0; i < 4; i++) {
        change = (cof2 + 2.0 * root * det - kappa * kappa) / max(2.0 * zeta, 1e-6);
        root += change;
        kappa = 0.5 * root * root - 0.5;
        zeta = kappa * root - det;
    }
    r = ((kappa + 1.0) * a + root * cof - a * transpose(a) * a) / max(zeta, 0.02);
    return zeta > 0.02 && abs(change) < 1e-3 * zeta;
}

// The maps need only R, which has a closed form.
Factorization exact(Block a) {
#if !WRITE_FACTORS
    mat3 r;
    if (polar(a.unit, r)) return Factorization(mat3(0.0), vec3(0.0), mat3(0.0), r);
#endif
    return svd(a);
}
