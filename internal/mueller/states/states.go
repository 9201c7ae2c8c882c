// Package states describes the states of light in which a polarimeter takes its
// images. Angles are in degrees, counter-clockwise from the picture's x axis, and
// a retarder's is that of its fast axis.
package states

import (
	"cmp"
	"math"
	"slices"

	"quasiview/lupchipman"
)

// Stokes is a generated state, or the row with which an analyser weighs one.
type Stokes [4]float64

// Arm is a polariser and a retarder. A retardance of zero is no retarder.
type Arm struct{ Polarizer, Retarder, Retardance float64 }

// State is that of one image.
type State struct {
	File                string // empty if the images are taken in their order
	Generated, Analysed Stokes
	Generator, Analyser Arm // if the table has angles
}

// Table has a state for each image.
type Table struct {
	States []State
	Angles bool // The states were given by their arms.
}

// Generated is the light that leaves the polariser and then the retarder.
func (a Arm) Generated() Stokes {
	sinAxis, cosAxis := math.Sincos(a.Retarder * math.Pi / 90)
	across, along := math.Sincos((a.Polarizer - a.Retarder) * math.Pi / 90)
	sin, cos := math.Sincos(a.Retardance * math.Pi / 180)
	return Stokes{1, along*cosAxis - across*cos*sinAxis, along*sinAxis + across*cos*cosAxis, -across * sin}
}

// Analysed is what passes the retarder and then the polariser.
func (a Arm) Analysed() Stokes {
	s := a.Generated()
	s[3] = -s[3]
	return s
}

func stateOf(file string, generator, analyser Arm) State {
	return State{file, generator.Generated(), analyser.Analysed(), generator, analyser}
}

// Intensity is what the camera sees of a specimen in this state.
func (s State) Intensity(m lupchipman.Matrix) (sum float64) {
	for e := range 16 {
		sum += s.Analysed[e/4] * m[e/4][e%4] * s.Generated[e%4]
	}
	return sum
}

// Scheme is two rotating retarders between parallel polarisers.
type Scheme struct {
	Count int
	// Step is the generator's turn between images. Zero spreads them over 180°.
	Step float64
	// Ratio is how many times as far the analyser turns.
	Ratio      float64
	Retardance float64
}

// UsualScheme is Azzam's.
var UsualScheme = Scheme{Count: 36, Ratio: 5, Retardance: 90}

// Table lists the scheme's states, for the files if there are any.
func (s Scheme) Table(files []string) Table {
	t, step := Table{Angles: true}, cmp.Or(s.Step, 180/float64(s.Count))
	for k := range s.Count {
		arm := func(ratio float64) Arm {
			return Arm{Retarder: math.Mod(ratio*step*float64(k), 360), Retardance: s.Retardance}
		}
		if t.States = append(t.States, stateOf("", arm(1), arm(s.Ratio))); k < len(files) {
			t.States[k].File = files[k]
		}
	}
	return t
}

// Correction is how a rotating instrument differs from its table.
type Correction struct {
	GeneratorRetardance float64 `json:"generator_retardance"`
	AnalyzerRetardance  float64 `json:"analyzer_retardance"`
	// The offsets are added to the table's angles.
	GeneratorOffset float64 `json:"generator_retarder_offset"`
	AnalyzerOffset  float64 `json:"analyzer_retarder_offset"`
	PolarizerOffset float64 `json:"analyzer_polarizer_offset"`
}

// Corrected returns the state, which must have angles, as it really is.
func (s State) Corrected(c Correction) State {
	g, a := s.Generator, s.Analyser
	if g.Retardance != 0 {
		g.Retarder, g.Retardance = g.Retarder+c.GeneratorOffset, c.GeneratorRetardance
	}
	if a.Polarizer += c.PolarizerOffset; a.Retardance != 0 {
		a.Retarder, a.Retardance = a.Retarder+c.AnalyzerOffset, c.AnalyzerRetardance
	}
	return stateOf(s.File, g, a)
}

// Corrected returns the table as it really is.
func (t Table) Corrected(c Correction) Table {
	t.States = slices.Clone(t.States)
	for k, s := range t.States {
		t.States[k] = s.Corrected(c)
	}
	return t
}

// Files lists the images' files, if the table names them.
func (t Table) Files() (names []string) {
	for _, s := range t.States {
		if s.File != "" {
			names = append(names, s.File)
		}
	}
	return names
}
