package ui

import (
	"cmp"
	"errors"
	"image/color"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/viewer/chooser"
)

// browser is our own file dialog. The keyboard stays in its path field.
type browser struct {
	window  *window
	request chooser.Request // whose Folder is the one on show
	use     func(path string)
	dialog  dialog.Dialog // nil once it is closed

	filter       chooser.Filter
	found, shown []chooser.Entry
	selected     int // of shown, or -1

	where, problem *widget.Label
	list           *widget.List
	path           *pathEntry
}

func (w *window) browse(r chooser.Request, hint, verb string, use func(path string)) {
	filters := r.Filters()
	b := &browser{window: w, request: r, use: use, filter: filters[0], where: heading(""), problem: smallLabel()}
	b.where.Truncation, b.problem.Importance = fyne.TextTruncateEllipsis, widget.WarningImportance
	b.path = &pathEntry{browser: b}
	b.path.ExtendBaseWidget(b.path)
	b.path.Text, b.path.PlaceHolder, b.path.OnSubmitted = r.Name, cmp.Or(hint, "A name, or a whole path"), func(string) { b.submit() }
	b.list = widget.NewList(func() int { return len(b.shown) }, b.newRow, func(i int, row fyne.CanvasObject) { row.(*browserRow).show(i) })
	b.list.HideSeparators = true

	var names []string
	for _, f := range filters {
		names = append(names, f.String())
	}
	types := widget.NewSelect(names, nil)
	types.Selected, types.OnChanged = names[0], func(string) { b.setFilter(filters[types.SelectedIndex()]) }
	rows := []formRow{{"Name", b.path}}
	if len(filters) > 1 {
		rows = append(rows, formRow{"Type", types})
	}
	places := container.NewHBox(
		button("Up", theme.MoveUpIcon(), func() { b.enter(filepath.Dir(b.request.Folder)) }),
		button("Home", theme.HomeIcon(), func() { b.enter(chooser.Resolve("", "~")) }))
	room := canvas.NewRectangle(color.Transparent)
	room.StrokeColor, room.StrokeWidth = theme.Color(theme.ColorNameInputBorder), 1
	room.SetMinSize(fyne.NewSize(0, max(60, min(320, w.Canvas().Size().Height-300))))
	content := container.NewBorder(container.NewBorder(nil, nil, places, nil, b.where), container.NewVBox(form(rows...), b.problem), nil, nil,
		container.NewStack(room, b.list))

	accept := widget.NewButton(verb, b.submit)
	accept.Importance = widget.HighImportance
	d := dialog.NewCustomWithoutButtons(r.Title, content, w)
	d.SetButtons([]fyne.CanvasObject{widget.NewButton("Cancel", d.Hide), accept})
	d.SetOnClosed(func() { b.dialog = nil })
	b.dialog = d
	w.present(d, b.submit)
	b.enter(r.Folder)
	b.path.TypedShortcut(&fyne.ShortcutSelectAll{})
}

// enter shows a folder. It is read off the UI thread, since a share can be slow.
func (b *browser) enter(dir string) {
	if b.request.Goal != chooser.NewFile && dir != b.request.Folder {
		b.path.SetText("")
	}
	b.request.Folder, b.found = dir, nil
	const room = 60 // letters; a path's end says most
	if letters := []rune(dir); len(letters) > room {
		b.where.SetText("…" + string(letters[len(letters)-room:]))
	} else {
		b.where.SetText(dir)
	}
	b.problem.SetText("")
	b.refill()
	b.window.Canvas().Focus(b.path)
	var found []chooser.Entry
	b.window.background(func() (err error) {
		found, err = chooser.List(dir)
		return err
	}, func(err error) error {
		if dir == b.request.Folder {
			b.found = found
			if b.refill(); err != nil {
				b.complain(err)
			}
		}
		return nil
	})
}

func (b *browser) complain(err error) {
	if failure, is := errors.AsType[*fs.PathError](err); is {
		b.problem.SetText(filepath.Base(failure.Path) + ": " + failure.Err.Error())
	} else {
		b.problem.SetText(sentence(err.Error()))
	}
}

func (b *browser) refill() {
	b.selected, b.shown = -1, slices.DeleteFunc(slices.Clone(b.found), func(e chooser.Entry) bool {
		return !e.IsFolder && (b.request.Goal == chooser.Folder || !b.filter.Takes(e.Name))
	})
	b.list.UnselectAll()
	b.list.ScrollToTop()
	b.list.Refresh()
}

