package atomicfile

import (
	"crypto/rand"
	"os"
	"path/filepath"
)

// draft is a file being written in the folder of its destination.
type draft struct {
	file *os.File
	name string // empty while the file has no name in the folder
}

func draftName(path string) string {
	return filepath.Join(filepath.Dir(path), ".quasiview-"+rand.Text()[:10]+".part")
}

func newDraft(path string) (*draft, error) {
	// A file without a name vanishes with its process, even after a kill.
	if file, err := createUnnamed(filepath.Dir(path)); err == nil {
		return &draft{file: file}, nil
	}
	name := draftName(path)
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &draft{file: file, name: name}, nil
}

func (d *draft) publish(path string) error {
	if d.name == "" {
		name := draftName(path)
		if err := giveName(d.file, name); err != nil {
			return err
		}
		d.name = name
	}
	if err := d.file.Close(); err != nil {
		return err
	}
	if err := os.Rename(d.name, path); err != nil {
		return err
	}
	d.name = ""
	return nil
}

// discard removes a draft that was not published.
func (d *draft) discard() {
	_ = d.file.Close()
	if d.name != "" {
		_ = os.Remove(d.name)
	}
}
