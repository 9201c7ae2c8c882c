package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"quasiview/internal/engine/cpu"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/sys/isa"
	"quasiview/lupchipman"
)

// specimen is what the checks see of a capture's first frame.
type specimen struct {
	capture.Look // of the prepared matrices
	*source
	mirror          bool
	nearestPhysical bool
	tolerance       float64
	maps            extra.Set
}

// checks name the cause of data that cannot be right. Each returns its warning,
// or nothing. A fault of the matrices has many symptoms, so the first check that
// finds one is the last to run.
var checks = []struct {
	warning func(s specimen) string
	last    bool
}{
	{specimen.clipped, false},
	{specimen.offset, false},
	{specimen.table, true},
	{specimen.companion, true},
	{specimen.polariser, true},
	{specimen.partial, true},
	{specimen.blank, true},
	{specimen.sign, true},
	{specimen.unphysical, true},
	{specimen.nearlyPhysical, false},
	{specimen.logarithm, true},
	{specimen.reflected, false},
}

func (s specimen) warnings() (all []string) {
	for _, check := range checks {
		if warning := check.warning(s); warning != "" {
			if all = append(all, warning); check.last {
				break
			}
		}
	}
	return all
}

func when(found bool, warning string) string {
	if !found {
		return ""
	}
	return warning
}

func (s *source) clipped() string {
	if s.reducer == nil || s.reducer.Clipped == 0 {
		return ""
	}
	return fmt.Sprintf("the intensities pile up at %g, where the camera clips, so those pixels are invalid; --saturation sets the level", s.reducer.Clipped)
}

func (s specimen) table() string {
	if s.reducer == nil {
		return ""
	}
	return s.reducer.TableWarning()
}

func (s specimen) offset() string {
	return when(s.info.IsRaw() && s.info.Calibration.Dark == "" && onPedestal(s.stored),
		"even the darkest intensity is close to the brightest, as with a large offset, which reads as depolarisation; put a dark frame beside it, as dark.npy")
}

// onPedestal reports whether values lie far above zero for their range, or just
// above 2¹⁵, as signed counts do that were saved without their sign.
func onPedestal(stored capture.Look) bool {
	if stored.Sample.Pixels() == 0 {
		return false
	}
	least, most := slices.Min(stored.Sample.Data), slices.Max(stored.Sample.Data)
	return least > 0.75*most || least > 0.98*(1<<15) && least < 1.1*(1<<15) && most < 1<<16
}

func (s specimen) companion() string {
	return when(s.Physical < 0.5 && capture.IsCompanionName(s.info.Path) && !s.info.IsRaw(),
		"by its name and values this is a calibration or a dark frame; open the intensities that it belongs to")
}

func (s specimen) polariser() string {
	ideal := s.Share(func(m lupchipman.Matrix) bool {
		return math.Abs(math.Hypot(math.Hypot(m[0][1], m[0][2]), m[0][3])/m[0][0]-1.02) < 0.04
	})
	return when(ideal > 0.5, "the diattenuation is about 1, as in an ideal polariser, which leaves no retardance or depolarisation to measure; use the diattenuation maps alone")
}

func (s specimen) partial() string {
	var rows, columns int
	for i := range 4 {
		f := &s.Filled
		if f[i] != [4]bool{} {
			rows++
		}
		if f[0][i] || f[1][i] || f[2][i] || f[3][i] {
			columns++
		}
	}
	// Some programs pad a 3×3 matrix with a 1 in the corner.
	if f := &s.Filled; s.Physical < 0.5 && f[3] == [4]bool{3: true} && !f[0][3] && !f[1][3] && !f[2][3] && f[1][2] {
		rows, columns = 3, 3
	}
	return when(rows > 1 && columns > 1 && rows*columns < 16,
		fmt.Sprintf("rows or columns are empty, as in %d×%d matrices, so the retardance and the depolarisation are wrong; %s", min(rows, columns), max(rows, columns), capture.PartialAdvice))
}

func (s specimen) blank() string {
	return when(s.Sample.Pixels() == 0, "the "+when(s.info.Frames > 1, "first ")+"frame is blank")
}

