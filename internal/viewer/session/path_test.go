package session

import (
	"image"
	"path/filepath"
	"slices"
	"testing"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/internal/sys/isa"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// BenchmarkPath times each step of a frame's way to the screen, beside one copy of it.
func BenchmarkPath(b *testing.B) {
	b.Run("388x516", func(b *testing.B) { benchmarkPath(b, 516, 388) })
	b.Run("1024x1216", func(b *testing.B) { benchmarkPath(b, 1216, 1024) })
}

func benchmarkPath(b *testing.B, width, height int) {
	set, err := isa.Choose()
	testkit.Must(b, err)
	step := func(name string, work func()) {
		b.Run(name, func(b *testing.B) {
			work()
			b.ReportAllocs()
			for b.Loop() {
				work()
			}
		})
	}
	frame, other := phantom.Still(width, height, 0), lupchipman.NewFrame(width, height)
	step("copy", func() { copy(other.Data, frame.Data) })

	for name, path := range map[string]string{
		"read": testkit.WriteFrames(b, filepath.Join(b.TempDir(), "in.npy"), frame), "read raw and calibrate": writeRaw(b, frame),
	} {
		opener, read := new(pipeline.Opener), new(prepare.Frame)
		step(name, func() {
			_, err := opener.ReadFile(read, path)
			testkit.Must(b, err)
		})
	}

	turns := lupchipman.NewFrame(width, height) // They keep the frame finite however often they are applied.
	for p := range turns.Pixels() {
		turns.Set(p, lupchipman.LinearRetarder(float64(p), 30))
	}
	one, dark := cpu.Uniform(turns.At(1)), cpu.PerPixel(frame)
	calibration := cpu.Transform{Left: one, Dark: dark, Right: one, Peaks: make([]float32, frame.Pixels())}
	step("calibrate with one pair", func() { calibration.Apply(set, other) })
	calibration.Left, calibration.Right = cpu.PerPixel(turns), cpu.PerPixel(&lupchipman.Frame{Width: width, Height: height, Data: slices.Clone(turns.Data)})
	step("calibrate per pixel", func() { calibration.Apply(set, other) })

	engine, maps := cpu.New(set), &render.Decomposition{Result: new(lupchipman.Result)}
	decompose := func() { testkit.Must(b, engine.Decompose(b.Context(), maps.Result, frame, lupchipman.Options{})) }
	decompose()
	step("decompose", decompose)

	noisy := prepare.Frame{Frame: *other}
	chain, _, err := prepare.Options{Denoise: true}.Start(format.Size{Width: width, Height: height})
	testkit.Must(b, err)
	step("copy and denoise", func() {
		copy(noisy.Data, frame.Data)
		chain.Apply(&noisy)
	})

	source := &extra.Source{Frame: &prepare.Frame{Frame: *frame}}
	picture, held := image.NewRGBA(image.Rect(0, 0, 1280, 620)), render.Held{}
	for name, choose := range map[string]func(*render.View){
		"azimuth":   func(*render.View) {},
		"fibres":    func(v *render.View) { v.Quantity = render.Fibres },
		"main maps": func(v *render.View) { v.Mode = render.Grid },
	} {
		view := render.DefaultView
		choose(&view)
		step("colour "+name, func() {
			maps = maps.Reuse(source.Reuse(source.Frame))
			render.Scene{Model: maps, Exact: maps}.Sheet(view, held).Draw(picture)
		})
	}
}

// writeRaw stores a frame as an instrument does: column-major intensities with
// a dark frame, and a calibration beside them.
func writeRaw(b *testing.B, frame *lupchipman.Frame) string {
	dir, third := b.TempDir(), 0.57735
	analyser := lupchipman.Matrix{{1, third, third, third}, {1, third, -third, -third}, {1, -third, third, -third}, {1, -third, -third, third}}
	var generator lupchipman.Matrix
	for e := range 16 {
		generator[e/4][e%4] = analyser[e%4][e/4]
	}
	write := func(name string, at func(p int) lupchipman.Matrix) string {
		var values []float32
		for p := range frame.Pixels() {
			for e, m := 0, at(p); e < 16; e++ {
				values = append(values, float32(m[e%4][e/4]))
			}
		}
		return testkit.WriteArray(b, filepath.Join(dir, name), ndarray.Shape{frame.Height, frame.Width, 16}, values)
	}
	write("A.npy", func(int) lupchipman.Matrix { return analyser })
	write("W.npy", func(int) lupchipman.Matrix { return generator })
	write("dark.npy", func(p int) lupchipman.Matrix { return lupchipman.Identity().Scale(float64(p%3) / 100) })
	return write("raw.npy", func(p int) lupchipman.Matrix { return analyser.Mul(frame.At(p)).Mul(generator).Scale(1000) })
}
