// Rodrigues' formula: exp(S) for the skew-symmetric S with upper triangle s.
//
// It is written with half the angle, I + 2 cos(h) sin(h) K + 2 sin(h)^2 K^2,
// which stays orthogonal for an angle of any size. The built-in sin and cos
// promise only eleven bits.
mat3 rodrigues(vec3 s) {
    const float PI = 3.14159265;
    float angle = sqrt(max(dot(s, s), 1e-30));
    float turns = min(angle / (2.0 * PI), 1048576.0);
    float h = PI * (turns - roundEven(turns)), h2 = h * h;
    float sinH = h * (1.0 + h2 * (-1.0 / 6.0 + h2 * (1.0 / 120.0 + h2 * (-1.0 / 5040.0
        + h2 * (1.0 / 362880.0 - h2 * (1.0 / 39916800.0))))));
    float cosH = 1.0 + h2 * (-0.5 + h2 * (1.0 / 24.0 + h2 * (-1.0 / 720.0 + h2 * (1.0 / 40320.0
        + h2 * (-1.0 / 3628800.0 + h2 * (1.0 / 479001600.0))))));
    vec3 u = s * (sinH / angle);
    mat3 k = mat3(0.0, -u.x, -u.y, u.x, 0.0, -u.z, u.y, u.z, 0.0);
    return mat3(1.0) + 2.0 * (cosH * k + k * k);
}
