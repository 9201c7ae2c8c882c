package textgrid

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Marks records what the points and commas within numbers have proved to be.
type Marks struct {
	DecimalPoint, DecimalComma   bool
	GroupingPoint, GroupingComma bool
	// Whole is for a number like 750, and Padded for one like 1.500. A program
	// that pads its fractions with zeros would have written 750.000.
	Whole, Padded bool
}

// decimal reports whether any number has been seen to have a fraction.
func (m Marks) decimal() bool { return m.DecimalPoint || m.DecimalComma }

// Merge adds what other files of the same set have proved.
func (m Marks) Merge(o Marks) Marks {
	return Marks{
		m.DecimalPoint || o.DecimalPoint, m.DecimalComma || o.DecimalComma,
		m.GroupingPoint || o.GroupingPoint, m.GroupingComma || o.GroupingComma,
		m.Whole || o.Whole, m.Padded || o.Padded,
	}
}

// spelling collects a file's marks.
type spelling struct {
	Marks
	// The first numbers like 1.234 and 1,234, which can be read in two ways.
	doubtfulPoint, doubtfulComma string
}

var (
	grouped    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,' ’]\d{3})+$`)
	whole      = regexp.MustCompile(`^\+?[1-9]\d{1,2}$`)                  // People type a bare 0 or 1 among any fractions.
	accounting = regexp.MustCompile(`^(?:\((\d[\d.,]*)\)|(\d[\d.,]*)-)$`) // negative numbers
	missing    = regexp.MustCompile(`(?i)^([-+]?(nan(\(\w*\))?|1[.,]#(qnan|ind)\d*)|#?n/?a|#name\?|#[a-z/0]+!|null|none|--?)?$`)
)

// observe learns from one number.
func (s *spelling) observe(field string) {
	field = strings.Trim(field, "()-")
	last := strings.LastIndexAny(field, ".,")
	if last < 0 {
		s.Whole = s.Whole || whole.MatchString(field)
		return
	}
	comma, earlier := field[last] == ',', strings.LastIndexAny(field[:last], ".,")
	decimal, grouping, doubtful := &s.DecimalPoint, &s.GroupingPoint, &s.doubtfulPoint
	if comma {
		decimal, grouping, doubtful = &s.DecimalComma, &s.GroupingComma, &s.doubtfulComma
	}
	switch {
	case earlier >= 0 && field[earlier] != field[last]:
		s.Marks = s.Merge(Marks{DecimalPoint: !comma, DecimalComma: comma, GroupingPoint: comma, GroupingComma: !comma})
	case len(field)-last != 4 || !grouped.MatchString(field) || strings.ContainsAny(field, "' ’"):
		*decimal = true
	case earlier >= 0:
		*grouping = true
	default:
		*doubtful, s.Padded = cmp.Or(*doubtful, field), s.Padded || strings.HasSuffix(field, "0")
	}
}

// parseNumber reads a number whose decimal mark is a point or a comma.
func parseNumber(field string, decimal byte) (float64, bool) {
	plain := field
	if decimal == ',' {
		plain = strings.Replace(field, ",", ".", 1)
	}
	if decimal == '.' || !strings.Contains(field, ".") {
		if v, ok := parsePlain(plain); ok {
			return v, true
		}
	}
	if missing.MatchString(field) {
		return math.NaN(), true
	}
	if match := accounting.FindStringSubmatch(field); match != nil {
		return parseNumber("-"+match[1]+match[2], decimal)
	}
	integer, fraction, _ := strings.Cut(field, string(decimal))
	if grouped.MatchString(integer) {
		return parsePlain(strings.NewReplacer(".", "", ",", "", "'", "", " ", "", "’", "").Replace(integer) + "." + fraction)
	}
	if strings.ContainsAny(field, "Dd") { // Fortran's exponent
		return parsePlain(strings.Replace(strings.ToLower(plain), "d", "e", 1))
	}
	return 0, false
}

func parsePlain(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	return v, (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.ContainsAny(text, "_xX")
}

func isNumber(field string) bool {
	if _, ok := parseNumber(field, '.'); ok {
		return field != ""
	}
	_, ok := parseNumber(field, ',')
	return ok
}
