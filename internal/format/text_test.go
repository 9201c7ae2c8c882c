package format

import (
	"fmt"
	"strings"
	"testing"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/testkit"
)

func parsedTogether(texts ...string) (values []float32, warning string, err error) {
	var opened []File
	for i, text := range texts {
		opened = append(opened, File{strings.NewReader(text), fmt.Sprint("m1", i+1, ".csv"), int64(len(text)), Text})
	}
	arrays, warning, err := ParseTexts(opened...)
	for _, a := range arrays {
		more, _ := ndarray.Values[float32](a)
		values = append(values, more...)
	}
	return values, warning, err
}

func TestThousandsAreReadWhereTheFilesProveThem(t *testing.T) {
	for _, texts := range [][]string{
		{"1.500;1.501", "750;-3"}, {"1,500;1,501", "750;-3"}, {"1,500\t1,501", "750\t-3"}, {`"1,500","1,501"`, "750,-3"}, {"1.500 1.501 750 -3"},
	} {
		values, warning, err := parsedTogether(texts...)
		if fmt.Sprint(values) != "[1500 1501 750 -3]" || !strings.Contains(warning, "thousands") {
			t.Errorf("%q: %v, %q, %v", texts, values, warning, err)
		}
	}
}

func TestThousandsWithoutProofAreRefused(t *testing.T) {
	_, _, err := parsedTogether("1.501;1.502", "750;-3")
	testkit.Fails(t, err, "thousands")
}

func TestOrdinaryFractionsAreNotThousands(t *testing.T) {
	var indexed strings.Builder
	for i := range 12 {
		fmt.Fprintf(&indexed, "%d,1.500,2.250\n", i)
	}
	for _, texts := range [][]string{
		{"1.500 1.500", "0.750 -0.003"}, {"1.500 1.500", "750.000 12.125"}, {"1.500 1.500", "0 1"}, {"1.500 750", "0.5 12"},
		{"1,500;1,500", "0,750;12"}, {indexed.String()},
	} {
		if values, warning, err := parsedTogether(texts...); err != nil || values[0] != 1.5 || warning != "" {
			t.Errorf("%q: %v, %q, %v", texts, values, warning, err)
		}
	}
}
