// Package prepare holds the stages between a capture's matrices and their
// decomposition. Each has a file, its fields in Options, and a row in stages.
package prepare

import (
	"cmp"

	"quasiview/internal/format"
	"quasiview/internal/mueller/setting"
)

// Options say which stages run, and how. The zero value runs none. A result's
// meta has them under their JSON names.
type Options struct {
	Mirror          bool    `json:"mirror"`
	AzimuthOffset   float64 `json:"azimuth_offset"` // degrees
	Bin             int     `json:"bin"`
	Clockwise       bool    `json:"clockwise,omitzero"`
	LeftHanded      bool    `json:"left_handed,omitzero"`
	Average         int     `json:"average,omitzero"`
	Denoise         bool    `json:"denoise,omitzero"`
	DenoiseStrength float64 `json:"denoise_strength,omitzero"`
	GlareMargin     int     `json:"glare_margin,omitzero"` // pixels, after binning
	NearestPhysical bool    `json:"nearest_physical,omitzero"`
	MinIntensity    Level   `json:"min_intensity,omitzero"`
}

// stages run in this order.
var stages = []stage{binning, conventions, glareMargin, averaging, denoising, nearestPhysical, minIntensity}

type stage struct {
	settings func(o *Options) []setting.Setting
	// applied says what the stage does to a capture, for captions: nothing, if it is off.
	applied func(o Options) []string
	// memory is the number of earlier frames that the stage draws on. It may be nil.
	memory func(o Options) int
	// start readies a stage that is on, and changes size to that of its frames.
	start func(o Options, size *format.Size) (Step, error)
}

// Step changes the frames of one capture, in place.
type Step func(f *Frame)

// Settings lists the options of every stage.
func (o *Options) Settings() (all []setting.Setting) {
	for _, s := range stages {
		all = append(all, s.settings(o)...)
	}
	return all
}

// Applied says in a few words each what is done to a capture.
func (o Options) Applied() (all []string) {
	for _, s := range stages {
		all = append(all, s.applied(o)...)
	}
	return all
}

// Chain is the stages that are on, for one capture. The zero value does nothing.
type Chain struct {
	// Memory is the number of earlier frames that a frame depends on.
	Memory int

	steps       []Step
	remembering int // the steps up to the last that has a memory
	continues   bool
}

// Start returns the chain for frames of that size, and the size that it leaves.
func (o Options) Start(size format.Size) (*Chain, format.Size, error) {
	c := new(Chain)
	for _, s := range stages {
		if len(s.applied(o)) == 0 {
			continue
		}
		step, err := s.start(o, &size)
		if err != nil {
			return nil, size, err
		}
		if c.steps = append(c.steps, step); s.memory != nil {
			c.Memory, c.remembering = c.Memory+s.memory(o), len(c.steps)
		}
	}
	return c, size, nil
}

// Apply prepares the frame that follows the last one.
func (c *Chain) Apply(f *Frame) { c.run(c.steps, f, false) }

// Remember takes note of a frame that is not wanted itself, and spoils it.
func (c *Chain) Remember(f *Frame) { c.run(c.steps[:c.remembering], f, true) }

// Forget makes the next frame the first.
func (c *Chain) Forget() { c.continues = false }

func (c *Chain) run(steps []Step, f *Frame, unwanted bool) {
	f.Reset()
	f.first, f.unwanted, c.continues = !c.continues, unwanted, true
	for _, step := range steps {
		step(f)
	}
}

// when is a caption, if its option is on.
func when(on bool, caption string) []string {
	if !on {
		return nil
	}
	return []string{caption}
}

// Recorded are the options as a result's meta has them, without those that do nothing.
func (o Options) Recorded() Options {
	if o.Bin, o.DenoiseStrength = max(o.Bin, 1), cmp.Or(o.DenoiseStrength, 1); !o.Denoise {
		o.DenoiseStrength = 0
	}
	if o.Average == 1 {
		o.Average = 0
	}
	return o
}
