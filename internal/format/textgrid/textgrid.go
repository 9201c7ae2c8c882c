// Package textgrid reads an image from text, one row a line, as programs,
// spreadsheets and people save it. Where a spelling has two readings and
// nothing in the data decides, it fails rather than guess.
package textgrid

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Grid is an image, row by row.
type Grid struct {
	Width, Height int
	Values        []float32
	Marks         Marks
	// Thousands is a number like 1.500 that was not read as a fraction, if there is one.
	Thousands string
}

// ErrDoubtful means that Parse may succeed once it knows the other files' Marks.
var ErrDoubtful = errors.New("may be a fraction or thousands; save the numbers with a decimal point and no thousands separator")

// block is a file's lines of data.
type block struct {
	lines      []line
	separator  byte
	first, end int  // the columns that hold data
	indexed    bool // the first column numbers the rows
}

// Parse reads a file. context is what other files of the same set have proved,
// or nil if that is not known yet. With ErrDoubtful come the file's own Marks.
func Parse(data []byte, context *Marks) (Grid, error) {
	lines := contentLines(decode(data))
	t, err := findBlock(slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return l.hollow }))
	if err != nil {
		return Grid{}, err
	}
	s, err := t.survey()
	if err != nil {
		return Grid{}, err
	}
	t.keepEmptyCells(lines)
	decimal, err := s.decide(context, t.separator)
	if err != nil {
		return Grid{Marks: s.Marks}, err
	}
	g := Grid{Width: t.end - t.first, Height: len(t.lines), Marks: s.Marks, Thousands: s.doubtfulComma}
	if decimal == ',' {
		g.Thousands = s.doubtfulPoint
	}
	g.Values = make([]float32, 0, g.Width*g.Height)
	var fields []string
	for _, l := range t.lines {
		fields = split(fields[:0], l.text, t.separator)
		for _, field := range fields[t.first:t.end] {
			v, ok := parseNumber(field, decimal)
			if !ok {
				return Grid{}, notANumber(l.number, field)
			}
			g.Values = append(g.Values, float32(v))
		}
	}
	return g, nil
}

func notANumber(line int, field string) error {
	return fmt.Errorf("line %d: %.40q is not a number; correct it, or write NaN for a missing value", line, field)
}

// countNumbers returns how many of a line's fields are numbers, and how many are filled.
func countNumbers(l line, separator byte) (numbers, filled int) {
	for _, field := range split(nil, l.text, separator) {
		if field != "" {
			filled++
		}
		if isNumber(field) {
			numbers++
		}
	}
	return numbers, filled
}

// findBlock leaves out titles, headings and footers.
func findBlock(lines []line) (*block, error) {
	isData := func(l line, separator byte) bool {
		numbers, filled := countNumbers(l, separator)
		return 2*numbers > filled
	}
	for len(lines) > 0 && !isData(lines[len(lines)-1], separatorOf(lines[len(lines)-1].text)) {
		lines = lines[:len(lines)-1]
	}
	if len(lines) == 0 {
		return nil, errors.New("there are no rows of numbers in it; save one image row a line")
	}
	t := &block{lines: lines, separator: separatorOf(lines[len(lines)-1].text)}
	// A line of a few numbers above wide rows gives a size or a wavelength.
	width := len(split(nil, lines[len(lines)-1].text, t.separator))
	for len(t.lines) > 1 {
		fields := len(split(nil, t.lines[0].text, t.separator))
		if isData(t.lines[0], t.separator) && (fields > 3 || fields >= width-1) {
			break
		}
		t.lines = t.lines[1:]
	}
	// pandas heads the columns with their numbers.
	heading := slices.DeleteFunc(split(nil, t.lines[0].text, t.separator), func(s string) bool { return s == "" })
	if len(t.lines) > 1 && counts(heading) {
		t.lines = t.lines[1:]
	}
	return t, nil
}

