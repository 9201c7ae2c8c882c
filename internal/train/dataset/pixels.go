// Package dataset draws the matrices to train on, from users' captures and stacks
// or at random.
package dataset

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"quasiview/internal/engine"
	"quasiview/internal/format"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

const (
	maxFrames = 16      // of a sequence, evenly spaced
	maxPixels = 1 << 21 // over all captures, which bounds the memory
)

// Pixels are valid Mueller matrices. Each one's block is drawn equally often.
type Pixels []lupchipman.Matrix

// Draw returns the block of a pixel as it would be measured with the specimen
// turned by any angle and, half of the time, mirrored. The models see single
// pixels, so moving them about in the picture would change nothing.
func (p Pixels) Draw(random *rand.Rand) *mat.Dense {
	original := p[random.IntN(len(p))]
	m := original.Rotated(180 * random.Float64())
	if random.IntN(2) == 0 {
		m = m.Flipped()
	}
	if block := m.Block(); block != nil {
		return block
	}
	return original.Block() // Rounding took its diattenuation to 1.
}

// Collect returns a share of the valid pixels of a capture that is one of
// several, in the order of its frames and rows.
func Collect(ctx context.Context, c *pipeline.Capture, captures int, tolerance float64) (Pixels, error) {
	var (
		decomposer pipeline.Decomposer
		frame      prepare.Frame
		result     lupchipman.Result
	)
	defer decomposer.Close()
	frames := min(c.Info.Frames, maxFrames)
	share := maxPixels / float64(captures*frames*c.Info.Width*c.Info.Height)
	most := min(frames*c.Info.Width*c.Info.Height, maxPixels/captures*101/100)
	need := most*16*8 + c.Info.Width*c.Info.Height*pipeline.ResultBytes(false)
	if captures > 1 { // Split copies those of every capture.
		need += captures * most * 16 * 8
	}
	if err := memory.Require(int64(need)); err != nil {
		return nil, format.Named(c.Info.Path, err)
	}
	pixels, random := make(Pixels, 0, most), rand.New(rand.NewPCG(0, 0))
	for i := range frames {
		if err := c.Read(&frame, i*c.Info.Frames/frames); err != nil {
			return nil, err
		}
		if _, err := decomposer.Decompose(ctx, &result, &frame.Frame, pipeline.Recipe{Engine: engine.CPU, Options: pipeline.Options{Tolerance: tolerance}}, nil); err != nil {
			return nil, err
		}
		for p, valid := range result.Valid {
			if valid && random.Float64() < share && frame.At(p).Block() != nil {
				pixels = append(pixels, frame.At(p))
			}
		}
	}
	if len(pixels) < 5 {
		return nil, fmt.Errorf("%s: only %d pixels are valid; check how it is read, or leave it out", c.Info.Path, len(pixels))
	}
	return pixels, nil
}

// Split holds out a fifth of the captures, at least one, for validation, and
// returns their indices. Neighbouring pixels are alike, so a split within a
// capture flatters a model; it is the last resort, for a single capture, whose
// last fifth is then held out.
func Split[S ~[]E, E any](captures []S, seed uint64) (training, validation S, heldOut []int) {
	if len(captures) == 1 {
		cut := len(captures[0]) * 4 / 5
		return captures[0][:cut], captures[0][cut:], nil
	}
	order := rand.New(rand.NewPCG(seed, 0)).Perm(len(captures))
	heldOut = order[:max(1, len(captures)/5)]
	var shuffled []S
	for _, index := range order {
		shuffled = append(shuffled, captures[index])
	}
	return slices.Concat(shuffled[len(heldOut):]...), slices.Concat(shuffled[:len(heldOut)]...), heldOut
}
