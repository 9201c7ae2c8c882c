package ui

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// folder is where dialogs begin.
func (w *window) folder() string {
	dir, _ := filepath.Abs(w.lastFolder) // The working folder, at first.
	return dir
}

func (w *window) showFileDialog(d *dialog.FileDialog) {
	if start, err := storage.ListerForURI(storage.NewFileURI(w.folder())); err == nil {
		d.SetLocation(start)
	}
	d.SetView(dialog.ListView)
	d.Show()
	d.Resize(fyne.NewSize(min(900, w.Canvas().Size().Width), min(600, w.Canvas().Size().Height)))
}

func (w *window) chooseFile(use func(path string)) {
	w.showFileDialog(dialog.NewFileOpen(func(file fyne.URIReadCloser, err error) {
		if err != nil {
			w.showError(err)
		} else if file != nil {
			_ = file.Close()
			w.lastFolder = filepath.Dir(file.URI().Path())
			use(file.URI().Path())
		}
	}, w))
}

func (w *window) chooseFolder(use func(path string)) {
	w.showFileDialog(dialog.NewFolderOpen(func(dir fyne.ListableURI, err error) {
		if err != nil {
			w.showError(err)
		} else if dir != nil {
			use(dir.Path())
		}
	}, w))
}

// pathEntry leaves its dialog on Escape.
type pathEntry struct {
	widget.Entry
	window *window
}

func (e *pathEntry) TypedKey(event *fyne.KeyEvent) {
	if event.Name == fyne.KeyEscape {
		e.window.typedKey(event)
		return
	}
	e.Entry.TypedKey(event)
}

// askPath asks for a name within a folder that the user can change. A whole
// path will do too.
func (w *window) askPath(title, hint, name, verb string, use func(path string)) {
	entry, where := &pathEntry{window: w}, smallLabel()
	entry.ExtendBaseWidget(entry)
	entry.SetText(name)
	where.SetText("in " + w.folder())
	browse := widget.NewButtonWithIcon("Folder…", theme.FolderOpenIcon(), func() {
		w.chooseFolder(func(dir string) {
			w.lastFolder = dir
			where.SetText("in " + dir)
		})
	})
	content := container.NewVBox(paragraph(hint), entry, container.NewBorder(nil, nil, nil, browse, where))
	accept := w.ask(title, content, answer{"Cancel", nil}, answer{verb, func() {
		if path := strings.TrimSpace(entry.Text); filepath.IsAbs(path) {
			use(path)
		} else if path != "" {
			use(filepath.Join(w.folder(), path))
		}
	}})
	entry.OnSubmitted = func(string) { accept() }
	w.Canvas().Focus(entry)
	entry.TypedShortcut(&fyne.ShortcutSelectAll{})
}

// save asks for a file with one of the extensions, and has write make it. Fyne's
// own dialog empties the file as soon as it is chosen, so it is not used.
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
	w.askPath(title, "The name may end in "+strings.Join(extensions, ", ")+".", name, "Save", func(path string) {
		if !slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) {
			path += extensions[0]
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
		if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
			start()
			return
		}
		w.ask("Replace the file?", message(fmt.Sprintf("%s exists already.", path)), answer{"Replace", start}, answer{"Keep it", nil})
	})
}
