package cli

import (
	"os"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/export"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/testkit"
)

func TestFurtherMapsAreWrittenOnlyWhenAskedFor(t *testing.T) {
	inFolder(t)
	succeeds(t, "decompose in.npy -o usual.npz --maps azimuth")
	succeeds(t, "decompose in.npy -o all.npz --maps all --png pictures")
	succeeds(t, "decompose in.npy -o all.csv --maps all")
	succeeds(t, "decompose in.npy -o MM.npz --format horao --maps all")
	meta, err := export.ReadMeta("all.npz")
	if !slices.Equal(meta.Maps, extra.All.Keys()) || meta.Units["azimuth_uncertainty"] != "deg" || meta.Units["physical_correction"] != "1" {
		t.Errorf("maps %v in %v: %v", meta.Maps, meta.Units, err)
	}
	for _, key := range extra.All.Keys() {
		for path, want := range map[string]bool{"usual.npz": false, "all.npz": true, "MM.npz": true} {
			if _, has := testkit.Archive(t, path)[key]; has != want {
				t.Errorf("%s in %s: %v", key, path, has)
			}
		}
		isPicture(t, "pictures/"+key+".png")
		testkit.Near(t, key, readTable(t, "all.csv").number(t, 50, key), float64(testkit.Values(t, testkit.Archive(t, "all.npz")[key])[50]), 0)
	}
	if status, _, message := run("decompose in.npy -o no.npz --maps spread"); status != 2 || !strings.Contains(message, "azimuth_spread") {
		t.Errorf("status %d: %s", status, message)
	}
}

func TestEachFrameHasItsOwnFurtherMaps(t *testing.T) {
	t.Chdir(t.TempDir())
	succeeds(t, "phantom -o three.npy --size 30x40 --frames 3")
	succeeds(t, "decompose three.npy -o every.npz --maps all")
	succeeds(t, "decompose three.npy -o last.npz --maps all --frame 2")
	for _, key := range extra.All.Keys() {
		every, last := testkit.Values(t, testkit.Archive(t, "every.npz")[key]), testkit.Values(t, testkit.Archive(t, "last.npz")[key])
		if slices.Compare(every[2*30*40:], last) != 0 {
			t.Errorf("%s differs", key)
		}
	}
}

func TestBatchRedoesAResultForOtherMaps(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.Mkdir("cohort", 0o700))
	succeeds(t, "phantom -o cohort/a.npy --size 9x11")
	for _, step := range [][2]string{{"azimuth", "1 done"}, {"azimuth_spread", "1 done"}, {"azimuth_spread,intensity", "1 kept"}, {"all", "1 done"}} {
		if said := succeeds(t, "batch cohort -o results --maps "+step[0]); !strings.Contains(said, step[1]) {
			t.Errorf("--maps %s: %s", step[0], said)
		}
	}
}
