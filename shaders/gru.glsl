// The GRU steps that refine a recurrent network's input.
//
// A pixel's state is too large for an invocation's registers, so a work group
// takes each layer as one matrix product. The inputs of all its pixels lie in
// shared memory, and an invocation computes four outputs for eight pixels,
// which also makes each weight that it reads serve eight times.

#if RECURRENT
// A block is four values of one pixel.
const int X_BLOCKS = (FEATURES + 3) / 4, H_BLOCKS = GRU_UNITS / 4;
const int TEAM = GROUP_SIZE / 8; // invocations that compute the same block
#if GROUP_SIZE / 8 != GRU_UNITS / 4
#error Each block of the state needs one team.
#endif

// The vec4s of weights for a block of outputs, and where each layer starts.
const int GATE_SIZE = 1 + GRU_UNITS + FEATURES, UPDATE_SIZE = 1 + GRU_UNITS;
const int RESET_START = H_BLOCKS * GATE_SIZE, CANDIDATE_START = 2 * RESET_START, UPDATE_START = 3 * RESET_START;
const int MLP_START = UPDATE_START + X_BLOCKS * UPDATE_SIZE;

// The blocks of x, padded with zeros, and then those of h.
shared vec4 inputs[(X_BLOCKS + H_BLOCKS) * GROUP_SIZE];

// One block of an invocation's eight pixels, which are the columns.
struct Tile {
    mat4 low, high;
};

int tileStart(int block) { return block * GROUP_SIZE + int(gl_LocalInvocationIndex) % TEAM; }

mat4 loadFour(int i) { return mat4(inputs[i], inputs[i + TEAM], inputs[i + 2 * TEAM], inputs[i + 3 * TEAM]); }

Tile loadTile(int block) { return Tile(loadFour(tileStart(block)), loadFour(tileStart(block) + 4 * TEAM)); }

void storeFour(int i, mat4 m) {
    inputs[i] = m[0];
    inputs[i + TEAM] = m[1];
    inputs[i + 2 * TEAM] = m[2];
    inputs[i + 3 * TEAM] = m[3];
}

void storeTile(int block, Tile t) {
    storeFour(tileStart(block), t.low);
    storeFour(tileStart(block) + 4 * TEAM, t.high);
}

void meet() {
    memoryBarrierShared();
    barrier();
}

// A layer's outputs from the blocks first to end of the inputs. Its biases are
// at w, and its weights for x and for h start xAt and hAt later.
Tile layer(int w, int xAt, int hAt, int first, int end) {
    mat4 bias = outerProduct(weights[w], vec4(1.0));
    Tile sum = Tile(bias, bias);
    for (int block = first; block < end; block++) {
        mat4 m = fourWeights(w + 4 * block + (block < X_BLOCKS ? xAt : hAt - 4 * X_BLOCKS));
        Tile t = loadTile(block);
        sum.low += m * t.low;
        sum.high += m * t.high;
    }
    return sum;
}

mat4 squash(mat4 m) { return mat4(squash(m[0]), squash(m[1]), squash(m[2]), squash(m[3])); }

mat4 gated(mat4 by, mat4 m) { return matrixCompMult(0.5 + 0.5 * squash(by), m); }

// Every invocation of the work group must call this.
void recur(inout float x[FEATURES]) {
    int pixel = int(gl_LocalInvocationIndex), block = pixel / TEAM;
    inputs[pixel] = vec4(x[0], x[1], x[2], x[3]);
#if ROTATION_HEAD
    inputs[GROUP_SIZE + pixel] = vec4(x[4], x[5], x[6], x[7]);
    inputs[2 * GROUP_SIZE + pixel] = vec4(x[8], 0.0, 0.0, 0.0);
#else
    inputs[GROUP_SIZE + pixel] = vec4(x[4], x[5], 0.0, 0.0);
#endif
    meet();

    Tile h = Tile(mat4(0.0), mat4(0.0));
    for (int t = 0; t < GRU_STEPS; t++) {
        int w = block * GATE_SIZE, end = t == 0 ? X_BLOCKS : X_BLOCKS + H_BLOCKS; // h starts at zero.
        Tile z = layer(w, 1 + GRU_UNITS, 1, 0, end);
        Tile r = layer(RESET_START + w, 1 + GRU_UNITS, 1, 0, end);
        meet();
        storeTile(X_BLOCKS + block, Tile(gated(r.low, h.low), gated(r.high, h.high)));
        meet();
        Tile candidate = layer(CANDIDATE_START + w, 1, 1 + FEATURES, 0, end);
        h.low += gated(z.low, squash(candidate.low) - h.low);
        h.high += gated(z.high, squash(candidate.high) - h.high);
        meet();
        storeTile(X_BLOCKS + block, h);
        meet();
        if (block < X_BLOCKS) {
            Tile old = loadTile(block), change = layer(UPDATE_START + block * UPDATE_SIZE, 0, 1, X_BLOCKS, X_BLOCKS + H_BLOCKS);
            storeTile(block, Tile(old.low + change.low, old.high + change.high));
        }
        meet();
    }

    vec4 a = inputs[pixel], b = inputs[GROUP_SIZE + pixel];
#if ROTATION_HEAD
    x = float[](a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w, inputs[2 * GROUP_SIZE + pixel].x);
#else
    x = float[](a.x, a.y, a.z, a.w, b.x, b.y);
#endif
}
#else
const int MLP_START = 0;

void recur(inout float x[FEATURES]) {}
#endif
