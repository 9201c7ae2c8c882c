// The Lu-Chipman maps and the mask.

void writeDiattenuatorMaps(Mueller e, Block a) {
    writeMap(DIATTENUATION, length(e.d), e.defined);
    writeMap(LINEAR_DIATTENUATION, length(e.d.xy), e.defined);
    writeMap(CIRCULAR_DIATTENUATION, abs(e.d.z), e.defined);
    writeMap(DIATTENUATION_AXIS, axis(e.d.y, e.d.x), e.defined);
    writeMap(POLARIZANCE, length(e.p), e.defined);
    bool physical = realizable(e);
    maps[at(MASK)] = physical && e.defined ? a.proper : NO;
}

void writeRetarderMaps(Block a, mat3 retarder, bool defined) {
    mat3 r = transpose(retarder), rows = transpose(a.unit); // now r[row][column]
    // The sine and cosine of the circular retardance, both times size.
    vec2 circular = vec2(r[1][0] - r[0][1], r[0][0] + r[1][1]);
    float size = length(circular);
    writeMap(CIRCULAR_RETARDANCE, atan2Degrees(circular.x, circular.y), defined);
    writeMap(LINEAR_RETARDANCE, atan2Degrees(length(vec2(r[0][2], r[1][2])), r[2][2]), defined);
    float skew = length(vec3(r[2][1] - r[1][2], r[0][2] - r[2][0], circular.x));
    writeMap(RETARDANCE, atan2Degrees(skew, circular.y + r[2][2] - 1.0), defined);
    // The azimuth comes from elements 24 and 43 of the retarder's linear part.
    float l43 = size > 1e-19 ? dot(r[2].xy, circular) / max(size, 1e-19) : r[2][1];
    writeMap(AZIMUTH, axis(r[0][2], l43), defined);
    float kept = abs(dot(rows[0], r[0])) + abs(dot(rows[1], r[1])) + abs(dot(rows[2], r[2]));
    writeMap(DEPOLARIZATION, 1.0 - a.scale * kept / 3.0, defined);
}
