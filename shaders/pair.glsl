// The steps of lienn-pair. See quasisvd.Network.Diagonalize and pairs.Survey.
// A vec3 holds the three components, or the pairs (0, 1), (0, 2) and (1, 2).

const int PAIR_OUTPUT_START = PAIR_UNITS / 4 * (1 + PAIR_FEATURES);

// The network, for the three pairs at once, so that each weight is read once.
vec3 pairGains(vec3 x[PAIR_FEATURES]) {
    vec3 sum = vec3(weights[PAIR_OUTPUT_START].x);
    for (int block = 0; block < PAIR_UNITS / 4; block++) {
        int w = block * (1 + PAIR_FEATURES);
        mat4x3 hidden = outerProduct(vec3(1.0), weights[w]);
        for (int i = 0; i < PAIR_FEATURES; i++) hidden += outerProduct(4.0 * x[i] - 2.0, weights[w + 1 + i]);
        for (int i = 0; i < 4; i++) {
            vec3 v = hidden[i];
            sum += weights[PAIR_OUTPUT_START + 1 + 4 * block + i].x * v * (0.5 + 0.5 * v * inversesqrt(1.0 + v * v));
        }
    }
    return 1.0 + sum * inversesqrt(1.0 + sum * sum);
}

mat3 turnPairs(Block a) {
    const float FLOOR = 1e-12;
    mat3 x = mat3(1.0);
    for (int turn = 0; turn < PAIR_STEPS; turn++) {
        mat3 b = transpose(a.unit) * x;
        vec3 power = vec3(dot(b[0], b[0]), dot(b[1], b[1]), dot(b[2], b[2])) + FLOOR;
        vec3 overlap = vec3(dot(b[0], b[1]), dot(b[0], b[2]), dot(b[1], b[2]));
        vec3 first = power.xxy, second = power.yzz, gap = first - second;
        vec3 t = 2.0 * overlap / (abs(gap) + FLOOR + sqrt(gap * gap + 4.0 * overlap * overlap));
        vec3 angle = t * (15.0 + 4.0 * t * t) / (15.0 + 9.0 * t * t);
        vec3 correlation = min(overlap * overlap / (first * second), 1.0);
        // Component 0 is in pairs 0 and 1, and so on, so the same swizzles go both ways.
        vec3 crowd = inversesqrt(1.0 + angle.xxy * angle.xxy + angle.yzz * angle.yzz);
        vec3 closest = max(correlation.xxy, correlation.yzz);
        bvec3 firstIsWeaker = lessThan(first, second);
        vec3 gain = pairGains(vec3[](
            1.27323954 * abs(angle), correlation, sqrt(sqrt(min(first, second) / max(first, second))),
            mix(crowd.xxy, crowd.yzz, firstIsWeaker), mix(crowd.yzz, crowd.xxy, firstIsWeaker),
            mix(closest.yzz, closest.xxy, firstIsWeaker)));
        x *= rodrigues(gain * mix(-angle, angle, firstIsWeaker));
    }
    return x;
}
