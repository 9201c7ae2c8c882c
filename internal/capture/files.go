package capture

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

// file is an open, regular, non-empty file.
type file struct {
	io.ReaderAt
	size   int64
	format format
}

// files keeps track of what a capture reads.
type files struct {
	open   []*os.File
	paths  []string
	stamps []byte
}

func (f *files) note(path string, info fs.FileInfo) {
	f.paths = append(f.paths, path)
	f.stamps = fmt.Appendf(f.stamps, "%s %d %d\n", info.Name(), info.Size(), info.ModTime().UnixNano())
}

func (f *files) stamp() string {
	sum := sha256.Sum256(f.stamps)
	return hex.EncodeToString(sum[:8])
}

func (f *files) close() {
	for _, handle := range f.open {
		handle.Close()
	}
	f.open = nil
}

// add opens a file. Its first bytes say what it is, and else its name.
func (f *files) add(path string) (file, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return file{}, err
	case !info.Mode().IsRegular():
		return file{}, errors.New("it is not a regular file; give a capture's file or folder")
	case info.Size() == 0:
		return file{}, errors.New("the file is empty; copy or save it again")
	}
	handle, err := os.Open(path)
	if err != nil {
		return file{}, err
	}
	f.open = append(f.open, handle)
	f.note(path, info)
	opened, start := file{handle, info.Size(), formatByName(path)}, make([]byte, signatureRoom)
	if _, err := handle.ReadAt(start, 0); err != nil && !errors.Is(err, io.EOF) {
		return file{}, err
	}
	for signature, format := range signatures {
		// The formats without a signature may begin with anything.
		if strings.HasPrefix(string(start), signature) && opened.format != codFormat && opened.format != cmmiFormat {
			opened.format = format
		}
	}
	return opened, nil
}

// load opens one capture: a file, or element files by their folder or any one of them.
func (f *files) load(path string, o Options) (*stored, error) {
	if set, err := elementFiles(path, o.Key); err != nil {
		return nil, err
	} else if set != nil {
		return f.loadElements(set)
	}
	opened, err := f.add(path)
	if err != nil {
		return nil, err
	}
	return opened.stored(o)
}
