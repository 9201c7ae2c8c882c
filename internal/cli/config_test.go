package cli

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/testkit"
)

func TestAFolderSetsItsInstrumentUpOnce(t *testing.T) {
	inFolder(t)
	testkit.Must(t, os.MkdirAll("lab/day/one", 0o700))
	succeeds(t, "phantom -o lab/day/one/s.npy --size 23x31")
	configure := func(path, text string) { testkit.Must(t, os.WriteFile(path, []byte(text), 0o600)) }
	azimuth := func(arguments string) []float32 {
		succeeds(t, "decompose -o out.npz "+arguments)
		return testkit.Values(t, testkit.Archive(t, "out.npz")["azimuth"])
	}
	configure("lab/quasiview.toml", "\ufeff# ours\r\nclockwise = true\r\nazimuth_offset = 12.5\r\n")
	for flags, same := range map[string]string{"": "--clockwise --azimuth-offset 12.5", "--clockwise=false": "--azimuth-offset 12.5", "--azimuth-offset 0": "--clockwise"} {
		if !slices.Equal(azimuth("in.npy "+same), azimuth("lab/day/one/s.npy "+flags)) || !strings.Contains(fmt.Sprint(metaOf(t, "out.npz")["read"]), "quasiview.toml") {
			t.Errorf("%q is not %q, or is not recorded", flags, same)
		}
	}
	for _, step := range [][2]string{{"", "1 done"}, {"", "1 kept"}, {"bin = 2", "1 done"}} {
		if step[0] != "" {
			configure("lab/day/quasiview.toml", step[0])
		}
		if _, stdout, stderr := run("batch lab -o results"); !strings.Contains(stdout, step[1]) || strings.Count(stderr, "quasiview.toml") != 1 {
			t.Errorf("want %s: %s%s", step[1], stdout, stderr)
		}
	}
	if !slices.Equal(azimuth("in.npy --bin 2"), azimuth("lab/day/one/s.npy")) {
		t.Error("the nearest file alone must count")
	}
	if _, _, stderr := run("matrices in.npy -o lab/m.npy"); !strings.Contains(stderr, "clockwise") {
		t.Errorf("no word that the output would be turned again: %s", stderr)
	}
	for text, cause := range map[string]string{
		"miror = true": `no setting "miror"`, "bin = 1.5": "whole number", "order = rows": "single quotes", "[camera]\nbin = 2": "sections", "order = 'up'": "row column",
	} {
		configure("lab/day/quasiview.toml", text)
		if status, _, stderr := run("info lab/day/one/s.npy --bin 1"); status != 1 || !strings.Contains(stderr, cause) || !strings.Contains(stderr, "quasiview.toml") {
			t.Errorf("%s: %d, %s", text, status, stderr)
		}
	}
}
