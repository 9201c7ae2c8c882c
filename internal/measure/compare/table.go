package compare

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"quasiview/internal/engine"
	"quasiview/internal/measure/metrics"
	"quasiview/quasisvd"
)

// column is one figure of a table.
type column struct {
	Key     string // in JSON and CSV
	Heading string
	Format  string // for fmt
	Rising  bool   // a higher figure is better
}

// methodRow is one method's figures: for each column, one for each turn of each frame.
type methodRow struct {
	Name    string // the model's
	Label   string // for people
	Refine  int
	Where   engine.Where
	figures [][]metrics.Figure
}

// Table has a row for each method.
type Table struct {
	columns []column
	rows    []methodRow
	turns   int // of each frame; zero for ultrasound, which has no direction
}

func rowOf(method quasisvd.Method, where engine.Where) methodRow {
	return methodRow{Name: method.Model.String(), Label: method.String(), Refine: method.Refine, Where: where}
}

func (t *Table) add(row int, names methodRow, figures ...metrics.Figure) {
	if row == len(t.rows) {
		names.figures = make([][]metrics.Figure, len(figures))
		t.rows = append(t.rows, names)
	}
	for i, f := range figures {
		t.rows[row].figures[i] = append(t.rows[row].figures[i], f)
	}
}

// Cells returns the table as text, headings first. A dash stands where a
// figure does not apply.
func (t *Table) Cells() [][]string {
	cells := [][]string{t.labels("model", fmt.Sprint(t.turns, " turns"))}
	for _, c := range t.columns {
		cells[0] = append(cells[0], c.Heading)
	}
	cells[0] = append(cells[0], "engine")
	for _, row := range t.rows {
		line, worst := t.labels(row.Label, "mean"), t.labels(row.Label, "worst")
		for i, c := range t.columns {
			s := t.spread(row.figures[i])
			cell := s.Mean.Text(c.Format)
			if s.Deviation.Applies() {
				cell += " ± " + s.Deviation.Text(c.Format)
			}
			line, worst = append(line, cell), append(worst, t.worst(c, row.figures[i]).Text(c.Format))
		}
		cells = append(cells, append(line, row.Where.Engine.String()))
		if t.turns > 1 {
			cells = append(cells, append(worst, row.Where.Engine.String()))
		}
	}
	return cells
}

// labels begin a line, and say which of a model's two it is if there are turns.
func (t *Table) labels(model, summary string) []string {
	if t.turns > 1 {
		return []string{model, summary}
	}
	return []string{model}
}

// spread is over the frames, of each one's mean over its turns.
func (t *Table) spread(figures []metrics.Figure) metrics.Spread {
	var frames []metrics.Figure
	for turns := range slices.Chunk(figures, max(1, t.turns)) {
		frames = append(frames, metrics.SpreadOf(turns).Mean)
	}
	return metrics.SpreadOf(frames)
}

// worst is the mean over the frames, in the direction where that is worst.
func (t *Table) worst(c column, figures []metrics.Figure) metrics.Figure {
	worst := metrics.None()
	if c == timeColumn {
		return worst
	}
	for turn := range t.turns {
		var frames []metrics.Figure
		for i := turn; i < len(figures); i += t.turns {
			frames = append(frames, figures[i])
		}
		if mean := metrics.SpreadOf(frames).Mean; !worst.Applies() || c.Rising && mean < worst || !c.Rising && mean > worst {
			worst = mean
		}
	}
	return worst
}

// WriteText writes aligned columns.
func (t *Table) WriteText(w io.Writer) error {
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, line := range t.Cells() {
		fmt.Fprintln(aligned, strings.Join(line, "\t"))
	}
	return aligned.Flush()
}

// record is a row as named values. A number that does not apply is empty.
func (t *Table) record(row methodRow) (keys, values []string, texts int) {
	keys = []string{"model", "engine", "device", "refine", "frames"}
	values = []string{
		row.Name, row.Where.Engine.String(), row.Where.Device,
		strconv.Itoa(row.Refine), strconv.Itoa(len(row.figures[0]) / max(1, t.turns)),
	}
	for i, c := range t.columns {
		s := t.spread(row.figures[i])
		keys, values = append(keys, c.Key, c.Key+"_std"), append(values, s.Mean.String(), s.Deviation.String())
	}
	if t.turns > 0 {
		keys, values = append(keys, "turns"), append(values, strconv.Itoa(t.turns))
		for i, c := range t.columns {
			if c != timeColumn {
				keys, values = append(keys, c.Key+"_worst"), append(values, t.worst(c, row.figures[i]).String())
			}
		}
	}
	return keys, values, 3
}

// WriteCSV leaves a cell empty where its figure does not apply.
func (t *Table) WriteCSV(w io.Writer) error {
	var lines [][]string
	for _, row := range t.rows {
		keys, values, _ := t.record(row)
		if lines == nil {
			lines = append(lines, keys)
		}
		lines = append(lines, values)
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// MarshalJSON gives an object for each row, with null where a figure does not apply.
func (t *Table) MarshalJSON() ([]byte, error) {
	var objects []string
	for _, row := range t.rows {
		keys, values, texts := t.record(row)
		for i, value := range values {
			if i < texts {
				quoted, err := json.Marshal(value)
				if err != nil {
					return nil, err
				}
				value = string(quoted)
			} else if value == "" {
				value = "null"
			}
			values[i] = `"` + keys[i] + `":` + value
		}
		objects = append(objects, "{"+strings.Join(values, ",")+"}")
	}
	return []byte("[" + strings.Join(objects, ",") + "]"), nil
}
