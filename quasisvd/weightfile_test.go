package quasisvd_test

import (
	"bytes"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/format/npy"
	"quasiview/internal/testkit"
	"quasiview/quasisvd"
)

func stored(t testing.TB, n *quasisvd.Network) []byte {
	var file bytes.Buffer
	testkit.Must(t, n.Write(&file))
	return file.Bytes()
}

func read(file []byte) (*quasisvd.Network, error) {
	return quasisvd.ReadNetwork(bytes.NewReader(file), int64(len(file)))
}

func TestWeightsSurviveTheirFile(t *testing.T) {
	n := untrained(quasisvd.UNNRNN, 4).Network
	back, err := read(stored(t, n))
	testkit.Must(t, err)
	if back.Model != n.Model || back.Size != 4 || back.Digest() != n.Digest() || !floats.EqualApprox(back.Parameters(), n.Parameters(), 1e-7) {
		t.Error("the weights changed")
	}
}

// Users' files must give the same answers in every later release.
func TestVersion1WeightsKeepTheirMeaning(t *testing.T) {
	file, err := os.ReadFile("testdata/weights-v1.npz")
	testkit.Must(t, err)
	n, err := read(file)
	testkit.Must(t, err)
	f, err := quasisvd.Method{Model: quasisvd.LieNNRNN, Network: n}.Factorize(mat.NewDense(3, 3, []float64{.5, .1, -.2, 0, .4, .1, .2, -.1, .3}))
	testkit.Must(t, err)
	if want := []float64{0.9785550043, -0.1422913848, -0.1489404760}; !floats.EqualApprox(f.X.RawRowView(0), want, 1e-9) {
		t.Errorf("X begins %.10f, want %.10f", f.X.RawRowView(0), want)
	}
}

func TestBadWeightsAreRefused(t *testing.T) {
	n := untrained(quasisvd.LieNN, 3).Network
	good := stored(t, n)
	flipped := bytes.Clone(good)
	flipped[len(good)/2] ^= 1
	n.Output.Bias[0] = math.NaN()
	onlyMeta := func(meta string) []byte {
		var file bytes.Buffer
		testkit.Must(t, npy.WriteArchive(&file, npy.String("meta", meta)))
		return file.Bytes()
	}
	for want, file := range map[string][]byte{
		"truncated":             good[:len(good)/2],
		"damaged":               flipped,
		"finite":                stored(t, n),
		"not quasiview weights": onlyMeta(`{"format":"quasiview-result"}`),
		"update quasiview":      onlyMeta(`{"format":"quasiview-weights","format_version":2,"model":"new"}`),
		"hidden_weight":         onlyMeta(`{"format":"quasiview-weights","format_version":1,"model":"unn","size":1000}`),
	} {
		_, err := read(file)
		testkit.Fails(t, err, want)
	}
}

func FuzzReadNetwork(f *testing.F) {
	f.Add(stored(f, untrained(quasisvd.LieNN, 2).Network))
	f.Fuzz(func(t *testing.T, file []byte) {
		if n, err := read(file); err == nil && floats.HasNaN(n.Parameters()) {
			t.Error("accepted NaN")
		}
	})
}
