// Angles from polynomials: the built-in atan may be off by a hundredth of a degree.

// In degrees, within 2e-5, and zero at the origin.
float atan2Degrees(float y, float x) {
    float t = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), 1e-37);
    float s = t * t;
    float angle = t * (57.2957744 + s * (-19.0978828 + s * (11.4427545 + s * (-8.03826229
        + s * (5.69677272 + s * (-3.43227494 + s * (1.40701058 + s * -0.273897338)))))));
    if (abs(x) < abs(y)) angle = 90.0 - angle;
    if (x < 0.0) angle = 180.0 - angle;
    return y < 0.0 ? -angle : angle;
}

// Half the angle of (x, y), in [0, 180).
float axis(float y, float x) {
    float angle = 0.5 * atan2Degrees(y, x);
    if (angle < 0.0) angle += 180.0;
    return angle < 180.0 ? angle : 0.0;
}
