package quasisvd

import (
	"fmt"
	"strings"
)

// Model is a way to factorise. The zero value is Exact.
type Model uint8

// The models. Their numbers are not stored anywhere; their names are.
const (
	Exact Model = iota
	Analytic
	UNN
	LieNN
	E2E
	UNNRNN
	LieNNRNN
	E2ERNN
	SVLearn
	Randomized
	Energy
	Hybrid
	LieNNPair
)

// Head says what a network's outputs are.
type Head uint8

// The heads.
const (
	NoHead       Head = iota // the model has no network
	FreeHead                 // the elements of X, row by row
	LieHead                  // s, where X = exp(F(s))
	RotationHead             // the elements of R, row by row
	ValuesHead               // d over the root mean square of the singular values
	PairHead                 // the gain of one pair in one step; see Network.Diagonalize
)

// ModelInfo describes a model.
type ModelInfo struct {
	Name    string // as on the command line and in files
	Summary string
	Head    Head
	// Recurrent models refine the network's input in three GRU steps.
	Recurrent bool
	// Refinable models have an orthogonal X that Jacobi sweeps can improve.
	Refinable bool
	// Comparison methods are the paper's baselines, which have no fast engine.
	Comparison bool
}

var models = [...]ModelInfo{
	Exact:      {Name: "exact", Summary: "the true SVD"},
	Analytic:   {Name: "analytic", Summary: "X = exp(A − Aᵀ)", Refinable: true},
	UNN:        {Name: "unn", Summary: "a network gives X, unconstrained", Head: FreeHead},
	LieNN:      {Name: "lienn", Summary: "a network gives s, and X = exp(F(s))", Head: LieHead, Refinable: true},
	E2E:        {Name: "e2e", Summary: "a network gives R; no factors", Head: RotationHead},
	UNNRNN:     {Name: "unn-rnn", Summary: "unn after three GRU steps", Head: FreeHead, Recurrent: true},
	LieNNRNN:   {Name: "lienn-rnn", Summary: "lienn after three GRU steps", Head: LieHead, Recurrent: true, Refinable: true},
	E2ERNN:     {Name: "e2e-rnn", Summary: "e2e after three GRU steps", Head: RotationHead, Recurrent: true},
	SVLearn:    {Name: "svlearn", Summary: "a network gives the singular values only", Head: ValuesHead, Comparison: true},
	Randomized: {Name: "rsvd", Summary: "randomised SVD, three power iterations", Comparison: true},
	Energy:     {Name: "energy", Summary: "L-BFGS from analytic", Comparison: true},
	Hybrid:     {Name: "hybrid", Summary: "L-BFGS from lienn-rnn", Head: LieHead, Recurrent: true, Comparison: true},
	LieNNPair:  {Name: "lienn-pair", Summary: "one small network turns every pair, in steps; our extension", Head: PairHead, Refinable: true},
}

// Models lists every model, in the order of the paper's table, and then our own.
func Models() []Model {
	all := make([]Model, len(models))
	for i := range all {
		all[i] = Model(i)
	}
	return all
}

// ParseModel returns the model of that name.
func ParseModel(name string) (Model, error) {
	var names []string
	for i, info := range models {
		if info.Name == name {
			return Model(i), nil
		}
		names = append(names, info.Name)
	}
	return 0, fmt.Errorf("there is no model %q; choose from %s", name, strings.Join(names, ", "))
}

// Info describes m.
func (m Model) Info() ModelInfo { return models[m] }

func (m Model) String() string { return models[m].Name }

// MarshalText returns the model's name.
func (m Model) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText sets the model from its name.
func (m *Model) UnmarshalText(name []byte) (err error) {
	*m, err = ParseModel(string(name))
	return err
}

// Learned reports whether m needs a Network.
func (m Model) Learned() bool { return models[m].Head != NoHead }

// FixedSize reports whether m has weights that serve one size of matrix only.
// Those of LieNNPair serve any, unless they were trained at 3×3 or less.
func (m Model) FixedSize() bool { return m.Learned() && models[m].Head != PairHead }

// Trained is the model whose weights m runs on: itself, except for Hybrid.
func (m Model) Trained() Model {
	if m == Hybrid {
		return LieNNRNN
	}
	return m
}

// HasVectors reports whether m gives X and Y.
func (m Model) HasVectors() bool { return m.HasValues() && m.HasRotation() }

// HasValues reports whether m gives D.
func (m Model) HasValues() bool { return models[m].Head != RotationHead }

// HasRotation reports whether m gives R.
func (m Model) HasRotation() bool { return models[m].Head != ValuesHead }

// seesCubic reports whether m must give R with no GRU to form products for it.
func (m Model) seesCubic() bool { return models[m].Head == RotationHead && !models[m].Recurrent }
