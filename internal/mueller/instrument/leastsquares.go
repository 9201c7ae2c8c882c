package instrument

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/format"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/states"
	"quasiview/internal/sys/isa"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// leastSquares reduces any number of images, 16 at a time, so that memory does
// not grow with their number. A dark frame is one more image, with the weights of
// all others negated.
type leastSquares struct {
	*Images
	solution states.Solution
	dark     []float32
	mixers   []cpu.Mixer
	// sampled is a rough mean of each image of the last frame, less the dark frame's.
	sampled []float64
}

// LoadStates returns the reducer of raw images at path. It finds the dark frame
// and the correction that c does not name, and adds them to files.
func (cache *Cache) LoadStates(images *Images, c Calibration, files *format.Files, path string, o Options) (_ *Reducer, err error) {
	r, table := &Reducer{cache: cache, states: &leastSquares{Images: images}}, images.Table
	if c.States = images.Source; o.Calibration != "" && !isFolder(o.Calibration) {
		stored, err := readStored(o.Calibration, path)
		if err == nil && (stored.RotatingFit == nil || !table.Angles) {
			err = errors.New("only a rotating instrument's calibration can correct a table, and only a table of angles; leave out --calibration")
		}
		if err != nil {
			return nil, format.Named(o.Calibration, err)
		}
		c.File, table, r.Warnings = o.Calibration, table.Corrected(stored.Correction), doubts(stored.Report)
	}
	if r.states.solution, err = table.Solve(); err != nil {
		return nil, format.Named(cmp.Or(o.States, capture.StatesIn(capture.FolderOf(path)), path), err)
	}
	if c.Dark == "" {
		_, offDisk := os.Stat(path)
		c.Dark, err = o.findDark(path, offDisk == nil)
	}
	if err == nil && c.Dark != "" {
		r.states.dark, err = images.ReadDark(c.Dark)
	}
	if err == nil {
		_, err = files.Include(c.File, c.Dark)
	}
	r.Calibration = c
	r.states.weigh()
	r.SetLevel(o.Saturation, images.Saturation(nil))
	return r, err
}

func (l *leastSquares) weigh() {
	count := len(l.Names)
	total := count + min(len(l.dark), 1)
	weights := mat.NewDense(16, (total+15)/16*16, nil)
	weights.Copy(l.solution.Weights)
	for e := 0; e < 16 && l.dark != nil; e++ {
		weights.Set(e, count, -floats.Sum(l.solution.Weights.RawRowView(e)))
	}
	for first := 0; first < total; first += 16 {
		l.mixers = append(l.mixers, cpu.NewMixer(weights.Slice(0, 16, first, first+16)))
	}
	l.sampled = make([]float64, count)
}

// eachGroup reads a frame's images into group, up to 16 at a time.
func (l *leastSquares) eachGroup(group *lupchipman.Frame, index int, use func(first, count int)) error {
	group.Resize(l.Width, l.Height)
	for first, total := 0, len(l.Names); first < 16*len(l.mixers); first += 16 {
		count := min(16, total-first)
		if err := l.ReadImages(group.Data[:count*group.Pixels()], index*total+first); err != nil {
			return err
		}
		rest := group.Data[count*group.Pixels():]
		clear(rest[copy(rest, l.dark):])
		use(first, count)
	}
	return nil
}

// Read fills dst with the matrices of a frame of raw images, and marks its saturated pixels.
func (r *Reducer) Read(dst *lupchipman.Frame, index int) error {
	l, group := r.states, &r.cache.group
	set, _ := isa.Choose() // Opening an engine reports a bad choice.
	dst.Resize(l.Width, l.Height)
	r.cache.peaks = memory.Resized(r.cache.peaks, dst.Pixels())
	err := l.eachGroup(group, index, func(first, count int) {
		l.mixers[first/16].Add(set, dst, group, r.cache.peaks, first == 0)
		for k := range count {
			l.sampled[first+k], _ = l.mean(group.Plane(k/4, k%4), 1+dst.Pixels()/500|1, nil)
		}
		if first == 0 && index == 0 {
			r.Intensities = capture.Inspect(group)
		}
	})
	r.markSaturated(dst, r.cache.peaks)
	return err
}

// mean is that of every step-th pixel, less the dark frame's, with the number that count.
func (l *leastSquares) mean(image []float32, step int, skip func(p int) bool) (mean float64, count int) {
	for p := 0; p < len(image); p += step {
		v := float64(image[p])
		if l.dark != nil {
			v -= float64(l.dark[p])
		}
		if !math.IsNaN(v*0) && (skip == nil || !skip(p)) {
			mean, count = mean+v, count+1
		}
	}
	return mean / float64(max(count, 1)), count
}

// means are those of the first frame's images over the pixels that are sound in
// its matrices, with the share of those pixels.
func (r *Reducer) means(matrices *lupchipman.Frame) (means []float64, share float64, err error) {
	unsound := func(p int) bool {
		return len(matrices.Saturated) > 0 && matrices.Saturated[p] || math.IsNaN(float64(matrices.Data[p]))
	}
	err = r.states.eachGroup(&r.cache.group, 0, func(_, count int) {
		for k := range count {
			mean, pixels := r.states.mean(r.cache.group.Plane(k/4, k%4), 1, unsound)
			means, share = append(means, mean), float64(pixels)/float64(matrices.Pixels())
		}
	})
	return means, share, err
}

// TableWarning says what is doubtful about a table of states, judging by the last frame.
func (r *Reducer) TableWarning() string {
	switch l := r.states; {
	case l == nil:
		return ""
	case l.solution.Misfit(l.sampled) > 0.04:
		return fmt.Sprintf("no Mueller matrix explains %.0f%% of the intensities; check that the table belongs to these images, in this order, and fit its angles with `quasiview calibrate`", 100*l.solution.Misfit(l.sampled))
	case l.solution.Condition > 100:
		return fmt.Sprintf("the table's states are so alike that noise is amplified %.0f times; check its angles and retardances", l.solution.Condition)
	default:
		return ""
	}
}
