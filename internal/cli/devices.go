package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"quasiview/gpu"
	"quasiview/internal/engine"
	"quasiview/internal/engine/checkup"
	"quasiview/internal/mueller/phantom"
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

// checked is what `devices --check` prints.
type checked struct {
	Program build    `json:"program"`
	Devices []device `json:"devices"`
	checkup.Report
}

func (p *Program) devicesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the engines and what they run on, or check a GPU",
		Long: `List the engines and what they run on. With --check, also run every model on gl
against reference, on synthetic data, and print errors, timings and driver details
for a bug report. The exit status is then 1 unless every check passes.`,
		Example: `  quasiview devices --check`,
		Args:    arguments(0, 0, "no arguments"),
	}
	check := cmd.Flags().Bool("check", false, "run every model on gl against reference")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		devices, err := p.findDevices()
		if err != nil {
			return err
		}
		if *check {
			return p.checkGL(cmd.Context(), devices, *asJSON)
		}
		return report(p, *asJSON, devices, func(w io.Writer) { printDevices(w, devices) })
	}
	return cmd
}

func (p *Program) checkGL(ctx context.Context, devices []device, asJSON bool) error {
	if !asJSON { // These come first, in case the driver hangs or crashes.
		fmt.Fprintf(p.Stdout, "%v\n\n", p.build())
		printDevices(p.Stdout, devices)
		fmt.Fprintln(p.Stdout)
	}
	gl, err := p.openEngine(engine.GL)
	if err != nil {
		return err
	}
	defer gl.Close()
	cpu, err := p.openEngine(engine.CPU)
	if err != nil {
		return err
	}
	defer cpu.Close()
	methods, err := checkup.Methods()
	if err != nil {
		return err
	}
	c := checkup.Checkup{GL: gl, CPU: cpu, Width: phantom.Default.Width, Height: phantom.Default.Height, Budget: 100 * time.Millisecond}
	c.Products, _ = gl.Clutter()
	bar := p.progress("checking gl", len(methods))
	found, err := c.Run(ctx, methods, bar.add)
	if bar.clear(); err != nil {
		return err
	}
	if err := report(p, asJSON, checked{p.build(), devices, *found}, found.WriteText); err != nil || found.Passed {
		return err
	}
	return errors.New("gl failed a check on this driver; use --engine cpu, and please report this output")
}

func (p *Program) findDevices() ([]device, error) {
	var devices []device
	for _, kind := range []engine.Kind{engine.CPU, engine.GL, engine.Reference} {
		d := device{Engine: kind, Default: kind == engine.CPU}
		switch e, err := p.openEngine(kind); {
		case err != nil && (kind != engine.GL || errors.Is(err, context.Canceled)):
			return nil, err
		case err != nil:
			d.Reason = err.Error()
		default:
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
		} else if d.GL != nil && !d.GL.Software {
			chosen = " (chosen by auto in the viewer and batch, where it is faster)"
		}
		fmt.Fprintf(table, "%v\t%s%s%s\n", d.Engine, d.Device, d.Reason, chosen)
		if gl := d.GL; gl != nil {
			fmt.Fprintf(table, "\t%s, OpenGL %s, GLSL %s, through %s, buffers up to %d MiB\n",
				gl.Vendor, gl.Version, gl.GLSL, gl.Context, gl.MaxBuffer>>20)
		}
	}
	_ = table.Flush()
}
