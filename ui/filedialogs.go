package ui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2/driver"

	"quasiview/internal/viewer/chooser"
)

// folder is where dialogs begin.
func (w *window) folder() string {
	dir, _ := filepath.Abs(w.lastFolder) // The working folder, at first.
	return dir
}

// handle is the window as the system knows it, or zero.
func (w *window) handle() (handle uintptr) {
	if native, is := w.Window.(driver.NativeWindow); is {
		native.RunNative(func(context any) {
			switch c := context.(type) {
			case driver.X11WindowContext:
				handle = c.WindowHandle
			case driver.WindowsWindowContext:
				handle = c.HWND
			}
		})
	}
	return handle
}

// choosePath uses the system's dialog, or else ours. use learns which it was,
// since only the system's asks before a file is replaced.
func (w *window) choosePath(r chooser.Request, verb string, use func(path string, bySystem bool)) {
	r.Folder, r.Parent = w.folder(), w.handle()
	ours := func() { w.browse(r, "", verb, func(path string) { use(path, false) }) }
	if !chooser.Available() {
		ours()
		return
	}
	// This keeps the keys and the mouse from the window meanwhile.
	ctx, cancel := context.WithCancel(context.Background())
	w.ask(r.Title, message("Choose in the system's file dialog."), answer{"Cancel", nil})
	cover := w.dialogs[len(w.dialogs)-1]
	cover.SetOnClosed(cancel)
	var path string
	w.background(func() (err error) {
		path, err = chooser.Ask(ctx, r)
		return err
	}, func(err error) error {
		if ctx.Err() != nil {
			return nil
		}
		if cover.Hide(); err != nil {
			ours()
		} else if path != "" {
			w.lastFolder = filepath.Dir(path)
			use(path, true)
		}
		return nil
	})
}

// chooseFile at first shows only files with the extensions, if any are given.
func (w *window) chooseFile(use func(path string), extensions ...string) {
	w.choosePath(chooser.Request{Title: "Choose a file", Extensions: extensions}, "Open", func(path string, _ bool) { use(path) })
}

func (w *window) chooseFolder(use func(path string)) {
	w.choosePath(chooser.Request{Goal: chooser.Folder, Title: "Choose a folder"}, "Choose", func(path string, _ bool) { use(path) })
}

// askPath asks for a file or a folder, which only our own dialog can do.
func (w *window) askPath(title, hint, name, verb string, use func(path string)) {
	w.browse(chooser.Request{Goal: chooser.FileOrFolder, Title: title, Folder: w.folder(), Name: name}, hint, verb, use)
}

// save asks for a file with one of the extensions, and has write make it.
func (w *window) save(title, suffix string, extensions []string, write func(path string) error, then func()) {
	name := w.session.Report().Name
	name = strings.ReplaceAll(strings.TrimSuffix(name, filepath.Ext(name)), " ", "-") + suffix + extensions[0]
	w.saveAs(title, name, extensions, write, func(string) {
		if then != nil {
			then()
		}
	})
}

// saveAs is save with a name to propose.
func (w *window) saveAs(title, name string, extensions []string, write func(path string) error, then func(path string)) {
	r := chooser.Request{Goal: chooser.NewFile, Title: title, Name: name, Extensions: extensions}
	w.choosePath(r, "Save", func(path string, mayReplace bool) {
		if !chooser.Filter(extensions).Takes(path) {
			path, mayReplace = path+extensions[0], false
		}
		start := func() {
			w.background(func() error { return write(path) }, func(err error) error {
				if err == nil {
					w.status.flash("Saved " + path)
					then(path)
				}
				return err
			})
		}
		if _, err := os.Stat(path); mayReplace || errors.Is(err, os.ErrNotExist) {
			start()
			return
		}
		w.ask("Replace the file?", message(fmt.Sprintf("%s exists already.", path)), answer{"Replace", start}, answer{"Keep it", nil})
	})
}
