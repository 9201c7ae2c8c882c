package matfile

import (
	"io"
	"slices"
	"strings"

	"quasiview/internal/format/hdf5"
	"quasiview/internal/format/ndarray"
)

// The classes that hold numbers. Files from other programs may name none.
var numericClasses = []string{"", "double", "single", "logical", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"}

// Open73 is Open for version 7.3, which is HDF5 with the axes reversed, structs
// as groups and cells as references.
func Open73(r io.ReaderAt, size int64) ([]ndarray.Array, error) {
	root, err := hdf5.Root(r, size)
	if err != nil {
		return nil, err
	}
	var w walker
	if err := w.fields(root, "", 0); err != nil {
		return nil, err
	}
	return w.arrays, nil
}

type walker struct{ variables }

func (w *walker) fields(group *hdf5.Object, prefix string, depth int) error {
	members, err := group.Members()
	if err != nil {
		return err
	}
	for _, m := range members {
		if strings.HasPrefix(m.Name, "#") { // what cells and objects point to
			continue
		} else if err := w.value(m.Object, prefix+m.Name, depth); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) value(o *hdf5.Object, name string, depth int) error {
	if o == nil || depth > maxDepth || len(name) > maxName {
		return nil
	}
	attributes, err := o.Attributes()
	_, empty := attributes["MATLAB_empty"]
	_, sparse := attributes["MATLAB_sparse"]
	class, classed := attributes["MATLAB_class"]
	switch {
	case err != nil || empty || sparse:
		return err
	case !o.IsDataset() && (class == "struct" || class == ""):
		return w.fields(o, name+".", depth+1)
	case !o.IsDataset() || class != "cell" && !slices.Contains(numericClasses, class):
		return nil
	}
	a, err := o.Array(name)
	switch {
	case err != nil || a.Shape.Len() == 0 || a.Type.Kind == ndarray.Text:
		return err
	case a.Type.Kind == ndarray.Object && classed: // The fields of an array of structs have no class.
		return w.cells(o, name, depth)
	case a.Type.Kind == ndarray.Object:
		return nil
	}
	return w.add(hdf5.ColumnMajor(a))
}

func (w *walker) cells(o *hdf5.Object, name string, depth int) error {
	shape, targets, err := o.Targets(w.cellRoom())
	slices.Reverse(shape)
	for i := 0; i < len(targets) && err == nil; i++ {
		err = w.value(targets[i], cellName(name, shape, i), depth+1)
	}
	return err
}
