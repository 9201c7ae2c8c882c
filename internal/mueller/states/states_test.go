package states

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

func TestArmsAreTheirElementsMultipliedOut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		angle := rapid.Float64Range(-360, 360)
		arm := Arm{angle.Draw(t, "polariser"), angle.Draw(t, "retarder"), angle.Draw(t, "retardance")}
		polariser, plate := lupchipman.LinearDiattenuator(arm.Polarizer, 1), lupchipman.LinearRetarder(arm.Retarder+90, arm.Retardance)
		for i := range 4 {
			if math.Abs(arm.Generated()[i]-plate.Mul(polariser)[i][0])+math.Abs(arm.Analysed()[i]-polariser.Mul(plate)[0][i]) > 1e-9 {
				t.Fatalf("%v gives %v and %v", arm, arm.Generated(), arm.Analysed())
			}
		}
	})
}

const header = "file,generator_polarizer,generator_retarder,generator_retardance,analyzer_retarder,analyzer_retardance,analyzer_polarizer\n"

func TestTablesAsPeopleTypeThem(t *testing.T) {
	want := Table{Angles: true, States: []State{stateOf("a 1.png", Arm{0, 22.5, 90}, Arm{Polarizer: 45}), stateOf("b.png", Arm{10, -5, 72.3}, Arm{90, 1, 90})}}
	var written strings.Builder
	testkit.Must(t, want.Write(&written))
	for _, text := range []string{
		written.String(), header + "a 1.png,0,22.5,90,,90,45\nb.png,10,-5,72.3,1,90,90",
		"\ufeffOur bench\r\nAnalyser polariser (°);File name;Generator Polariser;Generator retarder [deg];generator-retardance;Analyser retarder;Analyser retardance;Note\r\n" +
			"45°;a 1.png;0;22,5;90;-;;ok\r\n\r\n90;b.png;10;-5;72,3;1;90;\r\n",
	} {
		got, err := Parse([]byte(text))
		if testkit.Must(t, err); !slices.Equal(got.States, want.States) {
			t.Errorf("%q gives %v", text, got)
		}
	}
	for text, cause := range map[string]string{
		header + "a,0,10,,0,90,0": "line 2: generator_retardance", header + "a,0,0,90,0,90,0\na,0,1,90,0,90,0": "named twice", "x,y\n1,2": "g0",
		"g0,g1,g2,g3,a0,a1,a2\n1,1,0,0,1,1,0": "no column a3", "g0,g1,g2,g3,a0,a1,a2,a3\n1,45,0,0,1,1,0,0": "no Stokes vector",
	} {
		_, err := Parse([]byte(text))
		testkit.Fails(t, err, cause)
	}
}

func TestATableWithoutCircularLightNamesWhatItLacks(t *testing.T) {
	var names []string
	for _, g := range "HVPMRL" {
		for _, a := range "HVPM" {
			names = append(names, fmt.Sprintf("s_%c%c.tif", g, a))
		}
	}
	for generatorFirst, lacking := range map[bool]string{true: "give M41, M42, M43, M44;", false: "give M14, M24, M34, M44;"} {
		table, _ := Lettered(names, generatorFirst)
		_, err := table.Solve()
		testkit.Fails(t, err, lacking)
	}
}
