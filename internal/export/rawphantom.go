package export

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"image"
	"image/png"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/states"
	"quasiview/internal/sys/atomicfile"
	"quasiview/lupchipman"
)

// RawKind is an instrument that the phantom can be measured on.
type RawKind string

// The kinds.
const (
	WithReferences RawKind = "references"
	WithStates     RawKind = "states"
)

// WriteRawPhantom makes a new folder with a specimen's raw images and all that
// calibrates them. The specimen should have no noise, since the camera adds its own.
func WriteRawPhantom(dir string, kind RawKind, specimen *lupchipman.Frame, camera *phantom.Camera) error {
	if _, err := os.Lstat(dir); err == nil {
		return fmt.Errorf("%s exists already; name a new folder", dir)
	}
	draft, err := os.MkdirTemp(filepath.Dir(filepath.Clean(dir)), ".quasiview-*.part")
	if err != nil {
		return fmt.Errorf("cannot make %s: %s; check the folder that it is in", dir, atomicfile.Cause(err))
	}
	defer func() { _ = os.RemoveAll(draft) }()
	made, write := filepath.Join(draft, "folder"), writeWithReferences
	if kind == WithStates {
		write = writeWithStates
	}
	if err := os.Mkdir(made, 0o777); err != nil {
		return err
	} else if err := write(made, specimen, camera); err != nil {
		return err
	}
	return os.Rename(made, dir)
}

func writeWithReferences(dir string, specimen *lupchipman.Frame, camera *phantom.Camera) error {
	objects := phantom.References()
	objects["Bruit"] = lupchipman.Matrix{}
	for _, name := range append(slices.Sorted(maps.Keys(objects)), "Intensite") {
		object := specimen.At
		if m, isReference := objects[name]; isReference {
			object = func(int) lupchipman.Matrix { return m }
		}
		f := camera.Measure(object)
		entry := npy.Entry{Type: ndarray.Float32, Shape: ndarray.Shape{f.Height, f.Width, 4, 4}, Fill: func(w io.Writer) error { return WriteFrame(w, f) }}
		if err := atomicfile.Write(filepath.Join(dir, "550_"+name+".npy"), func(w io.Writer) error { return npy.Write(w, entry) }); err != nil {
			return err
		}
	}
	return nil
}

func writeWithStates(dir string, specimen *lupchipman.Frame, camera *phantom.Camera) error {
	var names []string
	for k := range states.UsualScheme.Count {
		names = append(names, fmt.Sprintf("image_%02d.png", k+1))
	}
	table := states.UsualScheme.Table(names)
	for i, object := range []func(int) lupchipman.Matrix{specimen.At, func(int) lupchipman.Matrix { return lupchipman.Identity() }} {
		folder := filepath.Join(dir, [...]string{"specimen", "air"}[i])
		if err := cmp.Or(os.Mkdir(folder, 0o777), atomicfile.Write(filepath.Join(folder, "states.csv"), table.Write)); err != nil {
			return err
		}
		for _, s := range append(table.Corrected(phantom.Misalignment).States, states.State{File: "dark.png"}) {
			picture := image.NewGray16(image.Rect(0, 0, specimen.Width, specimen.Height))
			for p, count := range camera.Photograph(func(p int, _ r2.Vec) float64 { return s.Intensity(object(p)) }) {
				binary.BigEndian.PutUint16(picture.Pix[2*p:], uint16(count))
			}
			if err := atomicfile.Write(filepath.Join(folder, s.File), func(w io.Writer) error {
				return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
			}); err != nil {
				return err
			}
		}
	}
	return nil
}
