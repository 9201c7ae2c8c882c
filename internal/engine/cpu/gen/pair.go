package main

import "math"

// The state holds each pair's features, and then the pairs' angles.
const (
	pairFeatureCount = 6     // pairs.Features
	pairFloor        = 1e-12 // pairs.Floor
)

var tAngles = tState[3*pairFeatureCount:][:3]

// pairFeatures is pairs.Survey.Take for ‖a‖ = 1.
func pairFeatures(k *kernel) {
	g := loadMatrix(tB).gram()
	power := g[0].each(func(i int) *value { return g[i][i].plus(c(pairFloor)) })
	var angles, correlations vector
	for _, pair := range pairs {
		i, j := pair[0], pair[1]
		gap, twice := power[i].minus(power[j]), g[i][j].plus(g[i][j])
		tan := twice.over(abs(gap).plus(c(pairFloor)).plus(norm(gap, twice)))
		tan2 := tan.times(tan)
		angle := tan.times(polynomial(tan2, 15, 4)).over(polynomial(tan2, 15, 9))
		angles = append(angles, ifLess(gap, c(0), angle, neg(angle)))
		correlations = append(correlations, least(g[i][j].times(g[i][j]).over(power[i].times(power[j])), c(1)))
	}
	var crowd, closest vector
	for _, own := range pairs { // Component 0 is in pairs 0 and 1, and so on.
		p, q := own[0], own[1]
		crowd = append(crowd, inverseSqrt(c(1).plusProduct(angles[p], angles[p]).plusProduct(angles[q], angles[q])))
		closest = append(closest, most(correlations[p], correlations[q]))
	}
	for p, pair := range pairs {
		i, j := pair[0], pair[1]
		ratio := least(power[i], power[j]).over(most(power[i], power[j]))
		f := append(vector{abs(angles[p]).times(c(4 / math.Pi)), correlations[p], inverseSqrt(inverseSqrt(ratio))},
			pick(power[i], power[j], vector{crowd[j], crowd[i], closest[i]}, vector{crowd[i], crowd[j], closest[j]})...)
		k.storeAll(tState[p*pairFeatureCount:], f.each(func(n int) *value { return c(-2).plusProduct(c(4), f[n]) })...)
	}
	k.storeAll(tAngles, angles...)
}

func pairTurn(k *kernel) {
	angles := loadAll(tAngles)
	s := angles.each(func(p int) *value { return angles[p].plusProduct(angles[p], squash(load(tOutputs[p*denseBlock]))) })
	k.storeAll(tX, loadMatrix(tX).times(rodrigues(s)).elements()...)
}
