package textgrid

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"quasiview/internal/testkit"
)

const plain = "1234.5 -0.25 3 4\n5 6.125 7 8\n9 10 11 0.001\n"

func utf16(order unicode.Endianness, bom unicode.BOMPolicy) string {
	text, _ := unicode.UTF16(order, bom).NewEncoder().String(plain)
	return text
}

func with(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plain) }

var spellings = map[string]string{
	"spaces":                  plain,
	"aligned":                 with(" ", "    ", "\n", " \n  "),
	"tabs, CRLF":              with(" ", "\t", "\n", "\r\n"),
	"old Mac":                 with("\n", "\r"),
	"commas":                  with(" ", ","),
	"commas and spaces":       with(" ", ", "),
	"trailing separator":      with(" ", ";", "\n", ";\n"),
	"decimal comma":           with(" ", ";", ".", ","),
	"decimal comma, spaces":   with(".", ","),
	"decimal comma, quoted":   `"` + with(" ", `","`, ".", ",", "\n", "\"\n\""),
	"thousands":               with("1234.5", "1,234.5", " ", "\t"),
	"German thousands":        with("1234.5", "1.234,5", " ", ";", ".", ","),
	"French thousands":        with("1234.5", "1\u202f234,5", " ", ";", ".", ","),
	"typeset minus":           with("-", "−"),
	"accountant's minus":      with("-0.25", "(0.25)"),
	"Fortran":                 with("0.001", "1.0D-03"),
	"UTF-8 mark":              "\ufeff" + plain,
	"UTF-16":                  utf16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16 without a mark":   utf16(unicode.BigEndian, unicode.IgnoreBOM),
	"title in a code page":    "Probe \xe4, M11; 550 nm\n\n" + plain,
	"size line and a footer":  "3 4\n" + plain + "End of data\n\x1a",
	"comments, blank lines":   "# m11\n% 1 2 3 4\n" + with("\n", "\n\n"),
	"spreadsheet margins":     "sep=;\n;;;;\n;" + with(" ", ";", "\n", "\n;;;;\n;"),
	"pandas":                  ",0,1,2,3\n0,1234.5,-0.25,3,4\n1,5,6.125,7,8\n2,9,10,11,0.001\n",
	"pandas without an index": "0,1,2,3\n" + with(" ", ","),
	"R":                       "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",1234.5,-0.25,3,4\n\"2\",5,6.125,7,8\n\"3\",9,10,11,0.001\n",
}

func parsed(text string, context *Marks) (string, error) {
	g, err := Parse([]byte(text), context)
	return fmt.Sprint(g.Height, "x", g.Width, g.Values), err
}

func TestOrdinarySpellingsGiveTheSameImage(t *testing.T) {
	for name, text := range spellings {
		if got, err := parsed(text, nil); got != "3x4 [1234.5 -0.25 3 4 5 6.125 7 8 9 10 11 0.001]" {
			t.Errorf("%s: %s, %v", name, got, err)
		}
	}
}

func TestMissingValuesKeepTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"NaN 2.5\n-nan(ind) Inf\n":  "2x2 [NaN 2.5 NaN +Inf]",
		"#DIV/0!;2,5\n#N/A;NA\n":    "2x2 [NaN 2.5 NaN NaN]",
		",,\n,,2.5\n,,\n,3.5,4.5\n": "4x3 [NaN NaN NaN NaN NaN 2.5 NaN NaN NaN NaN 3.5 4.5]",
	} {
		if got, err := parsed(text, nil); got != want {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}
}

func TestDoubtfulNumbersFollowTheOtherFiles(t *testing.T) {
	for _, c := range []struct {
		text    string
		context Marks
		want    string
	}{
		{"1,000\t1,000\n", Marks{DecimalComma: true}, "1x2 [1 1]"},
		{"1,000\t1,000\n", Marks{DecimalPoint: true, GroupingComma: true}, "1x2 [1000 1000]"},
		{"1.000 1.000\n", Marks{}, "1x2 [1 1]"},
		{"1.000;1.000\n", Marks{DecimalComma: true, GroupingPoint: true}, "1x2 [1000 1000]"},
	} {
		if got, err := parsed(c.text, &c.context); got != c.want {
			t.Errorf("%+v: %s, %v", c, got, err)
		}
	}
}

func TestWhatCannotBeKnownIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"1,000\t2,000\n":      "fraction or thousands",
		"1.5;2,5\n":           "mixes",
		"0,05,1,25\n":         "both decimals and columns",
		with("7 8", "7"):      "line 2 has 3 values",
		with("-0.25", "oops"): `line 1: "oops"`,
		"only words\n":        "no rows",
	} {
		_, err := parsed(text, &Marks{})
		testkit.Fails(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range spellings {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if g, err := Parse(data, &Marks{}); err == nil && (len(g.Values) != g.Width*g.Height || len(g.Values) > len(data)) {
			t.Errorf("%d values for %d×%d", len(g.Values), g.Height, g.Width)
		}
	})
}
