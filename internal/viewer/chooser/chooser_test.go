package chooser

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"quasiview/internal/testkit"
)

func TestFoldersComeFirst(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"B.npy", "a.npy", ".hidden"} {
		testkit.Must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	testkit.Must(t, os.Mkdir(filepath.Join(dir, "z"), 0o700))
	got, err := List(dir)
	if want := []Entry{{"z", true}, {"a.npy", false}, {"B.npy", false}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("%v, %v", got, err)
	}
}

func TestTypedPaths(t *testing.T) {
	dir, other := t.TempDir(), t.TempDir()
	t.Setenv("HOME", other)
	t.Setenv("USERPROFILE", other)
	padded := " a b.npy "
	cases := map[string]string{
		"": dir, "..": filepath.Dir(dir), padded: filepath.Join(dir, "a b.npy"), "~a": filepath.Join(dir, "~a"),
		`"` + other + `"`: other, "~": other, "~/a": filepath.Join(other, "a"),
	}
	if filepath.Separator == '\\' {
		cases[`\\server\share\a.npy`], cases["D:"] = `\\server\share\a.npy`, `D:\`
	}
	for typed, want := range cases {
		if got := Resolve(dir, typed); got != want {
			t.Errorf("%q is %q, not %q", typed, got, want)
		}
	}
}

func TestFiltersIgnoreCase(t *testing.T) {
	filters := Request{Extensions: []string{".tif", ".npy"}}.Filters()
	if !filters[0].Takes("A.TIF") || filters[0].Takes("a.txt") || !filters[1].Takes("a.txt") {
		t.Error(filters)
	}
}
