package capture

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/format"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// rotator is not symmetric, so a transposed reading differs.
var rotator = lupchipman.Matrix{{1, 0, 0, 0}, {0, 0.25, 0.5, 0}, {0, -0.5, 0.25, 0}, {0, 0, 0, 0.625}}

// cells joins what is given for each element, from the first on, row by row.
func cells(first int, cell func(i, j int) string) string {
	var all []string
	for e := first; e < 16; e++ {
		all = append(all, cell(e/4, e%4))
	}
	return strings.Join(all, ",")
}

func headed(pattern string, base int) func(i, j int) string {
	return func(i, j int) string { return fmt.Sprintf(pattern, i+base, j+base) }
}

func rotatorCell(i, j int) string { return fmt.Sprint(rotator[i][j]) }

func swapped(cell func(i, j int) string) func(i, j int) string {
	return func(i, j int) string { return cell(j, i) }
}

func spectrum(header, row string) string {
	return header + "\n400," + row + "\n632.8," + row + "\n"
}

func openTable(text string, o Options) (*Image, error) {
	return fromTable(format.File{ReaderAt: strings.NewReader(text), Path: "s.csv", Size: int64(len(text)), Kind: format.Text}, o)
}

func TestTablesGiveAnImageOfOneRow(t *testing.T) {
	names, row, nm := cells(0, headed("M%d%d", 1)), cells(0, rotatorCell), []float64{400, 632.8}
	plain := spectrum("wavelength,"+names, row)
	for name, c := range map[string]struct {
		text        string
		wavelengths []float64
		m11         float64
	}{
		"plain":        {plain, nm, 1},
		"by columns":   {spectrum("λ,"+cells(0, swapped(headed("mm_%d_%d", 0))), cells(0, swapped(rotatorCell))), nm, 1},
		"German":       {strings.NewReplacer(",", ";", ".", ",").Replace(plain), nm, 1},
		"blanks":       {strings.ReplaceAll(spectrum("# Lambda (nm),"+names, row), ",", " "), nm, 1},
		"micrometres":  {strings.NewReplacer("wavelength", "wl [µm]", "400", "0.4", "632.8", "0.6328").Replace(plain), nm, 1},
		"units":        {spectrum("nm,note,"+names+"\nnm,"+strings.Repeat(",a.u.,-", 8), "ok,"+row), nm, 1},
		"angles":       {spectrum("angle,"+names, row), nil, 1},
		"no M11":       {spectrum("nm,"+cells(1, headed("m%d%d", 0)), cells(1, rotatorCell)), nm, 1},
		"over M11":     {spectrum("nm,M11,"+cells(1, headed("M%d%d/M11", 1)), "0.5,"+cells(1, rotatorCell)), nm, 0.5},
		"lower case":   {spectrum("nm,M11,"+cells(1, headed("m%d%d", 1)), "0.5,"+cells(1, rotatorCell)), nm, 0.5},
		"17 columns":   {spectrum("", row), nm, 1},
		"16 columns":   {row + "\n" + row, nil, 1},
		"in brackets":  {spectrum("nm,"+cells(0, headed("M[%d][%d]", 0)), row), nm, 1},
		"with a title": {"Quartz, 1 mm\n" + plain + "End\n", nm, 1},
	} {
		var frame lupchipman.Frame
		image, err := openTable(c.text, Options{})
		if err == nil {
			err = image.Read(&frame, 0)
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if image.Height != 1 || image.Width != 2 || frame.At(1) != rotator.Scale(c.m11) || !slices.Equal(image.Wavelengths, c.wavelengths) {
			t.Errorf("%s: %d×%d, %v at %v", name, image.Height, image.Width, frame.At(0), image.Wavelengths)
		}
	}
}

func TestOneMatrixIsOnePixel(t *testing.T) {
	var frame lupchipman.Frame
	image, err := openTable("1 0 0 0\n0 0.25 0.5 0\n0 -0.5 0.25 0\n0 0 0 0.625\n", Options{})
	if err != nil || image.Read(&frame, 0) != nil || frame.Pixels() != 1 || frame.At(0) != rotator {
		t.Error(frame, err)
	}
}

func TestWhatIsNoSpectrumIsRefused(t *testing.T) {
	names, row := cells(0, headed("M%d%d", 1)), cells(0, rotatorCell)
	plain := spectrum("nm,"+names, row)
	element := cells(0, func(i, j int) string { return fmt.Sprint(0.9 - 0.01*float64(i+j)) })
	for text, want := range map[string]string{
		element + "\n" + element:                                             "one element",
		spectrum("", element):                                                "one element",
		spectrum("", cells(1, rotatorCell)):                                  "15 of the 16",
		"1 2 3\n4 5 6\n":                                                     "one element",
		strings.Replace(plain, "M44", "x", 1):                                "44 is missing",
		strings.Replace(plain, "0.625", "oops", 1):                           `line 2: "oops"`,
		strings.Replace(plain, "632.8", "mean", 1):                           "not a wavelength",
		spectrum("nm,"+names+","+names, row+","+row):                         "more than one column",
		spectrum("nm,"+names+","+cells(0, headed("sd%d%d", 1)), row+","+row): "--key",
		strings.NewReplacer("M11", "x", "0.625", "62.5").Replace(plain):      "no column for M11",
	} {
		_, err := openTable(text, Options{})
		testkit.Fails(t, err, want)
	}
}
