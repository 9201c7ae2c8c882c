package textgrid

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/testkit"
)

const states = "file,polarizer,plate\na1.tif,22.5,\nb2.tif,-45,90\n"

// listed returns each row's file and angles.
func listed(text string) (string, error) {
	table, err := ParseTable([]byte(text), func(cells []string) bool { return slices.Contains(cells, "file") })
	if err != nil {
		return "", err
	}
	var all string
	file := slices.Index(table.Header, "file")
	for _, row := range table.Rows {
		all += row.Cells[file]
		for column := file + 1; column < min(file+3, len(row.Cells)); column++ {
			v, err := table.Number(row, column)
			if err != nil {
				return "", err
			}
			all += fmt.Sprintf(" %v ", v)
		}
	}
	return strings.Join(strings.Fields(all), " "), nil
}

func TestOrdinarySpellingsGiveTheSameTable(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(states) }
	for name, text := range map[string]string{
		"plain":            states,
		"decimal comma":    with(",", ";", "22.5", "22,5", "\n", "\r\n"),
		"quoted":           with("22.5", `"22,5"`, "file", `"file"`),
		"degrees":          with("22.5", "22.5\xb0", "90", "90 deg"),
		"tabs":             "\ufeff" + with(",", "\t"),
		"blanks":           with(",\n", " NaN\n", ",", "  "),
		"short row":        with(",\n", "\n"),
		"title and footer": "States, 2 of them\n\n" + with("\n", "\n,,\n# note\n") + "End of data\n",
		"NumPy":            "# " + states,
		"R":                with("a1", "1,a1", "b2", "2,b2", ",\n", ",NA\n"),
	} {
		if got, err := listed(text); got != "a1.tif 22.5 NaN b2.tif -45 90" {
			t.Errorf("%s: %s, %v", name, got, err)
		}
	}
}

func TestFaultyTablesNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"1,2\n3,4\n":                "no line names",
		"file,angle\n":              "no rows",
		"file,angle\n\na,22,5\n":    "line 3 has 3 values",
		"file p q\na 1\n":           "line 2 has 2 values",
		"file,angle\na,1\nb,oops\n": `line 3: "oops"`,
		"file;n\na;1.500\nb;750\n":  "thousands",
	} {
		_, err := listed(text)
		testkit.Fails(t, err, want)
	}
}

func FuzzParseTable(f *testing.F) {
	f.Add([]byte(states))
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := ParseTable(data, func([]string) bool { return true })
		if err == nil && slices.ContainsFunc(table.Rows, func(row Row) bool { return len(row.Cells) != len(table.Header) }) {
			t.Errorf("ragged: %v", table.Rows)
		}
	})
}
