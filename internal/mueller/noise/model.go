// Package noise estimates a frame's noise from the frame itself, and filters it
// in space and in time.
package noise

// Model is the noise of the 15 elements over M11. At a pixel, their covariance is
// Covariance times Law at its M11 times its share of Left.
type Model struct {
	Known      bool
	Covariance [15][15]float64
	// Law is a + b/M11 + c/M11²: noise that grows with the signal, shot noise and read noise.
	Law [3]float64
	// Left is the share of the variance that filters have left. It is empty before any has run.
	Left []float32
}
