// Package polarimetry is the program's own pipeline, for other programs: it opens
// any capture that the command line does, and decomposes frames on the best engine.
//
// Errors and warnings are the command line's. No value is safe for concurrent use,
// but different values may be used at once.
package polarimetry

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"quasiview/internal/engine"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/quasisvd"
)

// Flags are those of `quasiview decompose` that say how to read, prepare and
// decompose, without their dashes: {"bin": "2", "mirror": "true"}.
type Flags map[string]string

func (f Flags) set(settings []setting.Setting) error {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		i := slices.IndexFunc(settings, func(s setting.Setting) bool { return s.Name == name })
		if i < 0 {
			return fmt.Errorf("unknown flag: --%s; see `quasiview decompose --help`", name)
		}
		if err := settings[i].Set(f[name]); err != nil {
			return fmt.Errorf("invalid argument %q for --%s: %w", f[name], name, err)
		}
	}
	return nil
}

func (f Flags) recipe() (r pipeline.Recipe, err error) {
	var (
		model  quasisvd.Model
		refine int
		path   string
		paths  []string
	)
	err = f.set(append(r.Settings(),
		setting.Choice(&model, "model", "", quasisvd.Models()),
		setting.Choice(&r.Engine, "engine", "", engine.Kinds()),
		setting.Setting{Name: "refine", Value: setting.Number(&refine, 0, 1<<20, "a number of sweeps")},
		setting.Setting{Name: "weights", Value: setting.Word{To: &path}},
		setting.Setting{Name: "tolerance", Value: setting.Number(&r.Tolerance, 1e-300, 1, "above 0 and at most 1")},
		setting.Setting{Name: "factors", Value: setting.Switch{To: &r.Factors}},
		setting.Setting{Name: "maps", Value: setting.Parsed(&r.Maps, "")},
	))
	if path != "" {
		paths = []string{path}
	}
	library, unread := pipeline.LoadWeights(paths)
	if err = cmp.Or(err, unread); err == nil {
		model, err = pipeline.ChooseModel(model, f["model"] != "", library)
	}
	if err == nil {
		r.Method, err = library.Method(model, 3)
	}
	r.Method.Refine, r.Budget.PerPixel = refine, pipeline.ResultBytes(r.Factors)+r.Maps.PixelBytes()
	return r, cmp.Or(err, r.Method.Check(3))
}
