package ui

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
)

func TestATableSortsByNumberAndCopiesAsText(t *testing.T) {
	test.NewTempApp(t)
	table := newTable()
	table.show([]string{"Region", "Mean"}, [][]string{{"a", "10.5°"}, {"b", "–"}, {"=c", "9°"}, {"d", "-20°"}})
	table.Resize(fyne.NewSize(200, 100))
	for _, want := range []string{"d\t-20°\n'=c\t9°\na\t10.5°\nb\t–\n", "a\t10.5°\n'=c\t9°\nd\t-20°\nb\t–\n", "a\t10.5°\nb\t–\n'=c\t9°\nd\t-20°\n"} {
		if table.Tapped(&fyne.PointEvent{Position: fyne.NewPos(195, 5)}); table.tabSeparated() != "Region\tMean\n"+want {
			t.Errorf("copied %q, want %q", table.tabSeparated(), want)
		}
	}
}
