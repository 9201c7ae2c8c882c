// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// Write gives path the bytes that fill produces. Until all of them are on the
// disk they are in a draft, so a failure or a kill keeps any older file.
func Write(path string, fill func(io.Writer) error) error {
	if err := write(path, fill); err != nil {
		return explain(path, err)
	}
	return nil
}

// WriteBytes is Write for contents that are already in memory.
func WriteBytes(path string, contents []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(contents)
		return err
	})
}

// Check reports now, before long work, what would keep path from being written:
// also that it is one of the inputs.
func Check(path string, inputs ...string) error {
	for _, input := range inputs {
		if SameFile(path, input) {
			return fmt.Errorf("%s is an input, and inputs are never changed; choose another name for the output", path)
		}
	}
	target, err := resolve(path)
	if err != nil {
		return explain(path, err)
	}
	d, err := newDraft(target)
	if err != nil {
		return explain(path, err)
	}
	d.discard()
	return nil
}

// SameFile reports whether an output already exists as the file or folder input.
func SameFile(output, input string) bool {
	existing, err := os.Stat(output)
	if err != nil {
		return false
	}
	info, err := os.Stat(input)
	return err == nil && os.SameFile(existing, info)
}

// resolve follows a link, so that its target is replaced and the link stays,
// and refuses to replace a folder or a device.
func resolve(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return path, nil // Creating the draft reports anything worse than a new name.
	}
	if !info.Mode().IsRegular() {
		return "", errors.New("it is a folder or a device; give the name of a file")
	}
	return filepath.EvalSymlinks(path)
}

func write(path string, fill func(io.Writer) error) error {
	path, err := resolve(path)
	if err != nil {
		return err
	}
	d, err := newDraft(path)
	if err != nil {
		return err
	}
	defer d.discard()
	buffered := bufio.NewWriterSize(d.file, 1<<16)
	if err := fill(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	if older, err := os.Stat(path); err == nil {
		_ = d.file.Chmod(older.Mode().Perm()) // Some file systems have no modes.
	}
	if err := d.file.Sync(); err != nil {
		return err
	}
	return d.publish(path)
}

// explain leaves out the draft's own name, which would only confuse.
func explain(path string, err error) error {
	var remedy string
	switch renaming, replacing := errors.AsType[*os.LinkError](err); {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot write %s: the folder %s does not exist; create it first", path, filepath.Dir(path))
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EFBIG), errors.Is(err, syscall.EDQUOT):
		remedy = "; free some space or choose another disk"
	case replacing: // Windows does not replace a file that is open.
		err, remedy = renaming.Err, "; close any program that has it open, or choose another name"
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		remedy = "; choose a folder that you may write to"
	}
	if _, system := errors.AsType[*fs.PathError](err); system || remedy != "" {
		return fmt.Errorf("cannot write %s: %s%s", path, Cause(err), remedy)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// Prepare makes the folder for an output, and checks it.
func Prepare(output string, inputs ...string) error {
	if err := os.MkdirAll(filepath.Dir(output), 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for %s: %w", output, err)
	}
	return Check(output, inputs...)
}

// Cause returns an error's text without the operation and the path, and without
// the full stop that Windows ends it with.
func Cause(err error) string {
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		err = system.Err
	}
	return strings.TrimSuffix(err.Error(), ".")
}
