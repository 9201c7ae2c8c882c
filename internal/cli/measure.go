package cli

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"quasiview/internal/export"
	"quasiview/internal/format"
	"quasiview/internal/measure/metrics"
	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
)

// measurer takes captures to the rows of the regions' table.
type measurer struct {
	pipeline.Decomposer
	flags   recipeFlags
	frame   int
	file    string // of the regions
	regions []region.Region
	drawnOn region.Origin
}

func (p *Program) measureCommand() *cobra.Command {
	m := measurer{Decomposer: p.decomposer()}
	cmd := &cobra.Command{
		Use:   "measure IN... --regions FILE",
		Short: "Measure the maps within regions, in captures or a cohort",
		Long: `Print a row for each capture, frame, region and map, as the viewer's CSV has them.
Statistics are over the valid pixels, and are circular for angles. A folder
stands for every capture in and below it. Bad captures are listed, and make the
exit status 1, but do not stop the others.

The regions are GeoJSON, from the viewer or QuPath, or a label image: a PNG, a
TIFF or an array, with a whole number for each region and 0 for the background.
They follow --bin. Other programs' GeoJSON is in the capture's own pixels.`,
		Example: `  quasiview measure phantom.npy --regions regions.geojson --pixel-size 0.05
  quasiview measure cohort --regions labels.png --csv > regions.csv`,
		Args: arguments(1, -1, "captures, or folders of them"),
	}
	cmd.Flags().StringVar(&m.file, "regions", "", "the `FILE` of regions: GeoJSON or a label image")
	_ = cmd.MarkFlagRequired("regions")
	m.flags.register(cmd)
	addFlag(cmd, setting.Setting{
		Name: "maps", Value: setting.Parsed(&m.flags.Maps, "KEYS"), Choices: extra.Choices(),
		Usage: "also measure these maps, separated by commas: " + strings.Join(extra.Choices(), ", "),
	})
	frameFlag(cmd, &m.frame)
	addFlags(cmd, m.flags.Settings()...)
	asCSV, asJSON := cmd.Flags().Bool("csv", false, "print the table as CSV"), jsonFlag(cmd)
	cmd.MarkFlagsMutuallyExclusive("csv", "json")

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if m.regions, m.drawnOn, err = region.Open(m.file); err != nil {
			return err
		}
		defer m.Close()
		if _, err := m.Engine(m.flags.Engine); err != nil {
			return err
		}
		rows, failure := p.measureAll(cmd.Context(), &m, m.captures(args))
		switch {
		case cmd.Context().Err() != nil:
			return context.Canceled
		case len(rows) == 0:
		case *asCSV:
			err = region.WriteCSV(p.Stdout, rows)
		default:
			err = report(p, *asJSON, rows, func(w io.Writer) { writeMeasurements(w, rows) })
		}
		return cmp.Or(failure, err)
	}
	return cmd
}

// captures finds those of each folder, where the label image may lie too.
func (m *measurer) captures(args []string) (paths []string) {
	for _, arg := range args {
		var found []string
		if info, err := os.Stat(arg); err == nil && info.IsDir() {
			found = slices.DeleteFunc(capture.Find(arg, ""), func(path string) bool { return atomicfile.SameFile(path, m.file) })
		}
		if len(found) == 0 { // Opening it says what is wrong, if anything is.
			found = []string{arg}
		}
		paths = append(paths, found...)
	}
	return paths
}

// measureAll returns the rows of the good captures, and an error that lists the others.
func (p *Program) measureAll(ctx context.Context, m *measurer, paths []string) (rows []region.Row, err error) {
	var failures []string
	opener := &pipeline.Opener{Options: m.flags.Options}
	for _, path := range paths {
		more, err := p.measureCapture(ctx, m, path, opener)
		if err != nil && (len(paths) == 1 || ctx.Err() != nil) {
			return nil, err
		} else if err != nil {
			failures = append(failures, err.Error())
		}
		rows = append(rows, more...)
	}
	if len(failures) > 0 {
		err = fmt.Errorf("%d of %d captures failed:\n  %s", len(failures), len(paths), strings.Join(failures, "\n  "))
	}
	return rows, err
}

