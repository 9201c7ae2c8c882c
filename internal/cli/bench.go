package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/mueller/phantom"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

type benchFlags struct {
	recipeFlags
	budget  time.Duration
	viewer  bool
	shown   render.Quantity
	clutter bool
	scaling string
	largest int
}

// timing is one row of a benchmark.
type timing struct {
	Model quasisvd.Model `json:"model"`
	engine.Where
	Refine int            `json:"refine"`
	Median metrics.Figure `json:"median_ms"`
	Copy   metrics.Figure `json:"copy_ms"`
	Runs   int            `json:"runs"`
}

func (t timing) method() quasisvd.Method { return quasisvd.Method{Model: t.Model, Refine: t.Refine} }

func (p *Program) benchCommand() *cobra.Command {
	f := benchFlags{shown: session.DefaultChoices().View.Quantity}
	cmd := &cobra.Command{
		Use:   "bench [IN]",
		Short: "Time the models and engines",
		Long: `Time each model from a frame in memory to every map and the mask in memory, with
any stages and GL transfers, beside the time to copy the frame once. Without IN, it uses
the 388×516 phantom. Without --engine, it runs on cpu and on gl.`,
		Example: `  quasiview bench --model exact,lienn-rnn --engine cpu`,
		Args:    arguments(0, 1, "at most one capture"),
	}
	cmd.Flags().Var(&f.models, "model", "the models, separated by commas (default all but the comparison methods)")
	f.registerSettings(cmd)
	cmd.Flags().Lookup("engine").DefValue = ""
	cmd.Flags().DurationVar(&f.budget, "time", time.Second, "how long to measure each row")
	cmd.Flags().BoolVar(&f.viewer, "viewer", false, "play frames in the real window, and count those that are painted")
	shown := setting.Choice(&f.shown, "map", "", render.Quantities())
	shown.Usage = "the `KEY` of the map that --viewer shows"
	addFlag(cmd, shown)
	cmd.Flags().BoolVar(&f.clutter, "clutter", false, "time the ultrasound filter, at 143×167×500 without IN")
	cmd.Flags().StringVar(&f.scaling, "scaling", "", "plot time against matrix and batch size, and the errors' growth, into `DIR`")
	cmd.Flags().IntVar(&f.largest, "largest", 256, "the largest matrix size `N` for --scaling")
	cmd.MarkFlagsMutuallyExclusive("viewer", "clutter", "scaling")
	addReadingFlags(cmd, &f.Options)
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if f.budget <= 0 {
			return usageError{errors.New("--time must be positive, such as 2s")}
		}
		switch {
		case cmd.Flags().Changed("map") && !f.viewer:
			return usageError{errors.New("--map is for the window; give --viewer too, or leave it out")}
		case f.viewer:
			return p.benchViewer(cmd, args, &f, *asJSON)
		case f.scaling != "":
			return p.benchScaling(cmd.Context(), &f, *asJSON)
		case f.clutter || len(args) > 0 && f.IsRecording(args[0]):
			return p.benchClutter(cmd.Context(), args, &f, *asJSON)
		}
		frame, err := p.benchFrame(args, &f.Options)
		if err != nil {
			return err
		}
		timings, err := p.bench(cmd.Context(), frame, &f, cmd.Flags().Changed("engine"))
		if err != nil {
			return err
		}
		return report(p, *asJSON, timings, func(w io.Writer) { printTimings(w, frame, timings) })
	}
	return cmd
}

// benchFrame returns matrices that have passed no stage yet, and puts the stages in force into o.
func (p *Program) benchFrame(args []string, o *pipeline.Options) (*lupchipman.Frame, error) {
	if len(args) == 0 {
		return phantom.Still(phantom.Default.Width, phantom.Default.Height, 0), nil
	}
	o.Budget.PerPixel += 2 * pipeline.FrameBytes // for the copies
	c, err := p.open(args[0], &pipeline.Opener{Options: *o})
	if err != nil {
		return nil, err
	}
	defer c.Close()
	frame := new(lupchipman.Frame)
	o.Prepare = c.Options.Prepare
	return frame, c.ReadUnprepared(frame, 0)
}

func (p *Program) bench(ctx context.Context, frame *lupchipman.Frame, f *benchFlags, engineNamed bool) ([]timing, error) {
	methods, err := f.methods(3, modelsOf(engine.CPU)...)
	if err != nil {
		return nil, err
	}
	spare := make([]float32, len(frame.Data))
	copying, _, _ := metrics.MedianTime(f.budget/4, func() error {
		copy(spare, frame.Data)
		return nil
	})
	var (
		timings []timing
		result  lupchipman.Result
	)
	d := p.decomposer()
	defer d.Close()
	for _, method := range methods {
		kinds := []engine.Kind{engine.CPU, engine.GL}
		if engineNamed || method.Model.Info().Comparison {
			kinds = []engine.Kind{f.Engine}
		}
		for _, kind := range kinds {
			e, err := d.Engine(kind)
			if err != nil && kind == engine.GL && !engineNamed {
				if method == methods[0] {
					p.notify(err.Error())
				}
				continue
			} else if err != nil {
				return nil, err
			}
			r := f.Recipe
			r.Method, r.Engine = method, kind
			median, runs, err := d.Time(ctx, &result, frame, r, f.budget)
			if err != nil {
				return nil, err
			}
			timings = append(timings, timing{
				method.Model, e.Where(method.Model), method.Refine, metrics.Milliseconds(median), metrics.Milliseconds(copying), runs,
			})
		}
	}
	return timings, nil
}

func printTimings(w io.Writer, frame *lupchipman.Frame, timings []timing) {
	fmt.Fprintf(w, "%d×%d pixels; copying the frame once takes %.2f ms\n\n", frame.Height, frame.Width, timings[0].Copy)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "model\tengine\tmedian ms\tframes/s\tcopies\tdevice")
	for _, t := range timings {
		fmt.Fprintf(table, "%v\t%v\t%9.2f\t%8.1f\t%6.1f\t%s\n",
			t.method(), t.Engine, t.Median, 1e3/t.Median, t.Median/t.Copy, t.Device)
	}
	_ = table.Flush()
}
