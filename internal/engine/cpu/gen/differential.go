package main

import "math"

// The logarithm of a Mueller matrix is 2ⁿ times that of its 2ⁿ-th root, which is near enough to
// the identity for a series. The roots come from Denman and Beavers' iteration, which needs no
// eigenvectors, so repeated eigenvalues are nothing special. It never settles if an eigenvalue is
// real and not positive, which is when there is no real principal logarithm.
var (
	tSquareRoot  = field("squareRoot", 16, "tends to the square root of the matrix that it starts as")
	tInverseRoot = field("inverseRoot", 16, "tends to that root's inverse")
	tUnsettled   = field("unsettled", 1, "1 while the root still moves, else 0")
)

const squareRoots = 3

// inverse4 expands by the 2×2 minors of the upper and the lower two rows.
func (m matrix) inverse4() (inverse matrix, det *value) {
	var minors [2][4][4]*value
	for half := range minors {
		a, b := m[2*half], m[2*half+1]
		for j := range 4 {
			for i := range j {
				minors[half][i][j] = a[i].times(b[j]).minusProduct(a[j], b[i])
			}
		}
	}
	unsigned := square(make(vector, 16)) // the minors of the elements
	for i := range 4 {
		row, other := m[i^1], minors[1-i/2]
		for j, kept := range [4][3]int{{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}} {
			p, q, r := kept[0], kept[1], kept[2]
			unsigned[i][j] = row[p].times(other[q][r]).minusProduct(row[q], other[p][r]).plusProduct(row[r], other[p][q])
		}
	}
	det = m[0][0].times(unsigned[0][0]).minusProduct(m[0][1], unsigned[0][1]).
		plusProduct(m[0][2], unsigned[0][2]).minusProduct(m[0][3], unsigned[0][3])
	scales := vector{c(1).over(det), nil}
	scales[1] = neg(scales[0])
	return square(m.elements().each(func(e int) *value { return unsigned[e%4][e/4].times(scales[(e/4+e%4)%2]) })), det
}

// plusDiagonal is m + s·I.
func (m matrix) plusDiagonal(s float64) matrix {
	elements := m.elements()
	for i := range m {
		elements[i*(len(m)+1)] = m[i][i].plus(c(s))
	}
	return square(elements)
}

// balance brings the eigenvalues around 1. The factor adds a multiple of I to the logarithm, which no map sees.
func balance(k *kernel) {
	m := loadMatrix(tMueller)
	inverse, det := m.inverse4()
	// An eigenvalue that is zero but for rounding has no logarithm either. Nor has a negative det a root.
	scale := ifLess(dot(inverse.elements(), inverse.elements()), c(1e15), c(1).over(sqrt(sqrt(det))), c(math.NaN()))
	k.storeAll(tSquareRoot, m.elements().scaled(scale.plus(load(tBlank[0])))...)
}

func beginRoot(k *kernel) {
	for e, at := range tInverseRoot {
		if e/4 == e%4 {
			k.store(at, c(1))
		} else {
			k.store(at, c(0))
		}
	}
	k.store(tUnsettled[0], c(1))
}

// rootStep leaves a settled pixel alone, so that its maps do not depend on its neighbours.
func rootStep(k *kernel) {
	y, z, unsettled := loadMatrix(tSquareRoot), loadMatrix(tInverseRoot), load(tUnsettled[0])
	step := func(from, other matrix) vector {
		inverse, _ := other.inverse4()
		old, towards := from.elements(), inverse.elements()
		return pick(c(0), unsettled, old.each(func(e int) *value { return old[e].plus(towards[e]).times(c(0.5)) }), old)
	}
	residual := y.times(z).plusDiagonal(-1).elements()
	// This step squares the residual once more. NaN counts as settled, and stays NaN.
	k.store(tUnsettled[0], ifLess(c(1e-6), dot(residual, residual), unsettled, c(0)))
	k.storeAll(tSquareRoot, step(y, z)...)
	k.storeAll(tInverseRoot, step(z, y)...)
}

func abandonRoot(k *kernel) {
	y := loadAll(tSquareRoot)
	blank := ifLess(c(0), load(tUnsettled[0]), c(math.NaN()), c(0))
	k.storeAll(tSquareRoot, y.each(func(e int) *value { return y[e].plus(blank) })...)
}

// exponential is good to five digits, for x within ±30.
func exponential(x *value) *value {
	x = least(most(x, c(-30)), c(30)).times(c(1.0 / 32))
	power := polynomial(x, 1, 1, 1.0/2, 1.0/6, 1.0/24, 1.0/120, 1.0/720, 1.0/5040, 1.0/40320, 1.0/362880)
	for range 5 {
		power = power.times(power)
	}
	return power
}

// differentialMaps sums Gregory's series, log Y = 2·(Z + Z³/3 + …) with Z = (Y − I)(Y + I)⁻¹.
func differentialMaps(k *kernel) {
	y := loadMatrix(tSquareRoot)
	inverse, _ := y.plusDiagonal(1).inverse4()
	z := y.plusDiagonal(-1).times(inverse)
	z2, factor := z.times(z), 2.0*(1<<squareRoots)
	series := square(z2.elements().scaled(c(factor / 15))).plusDiagonal(factor / 13)
	for power := 11.0; power > 0; power -= 2 {
		series = z2.times(series).plusDiagonal(factor / power)
	}
	log := z.times(series)

	turn := func(i, j int) *value { return log[i][j].minus(log[j][i]).times(c(90 / math.Pi)) }
	boost := func(j int) *value { return log[0][j].plus(log[j][0]) }
	kept := func(i int) *value { return exponential(log[i][i].minus(log[0][0])) }
	sin, cos := turn(1, 3), turn(3, 2)
	maps := vector{
		axis(sin, cos),
		norm(sin, cos),
		turn(2, 1),
		c(1).minus(c(2).over(exponential(norm(boost(1), boost(2), boost(3))).plus(c(1)))),
		c(1).minusProduct(kept(1).plus(kept(2)).plus(kept(3)), c(1.0/3)),
	}
	blank := ifLess(abs(log[0][0]), c(1e20), c(0), c(math.NaN()))
	k.storeAll(k.strided("maps", len(maps)), maps.each(func(i int) *value { return maps[i].plus(blank) })...)
}
