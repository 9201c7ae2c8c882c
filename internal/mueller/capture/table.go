package capture

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/textgrid"
	"quasiview/lupchipman"
)

// maxTable is far more bytes than any spectrum takes.
const maxTable = 64 << 20

// fromTable reads a text file that lists matrices as an image of one row.
func fromTable(f format.File, o Options) (*Image, error) {
	_, notATable := f.Arrays()
	if f.Size > maxTable {
		return nil, notATable
	}
	data, err := f.Text()
	if err != nil {
		return nil, err
	}
	table, err := textgrid.ParseTable(data, func(cells []string) bool { return len(findElementSets(elementHeadings(cells))) > 0 })
	if errors.Is(err, textgrid.ErrNoHeader) {
		return fromBareTable(data, o, notATable)
	} else if err != nil {
		return nil, err
	}
	list, err := namedMatrices(table, o.Key)
	if err != nil {
		return nil, err
	}
	return list.image(o)
}

// matrixList is 16 values for each row of a table.
type matrixList struct {
	values      []float32
	wavelengths []float64
	flat        bool // nothing tells rows from columns
}

func (l matrixList) image(o Options) (*Image, error) {
	shape := ndarray.Shape{1, len(l.values) / 16, 4, 4}
	if o.Layout = layoutHW44; l.flat {
		shape, o.Layout = append(shape[:2], 16), layoutHW16
	}
	image, err := FromArray(ndarray.InMemory(ndarray.Float32, shape, ndarray.Bytes(l.values)), format.Text, o)
	if err == nil {
		image.Wavelengths = l.wavelengths
	}
	return image, err
}

// fromBareTable fails with notATable unless the numbers are matrices. A small image of
// one element may have the same shape, so the values must be physical too.
func fromBareTable(data []byte, o Options, notATable error) (*Image, error) {
	grid, err := textgrid.Parse(data, new(textgrid.Marks))
	if err != nil {
		return nil, notATable
	}
	list := matrixList{values: grid.Values, flat: grid.Width != 4}
	switch {
	case grid.Width == 4 && grid.Height == 4:
	case grid.Width == 16:
		if first, rest := firstColumn(grid); monotonic(first) && slices.Min(first) > 100 && !mostlyLarge(rest, 15) {
			return nil, errors.New("it seems to list wavelengths and 15 of the 16 elements; add a header that names the columns, like wavelength, M12, M13, …")
		}
	case grid.Width == 17:
		if list.wavelengths, list.values = firstColumn(grid); !monotonic(list.wavelengths) {
			return nil, notATable
		}
	default:
		return nil, notATable
	}
	var frame lupchipman.Frame
	image, err := list.image(o)
	if err != nil || image.Read(&frame, 0) != nil || Inspect(&frame).Physical <= 0.6 {
		return nil, notATable
	}
	return image, nil
}

func firstColumn(grid textgrid.Grid) (first []float64, rest []float32) {
	for row := range slices.Chunk(grid.Values, grid.Width) {
		v, _ := strconv.ParseFloat(fmt.Sprint(row[0]), 64) // By way of its digits, 632.8 does not become 632.7999.
		first, rest = append(first, v), append(rest, row[1:]...)
	}
	return first, rest
}

func monotonic(values []float64) bool {
	for i, v := range values {
		if math.IsNaN(v-v) || i > 0 && (v-values[i-1])*(values[1]-values[0]) <= 0 {
			return false
		}
	}
	return true
}

var (
	overFirst         = regexp.MustCompile(`(?i)\s*/\s*[a-z]*[_(\[]*(1\W*_?1|0\W*_?0)[)\]]*`)
	headingUnit       = regexp.MustCompile(`\s*[(\[][^\d()\[\]]*[)\]]$`)
	wavelengthHeading = regexp.MustCompile(`(?i)wave[ _]?l|wellenl|longueur|lambda|λ|^(wl|wvl|lam|wave)([^a-z]|$)|^\W*(nm|[uµμ]m)\W*$`)
	micrometres       = regexp.MustCompile(`(?i)(^|[^a-z])[uµμ]m([^a-z]|$)|micro`)
)

