package session

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"quasiview/internal/engine"
	"quasiview/internal/export"
	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
	"quasiview/quasisvd"
)

var errNothingOpen = errors.New("there is no frame on show yet")

// export calls write with a copy of what is on show, so that a slow disk does
// not hold up a live picture.
func (s *Session) export(path string, write func(*snapshot) error) error {
	if !s.enter() {
		return context.Canceled
	}
	defer s.running.Done()
	var own *snapshot
	s.withFront(func(n *snapshot) { own = n.clone() })
	if own == nil {
		return errNothingOpen
	}
	if err := atomicfile.Check(path, own.shot.doc.files...); err != nil {
		return err
	}
	return write(own)
}

// FigureOptions say how the view is exported.
type FigureOptions struct {
	render.Page
	HideRegions bool
}

// Subject names what the view shows, for a file's name.
func (s *Session) Subject() string {
	switch v := s.Choices().view(); {
	case v.Ultrasound:
		return slug(v.Echo.String())
	case v.Mode == render.Grid, v.Mode == render.Mosaic:
		return slug(v.Mode.String())
	case v.Mode == render.Difference:
		return v.Quantity.Measured().Info().Key + "-difference"
	default:
		return v.Quantity.Info().Key
	}
}

func slug(words string) string { return strings.ToLower(strings.ReplaceAll(words, " ", "-")) }

// ExportFigure writes the view with its scales and the model's name, as PNG, SVG
// or PDF. It blocks.
func (s *Session) ExportFigure(path string, o FigureOptions) error {
	return s.export(path, func(n *snapshot) error {
		sheet, screen := s.sheet(n), get(s, func() Screen { return s.screen })
		if sheet.KeepView(screen.Size, screen.Scale); n.comparesModel() {
			sheet.Caption += fmt.Sprint("  ·  ", n.job.Method)
		}
		if sheet.Caption += "  ·  quasiview, for research use"; o.HideRegions {
			sheet.Outlines = nil
		}
		for i := range sheet.Outlines {
			sheet.Outlines[i].Selected = false
		}
		return export.Figure(path, sheet, o.Page)
	})
}

// MapSources names the methods whose maps can be exported: exact first, then the
// model on show. A result file has only its own.
func (s *Session) MapSources() (methods []string) {
	s.withFront(func(n *snapshot) { methods = n.mapSources() })
	return methods
}

func (n *snapshot) mapSources() []string {
	if n.comparesModel() {
		return slices.Compact([]string{quasisvd.Exact.String(), n.job.Method.String()})
	}
	if method := n.columns()[0].model; method != exactTitle {
		return []string{method}
	}
	return []string{quasisvd.Exact.String()}
}

// ExportMaps writes the maps of one of MapSources as data, with the one on show,
// in the format of path's extension. It blocks.
func (s *Session) ExportMaps(path, method string) error {
	return s.export(path, func(n *snapshot) error {
		if !slices.Contains(n.mapSources(), method) {
			return fmt.Errorf("cannot write %s: the maps of %s are no longer on show; export them again", path, method)
		}
		if method != n.job.Method.String() {
			if err := n.keepExact(); err != nil {
				return err
			}
		}
		return n.findings.export(n, s.Choices().view(), path)
	})
}

// keepExact puts the exact result in the model's place, in a copy of a snapshot.
func (n *snapshot) keepExact() error {
	kind := engine.CPU
	switch found := n.findings.(type) {
	case decompositions:
		if found.model = found.exact; n.gonum {
			kind = engine.Reference
		}
		n.findings = found
	case *doppler:
		own := *found
		own.model, n.findings = own.exact, &own
	default:
		return nil
	}
	e, err := engine.Open(kind, engine.Host{})
	if err != nil {
		return err
	}
	defer e.Close()
	n.job.Method, n.where = quasisvd.Method{}, e.Where(quasisvd.Exact)
	return nil
}
