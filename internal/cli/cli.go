// Package cli is the command line. Results go to standard output; progress and
// notices go to standard error.
package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"quasiview/internal/engine"
	"quasiview/internal/export"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/viewer/session"
)

// Exit statuses.
const (
	statusDone = iota
	statusFailed
	statusUsage
)

// Program is the command line with what it is connected to.
type Program struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Viewer opens the window and returns when it closes. It is nil in a build
	// without one.
	Viewer func(context.Context, session.Launch) error

	told    []string        // what is said once in a run
	running context.Context // ends at a signal
}

// usageError is a command that was typed wrongly, as opposed to one that failed.
type usageError struct{ error }

// Run runs a command and returns the exit status. It must be called on the
// main thread, which window systems insist on.
func (p *Program) Run(args []string) (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			p.notify(fmt.Sprintf("internal error: %v; please report it, with the command that you ran", cause))
			status = statusFailed
		}
	}()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // A second Ctrl-C kills.
	p.running = ctx

	root, started := p.root(), false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmp.Or(missingFlag(cmd), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	root.SetArgs(append([]string{}, args...))
	cmd, err := root, mistypedCommand(root, args)
	if err == nil {
		cmd, err = root.ExecuteContextC(ctx)
	}
	_, misused := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return statusDone
	case misused || !started:
		p.notify(fmt.Sprintf("%v\nSee `%s --help`.", err, cmd.CommandPath()))
		return statusUsage
	case err == context.Canceled: //nolint:errorlint // A wrapped one has more to say.
		p.notify("interrupted")
	default:
		p.notify(err.Error())
	}
	return statusFailed
}

func (p *Program) root() *cobra.Command {
	root := p.viewCommand()
	root.SilenceErrors, root.SilenceUsage, root.SuggestionsMinimumDistance = true, true, 2
	root.SetOut(p.Stdout)
	root.SetErr(p.Stderr)
	root.AddCommand(
		p.infoCommand(), p.decomposeCommand(), p.matricesCommand(), p.batchCommand(), p.calibrateCommand(), p.statesCommand(),
		p.measureCommand(), p.compareCommand(), p.clutterCommand(),
		p.trainCommand(), p.phantomCommand(), p.benchCommand(), p.devicesCommand(), p.versionCommand(),
	)
	groupHelp(root)
	root.Version = p.build().String()
	root.SetVersionTemplate("{{.Version}}\n")
	root.Flags().Bool("version", false, "print the program's version")
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range append(root.Commands(), root) {
		if cmd.Flags().SortFlags = false; !cmd.Runnable() { // Cobra would let an unknown shell pass.
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		}
	}
	return root
}

// mistypedCommand catches what would otherwise be taken for a capture's name.
func mistypedCommand(root *cobra.Command, args []string) error {
	if len(args) > 1 && args[0] == "help" {
		args = args[1:]
	}
	if len(args) == 0 || len(args[0]) <= 2 || strings.HasPrefix(args[0], "-") {
		return nil
	}
	_, missing := os.Stat(args[0])
	if cmd, _, _ := root.Find(args[:1]); cmd == root && missing != nil && len(root.SuggestionsFor(args[0])) > 0 {
		return fmt.Errorf("%s is neither a file nor a command; did you mean %s?", args[0], root.SuggestionsFor(args[0])[0])
	}
	return nil
}

func (p *Program) notify(notice string) { fmt.Fprintln(p.Stderr, "quasiview:", notice) }

func (p *Program) host() engine.Host { return engine.Host{Context: p.running, Notify: p.notify} }

func (p *Program) openEngine(kind engine.Kind) (*engine.Engine, error) {
	return engine.Open(kind, p.host())
}

func (p *Program) decomposer() pipeline.Decomposer {
	return pipeline.Decomposer{Host: p.host()}
}

// report prints a command's result as JSON, or else with text.
func report[T any](p *Program, asJSON bool, result T, text func(w io.Writer)) error {
	if !asJSON {
		text(p.Stdout)
		return nil
	}
	encoder := json.NewEncoder(p.Stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(result)
}

func jsonFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("json", false, "print the result as JSON")
}

// build describes the program.
type build struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	Viewer   bool   `json:"viewer"`
}

func (p *Program) build() build {
	return build{export.Version, runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH, p.Viewer != nil}
}

func (b build) String() string {
	text := fmt.Sprintf("quasiview %s (%s, %s", b.Version, b.Go, b.Platform)
	if !b.Viewer {
		text += ", command line only"
	}
	return text + ")"
}

func (p *Program) versionCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "version", Short: "Print the program's version", Args: arguments(0, 0, "no arguments")}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		return report(p, *asJSON, p.build(), func(w io.Writer) { fmt.Fprintln(w, p.build()) })
	}
	return cmd
}
