package main

import "math"

// The planes of a lupchipman.Result.
const (
	azimuth = iota
	linearRetardance
	circularRetardance
	retardance
	depolarization
	diattenuation
	linearDiattenuation
	circularDiattenuation
	diattenuationAxis
	polarizance
	intensity
	mapCount
)

func normalize(k *kernel) {
	raw, maps := loadAll(k.strided("frame", 16)), k.strided("maps", mapCount)
	k.store(maps[intensity], raw[0])
	inverse := c(1).over(raw[0])
	m := raw.each(func(i int) *value {
		if i < 4 {
			return raw[i].over(raw[0]) // An ideal polariser must give exactly 1.
		}
		return raw[i].times(inverse)
	})
	k.storeAll(tMueller, m...)
	// NaN fails every comparison. The bound on the size keeps later squares finite.
	nan := c(math.NaN())
	blank := ifLess(dot(m[:8], m[:8]).plus(dot(m[8:], m[8:])), c(1e20), c(0), nan)
	blank = ifLess(c(0), raw[0], blank, nan)
	k.store(tBlank[0], ifLess(dot(m[1:4], m[1:4]), c(1), blank, nan))
}

func block(k *kernel) {
	m := loadMatrix(tMueller)
	d := m[0][1:]
	kappa := sqrt(c(1).minus(dot(d, d)))
	overKappa, overSum := c(1).over(kappa), c(1).over(c(1).plus(kappa))
	var a vector // A times kappa
	for _, row := range m[1:] {
		along := dot(row[1:], d).times(overSum).minus(row[0]).times(overKappa)
		a = append(a, row[1:].plusScaled(along, d)...)
	}
	size := norm(a...)
	k.store(tScale[0], size.times(overKappa))
	unit := square(a.scaled(ifLess(size, c(1e-18), c(0), c(1).over(size))))
	k.storeAll(tA, unit.elements()...)
	det := dot(unit[0], cross(unit[1], unit[2]))
	k.store(tDet[0], det)
	// Rounding weighs more where the diattenuator's terms cancel in a.
	doubt := c(2e-6).plusProduct(norm(d...).times(c(2e-6)), overKappa.over(most(size, c(1e-18))))
	k.store(tProper[0], ifLess(abs(det), doubt, c(0.5), ifLess(det, c(0), c(0), c(1))))
}

// physical needs no eigenvalues: the coherency matrix plus tolerance·I is
// positive definite if every pivot of its LDLᴴ factorisation is positive.
func physical(k *kernel) {
	m := loadMatrix(tMueller)
	sum := func(i, j int) *value { return m[i][j].plus(m[j][i]) }
	skew := func(i, j int) *value { return m[i][j].minus(m[j][i]) }
	shifted := c(1).plusProduct(c(4), load(tTolerance[0]))
	upper, lower := shifted.plus(m[1][1]), shifted.minus(m[1][1])
	both, apart := m[2][2].plus(m[3][3]), m[2][2].minus(m[3][3])
	re := [4][4]*value{
		{upper.plus(both), sum(0, 1), sum(0, 2), sum(0, 3)},
		{1: upper.minus(both), sum(1, 2), sum(1, 3)},
		{2: lower.plus(apart), sum(2, 3)},
		{3: lower.minus(apart)},
	}
	im := [4][4]*value{{1: skew(3, 2), skew(1, 3), skew(2, 1)}, {2: skew(0, 3), skew(2, 0)}, {3: skew(0, 1)}}

	valid := ifLess(load(tBlank[0]), c(1), load(tProper[0]), c(0))
	for p := range 4 {
		valid = ifLess(c(0), re[p][p], valid, c(0))
		inverse := c(1).over(re[p][p])
		for i := p + 1; i < 4; i++ {
			lr, li := re[p][i].times(inverse), im[p][i].times(inverse)
			for j := i; j < 4; j++ {
				re[i][j] = re[i][j].minusProduct(lr, re[p][j]).minusProduct(li, im[p][j])
				if j > i {
					im[i][j] = im[i][j].minusProduct(lr, im[p][j]).plusProduct(li, re[p][j])
				}
			}
		}
	}
	k.store(tValid[0], valid)
}

// mapWriter returns a function that stores a map, blank where it is undefined.
func mapWriter(k *kernel) func(plane int, v *value) {
	maps, blank := k.strided("maps", mapCount), load(tBlank[0])
	return func(plane int, v *value) { k.store(maps[plane], v.plus(blank)) }
}

func diattenuatorMaps(k *kernel) {
	m, write := loadMatrix(tMueller), mapWriter(k)
	d := m[0][1:]
	write(diattenuation, norm(d...))
	write(linearDiattenuation, norm(d[0], d[1]))
	write(circularDiattenuation, abs(d[2]))
	write(polarizance, norm(m[1][0], m[2][0], m[3][0]))
	write(diattenuationAxis, axis(d[1], d[0]))
}

func retarderMaps(k *kernel) {
	a, r, write := loadMatrix(tA), loadMatrix(tR), mapWriter(k)
	// The sine and cosine of the circular retardance, both times length.
	sin, cos := r[1][0].minus(r[0][1]), r[0][0].plus(r[1][1])
	write(circularRetardance, atan2(sin, cos))
	write(linearRetardance, atan2(norm(r[0][2], r[1][2]), r[2][2]))
	skew := norm(r[2][1].minus(r[1][2]), r[0][2].minus(r[2][0]), sin)
	write(retardance, atan2(skew, cos.plus(r[2][2]).minus(c(1))))
	length := norm(sin, cos)
	l43 := ifLess(c(0), length, dot(r[2][:2], vector{sin, cos}).over(length), r[2][1])
	write(azimuth, axis(r[0][2], l43))
	kept := abs(dot(a[0], r[0])).plus(abs(dot(a[1], r[1]))).plus(abs(dot(a[2], r[2])))
	write(depolarization, c(1).minusProduct(kept, load(tScale[0]).times(c(1.0/3))))
}
