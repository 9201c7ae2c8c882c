package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"quasiview/internal/atomicfile"
	"quasiview/internal/capture"
	"quasiview/internal/export"
	"quasiview/internal/ndarray"
	"quasiview/internal/npy"
	"quasiview/internal/phantom"
	"quasiview/lupchipman"
)

type phantomFlags struct {
	spec   phantom.Spec
	size   capture.Size
	frames int
	truth  string
}

// madePhantom reports on a phantom file.
type madePhantom struct {
	Output string        `json:"output"`
	Truth  string        `json:"truth,omitempty"`
	Shape  ndarray.Shape `json:"shape"`
	Seed   uint64        `json:"seed"`
}

func (p *Program) phantomCommand() *cobra.Command {
	f := phantomFlags{spec: phantom.Default, size: capture.Size{Height: phantom.Default.Height, Width: phantom.Default.Width}}
	cmd := &cobra.Command{
		Use:   "phantom",
		Short: "Write a synthetic capture whose truth is known",
		Long: `Write a seeded, physically realisable brain section: curved fibre tracts, grey
matter, a disordered tumour, glare and camera noise. With --frames it moves.`,
		Example: `  quasiview phantom -o phantom.npy --truth truth.npz
  quasiview phantom -o moving.npy --frames 10 --size 194x258`,
		Args: arguments(0, 0, "no arguments; name the file with -o"),
	}
	flags := cmd.Flags()
	output := flags.StringP("output", "o", "phantom.npy", "the .npy `FILE` to write")
	flags.Var(textValue{&f.size, "HxW"}, "size", "height and width in pixels")
	flags.IntVar(&f.frames, "frames", 1, "write a sequence of `N` frames")
	flags.Uint64Var(&f.spec.Seed, "seed", f.spec.Seed, "the `NUMBER` that decides anatomy and noise")
	flags.Float64Var(&f.spec.Noise, "noise", f.spec.Noise, "the noise's standard deviation, as a `SHARE` of full intensity")
	flags.StringVar(&f.truth, "truth", "", "also write the true maps and tissue labels to this .npz `FILE`")
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if f.frames < 1 || !(f.spec.Noise >= 0 && f.spec.Noise <= 1) {
			return usageError{errors.New("--frames must be at least 1, and --noise from 0 to 1")}
		}
		if filepath.Clean(f.truth) == filepath.Clean(*output) {
			return usageError{errors.New("--truth and -o must name different files")}
		}
		for _, path := range []string{*output, f.truth} {
			if path != "" {
				if err := atomicfile.Check(path); err != nil {
					return err
				}
			}
		}
		shape, err := f.writeTissue(cmd.Context(), *output)
		if err != nil {
			return err
		}
		return report(p, *asJSON, madePhantom{*output, f.truth, shape, f.spec.Seed}, func(w io.Writer) {
			fmt.Fprintf(w, "%s: shape %v, seed %d\n", *output, shape, f.spec.Seed)
		})
	}
	return cmd
}

func (f *phantomFlags) writeTissue(ctx context.Context, output string) (ndarray.Shape, error) {
	f.spec.Height, f.spec.Width = f.size.Height, f.size.Width
	specimen, image := phantom.New(f.spec), ndarray.Shape{f.size.Height, f.size.Width}
	if f.frames > 1 {
		image = slices.Insert(image, 0, f.frames)
	}
	eachFrame := func(write func(w io.Writer, number int) error) func(io.Writer) error {
		return func(w io.Writer) error {
			for number := range f.frames {
				if err := errors.Join(ctx.Err(), write(w, number)); err != nil {
					return err
				}
			}
			return nil
		}
	}
	var frame lupchipman.Frame
	matrices := npy.Entry{Type: ndarray.Float32, Shape: slices.Concat(image, []int{4, 4})}
	matrices.Fill = eachFrame(func(w io.Writer, number int) error {
		specimen.Frame(&frame, number)
		return export.WriteFrame(w, &frame)
	})
	err := atomicfile.Write(output, func(w io.Writer) error { return npy.Write(w, matrices) })
	if err != nil || f.truth == "" {
		return matrices.Shape, err
	}

	truthEntry := func(name string, t ndarray.DType, bytes func(phantom.Truth) []byte) npy.Entry {
		return npy.Entry{Name: name, Type: t, Shape: image, Fill: eachFrame(func(w io.Writer, number int) error {
			_, err := w.Write(bytes(specimen.Truth(number)))
			return err
		})}
	}
	entries := []npy.Entry{
		npy.String("meta", `{"format":"quasiview-truth","format_version":1}`),
		truthEntry("tissue", ndarray.DType{Kind: ndarray.Uint, Size: 1}, func(t phantom.Truth) []byte { return ndarray.Bytes(t.Tissue) }),
	}
	for _, m := range slices.Sorted(maps.Keys(specimen.Truth(0).Maps)) {
		entries = append(entries, truthEntry(m.String(), ndarray.Float32, func(t phantom.Truth) []byte { return ndarray.Bytes(t.Maps[m]) }))
	}
	return matrices.Shape, atomicfile.Write(f.truth, func(w io.Writer) error { return npy.WriteArchive(w, entries...) })
}
