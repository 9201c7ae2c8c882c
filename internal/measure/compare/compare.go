// Package compare makes the paper's results table for users' own data.
package compare

import (
	"context"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// The columns of a Mueller table, in the order of Add's figures.
var muellerColumns = []column{
	{Key: "ssim", Heading: "SSIM(M)", Format: "%.3f", Rising: true},
	{Key: "x_ort", Heading: "X ort", Format: "%.3f"},
	{Key: "y_ort", Heading: "Y ort", Format: "%.3f"},
	{Key: "d_rel", Heading: "D rel", Format: "%.4f"},
	{Key: "azimuth_median", Heading: "az. median °", Format: "%.2f"},
	{Key: "azimuth_p95", Heading: "az. p95 °", Format: "%.2f"},
	{Key: "retardance_median", Heading: "ret. median °", Format: "%.2f"},
	{Key: "retardance_p95", Heading: "ret. p95 °", Format: "%.2f"},
	{Key: "depolarization_median", Heading: "dep. median", Format: "%.4f"},
	{Key: "depolarization_p95", Heading: "dep. p95", Format: "%.4f"},
	timeColumn,
}

var timeColumn = column{Key: "median_ms", Heading: "ms", Format: "%.1f"}

// Mueller scores methods against the gonum SVD, frame by frame.
type Mueller struct {
	pipeline.Decomposer
	Recipe  pipeline.Recipe // whose method each of Methods replaces
	Methods []quasisvd.Method
	// Turns, if above 1, is the number of directions to score, evenly spaced over 180°.
	Turns int
	// Progress, if set, hears of every pixel done: in each direction, a frame
	// for each method, and one more.
	Progress func(pixels int)
	// OnResult, if set, sees each unturned result before it is overwritten.
	OnResult func(method quasisvd.Method, got, exact *lupchipman.Result, scores metrics.Scores)

	Table Table
}

// MaxTurns is a turn for each degree.
const MaxTurns = 180

// PixelBytes is the memory that Add takes for each pixel: two results, the
// planes of SSIM, and a turned frame.
func PixelBytes() int { return 2*pipeline.ResultBytes(true) + 16*8 + 16*4 }

// Add scores every method on one more frame, in every direction.
func (m *Mueller) Add(ctx context.Context, f *lupchipman.Frame) error {
	m.Table.columns, m.Table.turns = muellerColumns, max(1, m.Turns)
	var (
		exact, got lupchipman.Result
		turned     lupchipman.Frame
	)
	err := m.score(ctx, &got, &exact, f, true)
	for turn := 1; turn < m.Turns && err == nil; turn++ {
		turnMatrices(&turned, f, 180*float64(turn)/float64(m.Turns))
		err = m.score(ctx, &got, &exact, &turned, false)
	}
	return err
}

// turnMatrices gives each pixel the matrix of the specimen turned by an angle.
// The pixels stay where they are, since the models see them one by one.
func turnMatrices(turned, f *lupchipman.Frame, angle float64) {
	turned.Resize(f.Width, f.Height)
	turned.Saturated = append(turned.Saturated, f.Saturated...)
	parallel.Ranges(f.Pixels(), 4096, func(start, end int) {
		for p := start; p < end; p++ {
			turned.Set(p, f.At(p).Rotated(angle))
		}
	})
}

// score adds one direction's figures. Only the unturned frame is shown and timed.
func (m *Mueller) score(ctx context.Context, got, exact *lupchipman.Result, f *lupchipman.Frame, unturned bool) error {
	r := m.Recipe
	r.Prepare = prepare.Options{} // The frame has passed its stages.
	r.Method, r.Engine, r.Factors = quasisvd.Method{}, engine.Reference, true
	if _, err := m.Decompose(ctx, exact, f, r, m.Progress); err != nil {
		return err
	}
	for i, method := range m.Methods {
		r.Method, r.Engine, r.Factors = method, m.Recipe.Engine, true
		stopwatch := metrics.Stopwatch()
		where, err := m.Decompose(ctx, got, f, r, m.Progress)
		if err != nil {
			return err
		}
		elapsed, s, milliseconds := stopwatch(), metrics.Score(got, exact), metrics.None()
		if unturned {
			if m.OnResult != nil {
				m.OnResult(method, got, exact, s)
			}
			if r.Factors = false; where.Engine != engine.Reference { // A fast engine is timed warm, as the viewer runs it.
				if elapsed, _, err = m.Time(ctx, got, f, r, 100*time.Millisecond); err != nil {
					return err
				}
			}
			milliseconds = metrics.Milliseconds(elapsed)
		}
		m.Table.add(i, rowOf(method, where), s.SSIM, s.XOrthogonality, s.YOrthogonality, s.DRelative, s.AzimuthMedian, s.AzimuthP95,
			s.RetardanceMedian, s.RetardanceP95, s.DepolarizationMedian, s.DepolarizationP95, milliseconds)
	}
	return nil
}
