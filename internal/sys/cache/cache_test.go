package cache

import (
	"os"
	"path/filepath"
	"testing"

	"quasiview/internal/testkit"
)

func TestAnswersLastForOneRelease(t *testing.T) {
	f := File{filepath.Join(t.TempDir(), "new", "engines.json"), "1"}
	f.Remember("a", "gl")
	f.Remember("b", "cpu")
	if got := [...]string{f.Recall("a"), f.Recall("b"), f.Recall("c"), File{f.path, "2"}.Recall("a")}; got != [...]string{"gl", "cpu", "", ""} {
		t.Errorf("recalled %q", got)
	}
}

func TestADamagedFileStartsAfresh(t *testing.T) {
	f := File{filepath.Join(t.TempDir(), "engines.json"), "1"}
	for _, text := range []string{"", "{", "[]", `{"format_version": 1, "release": "1", "answers": null}`} {
		testkit.Must(t, os.WriteFile(f.path, []byte(text), 0o600))
		if f.Remember("a", "gl"); f.Recall("a") != "gl" {
			t.Errorf("nothing is remembered after %q", text)
		}
	}
}

func TestVersion1Opens(t *testing.T) {
	f := File{"testdata/engines-v1.json", "0.2.0"}
	if got := f.Recall("Vendor, Card, 4.6 against AVX2, 8 threads: exact, refine 0, factors false, under 262144 pixels"); got != "cpu" {
		t.Errorf("recalled %q", got)
	}
}
