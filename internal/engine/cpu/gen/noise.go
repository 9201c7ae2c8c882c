package main

import "math"

// The filters' constants, by their planes in the tile. The law comes first in all.
const (
	lawAt = 0 // three terms
	// For smoothing: the gain of a difference, and the growth of the variance.
	gainAt, growthAt = 3, 4
	// For averaging: the elements' precisions, and then those of the frame in hand.
	precisionsAt, toleranceAt, bilinearAt, shiftAt, lastColumnAt, spreadAt = 3, 18, 19, 23, 24, 25
	// For the uncertainty: the block's covariance, by the rows of its lower triangle.
	covarianceAt = 3
)

// constantPlaces names them for package cpu, with the other numbers that it shares.
var constantPlaces = map[string]int{
	"gainAt": gainAt, "growthAt": growthAt, "precisionsAt": precisionsAt, "toleranceAt": toleranceAt,
	"bilinearAt": bilinearAt, "lastColumnAt": lastColumnAt, "spreadAt": spreadAt, "covarianceAt": covarianceAt,
	"squareRoots": squareRoots,
}

func constant(at int) *value { return load(tConstants[at]) }

// law is the variance of the normalised elements at an M11, given as its inverse.
func law(inverse *value) *value {
	return most(constant(lawAt).plusProduct(inverse, constant(lawAt+1).plusProduct(inverse, constant(lawAt+2))), c(1e-12))
}

// ifSound chooses by whether a matrix is finite and lit, and t.blank is not NaN. NaN fails every comparison.
func ifSound(m vector, yes, no *value) *value {
	size := dot(m[:8], m[:8]).plus(dot(m[8:], m[8:])).plus(load(tBlank[0]))
	return ifLess(c(1e-15), m[0], ifLess(size, m[0].times(m[0]).times(c(1e8)), yes, no), no)
}

// relative takes the share of the variance that is left from t.scale.
func relative(k *kernel) {
	m := loadAll(k.strided("frame", 16))
	inverse := c(1).over(m[0])
	precision := ifSound(m, c(1).over(law(inverse).times(load(tScale[0]))), c(0))
	for e, v := range m[1:] {
		k.store(tSum[e], ifLess(c(0), precision, v.times(inverse), c(0)))
	}
	k.store(tSum[15], precision)
}

func absolute(k *kernel) {
	frame := k.strided("frame", 16)
	dst, m, z := k.strided("dst", 16), loadAll(frame), loadAll(tSum[:16])
	for e := 1; e < 16; e++ {
		k.store(dst[e], ifLess(c(0), z[15], z[e-1].times(m[0]), m[e]))
	}
	// Smoothing also bends what varies, which on synthetic tissue adds about as much error as the noise leaves.
	left := least(c(2).over(z[15].times(law(c(1).over(m[0])))), c(1))
	k.store(tScale[0], ifLess(c(0), z[15], left, c(1)))
}

// A pixel of the smoothing filter is 15 whitened values and their precision, which is zero if it is not to be used.
func beginTaps(k *kernel) {
	guide, own, column := loadAll(k.strided("guide", 16)), loadAll(k.strided("values", 16)), load(k.strided("column", 1)[0])
	k.storeAll(tCentre, append(guide, column)...)
	const weight = 0.25
	k.storeAll(tSum, own[:15].scaled(c(weight))...)
	k.storeAll(tSum[15:], c(weight), c(weight*weight).over(most(own[15], c(1e-30))), own[15])
}

func plainTap(k *kernel) { addTap(k, loadAll(k.strided("values", 16)), c(1)) }

func tap(k *kernel) {
	other := loadAll(k.strided("values", 16))
	addTap(k, other, likeness(other))
}

func guidedTap(k *kernel) {
	guide := loadAll(k.strided("guide", 16))
	addTap(k, loadAll(k.strided("values", 16)), likeness(guide))
}

