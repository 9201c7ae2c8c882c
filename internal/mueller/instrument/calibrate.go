package instrument

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync/atomic"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/format"
	"quasiview/internal/mueller/calibrate"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/sys/memory"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// Outcome is a calibration, usable or not, with what there is to draw of it.
type Outcome struct {
	Stored
	Field               *calibrate.Field // of the eigenvalue method
	Measured, Predicted []float64        // of a rotating instrument
	Inputs              []string
	// AssumedOrder is that of the references, if they do not say it.
	AssumedOrder capture.Order

	heaps [4]float32 // where each reference seems clipped, below any known level
}

// Err says why the calibration cannot be used, if it cannot.
func (out *Outcome) Err() error {
	if out.Verdict != calibrate.Unusable {
		return nil
	}
	return errors.New("the calibration is unusable: " + strings.Join(out.Reasons, "; "))
}

// Calibrate runs a request. progress hears of the share that is done.
func Calibrate(ctx context.Context, r Request, read capture.Options, o Options, progress func(share float64)) (out *Outcome, err error) {
	if r.Dark == "" {
		if r.Dark, err = o.findDark(r.Air, true); err != nil {
			return nil, format.Named(r.Air, err)
		}
	}
	out = &Outcome{Inputs: r.Files()}
	out.Format, out.Version, out.Wavelength = capture.CalibrationFormat, storedVersion, capture.Wavelength(r.Air)
	if r.Polarizers[0].Path == "" && r.Retarder.Path == "" {
		return out, format.Named(r.Air, out.fitRotating(r, read, o))
	} else if r.lacks() != "" {
		return nil, fmt.Errorf("%s is missing; the eigenvalue calibration takes air, two polarisers and a retarder", strings.Split(r.lacks(), " (")[0])
	}
	// The polariser nearest to 0° defines the angles.
	if p := &r.Polarizers; math.Abs(math.Remainder(p[1].Angle, 180)) < math.Abs(math.Remainder(p[0].Angle, 180)) {
		p[0], p[1] = p[1], p[0]
	}
	refs, err := out.readReferences(r, read, o)
	if err != nil {
		return nil, err
	}
	var done atomic.Int64
	out.Field, out.Report, err = calibrate.Eigenvalue(ctx, refs, func(pixels int) { progress(float64(done.Add(int64(pixels))) / float64(refs[0].Pixels())) })
	if out.suspect(r, refs); out.Field != nil {
		out.Analyser, out.Generator = out.Field.Analyser, out.Field.Generator
	}
	return out, err
}

func (out *Outcome) readReferences(r Request, read capture.Options, o Options) (refs calibrate.References, err error) {
	var (
		images [4]*capture.Image
		files  format.Files
	)
	defer files.Close()
	for i, ref := range []Reference{{0, r.Air}, r.Polarizers[0], r.Polarizers[1], r.Retarder} {
		if images[i], err = capture.Open(&files, ref.Path, read); err != nil {
			return refs, format.Named(ref.Path, err)
		} else if images[i].Size() != images[0].Size() {
			return refs, fmt.Errorf("%s has %s, but %s has %s; measure all references with one camera", ref.Path, images[i].Dimensions(), r.Air, images[0].Dimensions())
		} else if other := capture.Wavelength(ref.Path); other != "" && out.Wavelength != "" && other != out.Wavelength {
			return refs, fmt.Errorf("%s is of %s nm, but %s is of %s nm; give references of one wavelength", ref.Path, other, r.Air, out.Wavelength)
		}
		refs[i] = calibrate.Reference{Name: ref.Path, Angle: ref.Angle, Frame: new(lupchipman.Frame)}
	}
	out.Width, out.Height = images[0].Width, images[0].Height
	const frames = 8 // the references, A, W, the dark frame and a spare
	if err := memory.Require(int64(frames * 64 * out.Width * out.Height)); err != nil {
		return refs, format.Named(r.Air, err)
	}
	subtract := cpu.Transform{Left: cpu.Uniform(lupchipman.Identity()), Right: cpu.Uniform(lupchipman.Identity()), Dark: cpu.Uniform(lupchipman.Matrix{})}
	if r.Dark != "" {
		if out.Dark, _, err = images[0].ReadCompanion(r.Dark, capture.Dark, read); err != nil {
			return refs, err
		}
		subtract.Dark = cpu.PerPixel(out.Dark)
	}
	if reading := images[0].Reading(true, read); reading.Unsaid && read.Order == "" && !read.Transpose {
		out.AssumedOrder = reading.Order
	}
	return refs, parallel.Try(len(refs), func(i int) error {
		return format.Named(refs[i].Name, readMean(refs[i].Frame, &out.heaps[i], images[i], read, &Reducer{transform: subtract, cache: new(Cache)}, o.Saturation))
	})
}

// readMean fills dst with the mean of a reference's frames, and piled with the first one's heap.
func readMean(dst *lupchipman.Frame, piled *float32, image *capture.Image, read capture.Options, subtract *Reducer, saturation float64) error {
	for index, frame := 0, dst; index < image.Frames; index, frame = index+1, new(lupchipman.Frame) {
		if err := image.Read(frame, index); err != nil {
			return err
		}
		if image.Reading(true, read).Order.Apply(frame); index == 0 {
			subtract.SetLevel(saturation, image.Saturation(frame))
			*piled = heap(frame)
		}
		if subtract.Apply(frame); index > 0 {
			for i, v := range frame.Data {
				dst.Data[i] += (v - dst.Data[i]) / float32(index+1)
			}
			dst.Saturated = append(dst.Saturated, make([]bool, len(frame.Saturated)-min(len(dst.Saturated), len(frame.Saturated)))...)
			for p, clipped := range frame.Saturated {
				dst.Saturated[p] = dst.Saturated[p] || clipped
			}
		}
	}
	if subtract.Saturation != 0 && float64(*piled) >= subtract.Saturation { // Those pixels are marked.
		*piled = 0
	}
	return nil
}

func (out *Outcome) fitRotating(r Request, read capture.Options, o Options) error {
	var (
		files format.Files
		frame lupchipman.Frame
	)
	defer files.Close()
	o.Calibration = ""
	images, err := FindImages(&files, r.Air, read.Key, o)
	if paths, _ := capture.Resolve(r.Air, read.Key); images == nil && err == nil && len(paths) == 1 { // a folder with one stack
		images, err = FindImages(&files, paths[0], read.Key, o)
	}
	if err != nil {
		return err
	} else if images == nil {
		return errors.New("to fit a rotating instrument it needs a states.csv beside it, or --states FILE; for the eigenvalue calibration, add two --polarizer and a --retarder")
	}
	reducer, err := new(Cache).LoadStates(images, Calibration{Dark: r.Dark}, &files, r.Air, o)
	if err == nil {
		err = reducer.Read(&frame, 0)
	}
	if err != nil {
		return err
	}
	var share float64
	if out.Measured, share, err = reducer.means(&frame); err != nil {
		return err
	}
	out.Width, out.Height, out.Inputs = frame.Width, frame.Height, files.Paths
	if out.Report, out.Predicted = calibrate.Rotating(images.Table, out.Measured, r.Mirror); share < 0.5 {
		out.Object(calibrate.Doubtful, fmt.Sprintf("%.0f%% of the pixels are saturated, and are left out; measure again with less light", 100*(1-share)))
	}
	return nil
}
