package textgrid

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/width"
)

// decode returns the file as UTF-8. Only titles depend on the code page, so
// any guess will do for a file that is not Unicode.
func decode(data []byte) string {
	var from encoding.Encoding
	start := data[:min(len(data), 64)]
	switch zero := bytes.IndexByte(start, 0); {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), bytes.HasPrefix(data, []byte("\xfe\xff")), zero%2 == 1:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zero%2 == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		from = charmap.Windows1252
	}
	if from != nil {
		data, _ = from.NewDecoder().Bytes(data) // These decoders replace what they cannot read.
	}
	return strings.NewReplacer(
		"\r\n", "\n", "\r", "\n", "\ufeff", "", "\x1a", "", "\u200b", "", "−", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ",
	).Replace(width.Fold.String(string(data)))
}

type line struct {
	number  int
	text    string
	hollow  bool // nothing but separators
	comment bool
}

var errorCell = regexp.MustCompile(`^#(N/A|NAME\?|[A-Z/0]+!)`)

// contentLines leaves out blank lines and comments.
func contentLines(text string) []line {
	return slices.DeleteFunc(filledLines(text), func(l line) bool { return l.comment })
}

// filledLines leaves out blank lines.
func filledLines(text string) []line {
	var lines []line
	number := 0
	for raw := range strings.Lines(text) {
		number++
		content := strings.TrimSpace(raw)
		comment := strings.HasPrefix(content, "#") && !errorCell.MatchString(content) || strings.HasPrefix(content, "%")
		if raw = strings.Trim(raw, " \n"); raw != "" {
			lines = append(lines, line{number, raw, strings.Trim(raw, " \t;,|\"") == "", comment})
		}
	}
	return lines
}

// spaces stands for any run of blanks as a separator.
const spaces = ' '

var (
	quoted         = regexp.MustCompile(`"[^"]*"`)
	spacedNumbers  = regexp.MustCompile(`[^\s,] +[^\s,]`)
	commaThenBlank = regexp.MustCompile(`,\s|\s,`)
)

// separatorOf judges by a line of data. Commas separate only if nothing else does.
func separatorOf(data string) byte {
	data = quoted.ReplaceAllString(data, "0")
	switch {
	case strings.Contains(data, ";"):
		return ';'
	case strings.Contains(data, "|"):
		return '|'
	case commaThenBlank.MatchString(strings.TrimSpace(data)):
		return ','
	case strings.Contains(strings.TrimSpace(data), "\t"):
		return '\t'
	case strings.Contains(data, ",") && !spacedNumbers.MatchString(data):
		return ','
	default:
		return spaces
	}
}

// split appends a line's fields, without their quotes and padding.
func split(fields []string, text string, separator byte) []string {
	start, inQuotes := 0, false
	for i := 0; i <= len(text); i++ {
		if i < len(text) {
			inQuotes = inQuotes != (text[i] == '"')
			if inQuotes || text[i] != separator && (separator != spaces || text[i] != '\t') {
				continue
			}
		}
		if i > start || separator != spaces {
			fields = append(fields, strings.Trim(text[start:i], " \t\""))
		}
		start = i + 1
	}
	return fields
}

// Cell returns users' text for a CSV cell. Spreadsheets run a cell that begins with
// one of a few signs, and take an apostrophe before it to mean plain text.
func Cell(text string) string {
	if trimmed := strings.TrimLeft(text, " \t\r\n"); trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@") {
		return "'" + text
	}
	return text
}