// likeness is a tap's weight, as far as its guide is like the centre.
func likeness(guide vector) *value {
	centre := loadAll(tCentre)
	apart := guide[:15].each(func(i int) *value { return guide[i].minus(centre[i]) })
	squares := dot(apart[:5], apart[:5]).plus(dot(apart[5:10], apart[5:10])).plus(dot(apart[10:], apart[10:]))
	joint := guide[15].times(centre[15].over(most(guide[15].plus(centre[15]), c(1e-30))))
	// (1 − x/8)⁸ stands in for exp(−x), and reaches zero.
	excess := most(squares.times(joint).times(constant(gainAt)).minus(c(1)), c(0))
	weight := most(c(1).minusProduct(excess, c(1.0/8)), c(0))
	for range 3 {
		weight = weight.times(weight)
	}
	return weight
}

func addTap(k *kernel, other vector, weight *value) {
	k.cached = true
	column, centre, sum := load(k.strided("column", 1)[0]), loadAll(tCentre), loadAll(tSum)
	tap := loadAll(k.strided("tap", 2)) // its weight, and its step along x
	// A neighbour that is less precise than the pixel itself counts for less.
	weight = weight.times(tap[0]).times(least(other[15].over(most(sum[17], c(1e-30))), c(1)))
	// Rows lie end to end, so a tap beyond the side lands in another column than it should.
	weight = ifLess(abs(column.minus(centre[16]).minus(tap[1])), c(0.5), ifLess(c(1e-6), weight, weight, c(0)), c(0))
	k.storeAll(tSum, sum[:15].plusScaled(weight, other[:15])...)
	k.storeAll(tSum[15:], sum[15].plus(weight), sum[16].plusProduct(weight, weight.over(most(other[15], c(1e-30)))))
}

func endTaps(k *kernel) {
	dst, sum := k.strided("dst", 16), loadAll(tSum)
	k.storeAll(dst, sum[:15].scaled(c(1).over(sum[15]))...)
	// Neighbours share their noise after a pass, so the next gains less than independent ones would.
	precision := most(sum[15].times(sum[15]).over(sum[16].times(constant(growthAt))), sum[17])
	k.store(dst[15], ifLess(c(0), sum[17], precision, c(0)))
}

// A remembered pixel is its matrix, and 1 if it is sound; otherwise all are zero.
func remember(k *kernel) {
	m, dst := loadAll(k.strided("frame", 16)), k.strided("dst", 17)
	sound := ifSound(m, c(1), c(0))
	k.storeAll(dst, m.each(func(e int) *value { return ifLess(c(0), sound, m[e], c(0)) })...)
	k.store(dst[16], sound)
}

func warp(k *kernel) {
	var warped vector
	for i, name := range []string{"here", "right", "below", "diagonal"} {
		if corner := loadAll(k.strided(name, 17)); i == 0 {
			warped = corner.scaled(constant(bilinearAt))
		} else {
			warped = warped.plusScaled(constant(bilinearAt+i), corner)
		}
	}
	k.storeAll(tCentre, warped[:16]...)
	from := load(tScale[0]).plus(constant(shiftAt))
	k.store(tCentre[16], ifLess(from, c(0), c(0), ifLess(constant(lastColumnAt), from, c(0), warped[16])))
}

// changed is the distance of a pixel that has no sound counterpart, and the most that any counts for.
const changed = 16

// distance is about 1 where two frames differ by their noise alone.
func distance(k *kernel) {
	now, dst, then := loadAll(k.strided("now", 17)), k.strided("dst", 1), loadAll(tCentre)
	overNow, overThen := c(1).over(most(now[0], c(1e-15))), c(1).over(most(then[0], c(1e-15)))
	apart := now[1:16].each(func(i int) *value { return now[i+1].times(overNow).minusProduct(then[i+1], overThen) })
	weighted := apart.each(func(i int) *value { return apart[i].times(constant(precisionsAt + i)) })
	variance := law(overNow).times(c(1).plus(constant(spreadAt)))
	brightening := now[0].minus(then[0]).times(least(overNow, overThen))
	// Interpolation misses a few percent of the intensity's texture, whatever the noise.
	d := most(dot(apart, weighted).over(variance), brightening.times(brightening).over(c(0.05*0.05).plusProduct(variance, constant(toleranceAt))))
	k.store(dst[0], ifLess(now[16].times(then[16]), c(0.999), c(changed), ifLess(d, c(changed), d, c(changed))))
}

