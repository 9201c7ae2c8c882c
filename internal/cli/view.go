package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"quasiview/gpu"
	"quasiview/internal/mueller/live"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
	"quasiview/quasisvd"
)

type viewFlags struct {
	recipeFlags
	figure  string
	page    render.Page
	watch   string
	theatre bool
}

func (p *Program) viewCommand() *cobra.Command {
	f := viewFlags{recipeFlags: recipeFlags{model: session.DefaultChoices().Model, anySize: true}}
	cmd := &cobra.Command{
		Use:   "quasiview [CAPTURE...]",
		Short: "Lu–Chipman maps of Mueller images, live",
		Long: `quasiview shows the Lu–Chipman maps of Mueller images, with the Quasi-SVD models
beside the exact answer. Without a command it opens the viewer; without a
capture, on a built-in phantom. The capture - is successive .npy frames on
standard input.

The commands' examples use phantom.npy, which "quasiview phantom" writes.

For research use. It is not a medical device.`,
		Args: cobra.ArbitraryArgs,
	}
	f.register(cmd)
	cmd.Flags().StringVar(&f.watch, "watch", "", "follow the `DIR` that an instrument writes to")
	cmd.Flags().BoolVar(&f.theatre, "theatre", false, "start in the full-screen theatre mode")
	cmd.Flags().StringVar(&f.figure, "png", "", "write the viewer's picture to `FILE`, with no window")
	pageFlags(cmd, &f.page)
	addReadingFlags(cmd, &f.Options)
	cmd.MarkFlagsMutuallyExclusive("watch", "png")

	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		p.leaveConsole()
		return f.resolve(cmd, args)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		launch := f.launch(cmd, args)
		if err := cmp.Or(checkPage(cmd, f.page), f.connect(&launch, p.Stdin)); err != nil {
			return err
		}
		if f.figure != "" {
			return gpu.ServeMainThread(func(main gpu.MainThread) error { // The session computes on other threads.
				return p.writeView(cmd.Context(), session.Host{MainThread: main}, launch, f.figure, f.page)
			})
		}
		if err := p.checkWindow(); err != nil {
			return err
		}
		return p.Viewer(cmd.Context(), launch)
	}
	return cmd
}

func (f *viewFlags) launch(cmd *cobra.Command, paths []string) session.Launch {
	given := cmd.Flags().Changed
	return session.Launch{
		Paths: paths, Read: f.Options, Library: f.library, Tolerance: f.Tolerance, ModelChosen: given("model") || given("weights"),
		Choose: func(c *session.Choices) {
			if given("model") || given("weights") || given("refine") {
				c.Model, c.Refine = f.Method.Model, f.Method.Refine
			}
			c.Theatre = f.theatre
			if given("engine") {
				c.Engine = f.Engine
			}
		},
	}
}

// connect sets the live source, if there is one, and checks that files exist.
func (f *viewFlags) connect(launch *session.Launch, stdin io.Reader) error {
	switch streaming := slices.Contains(launch.Paths, "-"); {
	case f.watch != "" && len(launch.Paths) > 0, streaming && (len(launch.Paths) > 1 || f.figure != ""):
		return usageError{errors.New("a live source, --watch or -, goes with neither captures nor --png")}
	case streaming:
		launch.Paths, launch.Stream = nil, stdin
	case f.watch != "":
		launch.Watch = f.watch
		return live.CheckFolder(f.watch)
	}
	return checkInputs(launch.Paths)
}

func (p *Program) checkWindow() error {
	if p.Viewer == nil {
		return errors.New("this build has no viewer; use a command (see --help), or --png FILE for the viewer's picture")
	}
	if runtime.GOOS == "linux" && os.Getenv("DISPLAY") == "" {
		return errors.New("there is no display for the viewer; set DISPLAY, or use --png FILE for its picture")
	}
	return nil
}

// writeView runs the viewer's session without a window.
func (p *Program) writeView(ctx context.Context, host session.Host, launch session.Launch, path string, page render.Page) error {
	if len(launch.Paths) > 1 {
		return usageError{errors.New("--png takes one capture")}
	}
	if err := cmp.Or(checkFigure(path), checkOutputs(launch.Paths, path)); err != nil {
		return err
	}
	if len(launch.Paths) > 0 { // There is nobody to ask.
		launch.Read.Ultrasound = launch.Read.IsRecording(launch.Paths[0])
		launch.Read.Polarimetric = !launch.Read.Ultrasound
	}
	s := session.New(launch, session.DefaultChoices(), host)
	defer s.Close()
	open := s.OpenPhantom
	if len(launch.Paths) > 0 {
		open = func(o pipeline.Options) error { return s.Open(launch.Paths[0], o) }
	}
	if err := open(launch.Read); err != nil {
		return err
	}
	if err := s.Settle(ctx); err != nil {
		return err
	}
	p.assume(s.Document().Info())
	if notice := s.Notice(); notice != "" {
		p.notify(notice)
	}
	if err := s.ExportFigure(path, session.FigureOptions{Page: page}); err != nil {
		return err
	}
	fmt.Fprintln(p.Stdout, path)
	return nil
}

func (p *Program) benchViewer(cmd *cobra.Command, paths []string, f *benchFlags, asJSON bool) (err error) {
	bench := &session.Bench{Duration: 4 * time.Second}
	if cmd.Flags().Changed("time") {
		bench.Duration = f.budget
	}
	if bench.Methods, err = f.methods(3, quasisvd.Exact, quasisvd.LieNN, quasisvd.LieNNRNN); err != nil {
		return err
	}
	if err := p.checkWindow(); err != nil {
		return err
	}
	err = p.Viewer(cmd.Context(), session.Launch{
		Paths: paths, Read: f.Options, Library: f.library, Tolerance: f.Tolerance, Bench: bench,
		Choose: func(c *session.Choices) { c.Engine, c.View.Quantity = f.Engine, f.shown },
	})
	if err = cmp.Or(err, bench.Err); err != nil {
		return err
	}
	if len(bench.Rates) < len(bench.Methods) {
		return context.Canceled
	}
	return report(p, asJSON, bench.Rates, func(w io.Writer) {
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "model\tpainted/s\tready-made/s\tdelay ms\t95th percentile\tengine")
		for _, r := range bench.Rates {
			fmt.Fprintf(table, "%v\t%.1f\t%.1f\t%.0f\t%.0f\t%v\n", r.Model, r.Shown, r.ReadyMade, r.Delay, r.DelayP95, r.Where)
		}
		_ = table.Flush()
	})
}
