package instrument

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/states"
)

// Images are raw images with the states in which they were taken.
type Images struct {
	*capture.Stack
	Table  states.Table
	Source string // of the table
}

// tableFor reads the table of --states, or the one in dir. Its path is empty if there is none.
func (o Options) tableFor(files *format.Files, dir string) (table states.Table, path string, err error) {
	if path = o.States; path == "" && dir != "" {
		path = capture.StatesIn(dir)
	}
	if path == "" {
		return table, "", nil
	}
	f, err := files.Open(path)
	var data []byte
	if err == nil && f.Kind != format.Text && f.Kind != format.Unknown {
		err = errors.New("it is not a table; save it as CSV")
	} else if err == nil {
		data, err = f.Text()
	}
	if err == nil {
		table, err = states.Parse(data)
	}
	return table, path, format.Named(path, err)
}

// HasTable reports whether a table of states lies beside a capture, or is given.
func (o Options) HasTable(path string) bool {
	return o.States != "" || capture.StatesIn(capture.FolderOf(path)) != ""
}

// FindImages returns the raw images at path: a folder of them, any one of those,
// or a stack beside a table. It is nil for any other capture.
func FindImages(files *format.Files, path, key string, o Options) (*Images, error) {
	dir, hasTable := capture.FolderOf(path), o.HasTable(path)
	// Without a table, only a folder or a plain picture can be meant, which spares other files a second look.
	if kind := format.KindOf(path); !hasTable && dir != path && kind != format.PNG && kind != format.TIFF {
		return nil, nil
	}
	var tableFiles format.Files
	defer tableFiles.Close()
	table, source, tableErr := o.tableFor(&tableFiles, dir)
	images := &Images{Table: table, Source: source}
	var err error
	switch loose := capture.MayBeLoose(path); {
	case !loose && !hasTable, !loose && !capture.MayBeStack(path, key):
		return nil, nil
	case tableErr != nil:
		return nil, tableErr
	case loose:
		err = images.openLoose(files, dir, o)
	default:
		images.Stack, err = capture.OpenStack(files, path, key, len(table.States))
	}
	if err != nil || images.Stack == nil {
		return nil, err
	}
	_, err = files.Include(source)
	return images, err
}

func (images *Images) openLoose(files *format.Files, dir string, o Options) (err error) {
	names := images.Table.Files()
	if names == nil {
		names = capture.LooseImages(dir)
	}
	lettered, isLettered := states.Lettered(names, o.Letters == "generator")
	switch {
	case names == nil:
		return nil
	case images.Source == "" && !isLettered:
		return &capture.MissingStates{Cause: fmt.Sprintf("the folder holds %d images, %s to %s", len(names), names[0], names[len(names)-1]), Count: len(names), Files: names}
	case images.Source == "" && o.Letters == "":
		return &format.Ambiguity{
			Question: "its images are named by their states, and labs differ on which arm the first letter stands for", Setting: "first-letter", Choices: []string{"generator", "analyzer"},
		}
	case images.Source == "":
		images.Table, images.Source = lettered, "the names, with the "+o.Letters+" first"
	case len(names) != len(images.Table.States):
		return fmt.Errorf("the folder holds %d images, but %s has %d rows; give it a row for each image", len(names), images.Source, len(images.Table.States))
	}
	images.Stack, err = capture.LooseStack(files, dir, names)
	return err
}

// ImagesOf is FindImages for an array that is not in a file.
func ImagesOf(a ndarray.Array, o Options) (*Images, error) {
	var files format.Files
	defer files.Close()
	table, source, err := o.tableFor(&files, "")
	if err != nil || source == "" {
		return nil, err
	}
	stack, err := capture.StackOf(a, format.NPY, len(table.States))
	if stack == nil {
		return nil, err
	}
	return &Images{stack, table, source}, nil
}

// NamesFiles reports whether path is a folder whose images a table names, wherever they are in it.
func (o Options) NamesFiles(path string) bool {
	if !isFolder(path) {
		return false
	}
	var files format.Files
	defer files.Close()
	table, _, _ := o.tableFor(&files, path) // FindImages reports it.
	names := table.Files()
	return slices.ContainsFunc(names, func(name string) bool {
		_, err := os.Stat(filepath.Join(path, name))
		return err == nil || filepath.IsAbs(name)
	})
}
