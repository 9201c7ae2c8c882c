package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quasiview/internal/mueller/states"
	"quasiview/internal/sys/parallel"
	"quasiview/lupchipman"
)

// RotatingFit is how an instrument with two rotating retarders differs from its table.
type RotatingFit struct {
	states.Correction
	Residual     float64 `json:"residual"` // root mean square, as a share of the intensities'
	Conditioning float64 `json:"conditioning"`
}

// rotating is the problem of fitting a table to the mean intensities of a known object.
type rotating struct {
	table    states.Table
	measured []float64
	object   matrix
}

// candidate holds the values of a states.Correction, in its order.
type candidate struct {
	values   [5]float64
	residual float64
}

func (c candidate) correction() states.Correction {
	v := c.values
	return states.Correction{GeneratorRetardance: v[0], AnalyzerRetardance: v[1], GeneratorOffset: v[2], AnalyzerOffset: v[3], PolarizerOffset: v[4]}
}

// predict returns the intensities at the gain that fits best.
func (r rotating) predict(c candidate) []float64 {
	predicted, correction := make([]float64, len(r.measured)), c.correction()
	for k, s := range r.table.States {
		predicted[k] = s.Corrected(correction).Intensity(r.object)
	}
	floats.Scale(floats.Dot(predicted, r.measured)/(floats.Dot(predicted, predicted)+1e-300), predicted)
	return predicted
}

func (r rotating) score(values [5]float64) candidate {
	return candidate{values, floats.Distance(r.predict(candidate{values: values}), r.measured, 2) / floats.Norm(r.measured, 2)}
}

func byResidual(a, b candidate) int { return cmp.Compare(a.residual, b.residual) }

// refine is Gauss–Newton, with steps halved until they help.
func (r rotating) refine(c candidate) candidate {
	jacobian, miss := mat.NewDense(len(r.measured), 5, nil), make([]float64, len(r.measured))
	for range 40 {
		here := r.predict(c)
		for i := range c.values {
			moved := c
			moved.values[i] += 1e-4
			there := r.predict(moved)
			jacobian.SetCol(i, floats.ScaleTo(there, 1e4, floats.SubTo(there, there, here)))
		}
		var step mat.VecDense
		if step.SolveVec(jacobian, mat.NewVecDense(len(miss), floats.SubTo(miss, r.measured, here))) != nil {
			return c
		}
		before := c
		for share := 1.0; share > 0.01 && c == before; share /= 2 {
			var values [5]float64
			floats.AddScaledTo(values[:], c.values[:], share, step.RawVector().Data)
			c = slices.MinFunc([]candidate{c, r.score(values)}, byResidual)
		}
		if c.residual > (1-1e-9)*before.residual {
			break
		}
	}
	return c
}

// search returns the fits that are as good as any, from starts at every offset.
func (r rotating) search(retardances [2]float64) []candidate {
	starts := make([]candidate, 6*12*12) // Turning both retarders by 90° changes nothing.
	parallel.For(len(starts), func(i int) {
		starts[i] = r.score([5]float64{retardances[0], retardances[1], 15 * float64(i%6), 15 * float64(i/6%12), 15 * float64(i/72)})
	})
	slices.SortFunc(starts, byResidual)
	fits := starts[:24]
	parallel.For(len(fits), func(i int) { fits[i] = r.refine(fits[i]) })
	slices.SortFunc(fits, byResidual)
	limit := 1.001*fits[0].residual + 1e-7
	return slices.DeleteFunc(fits, func(c candidate) bool { return c.residual > limit })
}

// nearest chooses among equal fits, each also with both retarders turned by 90°.
func nearest(fits []candidate, retardances [2]float64) candidate {
	var all []candidate
	for _, c := range fits {
		for _, quarter := range []float64{0, 90} {
			v := c.values
			for i, nominal := range retardances { // −δ is δ with the axes exchanged.
				same, opposite := math.Remainder(v[i]-nominal, 360), math.Remainder(-v[i]-nominal, 360)
				if v[i] = nominal + same; math.Abs(opposite) < math.Abs(same) {
					v[i], v[i+2] = nominal+opposite, v[i+2]+90
				}
				v[i+2] = turn(v[i+2] + quarter)
			}
			v[4] = turn(v[4])
			all = append(all, candidate{v, c.residual})
		}
	}
	nominal := []float64{retardances[0], retardances[1], 0, 0, 0}
	return slices.MinFunc(all, func(a, b candidate) int {
		return cmp.Compare(floats.Distance(a.values[:], nominal, 2), floats.Distance(b.values[:], nominal, 2))
	})
}

// Rotating fits a table of angles to the mean intensities of air, or of a mirror.
// It also returns the intensities that the fit predicts.
func Rotating(table states.Table, measured []float64, mirror bool) (Report, []float64) {
	report, retardances := newReport(), [2]float64{}
	for _, s := range table.States {
		retardances = [2]float64{cmp.Or(retardances[0], s.Generator.Retardance), cmp.Or(retardances[1], s.Analyser.Retardance)}
	}
	if retardances[0] == 0 || retardances[1] == 0 {
		report.Object(Unusable, "the table has no angles of two retarders to fit; give those in place of Stokes vectors or letters")
		return report, nil
	} else if !(floats.Sum(measured) > 0) {
		report.Object(Unusable, "the images are dark or saturated everywhere; measure them again")
		return report, nil
	}
	objects := map[bool]matrix{false: lupchipman.Identity(), true: lupchipman.Mirror()}
	problem := rotating{table, measured, objects[mirror]}
	best := nearest(problem.search(retardances), retardances)
	report.RotatingFit = &RotatingFit{Correction: best.correction(), Residual: best.residual}
	report.Notes = append(report.Notes, ("turning both retarders by 90° fits equally well, and turns every azimuth by 90°; this fit is the one nearest to the table, " +
		"so its angles must be those of the fast axes, to within 45°"))
	cause := "check that this is the table of these images, and that nothing is in the beam"
	if best.residual > 0.03 && (rotating{table, measured, objects[!mirror]}).search(retardances)[0].residual < best.residual/2 {
		cause = map[bool]string{false: "the images are those of a mirror, so give --mirror", true: "the images are those of air, so leave out --mirror"}[mirror]
	}
	report.grade(best.residual, 0.03, 0.08, fmt.Sprintf("the fit misses the intensities by %.1f%%; %s", 100*best.residual, cause))
	if solution, err := table.Corrected(best.correction()).Solve(); err != nil && report.Verdict != Unusable {
		report.Object(Unusable, "with the fitted values, "+err.Error())
	} else if err == nil {
		report.Conditioning = 1 / solution.Condition
		report.grade(solution.Condition, 100, 2000, "the states are too much alike, which amplifies noise; use more of them, or retardances nearer 130°")
	}
	return report, problem.predict(best)
}
