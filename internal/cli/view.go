package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"quasiview/internal/atomicfile"
	"quasiview/ui/session"
)

type viewFlags struct {
	method methodFlags
	read   readFlags
	figure string
}

func (p *Program) viewCommand() *cobra.Command {
	f := viewFlags{method: methodFlags{model: session.DefaultChoices().Model}}
	cmd := &cobra.Command{
		Use:   "quasiview [CAPTURE...]",
		Short: "Lu–Chipman maps of Mueller images, live",
		Long: `quasiview shows the Lu–Chipman maps of Mueller images, with the Quasi-SVD models
beside the exact answer. Without a command it opens the viewer; without a
capture, on a built-in phantom.

For research use. It is not a medical device.`,
		Args: cobra.ArbitraryArgs,
	}
	f.method.register(cmd)
	cmd.Flags().StringVar(&f.figure, "png", "", "write the viewer's picture to `FILE`, with no window")
	f.read.register(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			if _, err := os.Stat(args[0]); err != nil && len(args[0]) > 2 && len(cmd.SuggestionsFor(args[0])) > 0 {
				return usageError{fmt.Errorf("%s is neither a file nor a command; did you mean %s?", args[0], cmd.SuggestionsFor(args[0])[0])}
			}
		}
		launch, err := f.launch(cmd, args)
		if err != nil {
			return err
		}
		if f.figure != "" {
			return p.writeView(cmd.Context(), launch, f.figure)
		}
		if err := p.checkWindow(); err != nil {
			return err
		}
		return p.Viewer(cmd.Context(), launch)
	}
	return cmd
}

func (f *viewFlags) launch(cmd *cobra.Command, paths []string) (session.Launch, error) {
	o, library, err := f.method.options(cmd)
	if err == nil {
		err = f.read.check()
	}
	given := cmd.Flags().Changed
	return session.Launch{
		Paths: paths, Read: f.read.Options, Library: library, Tolerance: o.Tolerance,
		Choose: func(c *session.Choices) {
			if given("model") || given("weights") || given("refine") {
				c.Model, c.Refine = o.Method.Model, o.Method.Refine
			}
			if given("engine") {
				c.Engine = f.method.engine
			}
		},
	}, err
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
func (p *Program) writeView(ctx context.Context, launch session.Launch, path string) error {
	if len(launch.Paths) > 1 {
		return usageError{errors.New("--png takes one capture")}
	}
	if err := atomicfile.Check(path, launch.Paths...); err != nil {
		return err
	}
	s := session.New(launch, session.DefaultChoices(), session.Host{})
	defer s.Close()
	if len(launch.Paths) == 0 {
		s.OpenPhantom()
	} else if err := s.Open(launch.Paths[0], launch.Read); err != nil {
		return err
	}
	if err := s.Settle(ctx); err != nil {
		return err
	}
	if notice := s.Notice().Text; notice != "" {
		p.notify(notice)
	}
	if err := s.ExportFigure(path); err != nil {
		return err
	}
	fmt.Fprintln(p.Stdout, path)
	return nil
}
