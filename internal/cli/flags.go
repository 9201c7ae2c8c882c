package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
)

// addFlags adds a flag for each setting, but leaves those of ultrasound to the commands that read it.
func addFlags(cmd *cobra.Command, settings ...setting.Setting) {
	recording := new(pipeline.Options).RecordingSettings()
	for _, s := range settings {
		if !slices.ContainsFunc(recording, func(r setting.Setting) bool { return r.Name == s.Name }) {
			addFlag(cmd, s)
		}
	}
}

// flagValue sets a setting as the user.
type flagValue struct{ setting.Setting }

func (v flagValue) String() string { return v.Value.String() }
func (v flagValue) Type() string   { return v.Value.Type() }

// addFlag also lets the shell complete the choices.
func addFlag(cmd *cobra.Command, s setting.Setting) {
	if flag := cmd.Flags().VarPF(flagValue{s}, s.Name, "", s.Usage); s.Value.Type() == "bool" {
		flag.NoOptDefVal, flag.DefValue = "true", "false"
	} else if s.Choices != nil {
		_ = cmd.RegisterFlagCompletionFunc(s.Name, cobra.FixedCompletions(s.Choices, cobra.ShellCompDirectiveNoFileComp))
	}
}

func outputFlag(cmd *cobra.Command, usage string) *string {
	output := cmd.Flags().StringP("output", "o", "", usage)
	_ = cmd.MarkFlagRequired("output")
	return output
}

// resultFlags add to what a result holds.
func resultFlags(cmd *cobra.Command, r *pipeline.Recipe) {
	cmd.Flags().BoolVar(&r.Factors, "factors", false, "also write the retarder, and X, D and Y where the model has them")
	addFlag(cmd, setting.Setting{
		Name: "maps", Value: setting.Parsed(&r.Maps, "KEYS"), Choices: extra.Choices(),
		Usage: "also write these maps, separated by commas: " + strings.Join(extra.Choices(), ", "),
	})
}

// arguments accepts from least to most arguments (any number, if most is
// negative), and says what they are.
func arguments(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return fmt.Errorf("%s takes %s, but got %d", cmd.Name(), what, len(args))
		}
		return nil
	}
}

// missingFlag names a required flag as it is typed, where Cobra gives only its long name.
func missingFlag(cmd *cobra.Command) (err error) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if _, required := f.Annotations[cobra.BashCompOneRequiredFlag]; required && !f.Changed && err == nil {
			placeholder, usage := pflag.UnquoteUsage(f)
			err = fmt.Errorf("%s needs -%s %s: %s", cmd.Name(), cmp.Or(f.Shorthand, "-"+f.Name), placeholder, usage)
		}
	})
	return err
}
