// Package calibrate finds out what a polarimeter does from its images of known
// objects: by the eigenvalue method, or by fitting two rotating retarders.
package calibrate

import (
	"fmt"
	"math"
	"strings"
)

// Verdict says whether a calibration can be trusted.
type Verdict string

// The verdicts.
const (
	Good     Verdict = "good"
	Doubtful Verdict = "doubtful"
	Unusable Verdict = "unusable"
)

// Report is what a calibration found. One of its two fits is set, unless it failed before that.
type Report struct {
	Verdict Verdict  `json:"verdict"`
	Reasons []string `json:"reasons"` // for any verdict but good
	Notes   []string `json:"notes"`
	*EigenvalueFit
	*RotatingFit
}

// Object gives a reason against a calibration, which can only lower its verdict.
func (r *Report) Object(v Verdict, reason string) {
	if r.Reasons = append(r.Reasons, reason); r.Verdict != Unusable {
		r.Verdict = v
	}
}

// grade objects to a figure, of which less is better, that passes a limit.
func (r *Report) grade(figure, doubtful, unusable float64, reason string) {
	if !(figure <= unusable) {
		r.Object(Unusable, reason)
	} else if figure > doubtful {
		r.Object(Doubtful, reason)
	}
}

func newReport() Report { return Report{Verdict: Good, Reasons: []string{}, Notes: []string{}} }

// Summary is the verdict with its reasons.
func (r Report) Summary() string {
	return strings.Join(append([]string{string(r.Verdict)}, r.Reasons...), "; ")
}

// Fact is one line of a report.
type Fact struct{ Name, Value string }

// Facts describes the fit to a person.
func (r Report) Facts() (facts []Fact) {
	if f := r.EigenvalueFit; f != nil {
		facts = []Fact{
			{"polarisers", fmt.Sprintf("at %.1f° (as given) and %.1f°", f.PolarizerAngles[0], f.PolarizerAngles[1])},
			{"retarder", fmt.Sprintf("fast axis at %.1f°, retardance %.1f°", f.RetarderAngle, f.Retardance)},
			{"misfit", fmt.Sprintf("%.1f dB (lower is better)", f.Misfit)},
			{"conditioning", fmt.Sprintf("1/cond is %.2f for A and %.2f for W (0.58 is ideal)", f.AnalyserConditioning, f.GeneratorConditioning)},
			{"calibrated", fmt.Sprintf("%.1f%% of the pixels", 100*f.CalibratedShare)},
		}
	}
	if f := r.RotatingFit; f != nil {
		facts = []Fact{
			{"generator", fmt.Sprintf("retardance %.2f°, offset %.2f°", f.GeneratorRetardance, f.GeneratorOffset)},
			{"analyser", fmt.Sprintf("retardance %.2f°, offset %.2f°; its polariser's offset %.2f°", f.AnalyzerRetardance, f.AnalyzerOffset, f.PolarizerOffset)},
			{"residual", fmt.Sprintf("%.2f%% of the intensity", 100*f.Residual)},
			{"conditioning", fmt.Sprintf("1/cond is %.3f (0.33 is ideal)", f.Conditioning)},
		}
	}
	for _, note := range r.Notes {
		facts = append(facts, Fact{"note", note})
	}
	return facts
}

// turn is an angle with a period of 180°, from −90° to 90°.
func turn(degrees float64) float64 { return math.Remainder(degrees, 180) }
