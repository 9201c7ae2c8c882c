package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
)

func init() { cobra.AddTemplateFunc("groupedFlags", groupedFlags) }

// groupHelp has every command list its own flags first, and the pipeline's under headings.
func groupHelp(root *cobra.Command) {
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), ".LocalFlags.FlagUsages", "groupedFlags .LocalFlags", 1))
}

func groupedFlags(all *pflag.FlagSet) (text string) {
	var o pipeline.Options
	groups := []struct {
		heading  string
		settings []setting.Setting
		flags    pflag.FlagSet
	}{
		{},
		{heading: "Conventions, noise and masks", settings: o.Prepare.Settings()},
		{heading: "Raw intensities", settings: o.Reduce.Settings()},
		{heading: "What the file does not say", settings: o.Settings()},
	}
	all.SortFlags = false
	all.VisitAll(func(f *pflag.Flag) {
		group := 0
		for i := len(groups) - 1; i > 0; i-- {
			if slices.ContainsFunc(groups[i].settings, func(s setting.Setting) bool { return s.Name == f.Name && s.Usage == f.Usage }) {
				group = i
			}
		}
		groups[group].flags.AddFlag(f)
	})
	for i := range groups {
		if g := &groups[i]; g.heading != "" && g.flags.HasAvailableFlags() {
			text += "\n" + g.heading + ":\n"
		}
		text += groups[i].flags.FlagUsages()
	}
	return text
}
