package main

import "math"

func analytic(k *kernel) {
	a := loadMatrix(tA)
	s := vector{a[0][1].minus(a[1][0]), a[0][2].minus(a[2][0]), a[1][2].minus(a[2][1])}
	k.storeAll(tX, rodrigues(s.scaled(load(tScale[0]))).elements()...)
}

func lie(k *kernel) { k.storeAll(tX, rodrigues(loadAll(tOutputs[:3])).elements()...) }

func project(k *kernel) {
	k.storeAll(tB, loadMatrix(tX).transposed().times(loadMatrix(tA)).elements()...)
}

func recoverFactors(k *kernel) {
	x, b := loadMatrix(tX), loadMatrix(tB)
	d := vector{norm(b[0]...), norm(b[1]...), norm(b[2]...)}
	k.storeAll(tD, d.scaled(load(tScale[0]))...)
	// The weakest component, the last of equals, takes the determinant's sign.
	flip, keep := ifLess(c(0), load(tProper[0]), c(1), c(-1)), c(1)
	signs := pick(least(d[0], d[1]), d[2],
		pick(d[0], d[1], vector{flip, keep, keep}, vector{keep, flip, keep}), vector{keep, keep, flip})
	y, signed := make(matrix, 3), make(matrix, 3)
	for i := range 3 {
		y[i] = b[i].scaled(c(1).over(most(d[i], c(1e-12))))
		signed[i] = y[i].scaled(signs[i])
	}
	k.storeAll(tY, y.transposed().elements()...)
	k.storeAll(tR, x.times(signed).elements()...)
}

// The feature stages are quasisvd.Network.Features for ‖a‖ = 1.
func gramFeatures(k *kernel) {
	g := loadMatrix(tA).gram()
	mean, root2 := g[0][0].plus(g[1][1]).plus(g[2][2]).times(c(1.0/3)), c(math.Sqrt2)
	f := vector{
		g[0][0].minus(mean), g[0][1].times(root2), g[0][2].times(root2),
		g[1][1].minus(mean), g[1][2].times(root2), g[2][2].minus(mean),
	}
	k.storeAll(tState[units:], f.scaled(c(math.Sqrt(6)).over(most(norm(f...), c(1e-5))))...)
}

func blockFeatures(k *kernel) { k.storeAll(tState[units:], loadAll(tA).scaled(c(3))...) }

func cubicFeatures(k *kernel) {
	a := loadMatrix(tA)
	k.storeAll(tState[units+9:], a.gram().times(a).elements().scaled(c(9)).minusScaled(c(3), a.elements())...)
}

func squash(v *value) *value { return v.times(inverseSqrt(c(1).plusProduct(v, v))) }

func gate(v *value) *value { return c(0.5).plusProduct(squash(v), c(0.5)) }

func swish(k *kernel) {
	at := k.run("v")
	v := load(at)
	k.store(at, v.times(gate(v)))
}

func gruReset(k *kernel) {
	dst, r, h := k.run("dst"), k.run("r"), k.run("h")
	k.store(dst, gate(load(r)).times(load(h)))
}

func gruUpdate(k *kernel) {
	at, z, candidate := k.run("h"), k.run("z"), k.run("candidate")
	h := load(at)
	k.store(at, h.plusProduct(gate(load(z)), squash(load(candidate)).minus(h)))
}

func add(k *kernel) {
	dst, src := k.run("dst"), k.run("src")
	k.store(dst, load(dst).plus(load(src)))
}
