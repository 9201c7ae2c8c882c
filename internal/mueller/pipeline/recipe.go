// Package pipeline is the one way from a capture to its maps, for the viewer and
// every command:
//
//	read (capture) → reduce to matrices (instrument) → prepare → decompose (engine)
//
// A Recipe describes that way. Flags, the viewer's controls and a result's meta
// derive from it.
package pipeline

import (
	"fmt"
	"slices"

	"quasiview/internal/engine"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/ultrasound"
	"quasiview/quasisvd"
)

// Recipe says how a capture becomes maps. The zero value finds out how to read
// it, and decomposes it exactly.
type Recipe struct {
	Options
	Method  quasisvd.Method
	Factors bool
	Engine  engine.Kind
}

// Source readies spare, which may be nil, to give the further maps of a frame.
func (r Recipe) Source(spare *extra.Source, f *prepare.Frame) *extra.Source {
	source := spare.Reuse(f)
	source.Reference = r.Engine == engine.Reference
	return source
}

// Options are the part of a recipe that ends with prepared matrices.
type Options struct {
	// One of these says what a stack is, where its shape and values leave doubt.
	Ultrasound, Polarimetric bool
	TimeAxis                 ultrasound.TimeAxis

	Read    capture.Options
	Reduce  instrument.Options
	Prepare prepare.Options
	Scale   Scale
	// Tolerance is that of the physical test, for the warnings and the mask.
	Tolerance float64
	// Maps are those beyond the decomposition's. The warnings cover them too.
	Maps   extra.Set
	Budget Budget

	// given names the settings that the user has set, even if to their defaults.
	given string
}

// Settings lists the options, whose values they get and set.
func (o *Options) Settings() []setting.Setting {
	all := slices.Concat(o.Read.Settings(), o.Reduce.Settings(), o.Prepare.Settings(), o.Scale.settings(), o.RecordingSettings())
	for i, s := range all {
		all[i].Given = func() { o.give(s.Name) }
	}
	return all
}

// WithoutStages returns the options with every stage off, whatever a quasiview.toml says.
func (o Options) WithoutStages() Options {
	for _, s := range new(prepare.Options).Settings() {
		o.give(s.Name)
	}
	o.Prepare = prepare.Options{}
	return o
}

// Get returns the value of the setting of that name.
func (o Options) Get(name string) string {
	for _, s := range o.Settings() {
		if s.Name == name {
			return s.Value.String()
		}
	}
	return ""
}

// With returns the options with the setting of that name changed.
func (o Options) With(name, value string) (Options, error) {
	for _, s := range o.Settings() {
		if s.Name == name {
			err := s.Set(value)
			return o, err
		}
	}
	return o, fmt.Errorf("there is no setting %q", name)
}
