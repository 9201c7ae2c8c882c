package train

import (
	"fmt"
	"os"
	"strings"
	"time"

	"quasiview/quasisvd"
)

// Cost is what a job will take.
type Cost struct {
	Weights int
	Bytes   int64
	// Time is for two cores with AVX-512, and may be off by a factor of two.
	Time time.Duration
}

// Cost estimates from the job's numbers alone.
func (j Job) Cost() Cost {
	weights, square := float64(quasisvd.ParameterCount(j.Model, j.Size)), float64(j.Size*j.Size)
	cube, steps, batch := square*float64(j.Size), float64(j.Epochs*j.Steps), float64(j.Batch)
	// The weights, two moments, the best checkpoint and each shard's gradient;
	// the two pools; the activations and the steps of the exponential.
	values := weights*float64(4+j.shards()) + 2*float64(j.poolSize())*(2*square+20) + batch*(15*square+1500) + 30*square*float64(j.shards())
	nanoseconds := steps*(12*weights+batch*(600+0.35*weights+1.5*cube)) + float64((j.Epochs+1)*j.poolSize())*(5000+600*square+2*cube)
	return Cost{int(weights), int64(8 * values * 1.3), time.Duration(min(nanoseconds, 1e18))}
}

// FreeMemory is the bytes that can be had without swapping, or zero where the
// system does not say.
func FreeMemory() int64 {
	info, _ := os.ReadFile("/proc/meminfo")
	_, line, _ := strings.Cut(string(info), "MemAvailable:")
	var kB int64
	_, _ = fmt.Sscan(line, &kB)
	return kB << 10
}
