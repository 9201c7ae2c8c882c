package cli

import (
	"fmt"
	"io"
	"runtime"

	"github.com/spf13/cobra"

	"quasiview/internal/version"
)

// build describes the program.
type build struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	Viewer   bool   `json:"viewer"`
}

func (p *Program) build() build {
	return build{version.Number, runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH, p.Viewer != nil}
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
