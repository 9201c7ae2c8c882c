package gemm

import "math"

// RowStep is the number of elements that the row kernels take at a time. What is
// left over goes through their plain twins.
const RowStep = 16

type rowKernels struct {
	widen     func(dst []float64, src []float32)
	narrow    func(dst []float32, src []float64) float64
	updateDot func(row, v, w, u, sums []float64, alpha, beta, gamma float64) float64
	addSwish  func(sums, row []float64, bias, weight float64)
	unzip     func(a, b, c, d, src []float32)
}

var plainRowKernels = rowKernels{widenGo, narrowGo, updateDotGo, addSwishGo, unzipGo}

func widenGo(dst []float64, src []float32) {
	for i, v := range src[:len(dst)] {
		dst[i] = float64(v)
	}
}

func narrowGo(dst []float32, src []float64) (squares float64) {
	for i, v := range src[:len(dst)] {
		dst[i] = float32(v)
		squares += v * v
	}
	return squares
}

func addSwishGo(sums, row []float64, bias, weight float64) {
	for i, v := range row[:len(sums)] {
		v += bias
		sums[i] += weight * (v + v*v/math.Sqrt(1+v*v))
	}
}

func unzipGo(a, b, c, d, src []float32) {
	for p := range a {
		four := (*[4]float32)(src[16*p : 16*p+4])
		a[p], b[p], c[p], d[p] = four[0], four[1], four[2], four[3]
	}
}

func updateDotGo(row, v, w, u, sums []float64, alpha, beta, gamma float64) (dot float64) {
	v, w, u, sums = v[:len(row)], w[:len(row)], u[:len(row)], sums[:len(row)]
	for i := range row {
		row[i] -= alpha*v[i] + beta*w[i]
		sums[i] += gamma * row[i]
		dot += row[i] * u[i]
	}
	return dot
}

// Widen fills dst from src.
func Widen(dst []float64, src []float32) {
	n := len(dst) &^ (RowStep - 1)
	rowKernelsFor(instructions).widen(dst[:n], src[:n])
	widenGo(dst[n:], src[n:])
}

// Narrow fills dst from src, and returns the sum of the squares.
func Narrow(dst []float32, src []float64) float64 {
	n := len(dst) &^ (RowStep - 1)
	return rowKernelsFor(instructions).narrow(dst[:n], src[:n]) + narrowGo(dst[n:], src[n:])
}

// AddSwish adds a hidden unit's share to sums: weight·v·(1 + v/√(1 + v²))/2, for v = row + bias.
func AddSwish(sums, row []float64, bias, weight float64) {
	n := len(sums) &^ (RowStep - 1)
	rowKernelsFor(instructions).addSwish(sums[:n], row[:n], bias, weight/2)
	addSwishGo(sums[n:], row[n:], bias, weight/2)
}

// Unzip transposes rows of 16 values: it sets dst[offsets[k]+p] to src[16*p+k].
func Unzip(dst []float32, offsets []int, src []float32) {
	const run = 128 // rows, which stay in L1 for all four passes
	for start := 0; start < len(src)/16; start += run {
		n, unzip := min(run, len(src)/16-start), rowKernelsFor(instructions).unzip
		if n%RowStep != 0 {
			unzip = unzipGo
		}
		for k := 0; k < 16; k += 4 {
			to := func(i int) []float32 { return dst[offsets[k+i]+start:][:n] }
			unzip(to(0), to(1), to(2), to(3), src[16*start+k:16*(start+n)])
		}
	}
}

// UpdateDot subtracts alpha·v + beta·w from row, adds gamma times the new row to sums, and
// returns its product with u. The row's length must be a multiple of RowStep.
func UpdateDot(row, v, w, u, sums []float64, alpha, beta, gamma float64) float64 {
	n := len(row)
	if n%RowStep != 0 {
		panic("gemm: the row is not padded")
	}
	return rowKernelsFor(instructions).updateDot(row, v[:n], w[:n], u[:n], sums[:n], alpha, beta, gamma)
}
