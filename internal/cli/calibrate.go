package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"quasiview/internal/export"
	"quasiview/internal/format"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/render"
)

// references is a flag of ANGLE=FILE that may be given up to its length.
type references []*instrument.Reference

func (references) Type() string   { return "ANGLE=FILE" }
func (references) String() string { return "" }

func (r references) Set(text string) error {
	number, path, _ := strings.Cut(text, "=")
	angle, err := strconv.ParseFloat(number, 64)
	if err != nil || path == "" || !(math.Abs(angle) <= 360) {
		return errors.New("write the nominal angle and the file, such as 90=crossed.npy")
	}
	i := slices.IndexFunc(r, func(ref *instrument.Reference) bool { return ref.Path == "" })
	if i < 0 {
		return errors.New("the calibration takes two polarisers and one retarder; leave the others out")
	}
	*r[i] = instrument.Reference{Angle: angle, Path: path}
	return nil
}

// calibrated reports on a calibration. An unusable one has no output.
type calibrated struct {
	Output string `json:"output,omitzero"`
	instrument.Meta
}

func (p *Program) calibrateCommand() *cobra.Command {
	var (
		request instrument.Request
		options pipeline.Options
		page    render.Page
	)
	cmd := &cobra.Command{
		Use:   "calibrate [DIR] -o CAL.npz",
		Short: "Calibrate an instrument from its images of known objects",
		Long: `Find A and W for each pixel from air, two polarisers and a retarder, by the
eigenvalue method. Name each, or give a folder with 550_B0, 550_P0, 550_P90 and
550_L30, or with air, polarizer_0, polarizer_90 and retarder_30. The angles are
nominal, and the retarder's is that of its fast axis.

With --air alone and a table of states, fit both retardances and the offsets of
an instrument with two rotating retarders.

Give the result to any command as --calibration.`,
		Example: `  quasiview phantom --raw -o lab
  quasiview calibrate lab -o cal.npz --png cal.png
  quasiview phantom --raw=states -o rotating
  quasiview calibrate --air rotating/air -o fit.npz`,
		Args: arguments(0, 1, "at most one folder"),
	}
	output, flags := outputFlag(cmd, "the calibration `FILE` to write"), cmd.Flags()
	flags.StringVar(&request.Air, "air", "", "the measurement of air, as a `FILE` or folder")
	flags.Var(references{&request.Polarizers[0], &request.Polarizers[1]}, "polarizer", "a polariser; give two")
	flags.Var(references{&request.Retarder}, "retarder", "a retarder of about 90°, at about 30°")
	flags.StringVar(&request.Dark, "dark", "", "the dark frame's `FILE` (default beside the air)")
	figure := flags.String("png", "", "also draw the calibration into `FILE`")
	sizeFlags(cmd, &page)
	for _, s := range options.Settings() {
		if s.Name == "mirror" {
			s.Usage = "a rotating instrument's --air is a mirror"
		}
		if slices.Contains(strings.Fields("key layout size order transpose states no-dark saturation mirror"), s.Name) {
			addFlag(cmd, s)
		}
	}
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if named := request.Air+request.Polarizers[0].Path+request.Retarder.Path != ""; named == (len(args) == 1) || named && request.Air == "" {
			return usageError{errors.New("give either a folder of references, or --air with the others")}
		} else if dark := request.Dark; !named {
			request, err = instrument.InFolder(args[0])
			request.Dark = dark
		}
		if err := cmp.Or(err, checkExtension(*output, ".npz"), checkExtension(*figure, ".png"), checkPage(cmd, page), checkOutputs(request.Files(), *output, *figure)); err != nil {
			return err
		}
		out, err := p.calibrate(cmd.Context(), options, request)
		if err != nil {
			return err
		}
		done := calibrated{Meta: out.Meta}
		if out.Err() == nil {
			if done.Output, err = *output, checkOutputs(out.Inputs, *output, *figure); err == nil {
				err = out.Write(*output)
			}
			if err == nil && *figure != "" {
				err = export.CalibrationFigure(*figure, out, page)
			}
		}
		if err != nil {
			return err
		}
		return cmp.Or(report(p, *asJSON, done, done.print), out.Err())
	}
	return cmd
}

func (p *Program) calibrate(ctx context.Context, o pipeline.Options, r instrument.Request) (*instrument.Outcome, error) {
	const steps = 1000
	bar := p.progress("calibrating", steps)
	out, config, err := o.Calibrate(ctx, r, func(share float64) { bar.reach(int(steps * share)) })
	if bar.clear(); err == nil {
		p.assume(pipeline.Info{Info: format.Info{Path: r.Air}, Config: config, Order: out.AssumedOrder, OrderAssumed: out.AssumedOrder != ""})
	}
	return out, err
}

func (c calibrated) print(w io.Writer) {
	var facts []pipeline.Fact
	for _, f := range c.Facts() {
		facts = append(facts, pipeline.Fact(f))
	}
	if c.Output != "" {
		printFacts(w, c.Output+": "+c.Summary(), facts)
	} else if facts != nil {
		printFacts(w, string(c.Verdict), facts)
	}
}
