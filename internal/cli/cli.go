// Package cli is the command line. Results go to standard output; progress and
// notices go to standard error.
package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"quasiview/internal/engine"
	"quasiview/internal/session"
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

	root, started := p.root(), false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	root.SetArgs(append([]string{}, args...))
	cmd, err := root.ExecuteContextC(ctx)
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
		p.infoCommand(), p.decomposeCommand(), p.batchCommand(), p.compareCommand(), p.clutterCommand(), p.trainCommand(), p.phantomCommand(),
		p.benchCommand(), p.devicesCommand(), p.versionCommand(),
	)
	for _, cmd := range append(root.Commands(), root) {
		cmd.Flags().SortFlags = false
	}
	return root
}

func (p *Program) notify(notice string) { fmt.Fprintln(p.Stderr, "quasiview:", notice) }

func (p *Program) openEngine(kind engine.Kind) (*engine.Engine, error) {
	return engine.Open(kind, engine.Host{Notify: p.notify})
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
