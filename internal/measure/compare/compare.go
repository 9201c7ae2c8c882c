// Package compare makes the paper's results table for users' own data.
package compare

import (
	"context"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// The columns of a Mueller table, in the order of Add's figures.
var muellerColumns = []column{
	{Key: "ssim", Heading: "SSIM(M)", Format: "%.3f"},
	{Key: "x_ort", Heading: "X ort", Format: "%.3f"},
	{Key: "y_ort", Heading: "Y ort", Format: "%.3f"},
	{Key: "d_rel", Heading: "D rel", Format: "%.4f"},
	{Key: "azimuth_median", Heading: "az. median °", Format: "%.2f"},
	{Key: "azimuth_p95", Heading: "az. p95 °", Format: "%.2f"},
	timeColumn,
}

var timeColumn = column{Key: "median_ms", Heading: "ms", Format: "%.1f"}

// Mueller scores methods against the gonum SVD, frame by frame.
type Mueller struct {
	pipeline.Decomposer
	Recipe  pipeline.Recipe // whose method each of Methods replaces
	Methods []quasisvd.Method
	// Progress, if set, hears of every pixel done: a frame for each method, and one more.
	Progress func(pixels int)
	// OnResult, if set, sees each result before it is overwritten.
	OnResult func(method quasisvd.Method, got, exact *lupchipman.Result, scores metrics.Scores)

	Table Table
}

// PixelBytes is the memory that Add takes for each pixel: two results, and the
// planes of SSIM.
func PixelBytes() int { return 2*pipeline.ResultBytes(true) + 16*8 }

// Add scores every method on one more frame.
func (m *Mueller) Add(ctx context.Context, f *lupchipman.Frame) error {
	var exact, got lupchipman.Result
	r := m.Recipe
	r.Prepare = prepare.Options{} // The frame has passed its stages.
	r.Method, r.Engine, r.Factors = quasisvd.Method{}, engine.Reference, true
	if _, err := m.Decompose(ctx, &exact, f, r, m.Progress); err != nil {
		return err
	}
	m.Table.columns = muellerColumns
	for i, method := range m.Methods {
		r.Method, r.Engine, r.Factors = method, m.Recipe.Engine, true
		stopwatch := metrics.Stopwatch()
		where, err := m.Decompose(ctx, &got, f, r, m.Progress)
		if err != nil {
			return err
		}
		elapsed, s := stopwatch(), metrics.Score(&got, &exact)
		if m.OnResult != nil {
			m.OnResult(method, &got, &exact, s)
		}
		if r.Factors = false; where.Engine != engine.Reference { // A fast engine is timed warm, as the viewer runs it.
			if elapsed, _, err = m.Time(ctx, &got, f, r, 100*time.Millisecond); err != nil {
				return err
			}
		}
		m.Table.add(i, rowOf(method, where),
			s.SSIM, s.XOrthogonality, s.YOrthogonality, s.DRelative, s.AzimuthMedian, s.AzimuthP95, metrics.Milliseconds(elapsed))
	}
	return nil
}
