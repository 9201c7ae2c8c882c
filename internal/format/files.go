package format

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"quasiview/internal/format/hdf5"
)

// File is an open, regular, non-empty file.
type File struct {
	io.ReaderAt
	Path string
	Size int64
	Kind Kind
}

// Files keeps track of what a capture reads.
type Files struct {
	open   []*os.File
	Paths  []string
	stamps []byte
}

func (f *Files) note(path string, info fs.FileInfo) {
	f.Paths = append(f.Paths, path)
	f.stamps = fmt.Appendf(f.stamps, "%s %d %d\n", info.Name(), info.Size(), info.ModTime().UnixNano())
}

// Stamp changes with the size or the time of any of the files.
func (f *Files) Stamp() string {
	sum := sha256.Sum256(f.stamps)
	return hex.EncodeToString(sum[:8])
}

// Close closes those that are open.
func (f *Files) Close() {
	for _, handle := range f.open {
		handle.Close()
	}
	f.open = nil
}

// Open opens a file. Its first bytes say what it is, and else its name.
func (f *Files) Open(path string) (File, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return File{}, err
	case !info.Mode().IsRegular():
		return File{}, errors.New("it is not a regular file; give a capture's file or folder")
	case info.Size() == 0:
		return File{}, errors.New("the file is empty; copy or save it again")
	}
	handle, err := os.Open(path)
	if err != nil {
		return File{}, err
	}
	f.open = append(f.open, handle)
	f.note(path, info)
	start := make([]byte, 128) // more than any signature
	if _, err := handle.ReadAt(start, 0); err != nil && !errors.Is(err, io.EOF) {
		return File{}, err
	}
	file := File{handle, path, info.Size(), KindOf(path).signed(string(start))}
	if file.isWorkbook(string(start)) {
		return File{}, errWorkbook
	}
	if file.Kind == Unknown {
		if _, found := hdf5.Find(file, file.Size); found {
			file.Kind = HDF5
		}
	}
	return file, nil
}

// Include counts files among the others, unopened, and returns a key that changes with them.
func (f *Files) Include(paths ...string) (string, error) {
	before := len(f.stamps)
	for _, path := range paths {
		if path != "" {
			info, err := os.Stat(path)
			if err != nil {
				return "", err
			}
			f.note(path, info)
		}
	}
	return fmt.Sprint(paths, string(f.stamps[before:])), nil
}
