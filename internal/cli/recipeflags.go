package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"quasiview/internal/engine"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/setting"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// recipeFlags fill in a recipe.
type recipeFlags struct {
	pipeline.Recipe
	library weights.Library
	models  modelList // for the commands that run several
	model   quasisvd.Model
	refine  int
	weights []string
	anySize bool // Weights may be for ultrasound.
}

func (m *recipeFlags) register(cmd *cobra.Command) {
	addFlags(cmd, setting.Choice(&m.model, "model", "the factorisation", quasisvd.Models()))
	m.registerSettings(cmd)
	cmd.PreRunE = m.resolve
}

// registerSettings adds every flag but --model.
func (m *recipeFlags) registerSettings(cmd *cobra.Command) {
	addFlags(cmd, setting.Choice(&m.Engine, "engine", "where it runs", engine.Kinds()))
	flags := cmd.Flags()
	flags.IntVar(&m.refine, "refine", 0, "apply `N` Jacobi sweeps to the X of analytic or a lienn model")
	flags.StringArrayVar(&m.weights, "weights", nil, "a `FILE` from train, in place of its model's shipped weights")
	m.registerTolerance(cmd)
}

func (m *recipeFlags) registerTolerance(cmd *cobra.Command) {
	cmd.PreRunE = m.load
	cmd.Flags().Float64Var(&m.Tolerance, "tolerance", lupchipman.DefaultTolerance,
		"how far below zero a valid pixel's coherency eigenvalues may lie, as a `SHARE` of M11")
}

// load checks the settings and loads the user's weights.
func (m *recipeFlags) load(*cobra.Command, []string) (err error) {
	if !(m.Tolerance > 0 && m.Tolerance <= 1) {
		return usageError{errors.New("--tolerance must be above 0 and at most 1")}
	}
	if err := (quasisvd.Method{Model: quasisvd.Analytic, Refine: m.refine}).Check(3); err != nil {
		return usageError{err}
	}
	m.Budget.PerPixel = pipeline.ResultBytes(m.Factors) + m.Maps.PixelBytes()
	m.library, err = pipeline.LoadWeights(m.weights)
	return err
}

// resolve sets the method, for a command that runs one model.
func (m *recipeFlags) resolve(cmd *cobra.Command, args []string) error {
	if err := m.load(cmd, args); err != nil {
		return err
	}
	model, err := pipeline.ChooseModel(m.model, cmd.Flags().Changed("model"), m.library)
	if err != nil {
		return err
	}
	size := 3
	if _, own := m.library.Custom(model); own && m.anySize {
		size = m.library.Ensemble(model)
	}
	if m.Method, err = m.library.Method(model, size); err != nil {
		return err
	}
	m.Method.Refine = m.refine
	if err := m.Method.Check(size); err != nil {
		return usageError{err}
	}
	return nil
}

// methods resolves the flags for several models, refining those that can be.
// The usual ones stand in if none is named.
func (m *recipeFlags) methods(size int, usual ...quasisvd.Model) (methods []quasisvd.Method, err error) {
	if len(m.models) == 0 {
		m.models = usual
	}
	for _, model := range m.models {
		method, err := m.library.Method(model, size)
		if err != nil {
			return nil, err
		}
		methods = append(methods, method)
	}
	m.applyRefine(methods)
	return methods, nil
}

func (m *recipeFlags) applyRefine(methods []quasisvd.Method) {
	for i := range methods {
		if methods[i].Model.Info().Refinable {
			methods[i].Refine = m.refine
		}
	}
}

// modelsHelp explains each model in a line.
func modelsHelp() string {
	help := "Models:"
	for _, model := range quasisvd.Models() {
		help += fmt.Sprintf("\n  %-10v %s", model, model.Info().Summary)
	}
	return help
}

// modelList is a flag of models, separated by commas.
type modelList []quasisvd.Model

func (l *modelList) Type() string { return "NAMES" }

func (l *modelList) String() string {
	var names []string
	for _, model := range *l {
		names = append(names, model.String())
	}
	return strings.Join(names, ",")
}

func (l *modelList) Set(names string) error {
	for name := range strings.SplitSeq(names, ",") {
		model, err := quasisvd.ParseModel(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		*l = append(*l, model)
	}
	return nil
}

// modelsOf lists the models that an engine runs.
func modelsOf(kind engine.Kind) []quasisvd.Model {
	return slices.DeleteFunc(quasisvd.Models(), func(m quasisvd.Model) bool {
		return m.Info().Comparison && (kind == engine.CPU || kind == engine.GL)
	})
}
