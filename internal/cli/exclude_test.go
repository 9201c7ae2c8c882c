package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestNearestPhysicalIsSuggestedWhereItHelps(t *testing.T) {
	inFolder(t)
	plate, random := lupchipman.LinearRetarder(30, 87), rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		m     lupchipman.Matrix
		noise float32
		valid float64
	}{{plate, 0.003, 1}, {plate, 0.03, 1}, {lupchipman.Depolarizer(1, 1, -1).Mul(plate), 0.003, 0}} {
		f := lupchipman.NewFrame(31, 23)
		for p := range f.Pixels() {
			f.Set(p, c.m)
		}
		for i := range f.Data {
			f.Data[i] += c.noise * float32(random.NormFloat64())
		}
		testkit.WriteFrames(t, "plate.npy", f)
		if text := succeeds(t, "info plate.npy"); strings.Contains(text, "--nearest-physical") != (c.valid == 1) {
			t.Errorf("noise %g: %s", c.noise, text)
		}
		text := succeeds(t, "info plate.npy --nearest-physical --json")
		d := decode[described](t, text)
		if d.ValidShare != c.valid || d.UnphysicalShare != 1-c.valid || d.SaturatedShare != 0 || strings.Contains(text, "--nearest-physical") {
			t.Errorf("noise %g: %s", c.noise, text)
		}
	}
}

func TestTheLeastIntensityIsANumberOrAuto(t *testing.T) {
	inFolder(t)
	for value, recorded := range map[string]string{"0.25": "0.25", "'auto'": "auto"} {
		testkit.Must(t, os.WriteFile("quasiview.toml", []byte("min_intensity = "+value), 0o600))
		d := decode[described](t, succeeds(t, "info in.npy --json"))
		if d.MinIntensity.String() != recorded || d.DarkShare < 0.1 || d.SaturatedShare != 0 || d.ValidShare+d.DarkShare > 1.0001 {
			t.Errorf("%s: %+v", value, d)
		}
		succeeds(t, "decompose in.npy -o out.npz")
		if meta := fmt.Sprint(metaOf(t, "out.npz")); !strings.Contains(meta, "min_intensity:"+recorded) {
			t.Errorf("%s: %s", value, meta)
		}
	}
	for _, value := range []string{"-1", "nan", "dark"} {
		if status, _, stderr := run("info in.npy --min-intensity=" + value); status != 2 || !strings.Contains(stderr, "auto") {
			t.Errorf("%s: %d, %s", value, status, stderr)
		}
	}
}
