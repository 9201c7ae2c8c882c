package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"quasiview/internal/engine"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// methodFlags say how to decompose.
type methodFlags struct {
	model     quasisvd.Model
	engine    engine.Kind
	refine    int
	weights   []string
	tolerance float64
	anySize   bool // Weights may be for ultrasound.
}

func (m *methodFlags) register(cmd *cobra.Command) {
	choiceFlag(cmd, &m.model, "model", "the factorisation", quasisvd.Models())
	m.registerSettings(cmd)
}

// registerSettings adds every flag but --model.
func (m *methodFlags) registerSettings(cmd *cobra.Command) {
	choiceFlag(cmd, &m.engine, "engine", "where it runs", engine.Kinds())
	flags := cmd.Flags()
	flags.IntVar(&m.refine, "refine", 0, "apply `N` Jacobi sweeps to the X of analytic, lienn or lienn-rnn")
	flags.StringArrayVar(&m.weights, "weights", nil, "a `FILE` from train, in place of its model's shipped weights")
	m.registerTolerance(cmd)
}

func (m *methodFlags) registerTolerance(cmd *cobra.Command) {
	cmd.Flags().Float64Var(&m.tolerance, "tolerance", lupchipman.DefaultTolerance,
		"how far below zero a valid pixel's coherency eigenvalues may lie, as a `SHARE` of M11")
}

// library checks the settings and loads the user's weights.
func (m *methodFlags) library() (weights.Library, error) {
	if !(m.tolerance > 0 && m.tolerance <= 1) {
		return nil, usageError{errors.New("--tolerance must be above 0 and at most 1")}
	}
	if err := (quasisvd.Method{Model: quasisvd.Analytic, Refine: m.refine}).Check(3); err != nil {
		return nil, usageError{err}
	}
	return loadWeights(m.weights)
}

func loadWeights(paths []string) (library weights.Library, err error) {
	for _, path := range paths {
		if library, err = library.With(path); err != nil {
			return nil, err
		}
	}
	return library, nil
}

// chooseModel lets weights imply their model, and refuses weights that the
// model asked for would ignore.
func chooseModel(cmd *cobra.Command, model quasisvd.Model, library weights.Library) (quasisvd.Model, error) {
	if len(library) == 0 {
		return model, nil
	}
	first := library[0]
	if !cmd.Flags().Changed("model") {
		return first.Network.Model, nil
	}
	if _, found := library.Custom(model); !found {
		return model, fmt.Errorf("%s: the weights are for %v, not %v; give --model %[2]v or other weights",
			first.Path, first.Network.Model, model)
	}
	return model, nil
}

// options resolves the flags for a command that runs one model.
func (m *methodFlags) options(cmd *cobra.Command) (lupchipman.Options, weights.Library, error) {
	o := lupchipman.Options{Tolerance: m.tolerance}
	library, err := m.library()
	if err != nil {
		return o, nil, err
	}
	model, err := chooseModel(cmd, m.model, library)
	if err != nil {
		return o, nil, err
	}
	size := 3
	if _, own := library.Custom(model); own && m.anySize {
		size = library.Ensemble(model)
	}
	if o.Method, err = library.Method(model, size); err != nil {
		return o, nil, err
	}
	o.Method.Refine = m.refine
	if err := o.Method.Check(size); err != nil {
		return o, nil, usageError{err}
	}
	return o, library, nil
}

// methods resolves the flags for several models, refining those that can be.
func (m *methodFlags) methods(models []quasisvd.Model, library weights.Library, size int) ([]quasisvd.Method, error) {
	var methods []quasisvd.Method
	for _, model := range models {
		method, err := library.Method(model, size)
		if err != nil {
			return nil, err
		}
		methods = append(methods, method)
	}
	m.applyRefine(methods)
	return methods, nil
}

func (m *methodFlags) applyRefine(methods []quasisvd.Method) {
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
