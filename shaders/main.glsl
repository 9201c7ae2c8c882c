// The model's head, and one pixel's way through the stages.

Factorization factorize(Block a) {
#if EXACT
    return exact(a);
#elif ROTATION_HEAD
    return Factorization(mat3(0.0), vec3(0.0), mat3(0.0), network(a));
#elif FREE_HEAD
    return recover(a, network(a));
#elif PAIR_HEAD
    return recover(a, turnPairs(a));
#elif LIE_HEAD
    return recover(a, rodrigues(transpose(network(a))[0]));
#else
    mat3 skew = a.scale * (a.unit - transpose(a.unit));
    return recover(a, rodrigues(vec3(skew[1][0], skew[2][0], skew[2][1])));
#endif
}

void main() {
    Mueller e = readPixel();
    Block a = removeDiattenuator(e);
    writeDiattenuatorMaps(e, a);
    Factorization f = factorize(a);
    writeRetarderMaps(a, f.r, e.defined);
#if WRITE_FACTORS
    writeMatrix(RETARDER_PLANE, f.r, e.defined);
#if !ROTATION_HEAD
    writeMatrix(X_PLANE, f.x, e.defined);
    writeVector(D_PLANE, f.d, e.defined);
    writeMatrix(Y_PLANE, f.y, e.defined);
#endif
#endif
}