// counts reports whether labels are 0, 1, 2, … or 1, 2, 3, …
func counts(labels []string) bool {
	if len(labels) < 3 {
		return false
	}
	first := slices.Index([]string{"0", "1"}, labels[0])
	for i, label := range labels {
		if first < 0 || label != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

var cutFraction = regexp.MustCompile(`^0\d+$`)

// survey finds the columns of data, and how their numbers are spelt.
func (t *block) survey() (spelling, error) {
	var (
		s              spelling
		fields, labels []string
		lengths        []int
		suspect        string
	)
	t.first = len(t.lines[0].text)
	for _, l := range t.lines {
		fields = split(fields[:0], l.text, t.separator)
		labels, lengths = append(labels, fields[0]), append(lengths, len(fields))
		for i, field := range fields {
			if field != "" {
				t.first, t.end = min(t.first, i), max(t.end, i+1)
			}
			if i > 0 { // The first may number the row.
				s.observe(field)
			}
			if t.separator == ',' && !s.DecimalPoint && suspect == "" && cutFraction.MatchString(field) {
				suspect = field
			}
		}
	}
	if t.end > 1 && counts(labels) { // pandas and R number the rows.
		t.first, t.indexed = 1, true
	} else {
		for _, label := range labels {
			s.observe(label)
		}
	}
	if short := slices.IndexFunc(lengths, func(n int) bool { return n < t.end }); short >= 0 {
		return s, fmt.Errorf("line %d has %d values, but others have %d; every row must be complete, with no thousands separator that also parts columns", t.lines[short].number, lengths[short], t.end)
	}
	if suspect != "" && !s.decimal() && !s.GroupingPoint && !s.GroupingComma && s.doubtfulPoint+s.doubtfulComma == "" {
		return s, fmt.Errorf("%q looks like the end of a number: commas seem to mark both decimals and columns, or thousands; separate the columns with semicolons or tabs", suspect)
	}
	return s, nil
}

// keepEmptyCells takes back the empty rows and columns, which are otherwise
// margins, if the data has gaps too: that is how pandas writes a masked image.
func (t *block) keepEmptyCells(all []line) {
	cells := func(l line) []string { return split(nil, l.text, t.separator) }
	if !slices.ContainsFunc(t.lines, func(l line) bool { return slices.Contains(cells(l)[t.first:t.end], "") }) {
		return
	}
	count, first, last := len(cells(t.lines[0])), t.lines[0].number, t.lines[len(t.lines)-1].number
	if slices.ContainsFunc(t.lines, func(l line) bool { return len(cells(l)) != count }) {
		return
	}
	t.lines = slices.DeleteFunc(all, func(l line) bool {
		return l.hollow && len(cells(l)) != count || !l.hollow && (l.number < first || l.number > last)
	})
	if t.end = count; !t.indexed {
		t.first = 0
	}
}

// decide returns the decimal mark.
func (s spelling) decide(context *Marks, separator byte) (byte, error) {
	point, comma := s.DecimalPoint || s.GroupingComma, s.DecimalComma || s.GroupingPoint
	doubtful := s.doubtfulPoint + s.doubtfulComma
	switch {
	case point && comma:
		return 0, errors.New("it mixes decimal points and decimal commas; save it again with one of them")
	case point && (s.doubtfulComma == "" || s.GroupingComma), doubtful == "" && !comma:
		return '.', nil
	case comma && (s.doubtfulPoint == "" || s.GroupingPoint):
		return ',', nil
	case context == nil || point || comma || s.doubtfulPoint != "" && s.doubtfulComma != "":
	case context.Whole && !context.decimal() && !context.GroupingPoint && !context.GroupingComma:
		// Nothing has a fraction, unless these do.
		if context.Padded && s.doubtfulPoint != "" {
			return ',', nil
		} else if context.Padded {
			return '.', nil
		}
	case s.doubtfulPoint != "" && context.GroupingPoint, s.doubtfulComma != "" && context.DecimalComma && !context.GroupingComma:
		return ',', nil
	case s.doubtfulComma != "" && context.GroupingComma, s.doubtfulPoint != "" && (context.DecimalPoint || !context.DecimalComma):
		return '.', nil
	case s.doubtfulComma != "" && separator == ';' && !context.DecimalPoint:
		return ',', nil
	}
	if point {
		doubtful = s.doubtfulComma
	} else if s.doubtfulPoint != "" {
		doubtful = s.doubtfulPoint
	}
	return 0, fmt.Errorf("%s %w", strings.TrimSpace(doubtful), ErrDoubtful)
}
