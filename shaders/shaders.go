// Package shaders holds the GLSL 4.30 compute shaders of the gl engine, one file
// for each stage, and joins the stages that a model needs.
package shaders

import (
	"embed"
	"fmt"
	"strings"

	"quasiview/internal/linalg/pairs"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// GroupSize is the number of pixels in a work group.
const GroupSize = 64

// MatMul is the whole shader of the matrix product.
//
//go:embed matmul.glsl
var MatMul string

// MatMulTile is the side of the part of a product that a work group computes.
const MatMulTile = 32

//go:embed *.glsl
var files embed.FS

// Source returns the whole shader for a model that is not a comparison method.
// Unless factors is set, it writes only the maps and the mask.
func Source(model quasisvd.Model, factors bool) string {
	var source strings.Builder
	source.WriteString("#version 430 core\n")
	define := func(name string, value int) { fmt.Fprintf(&source, "#define %s %d\n", name, value) }
	flag := func(name string, set bool) {
		if set {
			define(name, 1)
		} else {
			define(name, 0)
		}
	}
	info := model.Info()
	define("GROUP_SIZE", GroupSize)
	define("GRU_UNITS", quasisvd.RecurrentUnits)
	define("GRU_STEPS", quasisvd.RecurrentSteps)
	for _, m := range lupchipman.Maps() {
		define(strings.ToUpper(m.String()), int(m))
	}
	define("MASK", len(lupchipman.Maps()))
	flag("WRITE_FACTORS", factors)
	flag("EXACT", model == quasisvd.Exact)
	flag("RECURRENT", info.Recurrent)
	flag("FREE_HEAD", info.Head == quasisvd.FreeHead)
	flag("LIE_HEAD", info.Head == quasisvd.LieHead)
	flag("PAIR_HEAD", info.Head == quasisvd.PairHead)
	flag("ROTATION_HEAD", info.Head == quasisvd.RotationHead)

	stages := []string{"buffers", "angles", "mueller", "exponential", "factors", "maps"}
	if info.Head == quasisvd.PairHead {
		define("PAIR_FEATURES", pairs.Features)
		define("PAIR_UNITS", quasisvd.PairUnits)
		define("PAIR_STEPS", pairs.Steps(3))
		stages = append(stages, "pair")
	} else if model.Learned() {
		stages = append(stages, "features", "gru", "mlp")
	}
	for _, stage := range append(stages, "main") {
		text, err := files.ReadFile(stage + ".glsl")
		if err != nil {
			panic(err) // The files are embedded.
		}
		source.Write(text)
	}
	return source.String()
}
