package instrument

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/calibrate"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/sys/atomicfile"
	"quasiview/lupchipman"
)

const storedVersion = 1

// Stored is a calibration as its file holds it.
type Stored struct {
	Meta
	// These are nil for a rotating instrument, and Dark also where there was none.
	Analyser, Generator, Dark *lupchipman.Frame
}

// Meta is the part of a stored calibration that is kept as JSON.
type Meta struct {
	Format     string `json:"format"`
	Version    int    `json:"format_version"`
	Wavelength string `json:"wavelength,omitzero"` // in nm, where the files' names say
	Width      int    `json:"width"`
	Height     int    `json:"height"`
	calibrate.Report
}

func (s *Stored) frames() map[string]**lupchipman.Frame {
	return map[string]**lupchipman.Frame{"A": &s.Analyser, "W": &s.Generator, "dark": &s.Dark}
}

// Write stores a calibration as .npz, whole or not at all.
func (s *Stored) Write(path string) error {
	meta, err := json.Marshal(s.Meta)
	if err != nil {
		return err
	}
	entries := []npy.Entry{npy.String("meta", string(meta))}
	for _, name := range slices.Sorted(maps.Keys(s.frames())) {
		if f := *s.frames()[name]; f != nil {
			entries = append(entries, npy.Entry{Name: name, Type: ndarray.Float32, Shape: ndarray.Shape{f.Height, f.Width, 4, 4},
				Fill: func(w io.Writer) error { return ndarray.Interleave(w, ndarray.Bytes(f.Data), 16) }})
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error { return npy.WriteArchive(w, entries...) })
}

// readStored refuses a calibration for another wavelength than that of the capture at target.
func readStored(path, target string) (*Stored, error) {
	var opened format.Files
	defer opened.Close()
	f, err := opened.Open(path)
	if err != nil {
		return nil, err
	}
	s, text := new(Stored), ""
	arrays, err := f.Arrays()
	if meta, found := format.FindArray(arrays, "meta"); found {
		text, err = npy.Text(meta)
	}
	switch wavelength := capture.Wavelength(target); {
	case err != nil:
		return nil, err
	case json.Unmarshal([]byte(text), &s.Meta) != nil || s.Format != capture.CalibrationFormat || (s.EigenvalueFit == nil) == (s.RotatingFit == nil):
		return nil, errors.New("it is not a calibration; give a file from `quasiview calibrate`, or a folder with A and W")
	case s.Version > storedVersion:
		return nil, errors.New("it is from a newer quasiview; update quasiview")
	case wavelength != "" && s.Wavelength != "" && wavelength != s.Wavelength:
		return nil, fmt.Errorf("it is for a wavelength of %s nm, but the capture is of %s nm; calibrate at that wavelength", s.Wavelength, wavelength)
	}
	for name, frame := range s.frames() {
		a, found := format.FindArray(arrays, name)
		if !found && (name == "dark" || s.RotatingFit != nil) {
			continue
		}
		image, err := capture.FromArray(a, f.Kind, capture.Options{Layout: "hw44"})
		if *frame = new(lupchipman.Frame); err == nil {
			err = image.Probe(*frame)
		}
		if err != nil || image.Size() != (format.Size{Height: s.Height, Width: s.Width}) && (name != "dark" || (*frame).Pixels() != 1) {
			return nil, cmp.Or(err, fmt.Errorf("its %s has the wrong size; calibrate again", name))
		}
	}
	return s, nil
}
