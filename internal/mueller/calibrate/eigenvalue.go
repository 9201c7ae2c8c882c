package calibrate

import (
	"context"
	"fmt"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"quasiview/internal/measure/metrics"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// Reference is a measurement of 16 intensities, less the dark frame.
type Reference struct {
	Name  string  // for messages
	Angle float64 // nominal: a polariser's, or a retarder's fast axis
	*lupchipman.Frame
}

// References are air, the polariser whose angle is trusted, another, and a retarder.
type References [4]Reference

var roles = [4]string{"air", "a polariser", "a polariser", "the retarder"}

// EigenvalueFit is what the middle of the field says of the references, and medians over the field.
type EigenvalueFit struct {
	PolarizerAngles       [2]float64     `json:"polarizer_angles"`
	RetarderAngle         float64        `json:"retarder_angle"`
	Retardance            float64        `json:"retardance"`
	Misfit                float64        `json:"misfit_db"`
	AnalyserConditioning  metrics.Figure `json:"analyzer_conditioning"`
	GeneratorConditioning metrics.Figure `json:"generator_conditioning"`
	CalibratedShare       float64        `json:"calibrated_share"`
}

// Field is A and W for each pixel, with that pixel's misfit in dB and the
// retarder's retardance. All are NaN where a pixel cannot be calibrated.
type Field struct {
	Analyser, Generator *lupchipman.Frame
	Misfit, Retardance  []float32
}

// Eigenvalue calibrates each pixel, and tells progress of the pixels done. The
// field is nil if the verdict is unusable.
func Eigenvalue(ctx context.Context, refs References, progress func(pixels int)) (*Field, Report, error) {
	report := newReport()
	mean, usable := refs.middle(&report)
	if !usable || !refs.checkRoles(mean, &report) {
		return nil, report, nil
	}
	o := observe(mean, firstGuess(mean))
	if !(o.retardance > 12 && o.retardance < 168) {
		report.Object(Unusable, refs[3].Name+" has a retardance near 0° or 180°, which leaves W undetermined; use a retarder near 90°")
		return nil, report, nil
	}
	fitted := refs.fitAngles(&o, mean, &report)
	if report.Verdict == Unusable {
		return nil, report, nil
	}
	field, err := refs.solve(ctx, &o, fitted, progress)
	if err != nil {
		return nil, report, err
	}
	if field.judge(&report); report.Verdict == Unusable {
		field = nil
	}
	return field, report, nil
}

// at returns a pixel's measurements, unless one is saturated or missing.
func (refs *References) at(p int) (b [4]matrix, sound bool) {
	for i := range refs {
		b[i] = refs[i].At(p)
		if v := flatten(b[i]); len(refs[i].Saturated) > 0 && refs[i].Saturated[p] || math.IsNaN(v.dot(&v)*0) {
			return b, false
		}
	}
	return b, true
}

// middle sums the sound pixels of the middle quarter, where an instrument is
// most even, or failing that of the whole field.
func (refs *References) middle(report *Report) (sum [4]matrix, usable bool) {
	for _, r := range refs {
		share := 0.0
		for _, clipped := range r.Saturated {
			if clipped {
				share += 1 / float64(r.Pixels())
			}
		}
		reason := fmt.Sprintf("%s is saturated in %.1f%% of the pixels, which cannot be calibrated; measure all references again with less light", r.Name, 100*share)
		if report.grade(share, 0.02, 0.5, reason); share > 0 && share <= 0.02 {
			report.Notes = append(report.Notes, fmt.Sprintf("%s is saturated in %.2g%% of the pixels, which will be invalid", r.Name, 100*share))
		}
	}
	width, height := refs[0].Width, refs[0].Height
	for _, area := range []image.Rectangle{image.Rect(3*width/8, 3*height/8, 5*width/8, 5*height/8), image.Rect(0, 0, width, height)} {
		for p := range area.Dx() * area.Dy() {
			if b, sound := refs.at((area.Min.Y+p/area.Dx())*width + area.Min.X + p%area.Dx()); sound {
				for e := range 64 {
					sum[e/16][e/4%4][e%4] += b[e/16][e/4%4][e%4]
				}
				usable = true
			}
		}
		if usable {
			return sum, report.Verdict != Unusable
		}
	}
	report.Object(Unusable, "no pixel is sound in all four references; measure them again")
	return sum, false
}

// checkRoles finds references that are blank, repeated or of the wrong kind. A
// polariser's measurement has rank 1, and the others full rank.
func (refs *References) checkRoles(mean [4]matrix, report *Report) bool {
	var (
		fullness   [4]float64
		directions [4]flat
		wrong      []int
	)
	for i, m := range mean {
		values := singularValues(m)
		fullness[i], directions[i] = values[2]/values[0], flatten(m)
		if length := directions[i].normalize(); !(length > 0.01*singularValues(mean[0])[0] && floats.Sum(directions[i][:]) > 0) {
			report.Object(Unusable, refs[i].Name+" is dark; measure it again with the light on, and check the dark frame")
			return false
		}
		for j := range i {
			if directions[i].dot(&directions[j]) > 1-2e-4 {
				report.Object(Unusable, fmt.Sprintf("%s and %s show the same thing, so one reference is repeated and another is missing; give each its own measurement", refs[j].Name, refs[i].Name))
				return false
			}
		}
	}
	for i := range refs {
		if isPolariser := fullness[i] < 0.3*slices.Max(fullness[:]); isPolariser != (i == 1 || i == 2) {
			wrong = append(wrong, i)
		}
	}
	switch {
	case len(wrong) == 2 && (wrong[0]%3 == 0) != (wrong[1]%3 == 0):
		refs.swapped(wrong[0], wrong[1], report)
	case len(wrong) > 0:
		report.Object(Unusable, fmt.Sprintf("%s is given as %s, but does not look like it; check whether references are swapped, and the dark frame", refs[wrong[0]].Name, roles[wrong[0]]))
	}
	return len(wrong) == 0
}

func (refs *References) swapped(i, j int, report *Report) {
	report.Object(Unusable, fmt.Sprintf("%s, given as %s, and %s, given as %s, are swapped; exchange them", refs[i].Name, roles[i], refs[j].Name, roles[j]))
}

func (refs *References) fitAngles(o *observation, mean [4]matrix, report *Report) pose {
	nominal := [3]float64{refs[1].Angle, refs[2].Angle, refs[3].Angle}
	best, decibels := o.fit(nominal[0])
	mean[0], mean[3] = mean[3], mean[0]
	other := observe(mean, firstGuess(mean))
	if _, otherwise := other.fit(nominal[0]); otherwise < min(decibels-3, -10) {
		refs.swapped(0, 3, report)
		return best
	}
	branches := best.branches(nominal)
	best = branches[0]
	report.EigenvalueFit = &EigenvalueFit{
		PolarizerAngles: [2]float64(best.angles[:2]), RetarderAngle: best.angles[2], Retardance: o.retardance, Misfit: decibels,
		AnalyserConditioning: metrics.None(), GeneratorConditioning: metrics.None(),
	}
	ideal, f := observation{passed: [3]float64{0.5, 0.5, 1}, retardance: o.retardance}, best.frames()
	ideal.c = f.models(&ideal)
	values := ideal.eigenvalues(best)
	report.grade(values[15]/math.Abs(values[1]), 400, 2000,
		"the retarder lies along a polariser or halfway between them, or its retardance is far from 90°, which leaves W undetermined; turn it to 30°")
	if report.Verdict == Unusable {
		return best
	}
	report.grade(decibels, -18, -10, fmt.Sprintf("the references fit at only %.1f dB; check the dark frame, and that the light was steady", decibels))
	if far := best.distance(nominal); far > 20 || branches[1].distance(nominal) < far+3 {
		b := branches[1].angles
		report.Object(Doubtful, fmt.Sprintf("the fitted angles are %.0f° from the nominal ones, and %.0f° and %.0f° fit equally well but give other azimuths; give the angles more exactly", far, b[1], b[2]))
	}
	return best
}

func (refs *References) solve(ctx context.Context, middle *observation, fitted pose, progress func(int)) (*Field, error) {
	width, height, f := refs[0].Width, refs[0].Height, fitted.frames()
	field := &Field{lupchipman.NewFrame(width, height), lupchipman.NewFrame(width, height), make([]float32, width*height), make([]float32, width*height)}
	typical, _ := f.generator(middle, flat{1, 1, 1, 1, 0.1, 0.2, 0.3, 0.4, -0.3, 0.1, 0.2})
	start := flatten(typical)
	start.normalize()
	return field, parallel.Try(height, func(y int) error {
		for p := y * width; p < (y+1)*width; p++ {
			b, sound := refs.at(p)
			o := observe(b, middle.spectrum)
			w, decibels := f.generator(&o, start)
			a := b[0].Mul(Inverse(w))
			// Noise alone fits badly too, but not always; it never looks like two polarisers.
			polarises := math.Abs(trace(o.c[0])/(2*o.passed[0])-1) < 0.3 && math.Abs(trace(o.c[1])/(2*o.passed[1])-1) < 0.3
			if !sound || !polarises || !(decibels < -6) || math.IsNaN(Inverse(a)[0][0]) {
				a, w, decibels, o.retardance = a.Scale(math.NaN()), w.Scale(math.NaN()), math.NaN(), math.NaN()
			}
			field.Analyser.Set(p, a)
			field.Generator.Set(p, w)
			field.Misfit[p], field.Retardance[p] = float32(decibels), float32(o.retardance)
		}
		progress(width)
		return ctx.Err()
	})
}

func (f *Field) judge(report *Report) {
	var a, w []float64
	calibrated, step := 0, 1+len(f.Misfit)/1000
	for p, misfit := range f.Misfit {
		if math.IsNaN(float64(misfit)) {
			continue
		} else if calibrated++; (calibrated-1)%step == 0 {
			a, w = append(a, Conditioning(f.Analyser.At(p))), append(w, Conditioning(f.Generator.At(p)))
		}
	}
	fit := report.EigenvalueFit
	fit.CalibratedShare = float64(calibrated) / float64(len(f.Misfit))
	fit.AnalyserConditioning, fit.GeneratorConditioning = metrics.Quantiles(a, 0.5)[0], metrics.Quantiles(w, 0.5)[0]
	report.grade(1-fit.CalibratedShare, 0.5, 0.95, fmt.Sprintf("only %.0f%% of the pixels can be calibrated; check the light and the exposure", 100*fit.CalibratedShare))
	if calibrated > 0 {
		report.grade(1/float64(min(fit.AnalyserConditioning, fit.GeneratorConditioning)), 25, 200,
			"the instrument's states are too much alike, which amplifies noise; set them further apart")
	}
}
