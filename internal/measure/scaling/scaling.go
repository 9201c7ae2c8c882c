// Package scaling measures the paper's curves: time against matrix size and
// against batch size, and the growth of the errors with size.
package scaling

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/render/plots"
	"quasiview/internal/train"
	"quasiview/internal/train/dataset"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// SizePoint is one model on one of the paper's synthetic matrices, in float64.
type SizePoint struct {
	Model  quasisvd.Model `json:"model"`
	Size   int            `json:"size"`
	Median metrics.Figure `json:"median_ms"`
	metrics.Errors
}

// BatchPoint is one model on a number of pixels.
type BatchPoint struct {
	Model quasisvd.Model `json:"model"`
	engine.Where
	Batch  int            `json:"batch"`
	Median metrics.Figure `json:"median_ms"`
}

// Study is the measurements and how to make them.
type Study struct {
	Largest int           `json:"-"` // matrix size
	Budget  time.Duration `json:"-"` // for each point
	Sizes   []SizePoint   `json:"sizes"`
	Batches []BatchPoint  `json:"batches"`
}

// No weights ship for most sizes, so each gets a network of its own, trained this briefly.
var briefly = train.Recipe{Epochs: 1, Steps: 40, Batch: 2, Pool: 16, LearningRate: 1e-4, Seed: 1}

// MeasureSizes doubles the size from 4, and tells of each.
func (s *Study) MeasureSizes(ctx context.Context, starting func(size int)) error {
	for size := 4; size < 2*s.Largest; size *= 2 {
		size := min(size, s.Largest)
		starting(size)
		source := dataset.PaperMatrices(size)
		a := source(rand.New(rand.NewPCG(7, 7)))
		exact, err := quasisvd.Method{}.Factorize(a)
		if err != nil {
			return err
		}
		trained, err := train.Job{Recipe: briefly, Model: quasisvd.LieNN, Size: size, Training: source, Validation: source}.Run(ctx)
		if err != nil {
			return err
		}
		for _, method := range []quasisvd.Method{{}, {Model: quasisvd.Randomized}, {Model: quasisvd.Analytic}, {Model: quasisvd.LieNN, Network: trained.Network}} {
			var f quasisvd.Factors
			median, _, err := metrics.MedianTime(s.Budget, func() (err error) {
				f, err = method.Factorize(a)
				return cmp.Or(err, ctx.Err())
			})
			if err != nil {
				return err
			}
			s.Sizes = append(s.Sizes, SizePoint{method.Model, size, metrics.Milliseconds(median), metrics.FactorErrors(f, a, exact.D)})
		}
	}
	return nil
}

// MeasureBatches times 3×3 decompositions on an engine, from one pixel to a frame.
func (s *Study) MeasureBatches(ctx context.Context, e *engine.Engine, models ...quasisvd.Model) error {
	var result lupchipman.Result
	whole := phantom.Still(phantom.Default.Width, phantom.Default.Height, 0)
	for _, model := range models {
		method, err := weights.Library{}.Method(model, 3)
		if err != nil {
			return err
		}
		for batch := 1; batch < whole.Pixels(); batch *= 10 {
			f := lupchipman.NewFrame(batch, 1)
			for p := range batch {
				f.Set(p, whole.At(p))
			}
			median, _, err := metrics.MedianTime(s.Budget, func() error { return e.Decompose(ctx, &result, f, lupchipman.Options{Method: method}) })
			if err != nil {
				return err
			}
			s.Batches = append(s.Batches, BatchPoint{model, e.Where(model), batch, metrics.Milliseconds(median)})
		}
	}
	return nil
}

// TimeCharts plots time against matrix size, and against batch size.
func (s *Study) TimeCharts() []plots.Chart {
	batches := plots.Chart{Title: "Lu–Chipman maps of a batch of pixels", X: "Pixels", Y: "Time (ms)", LogX: true}
	for _, p := range s.Batches {
		name := fmt.Sprintf("%v on %v", p.Model, p.Engine)
		if strings.HasSuffix(p.Device, "software GL") {
			name += " (software GL)"
		}
		batches.Add(name, float64(p.Batch), float64(p.Median))
	}
	return []plots.Chart{s.sizeChart("One matrix, in float64", "Time (ms)", func(p SizePoint) metrics.Figure { return p.Median }), batches}
}

// ErrorCharts plots each error against matrix size.
func (s *Study) ErrorCharts() []plots.Chart {
	return []plots.Chart{
		s.sizeChart("Orthogonality of X", "Error", func(p SizePoint) metrics.Figure { return p.X }),
		s.sizeChart("Orthogonality of Y", "Error", func(p SizePoint) metrics.Figure { return p.Y }),
		s.sizeChart("Singular values", "Relative error", func(p SizePoint) metrics.Figure { return p.D }),
		s.sizeChart("Reconstruction of A", "Relative error", func(p SizePoint) metrics.Figure { return p.Reconstruction }),
	}
}

func (s *Study) sizeChart(title, y string, figure func(SizePoint) metrics.Figure) plots.Chart {
	chart := plots.Chart{Title: title, X: "Matrix size", Y: y, LogX: true}
	for _, p := range s.Sizes {
		name := p.Model.String()
		if p.Model.Learned() {
			name += fmt.Sprintf(", trained for %d steps", briefly.Steps)
		}
		chart.Add(name, float64(p.Size), float64(figure(p)))
	}
	return chart
}
