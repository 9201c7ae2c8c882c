// Package chooser asks for a path in the system's own dialog: the XDG portal's,
// or that of Windows. It also lists folders for the dialog that the viewer draws
// where there is neither.
package chooser

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Goal is what is asked for.
type Goal uint8

// The goals. No system's dialog offers FileOrFolder.
const (
	File Goal = iota
	Folder
	NewFile
	FileOrFolder
)

// Request describes a dialog.
type Request struct {
	Goal         Goal
	Title        string
	Folder, Name string   // to begin with
	Extensions   []string // in lower case, with their dots
	Parent       uintptr  // the X11 window or the HWND that it belongs to, if known
}

// Filter is a type of file. One without extensions takes every file.
type Filter []string

func (f Filter) String() string { return cmp.Or(strings.Join(f, " "), "All files") }

// Takes reports whether a file is of the type.
func (f Filter) Takes(name string) bool {
	return len(f) == 0 || slices.Contains(f, strings.ToLower(filepath.Ext(name)))
}

// Filters are the types to offer, with the usual one first.
func (r Request) Filters() (filters []Filter) {
	if len(r.Extensions) == 0 {
		return []Filter{nil}
	} else if r.Goal != NewFile {
		return []Filter{r.Extensions, nil}
	}
	for _, extension := range r.Extensions {
		filters = append(filters, Filter{extension})
	}
	return filters
}

// Entry is a line of a folder's list.
type Entry struct {
	Name     string
	IsFolder bool
}

// List returns what a folder holds and does not hide: folders first, each kind by name.
func List(dir string) ([]Entry, error) {
	found, err := os.ReadDir(dir)
	slices.SortStableFunc(found, func(a, b os.DirEntry) int { return cmp.Compare(strings.ToLower(a.Name()), strings.ToLower(b.Name())) })
	var folders, files []Entry
	for _, e := range found {
		switch {
		case strings.HasPrefix(e.Name(), "."):
		case e.IsDir() || !e.Type().IsRegular() && isFolder(filepath.Join(dir, e.Name())):
			folders = append(folders, Entry{e.Name(), true})
		default:
			files = append(files, Entry{e.Name(), false})
		}
	}
	return append(folders, files...), err
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Resolve makes a whole path of what was typed or pasted while dir was on show.
func Resolve(dir, typed string) string {
	path := filepath.FromSlash(strings.Trim(strings.TrimSpace(typed), `"`)) // Windows copies paths with quotes.
	const separator = string(filepath.Separator)
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path+separator, "~"+separator) {
		return filepath.Join(home, path[1:])
	}
	if filepath.IsAbs(path) || filepath.VolumeName(path) != "" {
		return filepath.Clean(path + separator)
	}
	return filepath.Join(dir, path)
}