// setFilter also gives a new file's name the type's ending.
func (b *browser) setFilter(f chooser.Filter) {
	if name := b.path.Text; b.request.Goal == chooser.NewFile && chooser.Filter(b.request.Extensions).Takes(name) {
		b.setName(strings.TrimSuffix(name, filepath.Ext(name)) + f[0])
	}
	b.filter = f
	b.refill()
	b.window.Canvas().Focus(b.path)
}

func (b *browser) setName(name string) {
	b.path.SetText(name)
	b.path.TypedShortcut(&fyne.ShortcutSelectAll{})
}

// pick selects a line, and puts its name into the field.
func (b *browser) pick(i int) {
	b.window.Canvas().Focus(b.path)
	if i < 0 || i >= len(b.shown) {
		return
	}
	b.selected = i
	b.list.Select(i)
	if b.request.Goal == chooser.NewFile && !b.shown[i].IsFolder {
		b.request.Name = b.shown[i].Name
	}
	b.setName(b.shown[i].Name)
}

// submit takes the path in the field, or goes there if it is a folder and a file is wanted.
func (b *browser) submit() {
	goal, path := b.request.Goal, chooser.Resolve(b.request.Folder, b.path.Text)
	var info fs.FileInfo
	b.window.background(func() (err error) {
		if info, err = os.Stat(path); goal == chooser.NewFile && errors.Is(err, fs.ErrNotExist) {
			_, err = os.Stat(filepath.Dir(path))
		}
		return err
	}, func(err error) error {
		isFolder := info != nil && info.IsDir()
		switch {
		case b.dialog == nil:
		case err != nil:
			b.complain(err)
		case isFolder && (goal == chooser.File || goal == chooser.NewFile):
			b.enter(path)
			b.setName(b.request.Name)
		case !isFolder && goal == chooser.Folder:
			b.problem.SetText(filepath.Base(path) + " is a file; choose a folder.")
		default:
			if goal == chooser.NewFile && !chooser.Filter(b.request.Extensions).Takes(path) {
				path += b.filter[0]
			}
			b.dialog.Hide()
			b.window.lastFolder = filepath.Dir(path)
			b.use(path)
		}
		return nil
	})
}

// pathEntry leaves its dialog on Escape, and steps through the list with the arrows.
type pathEntry struct {
	widget.Entry
	browser *browser
}

func (e *pathEntry) TypedKey(event *fyne.KeyEvent) {
	switch b := e.browser; event.Name {
	case fyne.KeyEscape:
		b.window.typedKey(event)
	case fyne.KeyDown:
		b.pick(b.selected + 1)
	case fyne.KeyUp:
		b.pick(b.selected - 1)
	default:
		e.Entry.TypedKey(event)
	}
}

// browserRow is a line of the list, which a click picks and a double click opens.
type browserRow struct {
	widget.BaseWidget
	browser *browser
	index   int
	icon    *widget.Icon
	name    *widget.Label
}

func (b *browser) newRow() fyne.CanvasObject {
	r := &browserRow{browser: b, icon: widget.NewIcon(nil), name: widget.NewLabel("")}
	r.name.Truncation = fyne.TextTruncateEllipsis
	r.ExtendBaseWidget(r)
	return r
}

func (r *browserRow) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewBorder(nil, nil, container.NewPadded(r.icon), nil, r.name))
}

func (r *browserRow) show(i int) {
	entry, icon := r.browser.shown[i], theme.FileIcon()
	if entry.IsFolder {
		icon = theme.NewPrimaryThemedResource(theme.FolderIcon())
	}
	r.index = i
	r.icon.SetResource(icon)
	r.name.SetText(entry.Name)
}

func (r *browserRow) Tapped(*fyne.PointEvent) { r.browser.pick(r.index) }

func (r *browserRow) DoubleTapped(*fyne.PointEvent) {
	b := r.browser
	if r.index >= len(b.shown) {
		return
	}
	if entry := b.shown[r.index]; !entry.IsFolder {
		b.pick(r.index)
		b.submit()
	} else {
		if r.index == b.selected {
			b.setName(b.request.Name)
		}
		b.enter(filepath.Join(b.request.Folder, entry.Name))
	}
}
