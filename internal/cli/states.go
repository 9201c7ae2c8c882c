package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/setting"
	"quasiview/internal/mueller/states"
	"quasiview/internal/sys/atomicfile"
)

// madeTable reports on a table of states.
type madeTable struct {
	Output       string  `json:"output"`
	Count        int     `json:"count"`
	Conditioning float64 `json:"conditioning"`
}

func (p *Program) statesCommand() *cobra.Command {
	scheme := states.UsualScheme
	cmd := &cobra.Command{
		Use:   "states [DIR]",
		Short: "Write the table of states for two rotating retarders",
		Long: `Write a row for each image of an instrument whose retarders turn in equal steps
between parallel polarisers. Given a folder, name its images in their natural
order, and put states.csv there. Edit it in a spreadsheet if yours differs.`,
		Example: `  quasiview states --count 36 -o states.csv`,
		Args:    arguments(0, 1, "at most one folder"),
	}
	flags := cmd.Flags()
	output := flags.StringP("output", "o", "", "the `FILE` to write (default states.csv, which is never replaced)")
	flags.Var(setting.Number(&scheme.Count, 1, 1e5, "a whole number, up to 100000"), "count", "the `NUMBER` of images, without DIR")
	flags.Var(setting.Number(&scheme.Step, -360, 360, "from -360 to 360"), "step", "the `DEGREES` that the generator's retarder turns between images (default 180 in all)")
	flags.Var(setting.Number(&scheme.Ratio, -100, 100, "from -100 to 100"), "ratio", "how many `TIMES` as far the analyser's turns")
	flags.Var(setting.Number(&scheme.Retardance, 0, 360, "from 0 to 360"), "retardance", "that of both retarders, in `DEGREES`")
	asJSON := jsonFlag(cmd)

	cmd.RunE = func(_ *cobra.Command, args []string) error {
		dir, files := append(args, ".")[0], []string(nil)
		if len(args) == 1 {
			if files = capture.LooseImages(dir); files == nil {
				return fmt.Errorf("%s is not a folder of numbered images; give one, or --count N for a stack", dir)
			}
			scheme.Count = len(files)
		}
		path, table := cmp.Or(*output, filepath.Join(dir, "states.csv")), scheme.Table(files)
		if _, err := os.Stat(path); err == nil && *output == "" {
			return fmt.Errorf("%s exists already; name it with -o to replace it", path)
		}
		solution, err := table.Solve()
		if err != nil {
			return fmt.Errorf("this scheme will not do: %w", err)
		}
		if err := cmp.Or(checkExtension(path, ".csv", ".txt"), atomicfile.Check(path)); err != nil {
			return err
		} else if err := atomicfile.Write(path, table.Write); err != nil {
			return err
		}
		return report(p, *asJSON, madeTable{path, scheme.Count, 1 / solution.Condition}, func(w io.Writer) {
			fmt.Fprintf(w, "%s: %d states, 1/cond %.3f\n", path, scheme.Count, 1/solution.Condition)
		})
	}
	return cmd
}
