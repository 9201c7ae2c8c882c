package gemm

// RowStep is the number of elements that the row kernels take at a time. What is
// left over goes through their plain twins.
const RowStep = 16

type rowKernels struct {
	widen     func(dst []float64, src []float32)
	narrow    func(dst []float32, src []float64)
	updateDot func(row, v, w, u []float64, alpha, beta float64) float64
}

var plainRowKernels = rowKernels{convert[float64, float32], convert[float32, float64], updateDotGo}

func convert[To, From Float](dst []To, src []From) {
	for i, v := range src[:len(dst)] {
		dst[i] = To(v)
	}
}

func updateDotGo(row, v, w, u []float64, alpha, beta float64) (dot float64) {
	v, w, u = v[:len(row)], w[:len(row)], u[:len(row)]
	for i := range row {
		row[i] -= alpha*v[i] + beta*w[i]
		dot += row[i] * u[i]
	}
	return dot
}

// Widen fills dst from src.
func Widen(dst []float64, src []float32) {
	n := len(dst) &^ (RowStep - 1)
	rowKernelsFor(instructions).widen(dst[:n], src[:n])
	convert(dst[n:], src[n:])
}

// Narrow fills dst from src.
func Narrow(dst []float32, src []float64) {
	n := len(dst) &^ (RowStep - 1)
	rowKernelsFor(instructions).narrow(dst[:n], src[:n])
	convert(dst[n:], src[n:])
}

// UpdateDot subtracts alpha·v + beta·w from row, and returns the new row·u.
func UpdateDot(row, v, w, u []float64, alpha, beta float64) float64 {
	n := len(row) &^ (RowStep - 1)
	return rowKernelsFor(instructions).updateDot(row[:n], v[:n], w[:n], u[:n], alpha, beta) +
		updateDotGo(row[n:], v[n:], w[n:], u[n:], alpha, beta)
}
