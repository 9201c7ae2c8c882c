// Package prepare holds the stages between a capture's matrices and their
// decomposition. Each has a file, its fields in Options, and a row in stages.
package prepare

import (
	"quasiview/internal/format"
	"quasiview/internal/mueller/setting"
)

// Options say which stages run, and how. The zero value runs none. A result's
// meta has them under their JSON names.
type Options struct {
	Mirror        bool    `json:"mirror"`
	AzimuthOffset float64 `json:"azimuth_offset"` // degrees
	Bin           int     `json:"bin"`
	Clockwise     bool    `json:"clockwise,omitzero"`
	LeftHanded    bool    `json:"left_handed,omitzero"`
}

// stages run in this order.
var stages = []stage{binning, conventions}

type stage struct {
	settings func(o *Options) []setting.Setting
	// applied says what the stage does to a capture, for captions: nothing, if it is off.
	applied func(o Options) []string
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

// Start returns the steps for frames of that size, and the size that they leave.
func (o Options) Start(size format.Size) (steps []Step, _ format.Size, _ error) {
	for _, s := range stages {
		if len(s.applied(o)) > 0 {
			step, err := s.start(o, &size)
			if err != nil {
				return nil, size, err
			}
			steps = append(steps, step)
		}
	}
	return steps, size, nil
}

// when is a caption, if its option is on.
func when(on bool, caption string) []string {
	if !on {
		return nil
	}
	return []string{caption}
}
