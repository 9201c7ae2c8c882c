// The GRU steps that refine a recurrent network's input.

#if RECURRENT
const int STATE = GRU_UNITS / 4;                // vec4s in h
const int GATE_BLOCK = 1 + GRU_UNITS + FEATURES; // vec4s for four gates or candidates
const int UPDATE_BLOCK = 1 + GRU_UNITS, UPDATE_BLOCKS = (FEATURES + 3) / 4;
const int CANDIDATE_START = 2 * STATE * GATE_BLOCK, UPDATE_START = 3 * STATE * GATE_BLOCK;
const int MLP_START = UPDATE_START + UPDATE_BLOCKS * UPDATE_BLOCK;

// rolled hides a loop's count from the compiler. Left to unroll the GRU,
// llvmpipe takes a minute to compile it.
layout(location = 3) uniform int zero = 0;

int rolled(int count) { return count + zero; }

vec4 fromState(int w, vec4 h[STATE]) {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < rolled(STATE); i++) sum += fromFour(w + 4 * i, h[i]);
    return sum;
}

void recur(inout float x[FEATURES]) {
    vec4 h[STATE], gates[2 * STATE], reset[STATE], candidate[STATE], change[UPDATE_BLOCKS];
    for (int i = 0; i < STATE; i++) h[i] = vec4(0.0);
    for (int t = 0; t < rolled(GRU_STEPS); t++) {
        for (int i = 0; i < rolled(2 * STATE); i++) {
            int w = i * GATE_BLOCK;
            gates[i] = gate(weights[w] + fromState(w + 1, h) + fromFeatures(w + 1 + GRU_UNITS, x));
        }
        for (int i = 0; i < STATE; i++) reset[i] = gates[STATE + i] * h[i];
        for (int i = 0; i < rolled(STATE); i++) {
            int w = CANDIDATE_START + i * GATE_BLOCK;
            candidate[i] = squash(weights[w] + fromFeatures(w + 1, x) + fromState(w + 1 + FEATURES, reset));
        }
        for (int i = 0; i < STATE; i++) h[i] += gates[i] * (candidate[i] - h[i]);
        for (int i = 0; i < rolled(UPDATE_BLOCKS); i++) {
            int w = UPDATE_START + i * UPDATE_BLOCK;
            change[i] = weights[w] + fromState(w + 1, h);
        }
        for (int i = 0; i < FEATURES; i++) x[i] += change[i / 4][i % 4];
    }
}
#else
const int MLP_START = 0;

void recur(inout float x[FEATURES]) {}
#endif
