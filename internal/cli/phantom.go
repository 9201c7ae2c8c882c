package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"quasiview/internal/export"
	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/sys/atomicfile"
	"quasiview/internal/sys/memory"
	"quasiview/internal/ultrasound"
	"quasiview/lupchipman"
)

type phantomFlags struct {
	spec       phantom.Spec
	size       format.Size
	frames     int
	truth      string
	raw        export.RawKind
	ultrasound bool
	echo       ultrasound.PhantomSpec
}

// madePhantom reports on a phantom file.
type madePhantom struct {
	Output string        `json:"output"`
	Truth  string        `json:"truth,omitempty"`
	Shape  ndarray.Shape `json:"shape"`
	Seed   uint64        `json:"seed"`
}

func (p *Program) phantomCommand() *cobra.Command {
	f := phantomFlags{echo: ultrasound.DefaultPhantom, spec: phantom.Default, size: format.Size{Height: phantom.Default.Height, Width: phantom.Default.Width}}
	cmd := &cobra.Command{
		Use:   "phantom",
		Short: "Write a synthetic capture whose truth is known",
		Long: `Write a seeded, physically realisable brain section: curved fibre tracts, grey
matter, a disordered tumour, glare and camera noise. With --frames it moves.

The ultrasound phantom has moving tissue, vessels, microbubbles and noise.`,
		Example: `  quasiview phantom -o phantom.npy --truth truth.npz
  quasiview phantom -o moving.npy --frames 10 --size 194x258
  quasiview phantom --raw -o lab`,
		Args: arguments(0, 0, "its file after -o, and no other arguments"),
	}
	flags := cmd.Flags()
	output := flags.StringP("output", "o", "phantom.npy", "the .npy `FILE` to write, or the new folder for --raw")
	flags.Var(setting.Parsed(&f.size, "HxW"), "size", "height and width in pixels")
	flags.IntVar(&f.frames, "frames", 1, "write a sequence of `N` frames")
	flags.Uint64Var(&f.spec.Seed, "seed", f.spec.Seed, "the `NUMBER` that decides anatomy and noise")
	flags.Float64Var(&f.spec.Noise, "noise", f.spec.Noise, "the noise's standard deviation, as a `SHARE` of full intensity")
	flags.StringVar(&f.truth, "truth", "", "also write the true maps and tissue labels to this .npz `FILE`")
	addFlag(cmd, setting.Choice(&f.raw, "raw", "write a folder of raw images, with what calibrates them", []export.RawKind{export.WithReferences, export.WithStates}))
	flags.Lookup("raw").NoOptDefVal = string(export.WithReferences)
	flags.BoolVar(&f.ultrasound, "ultrasound", false, "make an ultrasound stack, of 143x167 pixels and 500 frames unless told otherwise")
	flags.BoolVar(&f.echo.Complex, "iq", false, "make that stack complex")
	flags.Float64Var(&f.echo.Clutter, "clutter", f.echo.Clutter, "how many `DB` its tissue lies above its blood")
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if f.frames < 1 || !(f.spec.Noise >= 0 && f.spec.Noise <= 1) {
			return usageError{errors.New("--frames must be at least 1, and --noise from 0 to 1")}
		}
		outputErr := cmp.Or(checkExtension(*output, ".npy"), checkOutputs(nil, *output, f.truth))
		if f.raw != "" {
			if f.frames > 1 || f.ultrasound || f.echo.Complex {
				return usageError{errors.New("--raw makes one Mueller image; leave out --frames and --ultrasound")}
			} else if !flags.Changed("output") {
				*output = "phantom"
			}
			outputErr = checkOutputs(nil, f.truth)
		}
		if err := cmp.Or(outputErr, checkExtension(f.truth, ".npz")); err != nil {
			return err
		}
		write := f.writeTissue
		if f.ultrasound || f.echo.Complex {
			write = f.writeUltrasound
			if !flags.Changed("size") {
				f.size = format.Size{Height: f.echo.Depth, Width: f.echo.Width}
			}
			if !flags.Changed("frames") {
				f.frames = f.echo.Frames
			}
		}
		shape, err := write(cmd.Context(), *output)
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
	pixelBytes := 250 // the scene with its margin and its truth, and a frame
	if f.raw != "" {
		pixelBytes += 4 * pipeline.FrameBytes
	}
	if err := f.afford(output, pixelBytes); err != nil {
		return nil, err
	}
	spec := f.spec
	if f.raw != "" {
		spec.Noise = 0 // The camera adds it.
	}
	specimen, image := phantom.New(spec), ndarray.Shape{f.size.Height, f.size.Width}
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
	var err error
	if f.raw == "" {
		err = atomicfile.Write(output, func(w io.Writer) error { return npy.Write(w, matrices) })
	} else {
		specimen.Frame(&frame, 0)
		err = export.WriteRawPhantom(output, f.raw, &frame, phantom.NewCamera(f.spec))
	}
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
		truthMeta,
		truthEntry("tissue", ndarray.DType{Kind: ndarray.Uint, Size: 1}, func(t phantom.Truth) []byte { return ndarray.Bytes(t.Tissue) }),
	}
	for _, m := range slices.Sorted(maps.Keys(specimen.Truth(0).Maps)) {
		entries = append(entries, truthEntry(m.String(), ndarray.Float32, func(t phantom.Truth) []byte { return ndarray.Bytes(t.Maps[m]) }))
	}
	return matrices.Shape, atomicfile.Write(f.truth, func(w io.Writer) error { return npy.WriteArchive(w, entries...) })
}

func (f *phantomFlags) afford(output string, pixelBytes int) error {
	return format.Named(output, memory.RequireOr(int64(f.size.Height*f.size.Width*pixelBytes), "choose a smaller --size"))
}

var truthMeta = npy.String("meta", `{"format":"quasiview-truth","format_version":1}`)

func (f *phantomFlags) writeUltrasound(_ context.Context, output string) (ndarray.Shape, error) {
	f.echo.Depth, f.echo.Width, f.echo.Frames, f.echo.Seed = f.size.Height, f.size.Width, f.frames, f.spec.Seed
	shape := ndarray.Shape{f.size.Height, f.size.Width, f.frames}
	if f.frames < 2 || shape.Len() > 1<<29 || !(math.Abs(f.echo.Clutter) <= 120) {
		return nil, usageError{errors.New("an ultrasound phantom has 2 frames or more, at most 500 million samples, and --clutter within ±120")}
	}
	sampleBytes := 4
	if f.echo.Complex {
		sampleBytes = 8
	}
	if err := f.afford(output, sampleBytes*(f.frames+2)); err != nil {
		return nil, err
	}
	u := ultrasound.NewPhantom(f.echo)
	err := atomicfile.Write(output, func(w io.Writer) error { return npy.Write(w, export.StackEntry("", &u.Stack)) })
	if err != nil || f.truth == "" {
		return shape, err
	}
	return shape, atomicfile.Write(f.truth, func(w io.Writer) error {
		return npy.WriteArchive(w, truthMeta, npy.Bools("vessels", shape[:2], u.Vessels), npy.Floats("blood_power", shape[:2], u.BloodPower))
	})
}
