package gemm

import (
	"math"
	"math/rand/v2"
	"testing"

	"quasiview/internal/sys/isa"
)

func TestProductsMatchTheDefinition(t *testing.T) {
	defer func(set isa.Set) { instructions = set }(instructions)
	for _, instructions = range isa.Available() {
		t.Run(instructions.String(), func(t *testing.T) {
			checkProducts[float32](t, 1e-3)
			checkProducts[float64](t, 1e-12)
		})
	}
}

func checkProducts[T Float](t *testing.T, tolerance float64) {
	const guard = 77
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(rows, cols int) Matrix[T] {
		m := New[T](rows, cols)
		if random.IntN(2) == 0 {
			m = New[T](cols, rows).T()
		}
		for i := range m.Data {
			m.Data[i] = T(random.NormFloat64())
		}
		return m
	}
	sizes := []int{1, 3, 3, 5, 6, 13, 16, 32, 48, 64, 65, 131, 300}
	for range 80 {
		m, n, k := sizes[random.IntN(len(sizes))], sizes[random.IntN(len(sizes))], sizes[random.IntN(len(sizes))]
		a, b, framed := draw(m, k), draw(k, n), New[T](m+2, n+2)
		for i := range framed.Data {
			framed.Data[i] = guard
		}
		c := framed.RowRange(1, m+1).ColRange(1, n+1)
		Mul(c, a, b)
		ParallelMulAdd(c, a, b)
		for i := -1; i <= m; i++ {
			for j := -1; j <= n; j++ {
				want := float64(guard)
				if i >= 0 && i < m && j >= 0 && j < n {
					want = 0
					for p := range k {
						want += 2 * float64(a.At(i, p)) * float64(b.At(p, j))
					}
				}
				if got := float64(framed.At(i+1, j+1)); !(math.Abs(got-want) <= tolerance) {
					t.Fatalf("%d×%d×%d: (%d, %d) = %g, want %g", m, k, n, i, j, got, want)
				}
			}
		}
	}
}

func BenchmarkMul500(b *testing.B) {
	x, c := New[float64](500, 500), New[float64](500, 500)
	for b.Loop() {
		ParallelMulAdd(c, x, x)
	}
}

func TestRowKernelsMatchTheirTwins(t *testing.T) {
	defer func(set isa.Set) { instructions = set }(instructions)
	for _, instructions = range isa.Available() {
		for _, n := range []int{0, 5, 16, 37, 64} {
			single, v := make([]float32, n+1), make([]float64, n+1)
			for i := range v {
				single[i], v[i] = float32(i*i), float64(i)
			}
			row, want := make([]float64, n+1), 0.0
			Widen(row[:n], single)
			whole, thrice := n&^(RowStep-1), make([]float64, n+1)
			dot := UpdateDot(row[:whole], v, v, v, thrice, 2, 1, 3) + updateDotGo(row[whole:n], v[whole:], v[whole:], v[whole:], thrice[whole:], 2, 1, 3)
			squares := Narrow(single[:n], row)
			for i := range n {
				squares -= row[i] * row[i]
				if want += float64((i*i - 3*i) * i); single[i] != float32(i*i-3*i) || thrice[i] != 3*row[i] {
					t.Fatalf("%v: element %d of %d is %g", instructions, i, n, single[i])
				}
			}
			sums := make([]float64, n+1)
			AddSwish(sums[:n], v, -3, 4)
			for i, got := range sums {
				if x := float64(i - 3); i == n && got != 0 || i < n && math.Abs(got-2*x*(1+x/math.Hypot(1, x))) > 1e-12 {
					t.Fatalf("%v: swish %d of %d is %g", instructions, i, n, got)
				}
			}
			if dot != want || squares != 0 || row[n] != 0 || single[n] != float32(n*n) {
				t.Errorf("%v, %d elements: dot %g, want %g, or a stray write", instructions, n, dot, want)
			}
		}
	}
}

func TestUnzipFillsEachPlaneAndNothingElse(t *testing.T) {
	defer func(set isa.Set) { instructions = set }(instructions)
	for _, instructions = range isa.Available() {
		for _, n := range []int{1, 16, 128, 176, 301} {
			src, dst, offsets := make([]float32, 16*n), make([]float32, 16*(n+1)), make([]int, 16)
			for i := range src {
				src[i], offsets[i%16] = float32(i+1), i%16*5%16*(n+1)
			}
			Unzip(dst, offsets, src)
			for i, want := range src {
				if at := offsets[i%16]; dst[at+i/16] != want || dst[at+n] != 0 {
					t.Fatalf("%v: value %d of %d rows", instructions, i, n)
				}
			}
		}
	}
}
