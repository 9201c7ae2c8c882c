package states

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/format/textgrid"
)

var (
	angleColumns  = strings.Fields("generator_polarizer generator_retarder generator_retardance analyzer_retarder analyzer_retardance analyzer_polarizer")
	stokesColumns = strings.Fields("g0 g1 g2 g3 a0 a1 a2 a3")

	decoration = regexp.MustCompile(`\(.*\)|\[.*\]|angle|deg(rees?)?|[^a-z0-9]`)
	spellings  = strings.NewReplacer("analyser", "analyzer", "polariser", "polarizer", "filename", "file", "files", "file", "imagefile", "file", "image", "file")
)

// heading reduces a column's name to what matters.
func heading(name string) string {
	return spellings.Replace(decoration.ReplaceAllString(strings.ToLower(name), ""))
}

// reader takes cells from a table by their columns' names, and keeps the first error.
type reader struct {
	textgrid.Table
	err error
}

func column(header []string, name string) int {
	return slices.IndexFunc(header, func(h string) bool { return heading(h) == heading(name) })
}

func count(header, names []string) (found int) {
	for _, name := range names {
		if column(header, name) >= 0 {
			found++
		}
	}
	return found
}

// Parse reads a table as a spreadsheet saves it.
func Parse(data []byte) (Table, error) {
	grid, err := textgrid.ParseTable(data, func(cells []string) bool { return count(cells, angleColumns) > 1 || count(cells, stokesColumns) > 1 })
	if errors.Is(err, textgrid.ErrNoHeader) {
		return Table{}, fmt.Errorf("%w; head them %s, or %s", err, strings.Join(angleColumns, ", "), strings.Join(stokesColumns, ", "))
	} else if err != nil {
		return Table{}, err
	}
	r, t := reader{Table: grid}, Table{Angles: count(grid.Header, angleColumns) > 1}
	if err := r.checkHeader(t.Angles); err != nil {
		return t, err
	}
	if !strings.ContainsAny(strings.Join(grid.Rows[0].Cells, ""), "0123456789") && len(grid.Rows) > 1 { // a row of units
		if units := strings.Join(grid.Rows[0].Cells, " "); strings.Contains(units, "rad") {
			r.fail(grid.Rows[0], "the angles are in radians, not degrees")
		}
		grid.Rows = grid.Rows[1:]
	}
	for _, row := range grid.Rows {
		var s State
		if t.Angles {
			s = stateOf("", r.arm(row, "generator"), r.arm(row, "analyzer"))
		} else {
			s.Generated, s.Analysed = r.stokes(row, "g"), r.stokes(row, "a")
		}
		if i := column(grid.Header, "file"); i >= 0 {
			s.File = strings.ReplaceAll(strings.TrimPrefix(row.Cells[i], "'"), `\`, "/")
		}
		if len(t.States) > 0 && (s.File == "") != (t.States[0].File == "") {
			r.fail(row, "only some rows name a file")
		} else if s.File != "" && slices.ContainsFunc(t.States, func(other State) bool { return other.File == s.File }) {
			r.fail(row, s.File+" is named twice")
		}
		t.States = append(t.States, s)
	}
	return t, r.err
}

func (r *reader) checkHeader(angles bool) error {
	wanted := stokesColumns
	if angles {
		wanted = angleColumns
	}
	for _, name := range wanted {
		if i := column(r.Header, name); i < 0 {
			return fmt.Errorf("it has no column %s; add it, and leave a retarder's cells empty where there is none", name)
		} else if column(r.Header[i+1:], name) >= 0 {
			return fmt.Errorf("it has two columns %s; keep one", name)
		} else if strings.Contains(strings.ToLower(r.Header[i]), "rad") {
			return fmt.Errorf("its column %q is in radians; give degrees", r.Header[i])
		}
	}
	return nil
}

func (r *reader) fail(row textgrid.Row, cause string) {
	r.err = cmp.Or(r.err, fmt.Errorf("line %d: %s; correct the table", row.Line, cause))
}

// number is NaN for a cell that may be empty, and is.
func (r *reader) number(row textgrid.Row, name string, mayBeEmpty bool) float64 {
	i := column(r.Header, name)
	if mayBeEmpty && slices.Contains([]string{"-", "–", "none"}, strings.ToLower(row.Cells[i])) {
		return math.NaN()
	}
	v, err := r.Number(row, i)
	if r.err = cmp.Or(r.err, err); math.IsInf(v, 0) || math.IsNaN(v) && (!mayBeEmpty || strings.HasPrefix(row.Cells[i], "#")) {
		r.fail(row, name+" has no number")
	}
	return v
}

func (r *reader) arm(row textgrid.Row, name string) Arm {
	arm := Arm{Polarizer: r.number(row, name+"_polarizer", false)}
	if angle := r.number(row, name+"_retarder", true); !math.IsNaN(angle) {
		arm.Retarder, arm.Retardance = angle, r.number(row, name+"_retardance", false)
	}
	return arm
}

func (r *reader) stokes(row textgrid.Row, letter string) (s Stokes) {
	for i := range s {
		s[i] = r.number(row, fmt.Sprint(letter, i), false)
	}
	if !(s[0] > 0 && floats.Norm(s[1:], 2) < 1.2*s[0]) {
		r.fail(row, fmt.Sprintf("%s0 to %[1]s3 are no Stokes vector", letter))
	}
	return s
}

// Write stores a table of angles as CSV.
func (t Table) Write(w io.Writer) error {
	rows := [][]string{append([]string{"file"}, angleColumns...)}
	for _, s := range t.States {
		row := []string{textgrid.Cell(s.File)}
		g, a := s.Generator, s.Analyser
		for _, v := range []float64{g.Polarizer, g.Retarder, g.Retardance, a.Retarder, a.Retardance, a.Polarizer} {
			row = append(row, strconv.FormatFloat(v, 'g', 10, 64))
		}
		rows = append(rows, row)
	}
	for i := range rows {
		if t.States[0].File == "" {
			rows[i] = rows[i][1:]
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