func (s specimen) sign() string {
	if s.Physical > 0.25 {
		return ""
	}
	flip := lupchipman.Depolarizer(1, 1, -1)
	mended := func(m lupchipman.Matrix) bool { return flip.Mul(m).Physical(0.02) || m.Mul(flip).Physical(0.02) }
	return when(s.Share(mended) > 0.75,
		"the determinant is negative nearly everywhere, as when one row or column has the wrong sign; check the sign of S3 in each arm of the instrument")
}

func (s specimen) unphysical() string {
	remedy := "check --key and --layout, or average noise away with --bin"
	if s.info.Calibration.States != "" {
		remedy = "check the table's angles and retardances, and the dark frame"
	} else if s.info.IsRaw() {
		remedy = "check the calibration, the dark frame and the order of the 16 values, which --transpose swaps"
	}
	if s.Physical >= 0.5 {
		return ""
	}
	return fmt.Sprintf("only %.0f%% of the pixels are physical, even leniently; %s%s", 100*s.Physical, remedy,
		when(s.mendable(s.Physical), "; if noise is the cause, give --nearest-physical"))
}

// mendable reports whether --nearest-physical is off, and would make most of
// the pixels valid that now are not.
func (s specimen) mendable(valid float64) bool {
	if s.nearestPhysical {
		return false
	}
	sample := *s.Sample
	sample.Data = slices.Clone(sample.Data)
	set, _ := isa.Choose()
	cpu.NewCloude(set, prepare.CorrectionLimit).Apply(&sample, make([]float32, sample.Pixels()))
	mended := capture.Look{Sample: &sample}.Share(func(m lupchipman.Matrix) bool { return m.Physical(lupchipman.DefaultTolerance) })
	return mended > (1+valid)/2
}

func (s specimen) nearlyPhysical() string {
	valid := func(tolerance float64) float64 {
		return s.Share(func(m lupchipman.Matrix) bool { return m.Physical(tolerance) })
	}
	tolerance := cmp.Or(s.tolerance, lupchipman.DefaultTolerance)
	strict := valid(tolerance)
	if strict > 0.6*s.Physical {
		return ""
	}
	for _, tolerance = range []float64{0.001, 0.003, 0.01, 0.02} {
		if valid(tolerance) > 0.97*s.Physical {
			break
		}
	}
	cause := "noise or rounding"
	if decimals, rounded := s.decimals(); rounded {
		cause = fmt.Sprintf("rounding to %d decimals", decimals)
	}
	return fmt.Sprintf("%s leaves only %.0f%% of the pixels valid, though most nearly are; give %s--tolerance %g",
		cause, 100*strict, when(s.mendable(strict), "--nearest-physical, or "), tolerance)
}

// decimals is the number that the file's values were rounded to, if that is few.
func (s specimen) decimals() (n int, rounded bool) {
	for n = 0; n < 5 && !s.info.IsRaw(); n++ {
		if !slices.ContainsFunc(s.stored.Sample.Data, func(v float32) bool {
			return math.Abs(math.Remainder(float64(v)*math.Pow10(n), 1)) > 0.002
		}) {
			return n, true
		}
	}
	return 0, false
}

func (s specimen) logarithm() string {
	if !slices.ContainsFunc(s.maps.Maps(), extra.Map.IsDifferential) {
		return ""
	}
	source := extra.Source{Frame: &prepare.Frame{Frame: *s.Sample}}
	share := source.WithoutLogarithm()
	remedy := "in a reflection set-up, give --mirror"
	if s.mirror {
		remedy = "this capture may not need --mirror"
	}
	return when(share > extra.ManyWithoutLogarithm,
		fmt.Sprintf("%.0f%% of the pixels have no real logarithm, so their differential maps are NaN; %s", 100*share, remedy))
}

func (s specimen) reflected() string {
	var r lupchipman.Result
	set, _ := isa.Choose()
	_ = cpu.New(set).Decompose(context.Background(), &r, s.Sample, lupchipman.Options{}) // The request is sound.
	halfWave := 0
	for _, retardance := range r.Plane(lupchipman.LinearRetardance) {
		if retardance > 135 {
			halfWave++
		}
	}
	remedy := ", as in a reflection set-up; --mirror undoes that"
	if s.mirror {
		remedy = "; this capture may not need --mirror"
	}
	return when(4*halfWave > 3*r.Pixels(), "the retardance is near 180° nearly everywhere"+remedy)
}