func pool(k *kernel) {
	k.cached = true
	total := load(tRoot[0])
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		total = total.plus(load(k.strided(name, 1)[0]))
	}
	k.store(tRoot[0], total)
}

// blend drops history where the pixel itself has changed, or its 5×5 neighbours have a little.
func blend(k *kernel) {
	own, then, sum := load(k.strided("distance", 1)[0]), loadAll(tCentre), loadAll(tSum)
	ramp := func(v *value, full, none float64) *value {
		return least(most(c(none).minus(v).times(c(1/(none-full))), c(0)), c(1))
	}
	weight := ramp(own, 5, 8).times(ramp(load(tRoot[0]), 25*1.35, 25*1.7))
	k.storeAll(tSum, sum[:16].plusScaled(weight, then[:16])...)
	k.storeAll(tSum[16:], sum[16].plus(weight), sum[17].plusProduct(weight.times(weight), constant(spreadAt)))
}

func endBlend(k *kernel) {
	frame, dst, sum := loadAll(k.strided("frame", 16)), k.strided("dst", 16), loadAll(tSum)
	inverse := c(1).over(most(sum[16], c(1)))
	k.storeAll(dst, frame.each(func(e int) *value { return ifLess(c(1), sum[16], sum[e].times(inverse), frame[e]) })...)
	k.store(tScale[0], c(1).plus(sum[17]).times(inverse).times(inverse))
}

// uncertainty carries the block's covariance to the azimuth. A change δA turns R
// by ω = K⁻¹·axial(δA·Rᵀ − R·δAᵀ), with K = tr(Δ)·I − Δ and Δ = A·Rᵀ, and twice
// the azimuth is the bearing of R's last column.
func uncertainty(k *kernel) {
	m11, left := load(k.strided("frame", 1)[0]), load(tSound[0])
	r, d := loadMatrix(tR), loadAll(tMueller[1:4])
	delta := loadMatrix(tA).times(r.transposed())
	trace := delta[0][0].plus(delta[1][1]).plus(delta[2][2])
	stiffness := square(delta.elements().each(func(e int) *value {
		if e%4 == 0 {
			return trace.minus(delta[e/3][e%3])
		}
		return neg(delta[e/3][e%3])
	}))
	tilt := r[0][2].times(r[0][2]).plusProduct(r[1][2], r[1][2])
	bearing := vector{neg(r[0][2].times(r[2][2])), neg(r[1][2].times(r[2][2])), tilt} // times tilt
	cofactors := stiffness.cofactors()
	h := bearing.each(func(i int) *value { return dot(cofactors[i], bearing) }) // times det K
	columns := r.transposed()
	jacobian := matrix{cross(h, columns[0]), cross(h, columns[1]), cross(h, columns[2])}.transposed().elements()
	variance, at := c(0), covarianceAt
	for i := range jacobian {
		row := jacobian[:i+1].each(func(j int) *value { return constant(at + j) })
		variance, at = variance.plusProduct(jacobian[i], dot(row, jacobian[:i+1])), at+i+1
	}
	scale := dot(stiffness[0], cofactors[0]).times(tilt).times(load(tScale[0]))
	variance = variance.times(law(c(1).over(m11))).times(left).times(c(90 * 90 / math.Pi / math.Pi)).over(c(1).minus(dot(d, d)))
	// A direction that is not known at all is spread evenly, with a deviation of 180°/√12.
	const even = 180 * 180 / 12.0
	bounded := variance.over(scale.times(scale).plusProduct(variance, c(1/even)))
	k.store(tSound[0], sqrt(ifLess(c(0), bounded, bounded, c(even))).plus(load(tBlank[0])))
}
