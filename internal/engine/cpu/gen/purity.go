package main

import "math"

// logarithmOfShare is ln(x) for x up to 1. Below 2⁻³² it is too near zero, and finite.
func logarithmOfShare(x *value) *value {
	sum := c(0)
	for bits := 16; bits > 0; bits /= 2 {
		limit := c(math.Ldexp(1, -bits))
		sum = sum.plus(ifLess(x, limit, c(-float64(bits)*math.Ln2), c(0)))
		x = ifLess(x, limit, x.times(c(math.Ldexp(1, bits))), x)
	}
	z := x.minus(c(1)).over(x.plus(c(1)))
	return sum.plusProduct(z, polynomial(z.times(z), 2, 2.0/3, 2.0/5, 2.0/7, 2.0/9, 2.0/11))
}

// purityMaps follows the sweeps that leave the coherency matrix diagonal.
func purityMaps(k *kernel) {
	m, h, blank := loadAll(tMueller), loadMatrix(tCoherency), load(tBlank[0])
	p := h[0].each(func(i int) *value { return most(h[i][i], c(0)) })
	for _, pair := range [][2]int{{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}} {
		i, j := pair[0], pair[1]
		p[i], p[j] = most(p[i], p[j]), least(p[i], p[j])
	}
	sum := p[0].plus(p[1]).plus(p[2]).plus(p[3])
	p = p.each(func(i int) *value { return p[i].over(sum) })
	// As sums of gaps, the indices stay in their order after rounding.
	first := p[0].minus(p[1])
	second := least(first.plusProduct(c(2), p[1].minus(p[2])), c(1))
	third := least(second.plusProduct(c(3), p[2].minus(p[3])), c(1))
	entropy := dot(p, p.each(func(i int) *value { return logarithmOfShare(p[i]) })).times(c(-1 / math.Log(4)))
	maps := vector{least(entropy, c(1)), first, second, third, sqrt(dot(m[1:], m[1:]).times(c(1.0 / 3)))}
	k.storeAll(k.strided("maps", len(maps)), maps.each(func(i int) *value { return maps[i].plus(blank) })...)
}