// regionsOn refuses regions that were made for another picture.
func (m *measurer) regionsOn(info pipeline.Info) ([]region.Region, error) {
	grid := region.Grid{Width: info.Width, Height: info.Height, Bin: info.Bin}
	regions, fit := m.drawnOn.Carry(m.regions, grid)
	if !fit {
		return nil, fmt.Errorf("it has %v, but %s is for %v; give this capture's regions, or the --bin that they were made with", grid, m.file, m.drawnOn.Grid)
	}
	for _, r := range regions {
		for range r.Pixels(image.Pt(info.Width, info.Height)) {
			return regions, nil
		}
	}
	return nil, fmt.Errorf("no region of %s covers any of its %v; give this capture's regions, in pixels", m.file, grid)
}

func (p *Program) measureCapture(ctx context.Context, m *measurer, path string, opener *pipeline.Opener) (rows []region.Row, err error) {
	c, err := p.open(path, opener)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	regions, err := m.regionsOn(c.Info)
	if err != nil {
		return nil, format.Named(path, err)
	}
	size := image.Pt(c.Info.Width, c.Info.Height)
	if i := slices.IndexFunc(regions, func(r region.Region) bool { return r.Overhangs(size) }); i >= 0 && m.drawnOn.Width == 0 {
		p.warn(path, fmt.Sprintf("%q reaches beyond the picture; check that %s was drawn on this capture", regions[i].Name, m.file))
	}
	first, count := export.Frames(c, m.frame)
	bar := p.progress("measuring "+path, count*size.X*size.Y)
	defer bar.clear()
	var (
		frame  prepare.Frame
		shared *extra.Source
		maps   *render.Decomposition
	)
	for index := first; index < first+count; index++ {
		if err := c.Read(&frame, index); err != nil {
			return nil, err
		}
		shared = m.flags.Source(shared, &frame)
		maps = maps.Reuse(shared)
		if _, err := m.Decompose(ctx, maps.Result, &frame.Frame, m.flags.Recipe, bar.add); err != nil {
			return nil, format.Named(path, err)
		}
		source := region.Source{Capture: path, Frame: index, Model: m.flags.Method.String(), Scale: c.Info.Scale}
		for _, q := range render.Stored(m.flags.Maps) {
			field := maps.Field(q)
			source.Maps = append(source.Maps, region.Map{MapInfo: q.Info(), Picture: size, Values: field.Values, Valid: field.Valid})
		}
		rows = append(rows, region.Table(regions, source)...)
	}
	return rows, nil
}

// writeMeasurements writes a block for each region of each frame.
func writeMeasurements(w io.Writer, rows []region.Row) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	defer func() { _ = table.Flush() }()
	names := 0
	for _, r := range rows {
		names = max(names, len(r.Map)+len(" (deg)"))
	}
	for i, r := range rows {
		if r.Map == rows[0].Map {
			if i > 0 {
				fmt.Fprintln(table)
			}
			fmt.Fprintf(table, "%s, frame %d, %s, region %q: %d pixels%s%s\n", r.Capture, r.Frame, r.Model, r.Title(), r.Pixels, known(", %.5g mm²", r.Area), known(", %.5g mm", r.Length))
			fmt.Fprintf(table, "%-*s\tvalid\tmean\tstd\tmedian\tq1\tq3\t\n", names, "map")
		}
		name := r.Map
		if r.Unit != "" {
			name += " (" + r.Unit + ")"
		}
		fmt.Fprintf(table, "%-*s\t%d\t", names, name, r.Valid)
		for _, f := range []metrics.Figure{r.Mean, r.Deviation, r.Median, r.Lower, r.Upper} {
			fmt.Fprint(table, f.Text("%#.4g"), "\t")
		}
		fmt.Fprintln(table, known("  mean %.4g nm", r.MeanNM)+known(", median %.4g nm", r.MedianNM)+known("  weighted mean %.4g", r.WeightedMean)+known(", coherence %.3f", r.Coherence))
	}
}

// known formats a figure, if there is one.
func known(layout string, f *metrics.Figure) string {
	if f == nil || !f.Applies() {
		return ""
	}
	return f.Text(layout)
}
