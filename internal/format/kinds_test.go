package format_test

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/testkit"
)

func TestWorkbooksAreRefusedByName(t *testing.T) {
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	_, err := archive.Create("xl/workbook.xml")
	testkit.Must(t, err)
	testkit.Must(t, archive.Close())
	for name, content := range map[string]string{
		"book.xlsx": zipped.String(), "renamed.csv": zipped.String(), "old.dat": "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "table.XLS": "<html>",
	} {
		path := filepath.Join(t.TempDir(), name)
		testkit.Must(t, os.WriteFile(path, []byte(content), 0o600))
		var files format.Files
		_, err := files.Open(path)
		files.Close()
		testkit.Fails(t, err, "an Excel workbook", "CSV")
	}
}

func TestKeysFindArraysInGroupsAndStructs(t *testing.T) {
	arrays := []ndarray.Array{{Name: "scan 1.5/mueller"}, {Name: "scan 2/at 0.5"}, {Name: "result.M"}}
	for key, want := range map[string]int{"scan 1.5/mueller": 0, "/scan 1.5/mueller": 0, "mueller": 0, "at 0.5": 1, "M": 2, "/result/M": 2} {
		if a, _ := format.FindArray(arrays, key); a.Name != arrays[want].Name {
			t.Errorf("%q finds %q", key, a.Name)
		}
	}
}
