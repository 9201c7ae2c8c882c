package session

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"quasiview/internal/engine"
	"quasiview/internal/export/saved"
	"quasiview/internal/format"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// subject is a capture or a result file, whose maps do not depend on the chosen model.
type subject struct {
	name     string
	info     pipeline.Info
	inForce  pipeline.Options
	method   quasisvd.Method
	where    engine.Where
	model    string // the method in words, even if it is not known
	note     string // how its maps come about
	warnings []string
	files    []string
	result   *saved.Result // nil for a capture
	read     func(ctx context.Context, frame int) (*render.Decomposition, error)
	close    func()
}

// openResult fails with saved.ErrNoMaps for anything but a result file.
func openResult(path string, o pipeline.Options) (*subject, error) {
	r, err := saved.Open(path)
	if err != nil {
		return nil, err
	}
	o.Prepare = prepare.Options{} // No stage can change finished maps.
	u := &subject{
		name: filepath.Base(path), info: o.Describe(r.Info), inForce: o, files: []string{path}, result: r, close: r.Close,
		model: "an unknown model", note: "saved maps; the file does not say how they were made",
		read: func(_ context.Context, frame int) (*render.Decomposition, error) { return r.Read(frame) },
	}
	if m := r.Meta; m != nil {
		u.method = quasisvd.Method{Model: m.Model, Refine: m.Refine}
		u.model, u.where, u.info.Options = u.method.String(), m.Where, m.Read.Options
		u.note = fmt.Sprintf("saved maps by %s, from %s", u.model, m.Source[strings.LastIndexAny(m.Source, `/\`)+1:])
		if m.Frame != nil {
			u.note += fmt.Sprint(", frame ", *m.Frame)
		}
		if m.Model.Learned() {
			u.note += "; an approximation"
		}
		if m.Read.OrderAssumed {
			u.note += "; order assumed"
		}
		// A pixel's size is given before binning, and recorded after it.
		if u.info.PixelSize *= float64(max(m.Read.Bin, 1)); m.Read.PixelSize != 0 {
			u.info.PixelSize = m.Read.PixelSize
		}
		if m.Read.Wavelength != 0 {
			u.info.Wavelength = m.Read.Wavelength
		}
	}
	u.inForce.Scale, u.inForce.Prepare.Bin = u.info.Scale, u.info.Bin
	return u, nil
}

// openSubject opens a result file, or else a capture for the exact model.
func (s *Session) openSubject(path string, o pipeline.Options) (*subject, error) {
	if u, err := openResult(path, o); !errors.Is(err, saved.ErrNoMaps) {
		return u, err
	} else if o.IsRecording(path) {
		return nil, format.Named(path, errors.New("it is ultrasound, which cannot be shown beside another capture; open it alone"))
	}
	c, err := s.opener(o).Open(path)
	if err != nil {
		return nil, err
	}
	decomposer := new(pipeline.Decomposer)
	cpu, err := decomposer.Engine(engine.CPU)
	if err != nil {
		c.Close()
		return nil, err
	}
	return &subject{
		name: filepath.Base(path), where: cpu.Where(quasisvd.Exact), info: c.Info, inForce: c.Options, warnings: c.Warnings, files: c.Files(),
		model: exactTitle, note: strings.Join(append([]string{exactTitle}, howRead(c.Info)...), ", "),
		read: func(ctx context.Context, frame int) (*render.Decomposition, error) {
			f := new(prepare.Frame)
			if err := c.Read(f, frame); err != nil {
				return nil, err
			}
			d := &render.Decomposition{Result: new(lupchipman.Result), Source: &extra.Source{Frame: f}}
			_, err := decomposer.Decompose(ctx, d.Result, &f.Frame, s.exactRecipe(), nil)
			return d, err
		},
		close: func() {
			decomposer.Close()
			c.Close()
		},
	}, nil
}

func (s *Session) exactRecipe() pipeline.Recipe {
	return pipeline.Recipe{Options: pipeline.Options{Tolerance: s.tolerance}, Engine: engine.CPU}
}

// lacks reports whether a result file does not hold a quantity.
func (u *subject) lacks(q render.Quantity) bool {
	return u.result != nil && q != render.Spread && !u.result.Has(q) // The spread follows from the azimuth.
}

// tellApart names two subjects by as much of their paths as it takes.
func tellApart(a, b *subject) {
	first, _ := filepath.Abs(a.info.Path) // Without it, the names are merely alike.
	second, _ := filepath.Abs(b.info.Path)
	for a.name == b.name && filepath.Dir(first) != filepath.Dir(second) {
		first, second = filepath.Dir(first), filepath.Dir(second)
		a.name, b.name = filepath.Join(filepath.Base(first), a.name), filepath.Join(filepath.Base(second), b.name)
	}
	a.name, b.name = "A: "+a.name, "B: "+b.name
}
