package cli

import (
	"cmp"
	"encoding"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

type text interface {
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}

// textValue is a flag of a type that parses itself.
type textValue struct {
	text
	placeholder string
}

func (v textValue) Set(s string) error { return v.UnmarshalText([]byte(s)) }
func (v textValue) Type() string       { return v.placeholder }

func (v textValue) String() string {
	s, _ := v.MarshalText() // Only parsing can fail.
	return string(s)
}

// choiceFlag adds a flag whose choices the help lists and the shell completes.
func choiceFlag[T encoding.TextMarshaler](cmd *cobra.Command, value text, name, usage string, choices []T) {
	var names []string
	for _, choice := range choices {
		s, _ := choice.MarshalText()
		names = append(names, string(s))
	}
	cmd.Flags().Var(textValue{value, "NAME"}, name, usage+": "+strings.Join(names, ", "))
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp))
}

func outputFlag(cmd *cobra.Command, usage string) *string {
	output := cmd.Flags().StringP("output", "o", "", usage)
	_ = cmd.MarkFlagRequired("output")
	return output
}

func factorsFlag(cmd *cobra.Command, factors *bool) {
	cmd.Flags().BoolVar(factors, "factors", false, "also write the retarder, and X, D and Y where the model has them")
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
