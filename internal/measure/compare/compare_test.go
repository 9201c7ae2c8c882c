package compare

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"quasiview/internal/engine"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
	"quasiview/weights"
)

// specimen is fibres about an azimuth, with one saturated pixel.
func specimen(azimuth, retardance float64) *lupchipman.Frame {
	f := lupchipman.NewFrame(9, 7)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.Depolarizer(0.5, 0.3, 0.15).Rotated(17).Mul(lupchipman.LinearRetarder(float64(p)/4, retardance)).Rotated(azimuth))
	}
	f.Saturated = make([]bool, f.Pixels())
	f.Saturated[10] = true
	return f
}

func scored(t *testing.T, model quasisvd.Model, turns int, frames ...*lupchipman.Frame) (*Table, map[string]float64) {
	t.Helper()
	method, err := weights.Library{}.Method(model, 3)
	testkit.Must(t, err)
	m := Mueller{Methods: []quasisvd.Method{method}, Turns: turns}
	m.Recipe.Engine = engine.Reference
	defer m.Close()
	for _, f := range frames {
		testkit.Must(t, m.Add(t.Context(), f))
	}
	text, err := json.Marshal(&m.Table)
	testkit.Must(t, err)
	var rows []map[string]any
	testkit.Must(t, json.Unmarshal(text, &rows))
	numbers := map[string]float64{}
	for key, value := range rows[0] {
		if number, ok := value.(float64); ok {
			numbers[key] = number
		}
	}
	return &m.Table, numbers
}

func TestTurnsGiveTheMeanAndTheWorstOfTurnedSpecimens(t *testing.T) {
	table, all := scored(t, quasisvd.LieNN, 3, specimen(0, 30), specimen(0, 70))
	var directions [3]map[string]float64
	for i := range directions {
		_, directions[i] = scored(t, quasisvd.LieNN, 1, specimen(60*float64(i), 30), specimen(60*float64(i), 70))
	}
	for _, key := range []string{"ssim", "y_ort", "d_rel", "azimuth_p95", "retardance_median", "depolarization_p95"} {
		a, b, c := directions[0][key], directions[1][key], directions[2][key]
		worst := max(a, b, c)
		if key == "ssim" {
			worst = min(a, b, c)
		}
		if a == b {
			t.Errorf("%s is %v in two directions, so this tests nothing", key, a)
		}
		testkit.Near(t, key, all[key], (a+b+c)/3, 1e-3*worst)
		testkit.Near(t, key+"_worst", all[key+"_worst"], worst, 1e-3*worst)
	}
	var text strings.Builder
	testkit.Must(t, table.WriteText(&text))
	if all["frames"] != 2 || all["turns"] != 3 || all["median_ms"] <= 0 || !strings.Contains(text.String(), "lienn  worst") {
		t.Errorf("%v\n%s", all, &text)
	}
}

func TestMapErrorsAreInTheMapsUnits(t *testing.T) {
	m := lupchipman.Depolarizer(0.5, 0.3, 0.15).Rotated(17).Mul(lupchipman.LinearRetarder(40, 30))
	f := lupchipman.NewFrame(1, 1)
	f.Set(0, m)
	_, row := scored(t, quasisvd.Analytic, 1, f)
	got, err := quasisvd.Method{Model: quasisvd.Analytic}.Factorize(m.Block())
	testkit.Must(t, err)
	testkit.Near(t, "depolarisation", row["depolarization_median"], math.Abs(got.D[0]+got.D[1]+got.D[2]-0.95)/3, 1e-6)
	linear := math.Atan2(math.Hypot(got.R.At(0, 2), got.R.At(1, 2)), got.R.At(2, 2))
	testkit.Near(t, "retardance", row["retardance_p95"], math.Abs(linear*180/math.Pi-30), 1e-3)
}