// elementHeadings strips what may differ between the names of one set: "M12/M11 (a.u.)" is M12.
func elementHeadings(header []string) []string {
	names := make([]string, len(header))
	for i, heading := range header {
		if len(heading) < 100 && strings.ToLower(heading) != strings.ToUpper(heading) { // It has a letter.
			names[i] = strings.NewReplacer("][", ",", ", ", ",").Replace(headingUnit.ReplaceAllString(overFirst.ReplaceAllString(heading, ""), ""))
		}
	}
	return names
}

// elementColumns returns each element's column. M11's is −1 if it is left out.
func elementColumns(header []string, key string) (columns [16]int, err error) {
	names := elementHeadings(header)
	sets := findElementSets(names)
	set := findSet(sets, key)
	if set == nil && len(sets) > 1 {
		choice := &format.Ambiguity{Question: "the table holds more than one set of elements", Setting: "key"}
		for _, s := range sets {
			choice.Choices = append(choice.Choices, s.key)
		}
		return columns, choice
	} else if set == nil {
		set = sets[0]
	}
	if len(set.missing) > 1 || set.names[0] != "" && len(set.missing) > 0 {
		return columns, set.complete()
	}
	for e, name := range set.names {
		if columns[e] = slices.Index(names, name); name == "" {
			columns[e] = -1
		} else if slices.Contains(header[columns[e]+1:], header[columns[e]]) {
			return columns, fmt.Errorf("more than one column is named %s; save one spectrum in a file", name)
		}
	}
	return columns, nil
}

// namedMatrices reads a table whose header names the elements.
func namedMatrices(table textgrid.Table, key string) (list matrixList, err error) {
	columns, err := elementColumns(table.Header, key)
	if err != nil {
		return list, err
	}
	wavelength := slices.IndexFunc(table.Header, wavelengthHeading.MatchString)
	var relative [16]bool // M12/M11, or m12 beside M11
	for e := 1; e < 16 && columns[0] >= 0; e++ {
		first, heading := table.Header[columns[0]], table.Header[columns[e]]
		relative[e] = overFirst.MatchString(heading) || first[0] == 'M' && heading[0] == 'm'
	}
	for i, row := range table.Rows {
		matrix, read := [16]float32{1}, 0
		var firstErr error
		for e, column := range columns {
			if column < 0 {
				continue
			}
			v, err := table.Number(row, column)
			if matrix[e] = float32(v); err != nil && firstErr == nil {
				firstErr = err
			} else if err == nil && strings.Trim(row.Cells[column], "-") != "" {
				read++
			}
			if relative[e] {
				matrix[e] *= matrix[0]
			}
		}
		if read == 0 && (i == 0 || i == len(table.Rows)-1) { // units, or a footer
			continue
		} else if firstErr != nil {
			return list, firstErr
		}
		list.values = append(list.values, matrix[:]...)
		if wavelength >= 0 {
			nm, err := table.Number(row, wavelength)
			if err != nil || math.IsNaN(nm-nm) {
				return list, fmt.Errorf("line %d: %.40q is not a wavelength; correct it, or remove the line", row.Line, row.Cells[wavelength])
			}
			if micrometres.MatchString(table.Header[wavelength]) {
				nm = math.Round(nm*1e9) / 1e6
			}
			list.wavelengths = append(list.wavelengths, nm)
		}
	}
	if list.values == nil {
		return list, errors.New("there are no rows of numbers under its header; save one matrix a line")
	}
	if columns[0] < 0 && mostlyLarge(list.values, 16) {
		return list, errors.New("it has no column for M11, and the others are not divided by it; add that column")
	}
	return list, nil
}

// mostlyLarge reports whether most matrices have a value that noise cannot explain beside an M11 of 1.
func mostlyLarge(values []float32, each int) bool {
	large := 0
	for matrix := range slices.Chunk(values, each) {
		if slices.ContainsFunc(matrix, func(v float32) bool { return max(v, -v) > 1.5 }) {
			large++
		}
	}
	return 2*large > len(values)/each
}
