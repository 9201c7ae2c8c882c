// Package saved reads finished maps: our own result files, and HORAO's that hold no matrices.
package saved

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"quasiview/internal/export"
	"quasiview/internal/format"
	"quasiview/internal/format/matfile"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/format/tiff"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// ErrNoMaps is the error for what is not a file of finished maps. It may be a capture.
var ErrNoMaps = errors.New("it holds no finished maps")

const maskKey = "valid"

// horaoKeys are HORAO's names, by ours.
var horaoKeys = map[string]string{
	maskKey: "Msk", lupchipman.Azimuth.String(): "azimuth", lupchipman.Intensity.String(): "M11", lupchipman.Diattenuation.String(): "totD",
	lupchipman.LinearRetardance.String(): "linR", lupchipman.Depolarization.String(): "totP",
}

// Result is an open file of maps. It is not safe for concurrent use.
type Result struct {
	Info format.Info
	// Meta is nil if the file does not say how it was made.
	Meta *export.Meta

	files format.Files
	maps  map[string]series
}

// Open opens a file of maps. The caller must Close it.
func Open(path string) (*Result, error) {
	r := &Result{maps: map[string]series{}}
	if err := r.open(path); err != nil {
		r.Close()
		return nil, format.Named(path, err)
	}
	return r, nil
}

func (r *Result) open(path string) error {
	f, err := r.files.Open(path)
	if err != nil || !f.Kind.Named() && f.Kind != format.TIFF {
		return ErrNoMaps
	}
	arrays, err := f.Arrays()
	if err != nil { // Opening it as a capture says what is wrong.
		return ErrNoMaps
	}
	all := seriesOf(arrays, f.Kind)
	_, hasMatrices := all["nM"]
	_, isHORAO := all["linR"]
	for _, key := range keys() {
		name := key
		if isHORAO {
			name = horaoKeys[key]
		}
		if s, found := all[name]; found && name != "" {
			r.maps[key] = s
		}
	}
	if hasMatrices || !r.Has(render.Of(lupchipman.Azimuth)) || !r.Has(render.Of(lupchipman.LinearRetardance)) {
		return ErrNoMaps
	}
	text := []byte(metaText(f, arrays))
	if header := new(export.Header); json.Unmarshal(text, header) == nil && header.FormatVersion > 1 {
		return fmt.Errorf("it is a result of quasiview %s, in a later format; open it with that release", header.ProgramVersion)
	} else if meta := new(export.Meta); json.Unmarshal(text, meta) == nil && meta.Format == export.ResultFormat {
		r.Meta = meta
	}
	azimuth := r.maps[lupchipman.Azimuth.String()]
	r.Info = format.Info{Path: path, Format: "finished maps in " + f.Kind.String(), Width: azimuth.width, Height: azimuth.height, Frames: azimuth.frames}
	return r.check()
}

func keys() []string {
	all := []string{maskKey}
	for _, q := range render.Stored(extra.All) {
		all = append(all, q.Info().Key)
	}
	return all
}

func metaText(f format.File, arrays []ndarray.Array) string {
	switch f.Kind {
	case format.TIFF:
		return tiff.Info(f, f.Size)
	case format.MAT:
		return matfile.Text(f, f.Size, "meta")
	default:
		a, _ := format.FindArray(arrays, "meta")
		text, _ := npy.Text(a) // The maps can be shown without it.
		return text
	}
}

func (r *Result) check() error {
	for _, key := range keys() {
		s, found := r.maps[key]
		if !found {
			continue
		}
		if s.frames < 1 || !s.Type.IsReal() || s.width != r.Info.Width || s.height != r.Info.Height || s.frames != r.Info.Frames {
			return fmt.Errorf("its %s, %s, does not fit its other maps; decompose the capture again", key, format.Describe(s.Array))
		} else if err := s.CheckSize(); err != nil {
			return err
		}
	}
	if err := format.CheckPixels(r.Info.Width, r.Info.Height); err != nil {
		return err
	}
	const copies = 3 // on show, waiting and being read
	return memory.Require(int64(r.Info.Width*r.Info.Height) * int64(copies*(pipeline.ResultBytes(false)+extra.All.PixelBytes())))
}

// Has reports whether the file holds a quantity.
func (r *Result) Has(q render.Quantity) bool {
	_, found := r.maps[q.Measured().Info().Key]
	return found
}

// Read returns a frame's maps. Those that the file lacks, and that do not follow from the others, are NaN.
func (r *Result) Read(frame int) (*render.Decomposition, error) {
	planes := map[string][]float32{}
	for key, s := range r.maps {
		var err error
		if planes[key], err = s.read(frame); err != nil {
			return nil, format.Named(r.Info.Path, err)
		}
	}
	n := r.Info.Width * r.Info.Height
	result := &lupchipman.Result{
		Width: r.Info.Width, Height: r.Info.Height, Valid: make([]bool, n), Data: slices.Repeat([]float32{float32(math.NaN())}, n*len(lupchipman.Maps())),
	}
	for _, m := range lupchipman.Maps() {
		copy(result.Plane(m), planes[m.String()])
	}
	mask := planes[maskKey]
	for p, azimuth := range result.Plane(lupchipman.Azimuth) {
		result.Valid[p] = mask == nil && !math.IsNaN(float64(azimuth)) || mask != nil && mask[p] > 0
	}
	extras := map[extra.Map][]float32{}
	for _, m := range extra.All.Maps() {
		extras[m] = planes[m.String()]
	}
	return &render.Decomposition{Result: result, Source: extra.Stored(n, extras)}, nil
}

// Close releases the file.
func (r *Result) Close() { r.files.Close() }
