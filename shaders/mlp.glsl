// A network without a GRU. Each four hidden units go straight into the outputs,
// so the hidden layer is never stored.

#if !RECURRENT
const int OUTPUT_START = HIDDEN / 4 * (1 + FEATURES);

// Returns the first nine outputs, row by row.
mat3 network(Block a) {
    float x[FEATURES];
    features(a, x);
    vec4 y[3] = vec4[](vec4(0.0), vec4(0.0), vec4(0.0));
    for (int o = 0; o < OUTPUT_BLOCKS; o++) y[o] = weights[OUTPUT_START + o * (1 + HIDDEN)];
    // Unrolled, this takes llvmpipe half a minute to compile.
    for (int i = 0; i < HIDDEN / 4; i++) {
        int w = i * (1 + FEATURES);
        vec4 v = weights[w] + fromFeatures(w + 1, x);
        v *= gate(v);
        for (int o = 0; o < OUTPUT_BLOCKS; o++) y[o] += fromFour(OUTPUT_START + o * (1 + HIDDEN) + 1 + 4 * i, v);
    }
    return transpose(mat3(y[0], y[1], y[2].x));
}
#endif
