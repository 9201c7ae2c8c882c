package pipeline

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/ultrasound"
)

// UltrasoundSetting names the setting that says whether a file is ultrasound.
const UltrasoundSetting = "ultrasound"

// verdict is that setting's value.
type verdict struct{ to *Options }

func (verdict) Type() string { return "bool" }

func (v verdict) String() string {
	switch {
	case v.to.Ultrasound:
		return "yes"
	case v.to.Polarimetric:
		return "no"
	}
	return "auto"
}

func (v verdict) Set(text string) error {
	is, err := strconv.ParseBool(strings.NewReplacer("yes", "true", "no", "false", "auto", "false").Replace(text))
	if err != nil {
		return errors.New("it must be yes, no or auto")
	}
	v.to.Ultrasound, v.to.Polarimetric = is, !is && text != "auto"
	return nil
}

// RecordingSettings lists the options that only matter where ultrasound is read.
func (o *Options) RecordingSettings() []setting.Setting {
	return []setting.Setting{{
		Name: UltrasoundSetting, Label: "Ultrasound", Choices: []string{"auto", "yes", "no"}, Value: verdict{o},
		Usage: "read a stack of frames, even if the shape could be a Mueller image's",
	}, o.TimeAxis.Setting(), o.Scale.aspectSetting()}
}

// OpenRecording opens an ultrasound stack. The caller must Close it.
func (o Options) OpenRecording(path string) (*ultrasound.Recording, error) {
	o, config, err := o.For(path)
	if err != nil {
		return nil, err
	}
	r, err := ultrasound.Open(path, o.Read.Key, o.TimeAxis)
	if err == nil && config.Path != "" {
		r.Warnings = append(r.Warnings, "it is read with "+config.String())
	}
	return r, err
}

// IsRecording reports whether a file holds an ultrasound stack and nothing that
// could be a Mueller image.
func (o Options) IsRecording(path string) bool {
	is, _ := o.Classify(path)
	return is
}

// Classify is IsRecording, which also returns a format.Ambiguity if that is a guess.
func (o Options) Classify(path string) (recording bool, doubt error) {
	if o, _, _ = o.For(path); o.Ultrasound || o.Polarimetric { // Opening it reports a bad file of settings.
		return o.Ultrasound, nil
	}
	if o.Reduce.HasTable(path) {
		return false, nil
	}
	var opened format.Files
	defer opened.Close()
	f, err := opened.Open(path)
	if err != nil || f.Kind == format.TIFF {
		return false, nil
	}
	arrays, _ := f.Arrays() // Opening it says what is wrong.
	stacks := ultrasound.Stacks(arrays)
	stack, err := ultrasound.Choose(arrays, o.Read.Key)
	if chosen, found := format.FindArray(arrays, o.Read.Key); found && o.Read.Key != "" {
		if arrays = []ndarray.Array{chosen}; err != nil {
			return false, nil
		}
	}
	others := slices.DeleteFunc(slices.Clone(arrays), func(a ndarray.Array) bool {
		return err == nil && (a.Name == stack.Name || stack.Imaginary != nil && a.Name == stack.Imaginary.Name)
	})
	if len(stacks) == 0 || slices.ContainsFunc(others, capture.IsPolarimetric) {
		return false, nil
	} else if err != nil || !format.IsReal(stack) {
		return true, nil
	}
	return o.classifyValues(path, stack, slices.ContainsFunc(arrays, capture.IsPolarimetric))
}

// classifyValues judges a real stack, whose shape may also fit a Mueller image.
func (o Options) classifyValues(path string, stack ndarray.Array, fits bool) (recording bool, doubt error) {
	sample, err := ultrasound.Look(stack)
	switch {
	case err != nil:
		return !fits, nil
	case sample.IsMatrices(), fits && (o.Read.Layout != "" || !sample.HasNegatives() && o.isRaw(path, sample)):
		return false, nil
	case fits && o.TimeAxis == ultrasound.TimeFirst, !fits && !sample.MayBeIntensities():
		return true, nil
	}
	return !fits, &format.Ambiguity{
		Question: cmp.Or(stack.Name, "the array") + ", " + format.Describe(stack) + ", could be from a polarimeter or from ultrasound",
		Setting:  UltrasoundSetting, Choices: []string{"yes", "no"},
	}
}

// isRaw reports whether anything marks values that are never negative as intensities.
func (o Options) isRaw(path string, sample *ultrasound.Sample) bool {
	_, uncalibrated := instrument.Find(path, true, o.Reduce)
	return uncalibrated == nil || o.Reduce.Calibration != "" || capture.IsIntensityName(path) || sample.MayBeIntensities()
}
