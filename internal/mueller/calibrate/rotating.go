package calibrate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Pose holds the nominal angles of a rotating instrument for one image, in degrees.
type Pose struct {
	GeneratorPolarizer, GeneratorRetarder, AnalyzerRetarder, AnalyzerPolarizer float64
}

// Rotating holds an instrument's retardances, and the offsets to add to its
// poses, in degrees. The generator's polariser defines 0°.
type Rotating struct {
	GeneratorRetardance, AnalyzerRetardance          float64
	GeneratorOffset, AnalyzerOffset, PolarizerOffset float64
}

// RotatingFit is the instrument that explains a measurement best.
type RotatingFit struct {
	Rotating
	Gain     float64
	Fitted   []float64 // the intensity of each pose
	Residual float64   // the misfit's norm over that of the measurement
}

const rotatingUnknowns = 5

func (r *Rotating) unknowns() [rotatingUnknowns]*float64 {
	return [...]*float64{&r.GeneratorRetardance, &r.AnalyzerRetardance, &r.GeneratorOffset, &r.AnalyzerOffset, &r.PolarizerOffset}
}

// FitRotating fits an instrument to the mean intensities of air or a mirror.
// Of the solutions that no such measurement tells apart, it returns the one
// nearest to nominal. The caller judges the residual.
func FitRotating(poses []Pose, measured []float64, nominal Rotating, mirror bool) (RotatingFit, error) {
	if len(poses) != len(measured) || len(poses) <= rotatingUnknowns+1 {
		return RotatingFit{}, fmt.Errorf("%d states and %d images: the fit needs one image for each of at least %d states", len(poses), len(measured), rotatingUnknowns+2)
	}
	if sum := floats.Sum(measured); !(sum > 0) || math.IsInf(sum, 0) {
		return RotatingFit{}, errors.New("the images are dark or not finite: check the light and the dark frame")
	}
	p := rotatingProblem{poses, measured, mirror}
	var minima []RotatingFit
	least := math.Inf(1)
	// The offsets may be anything. Half of the generator's range is enough,
	// since both retarders can be turned by 90°.
	for g := 7.0; g < 90; g += 30 {
		for a := 11.0; a < 180; a += 30 {
			for polarizer := 13.0; polarizer < 180; polarizer += 45 {
				fit := p.descend(Rotating{100, 100, g, a, polarizer})
				minima, least = append(minima, fit), min(least, fit.Residual)
			}
		}
	}
	// A coarse scheme can have ties beyond those of the optics.
	var ties []Rotating
	for _, fit := range minima {
		if fit.Residual <= least+1e-9 {
			ties = append(ties, fit.equivalents(nominal)...)
		}
	}
	if len(ties) == 0 {
		return RotatingFit{}, errors.New("no instrument fits these states: check the table's angles")
	}
	return p.evaluate(slices.MinFunc(ties, func(a, b Rotating) int {
		return int(math.Copysign(1, a.distance(nominal)-b.distance(nominal)))
	})), nil
}

// equivalents lists what gives the same intensities: a retarder turned by 90°
// with 360° − δ is the same element, and turning both only changes S3's sign.
func (r Rotating) equivalents(nominal Rotating) []Rotating {
	var all []Rotating
	for choice := range 8 {
		e := r
		if choice&1 != 0 {
			e.GeneratorRetardance, e.GeneratorOffset = -e.GeneratorRetardance, e.GeneratorOffset+90
		}
		if choice&2 != 0 {
			e.AnalyzerRetardance, e.AnalyzerOffset = -e.AnalyzerRetardance, e.AnalyzerOffset+90
		}
		if choice&4 != 0 {
			e.GeneratorOffset, e.AnalyzerOffset = e.GeneratorOffset+90, e.AnalyzerOffset+90
		}
		periods := [...]float64{360, 360, 180, 180, 180}
		for i, v := range e.unknowns() {
			centre := *nominal.unknowns()[i]
			*v = centre + math.Remainder(*v-centre, periods[i])
		}
		all = append(all, e)
	}
	return all
}

// distance lets the retardances decide first: a lab knows its wave plates
// better than the zeros of its mounts.
func (r Rotating) distance(to Rotating) float64 {
	return 1e3*math.Hypot(r.GeneratorRetardance-to.GeneratorRetardance, r.AnalyzerRetardance-to.AnalyzerRetardance) +
		math.Hypot(r.GeneratorOffset-to.GeneratorOffset, r.AnalyzerOffset-to.AnalyzerOffset) + math.Abs(r.PolarizerOffset-to.PolarizerOffset)
}

// retarded is S1 to S3 of linear light behind a retarder.
func retarded(polarizer, fast, retardance float64) (s1, s2, s3 float64) {
	const radian = math.Pi / 180
	sinFast, cosFast := math.Sincos(2 * fast * radian)
	across, along := math.Sincos(2 * (polarizer - fast) * radian)
	sin, cos := math.Sincos(retardance * radian)
	return along*cosFast - across*cos*sinFast, along*sinFast + across*cos*cosFast, -across * sin
}

type rotatingProblem struct {
	poses    []Pose
	measured []float64
	mirror   bool
}

// evaluate solves for the gain, which is linear.
func (p rotatingProblem) evaluate(r Rotating) RotatingFit {
	fitted := make([]float64, len(p.poses))
	for k, pose := range p.poses {
		g1, g2, g3 := retarded(pose.GeneratorPolarizer, pose.GeneratorRetarder+r.GeneratorOffset, r.GeneratorRetardance)
		// An analyser is a generator run backwards.
		a1, a2, a3 := retarded(pose.AnalyzerPolarizer+r.PolarizerOffset, pose.AnalyzerRetarder+r.AnalyzerOffset, -r.AnalyzerRetardance)
		if p.mirror {
			g2, g3 = -g2, -g3
		}
		fitted[k] = 1 + a1*g1 + a2*g2 + a3*g3
	}
	gain := floats.Dot(fitted, p.measured) / floats.Dot(fitted, fitted)
	floats.Scale(gain, fitted)
	return RotatingFit{r, gain, fitted, floats.Distance(fitted, p.measured, 2) / floats.Norm(p.measured, 2)}
}

// descend runs Levenberg and Marquardt's method, which gonum lacks.
func (p rotatingProblem) descend(start Rotating) RotatingFit {
	const nudge = 1e-5
	n, fit, damping := len(p.poses), p.evaluate(start), 1e-2
	slopes, misfit := mat.NewDense(rotatingUnknowns, n, nil), make([]float64, n)
	for range 100 {
		for i := range rotatingUnknowns {
			moved := fit.Rotating
			*moved.unknowns()[i] += nudge
			floats.SubTo(slopes.RawRowView(i), p.evaluate(moved).Fitted, fit.Fitted)
		}
		var normal mat.Dense
		var gradient, step mat.VecDense
		normal.Mul(slopes, slopes.T())
		gradient.MulVec(slopes, mat.NewVecDense(n, floats.SubTo(misfit, p.measured, fit.Fitted)))
		ridge := damping * normal.Trace() / rotatingUnknowns
		for i := range rotatingUnknowns {
			normal.Set(i, i, normal.At(i, i)+ridge)
		}
		if step.SolveVec(&normal, &gradient) != nil || nudge*step.Norm(2) < 1e-6 {
			break
		}
		moved := fit.Rotating
		for i, v := range moved.unknowns() {
			*v += nudge * step.AtVec(i)
		}
		if next := p.evaluate(moved); next.Residual < fit.Residual {
			fit, damping = next, damping/5
		} else {
			damping *= 10
		}
	}
	return fit
}
