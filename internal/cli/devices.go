package cli

import (
	"fmt"
	"io"
	"runtime"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"quasiview/gpu"
	"quasiview/internal/engine"
	"quasiview/internal/version"
	"quasiview/quasisvd"
)

// device is what `devices` finds out about an engine.
type device struct {
	Engine    engine.Kind `json:"engine"`
	Available bool        `json:"available"`
	Default   bool        `json:"default"`
	Device    string      `json:"device,omitempty"`
	Reason    string      `json:"reason,omitempty"`
	GL        *gpu.Info   `json:"gl,omitempty"`
}

func (p *Program) devicesCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "devices", Short: "List the engines and what they run on", Args: arguments(0, 0, "no arguments")}
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		devices, err := p.findDevices()
		if err != nil {
			return err
		}
		return report(p, *asJSON, devices, func(w io.Writer) { printDevices(w, devices) })
	}
	return cmd
}

func (p *Program) findDevices() ([]device, error) {
	auto, err := p.openEngine(engine.Auto)
	if err != nil {
		return nil, err
	}
	auto.Close()
	var devices []device
	for _, kind := range []engine.Kind{engine.CPU, engine.GL, engine.Reference} {
		d := device{Engine: kind, Default: auto.Where(quasisvd.Exact).Engine == kind}
		if e, err := p.openEngine(kind); err != nil {
			d.Reason = err.Error()
		} else {
			d.Available, d.Device, d.GL = true, e.Where(quasisvd.Exact).Device, e.GL()
			e.Close()
		}
		devices = append(devices, d)
	}
	return devices, nil
}

func printDevices(w io.Writer, devices []device) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, d := range devices {
		chosen := ""
		if d.Default {
			chosen = " (chosen by auto)"
		}
		fmt.Fprintf(table, "%v\t%s%s%s\n", d.Engine, d.Device, d.Reason, chosen)
		if gl := d.GL; gl != nil {
			fmt.Fprintf(table, "\t%s, OpenGL %s, through %s, buffers up to %d MiB\n", gl.Vendor, gl.Version, gl.Context, gl.MaxBuffer>>20)
		}
	}
	_ = table.Flush()
}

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
