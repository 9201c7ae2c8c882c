package main

// polarRoot finds, by Newton's method from above, the largest root of
//
//	(λ² − 1)² − 8λ·det A − 4‖cof A‖² = 0
//
// for ‖A‖ = 1 (Markley's FOAM). Near a double root, where A has rank 1 or 0 or
// two rotations are equally near, rounding would spoil R: sound says so.
func polarRoot(k *kernel) {
	cof, det := loadMatrix(tA).cofactors().elements(), load(tDet[0])
	cof2, twiceDet := dot(cof, cof), det.plus(det)
	// With κ = (λ² − 1)/2 the equation is κ² = ‖cof A‖² + 2λ·det A, and λ lies
	// in [1/√3, √3]. Either end gives an upper bound, by the sign of det.
	bound := ifLess(det, c(0), c(0.577), c(1.7321))
	root := sqrt(c(1).plusProduct(c(2), sqrt(most(cof2.plusProduct(bound, twiceDet), c(0)))))
	var step, zeta *value
	for range 4 {
		kappa := c(-0.5).plusProduct(root.times(c(0.5)), root)
		zeta = kappa.times(root).minus(det)
		excess := cof2.plusProduct(root, twiceDet).minusProduct(kappa, kappa)
		step = excess.over(most(zeta.plus(zeta), c(1e-6)))
		root = root.plus(step)
	}
	k.store(tRoot[0], root)
	// After a last step this small against the slope, the next would be below rounding.
	margin := least(zeta.minus(c(0.02)), zeta.times(c(1e-3)).minus(abs(step)))
	k.store(tSound[0], margin.plus(load(tBlank[0])))
}

func polar(k *kernel) {
	a, root := loadMatrix(tA), load(tRoot[0])
	kappa := c(-0.5).plusProduct(root.times(c(0.5)), root)
	overZeta := c(1).over(kappa.times(root).minus(load(tDet[0])))
	// R = ((κ + 1)·A + λ·cof A − AAᵀA)/ζ
	gram, cof, shift := a.gram(), a.cofactors(), kappa.plus(c(1))
	for i := range 3 {
		gram[i][i] = gram[i][i].minus(shift)
		row := cof[i].scaled(root)
		for j := range 3 {
			row = row.minusScaled(gram[i][j], a[j])
		}
		k.storeAll(tR[3*i:], row.scaled(overZeta)...)
	}
}

func identity(k *kernel) {
	k.storeAll(tX, c(1), c(0), c(0), c(0), c(1), c(0), c(0), c(0), c(1))
	k.storeAll(tB, loadAll(tA)...)
}

var pairs = [][2]int{{0, 1}, {0, 2}, {1, 2}}

// components returns the columns of X and the rows of B, with a function that
// stores them again.
func components(k *kernel) (x, b matrix, store func()) {
	x, b = loadMatrix(tX).transposed(), loadMatrix(tB)
	return x, b, func() {
		k.storeAll(tB, b.elements()...)
		k.storeAll(tX, x.transposed().elements()...)
	}
}

func sweep(k *kernel) {
	x, b, store := components(k)
	for _, pair := range pairs {
		i, j := pair[0], pair[1]
		overlap, gap := dot(b[i], b[j]).times(c(2)), dot(b[j], b[j]).minus(dot(b[i], b[i]))
		tan := overlap.times(sign(gap)).over(abs(gap).plus(c(1e-18)).plus(norm(gap, overlap)))
		cos := c(1).over(sqrt(c(1).plusProduct(tan, tan)))
		sin := cos.times(tan)
		for _, m := range []matrix{b, x} {
			m[i], m[j] = m[i].scaled(cos).minusScaled(sin, m[j]), m[j].scaled(cos).plusScaled(sin, m[i])
		}
	}
	store()
}

func order(k *kernel) {
	x, b, store := components(k)
	for _, pair := range pairs {
		i, j := pair[0], pair[1]
		first, second := dot(b[i], b[i]), dot(b[j], b[j])
		for _, m := range []matrix{b, x} {
			// One of the two turns round, so that X stays a rotation.
			m[i], m[j] = pick(first, second, m[j], m[i]), pick(first, second, m[i].scaled(c(-1)), m[j])
		}
	}
	store()
}

// singular builds Y by Gram–Schmidt and a cross product, so that it is
// orthogonal, and R a rotation, at any rank.
func singular(k *kernel) {
	x, b := loadMatrix(tX), loadMatrix(tB)
	unit := func(v vector) vector { return v.scaled(c(1).over(norm(v...))) }
	first := unit(pick(dot(b[0], b[0]), c(1e-6), vector{c(1), c(0), c(0)}, b[0]))
	rest := b[1].minusScaled(dot(first, b[1]), first)
	across := pick(abs(first[2]), c(0.7), vector{neg(first[1]), first[0], c(0)}, vector{c(0), neg(first[2]), first[1]})
	second := unit(pick(dot(rest, rest), c(1e-14), across, rest))
	third := cross(first, second)
	k.storeAll(tR, x.times(matrix{first, second, third}).elements()...)
	k.storeAll(tY, matrix{first, second, third.scaled(sign(dot(third, b[2])))}.transposed().elements()...)
	k.storeAll(tD, vector{norm(b[0]...), norm(b[1]...), norm(b[2]...)}.scaled(load(tScale[0]))...)
}

func keepSound(k *kernel) {
	k.storeAll(tR, pick(load(tSound[0]), c(0), loadAll(tR), loadAll(tSpare))...)
}
