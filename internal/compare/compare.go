// Package compare makes the paper's results table for users' own data.
package compare

import (
	"context"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/metrics"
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
	Engine    *engine.Engine
	Methods   []quasisvd.Method
	Tolerance float64
	// Progress, if set, hears of every pixel done: Work of them for a frame.
	Progress func(pixels int)
	// OnResult, if set, sees each result before it is overwritten.
	OnResult func(method quasisvd.Method, got, exact *lupchipman.Result, scores metrics.Scores)

	Table Table
}

// Work is the number of pixels that Progress will hear of for a frame.
func (m *Mueller) Work(pixels int) int {
	work := pixels
	for _, method := range m.Methods {
		if m.Engine.Where(method.Model).Engine == engine.Reference {
			work += pixels
		}
	}
	return work
}

// Add scores every method on one more frame.
func (m *Mueller) Add(ctx context.Context, f *lupchipman.Frame) error {
	var exact, got lupchipman.Result
	o := lupchipman.Options{Factors: true, Tolerance: m.Tolerance, Progress: m.Progress}
	if err := lupchipman.Decompose(ctx, &exact, f, o); err != nil {
		return err
	}
	m.Table.columns = muellerColumns
	for i, method := range m.Methods {
		o.Method = method
		stopwatch := metrics.Stopwatch()
		if err := m.Engine.Decompose(ctx, &got, f, o); err != nil {
			return err
		}
		elapsed, s := stopwatch(), metrics.Score(&got, &exact)
		if m.OnResult != nil {
			m.OnResult(method, &got, &exact, s)
		}
		where := m.Engine.Where(method.Model)
		if where.Engine != engine.Reference {
			// A fast engine is timed warm and without factors, as the viewer runs it.
			var err error
			maps := lupchipman.Options{Method: method, Tolerance: m.Tolerance}
			elapsed, _, err = metrics.MedianTime(100*time.Millisecond, func() error { return m.Engine.Decompose(ctx, &got, f, maps) })
			if err != nil {
				return err
			}
		}
		m.Table.add(i, rowOf(method, where),
			s.SSIM, s.XOrthogonality, s.YOrthogonality, s.DRelative, s.AzimuthMedian, s.AzimuthP95, metrics.Milliseconds(elapsed))
	}
	return nil
}
