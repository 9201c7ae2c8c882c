package atomicfile_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"quasiview/internal/sys/atomicfile"
	"quasiview/internal/testkit"
)

func TestAFailedWriteKeepsTheOlderFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	testkit.Must(t, atomicfile.WriteBytes(path, []byte("older")))
	testkit.Fails(t, atomicfile.Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return syscall.ENOSPC
	}), path, "free some space")
	entries, _ := os.ReadDir(dir)
	if got, _ := os.ReadFile(path); string(got) != "older" || len(entries) != 1 {
		t.Errorf("the file holds %.10q, beside %v", got, entries)
	}
}

func TestUnwritablePlacesAreExplained(t *testing.T) {
	dir := t.TempDir()
	testkit.Fails(t, atomicfile.Check(filepath.Join(dir, "no", "out")), "does not exist")
	testkit.Fails(t, atomicfile.WriteBytes(dir, nil), "folder")
}

func TestAFileThatCannotBeReplacedIsExplained(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	err := atomicfile.Write(path, func(io.Writer) error { return os.Mkdir(path, 0o700) })
	testkit.Fails(t, err, path, "close any program")
	if entries, _ := os.ReadDir(dir); strings.Contains(err.Error(), ".part") || len(entries) != 1 {
		t.Errorf("%v, beside %v", err, entries)
	}
}
