package textgrid

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Table is rows of text and numbers under a header.
type Table struct {
	Header  []string
	Rows    []Row
	decimal byte
}

// Row has a cell, which may be empty, for each of the header's.
type Row struct {
	Line  int // in the file, from 1
	Cells []string
}

// ErrNoHeader means that no line near the top is the header that was sought.
var ErrNoHeader = errors.New("no line names the columns")

// maxPreamble is the most lines of titles and comments above a header.
const maxPreamble = 200

// unit may follow a number in its cell.
var unit = regexp.MustCompile(`\s*(°|º|˚|deg|nm)$`)

// ParseTable reads the table under the first line that isHeader accepts. Only
// the caller can tell a header from a title, since rows too may be text.
func ParseTable(data []byte, isHeader func(cells []string) bool) (Table, error) {
	lines := filledLines(decode(data))
	for i, l := range lines[:min(len(lines), maxPreamble)] {
		if l.comment { // as NumPy writes a header
			l.text = strings.TrimLeft(l.text, "#% ")
		}
		for _, separator := range []byte{';', '\t', '|', ',', spaces} {
			if header := headings(l.text, separator); len(header) > 1 && isHeader(header) {
				return readRows(header, separator, slices.DeleteFunc(lines[i+1:], func(l line) bool { return l.comment || l.hollow }))
			}
		}
	}
	return Table{}, ErrNoHeader
}

// headings keeps a unit in brackets with its name, where blanks separate.
func headings(text string, separator byte) (header []string) {
	for _, cell := range split(nil, text, separator) {
		if separator == spaces && len(header) > 0 && strings.IndexAny(cell, "([") == 0 {
			header[len(header)-1] += " " + cell
		} else {
			header = append(header, cell)
		}
	}
	return header
}

func readRows(header []string, separator byte, lines []line) (Table, error) {
	t := Table{Header: header}
	if len(lines) > 0 && len(split(nil, lines[0].text, separator)) == 1 { // The header was typed, and the rows were not.
		separator = separatorOf(lines[0].text)
	}
	var labels []string
	for _, l := range lines {
		if cells := split(nil, l.text, separator); len(cells) > 0 && !slices.Equal(cells, header) {
			t.Rows = append(t.Rows, Row{l.number, cells})
		}
	}
	for len(t.Rows) > 0 && t.isFooter(t.Rows[len(t.Rows)-1]) {
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
	if len(t.Rows) == 0 {
		return Table{}, errors.New("there are no rows under its header; save the table again")
	}
	for _, row := range t.Rows {
		labels = append(labels, row.Cells[0])
	}
	indexed := counts(labels) || slices.Equal(labels, []string{"1", "2"})
	if cells := t.Rows[0].Cells; indexed && len(cells) == len(header)+1 && cells[len(header)] != "" {
		t.Header = slices.Insert(header, 0, "") // R gives its index no heading.
	}
	var s spelling
	for i, row := range t.Rows {
		width := len(t.Header)
		extra := row.Cells[min(width, len(row.Cells)):]
		// Between blanks, there is no telling which cell is missing.
		if strings.Join(extra, "") != "" || separator == spaces && len(row.Cells) < width {
			return Table{}, fmt.Errorf("line %d has %d values, but the header has %d; give each column one, and separate them with semicolons or tabs if commas mark decimals or thousands",
				row.Line, len(row.Cells), width)
		}
		t.Rows[i].Cells = append(row.Cells, make([]string, width)...)[:width]
		for column, cell := range row.Cells {
			if cell = unit.ReplaceAllString(cell, ""); isNumber(cell) && (column > 0 || !indexed) {
				s.observe(cell)
			}
		}
	}
	s.Padded = false // Each column may have its own format, so this proves nothing.
	var err error
	t.decimal, err = s.decide(&s.Marks, separator)
	return t, err
}

// isFooter reports whether a last row is a few words.
func (t Table) isFooter(row Row) bool {
	return len(row.Cells) < len(t.Header) && !slices.ContainsFunc(row.Cells, func(cell string) bool { return isNumber(unit.ReplaceAllString(cell, "")) })
}

// Number reads a cell, which may end in a degree sign or nm. An empty one is NaN.
func (t Table) Number(row Row, column int) (float64, error) {
	v, ok := parseNumber(unit.ReplaceAllString(row.Cells[column], ""), t.decimal)
	if !ok {
		return 0, notANumber(row.Line, row.Cells[column])
	}
	return v, nil
}
