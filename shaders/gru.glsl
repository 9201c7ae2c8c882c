// A recurrent network: the GRU steps that refine its input, and then its MLP.
//
// A pixel's state is too large for an invocation's registers, so a work group
// takes each layer as one matrix product. The inputs of all its pixels lie in
// shared memory. Each row of the group computes one block of four outputs, and
// each invocation does so for eight pixels, which all share the weights it reads.

#if RECURRENT
#if GRU_UNITS != 32 || GROUP_SIZE != 64
#error Each block of the state needs one row of the work group.
#endif
const int ROW = 8, X_BLOCKS = (FEATURES + 3) / 4, H_BLOCKS = GRU_UNITS / 4, BLOCKS = X_BLOCKS + H_BLOCKS;

// The vec4s of weights for a block of outputs, and where each layer starts.
const int GATE_SIZE = 1 + GRU_UNITS + FEATURES, UPDATE_SIZE = 1 + GRU_UNITS;
const int RESET_START = H_BLOCKS * GATE_SIZE, CANDIDATE_START = 2 * RESET_START, UPDATE_START = 3 * RESET_START;
const int HIDDEN_START = UPDATE_START + X_BLOCKS * UPDATE_SIZE, OUTPUT_START = HIDDEN_START + HIDDEN / 4 * (1 + FEATURES);

// The blocks of x, and then those of h. Zeros pad x, and cancel the weights that they meet.
shared vec4 inputs[BLOCKS * GROUP_SIZE];

// One block of an invocation's eight pixels, which are the columns.
struct Tile {
    mat4 low, high;
};

int tileStart(int block) { return block * GROUP_SIZE + int(gl_LocalInvocationID.x); }

mat4 loadFour(int i) { return mat4(inputs[i], inputs[i + ROW], inputs[i + 2 * ROW], inputs[i + 3 * ROW]); }

Tile loadTile(int block) { return Tile(loadFour(tileStart(block)), loadFour(tileStart(block) + 4 * ROW)); }

void storeFour(int i, mat4 m) {
    inputs[i] = m[0];
    inputs[i + ROW] = m[1];
    inputs[i + 2 * ROW] = m[2];
    inputs[i + 3 * ROW] = m[3];
}

void storeTile(int block, Tile t) {
    storeFour(tileStart(block), t.low);
    storeFour(tileStart(block) + 4 * ROW, t.high);
}

void meet() {
    memoryBarrierShared();
    barrier();
}

// Puts a tile in the place of the row's block of h, once nobody reads that.
void share(Tile t) {
    meet();
    storeTile(X_BLOCKS + int(gl_LocalInvocationID.y), t);
    meet();
}

Tile biases(int w) {
    mat4 m = outerProduct(weights[w], vec4(1.0));
    return Tile(m, m);
}

void addProduct(inout Tile sum, int w, Tile t) {
    mat4 m = fourWeights(w);
    sum.low += m * t.low;
    sum.high += m * t.high;
}

// Where a block's weights are, if those for x start at xAt and those for h at hAt.
int weightsFor(int block, int xAt, int hAt) { return block < X_BLOCKS ? xAt + 4 * block : hAt + 4 * (block - X_BLOCKS); }

// Adds the shares of the blocks from first up to end.
Tile layer(Tile sum, int xAt, int hAt, int first, int end) {
    for (int block = first; block < end; block++) addProduct(sum, weightsFor(block, xAt, hAt), loadTile(block));
    return sum;
}

mat4 squash(mat4 m) { return mat4(squash(m[0]), squash(m[1]), squash(m[2]), squash(m[3])); }

mat4 gated(mat4 by, mat4 m) { return matrixCompMult(0.5 + 0.5 * squash(by), m); }

Tile gated(Tile by, Tile t) { return Tile(gated(by.low, t.low), gated(by.high, t.high)); }

void recur(int row) {
    Tile h = Tile(mat4(0.0), mat4(0.0));
    for (int t = 0; t < GRU_STEPS; t++) {
        int w = row * GATE_SIZE, end = t == 0 ? X_BLOCKS : BLOCKS; // h starts at zero.
        Tile z = biases(w), r = biases(RESET_START + w);
        for (int block = 0; block < end; block++) {
            int v = weightsFor(block, w + 1 + GRU_UNITS, w + 1);
            Tile from = loadTile(block);
            addProduct(z, v, from);
            addProduct(r, RESET_START + v, from);
        }
        share(gated(r, h));
        w += CANDIDATE_START;
        Tile candidate = layer(biases(w), w + 1, w + 1 + FEATURES, 0, end);
        h.low += gated(z.low, squash(candidate.low) - h.low);
        h.high += gated(z.high, squash(candidate.high) - h.high);
        share(h);
        if (row < X_BLOCKS) {
            w = UPDATE_START + row * UPDATE_SIZE;
            Tile x = loadTile(row), change = layer(biases(w), 0, w + 1, X_BLOCKS, BLOCKS);
            storeTile(row, Tile(x.low + change.low, x.high + change.high));
        }
        meet();
    }
}

// The hidden units take h's place, as many at a time as fit. The outputs end there too.
void mlp(int row) {
    int outputs = OUTPUT_START + min(row, OUTPUT_BLOCKS - 1) * (1 + HIDDEN);
    Tile y = biases(outputs);
    for (int unit = 0; unit < HIDDEN; unit += GRU_UNITS) {
        int w = HIDDEN_START + (unit / 4 + row) * (1 + FEATURES);
        Tile v = layer(biases(w), w + 1, 0, 0, X_BLOCKS);
        share(gated(v, v));
        if (row < OUTPUT_BLOCKS) y = layer(y, 0, outputs + 1 + unit, X_BLOCKS, BLOCKS);
    }
    share(y);
}

// Returns the first nine outputs, row by row. The whole work group must call it.
mat3 network(Block a) {
    int pixel = int(gl_LocalInvocationIndex), row = int(gl_LocalInvocationID.y);
    float x[FEATURES];
    features(a, x);
    inputs[pixel] = vec4(x[0], x[1], x[2], x[3]);
#if ROTATION_HEAD
    inputs[GROUP_SIZE + pixel] = vec4(x[4], x[5], x[6], x[7]);
    inputs[2 * GROUP_SIZE + pixel] = vec4(x[8], 0.0, 0.0, 0.0);
#else
    inputs[GROUP_SIZE + pixel] = vec4(x[4], x[5], 0.0, 0.0);
#endif
    meet();
    recur(row);
    mlp(row);
    int y = X_BLOCKS * GROUP_SIZE + pixel;
    return transpose(mat3(inputs[y], inputs[y + GROUP_SIZE], inputs[y + 2 * GROUP_SIZE].x));
}
#endif
