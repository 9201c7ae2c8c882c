package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"quasiview/internal/engine"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/lupchipman"
)

// described is what `info` finds.
type described struct {
	pipeline.Info
	ValidShare      float64  `json:"valid_share"`
	SaturatedShare  float64  `json:"saturated_share"`
	GlareShare      float64  `json:"glare_margin_share,omitzero"`
	DarkShare       float64  `json:"dark_share,omitzero"`
	UnphysicalShare float64  `json:"far_from_physical_share,omitzero"`
	CorrectedShare  float64  `json:"corrected_share,omitzero"`
	Warnings        []string `json:"warnings"`
}

func (p *Program) infoCommand() *cobra.Command {
	f := recipeFlags{Recipe: pipeline.Recipe{Engine: engine.CPU}}
	cmd := &cobra.Command{
		Use:     "info IN",
		Short:   "Say what a capture holds, how it is read, and how much of it is physical",
		Example: `  quasiview info phantom.npy`,
		Args:    arguments(1, 1, "one capture"),
	}
	addReadingFlags(cmd, &f.Options)
	f.registerTolerance(cmd)
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if f.IsRecording(args[0]) {
			return p.describeRecording(args[0], f.Options, *asJSON)
		}
		var (
			frame  prepare.Frame
			result lupchipman.Result
		)
		c, err := (&pipeline.Opener{Options: f.Options}).ReadFile(&frame, args[0])
		if err != nil {
			return err
		}
		decomposer := p.decomposer()
		defer decomposer.Close()
		if _, err := decomposer.Decompose(cmd.Context(), &result, &frame.Frame, f.Recipe, nil); err != nil {
			return err
		}
		d := described{Info: c.Info, ValidShare: result.ValidShare(), Warnings: append([]string{}, c.Warnings...)}
		d.count(&frame)
		p.assume(c.Info)
		return report(p, *asJSON, d, d.print)
	}
	return cmd
}

// count finds the shares of what the camera and the stages did to pixels.
func (d *described) count(f *prepare.Frame) {
	var (
		pixels    [prepare.Included + 1]float64
		corrected float64
	)
	for p := range f.Pixels() {
		why := f.Reason(p)
		if pixels[why]++; why == prepare.Included && len(f.Correction) > 0 && f.Correction[p] > 0 {
			corrected++
		}
	}
	all := float64(f.Pixels())
	d.SaturatedShare, d.GlareShare = pixels[prepare.Clipped]/all, pixels[prepare.NearGlare]/all
	d.DarkShare, d.UnphysicalShare, d.CorrectedShare = pixels[prepare.Dark]/all, pixels[prepare.Unphysical]/all, corrected/all
}

func (d described) print(w io.Writer) {
	facts, scope := d.Facts(), "the pixels"
	if d.Frames > 1 {
		scope = "the first frame's pixels"
	}
	facts = append(facts, pipeline.Fact{Name: "physical", Value: fmt.Sprintf("%.1f%% of %s", 100*d.ValidShare, scope)})
	share := func(name string, share float64, fate string) {
		if share > 0 {
			facts = append(facts, pipeline.Fact{Name: name, Value: fmt.Sprintf("%.2f%%, which %s", 100*share, fate)})
		}
	}
	share("corrected", d.CorrectedShare, "became the nearest physical matrix")
	share("saturated", d.SaturatedShare, "count as invalid")
	share("beside glare", d.GlareShare, "count as invalid")
	share("too dark", d.DarkShare, "count as invalid")
	share("unphysical", d.UnphysicalShare, "are too far off to correct, and count as invalid")
	for _, warning := range d.Warnings {
		facts = append(facts, pipeline.Fact{Name: "warning", Value: warning})
	}
	printFacts(w, d.Path, facts)
}

func printFacts(w io.Writer, path string, facts []pipeline.Fact) {
	fmt.Fprintln(w, path)
	for _, f := range facts {
		fmt.Fprintf(w, "  %-12s %s\n", f.Name, f.Value)
	}
}
