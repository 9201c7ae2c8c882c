package main

// The planes that stages hand to one another.
var (
	tMueller   = field("mueller", 16, "the matrix over M11")
	tBlank     = field("blank", 1, "NaN where there is no decomposition, else 0")
	tTolerance = field("tolerance", 1, "of the physical test")
	tValid     = field("valid", 1, "1 if physical, 0 if not, 0.5 if that hangs on the sign of det")
	tA         = field("a", 9, "the block, over its norm")
	tScale     = field("scale", 1, "the block's Frobenius norm")
	tDet       = field("det", 1, "the determinant of a")
	tProper    = field("proper", 1, "1 if det is surely positive, 0 if surely negative, else 0.5")
	tRoot      = field("root", 1, "the sum of a's singular values, the last signed like det")
	tSound     = field("sound", 1, "negative where the closed form of R cannot be trusted")
	tX         = field("x", 9, "X")
	tB         = field("b", 9, "XᵀA: row k is dₖ·yₖ")
	tD         = field("d", 3, "D")
	tY         = field("y", 9, "Y")
	tR         = field("r", 9, "R")
	tSpare     = field("spare", 9, "the closed-form R while the SVD is made")
	tOutputs   = field("outputs", 12, "of a network, padded to whole blocks")
	tState     = field("state", 2*units+9, "the GRU's h, the network's input, and r⊙h")
	tConstants = field("constants", 64, "that are the same for every pixel")
	tCentre    = field("centre", 17, "a filter's own pixel")
	tSum       = field("sum", 18, "a filter's sums")
)

const units = 32 // quasisvd.RecurrentUnits

func stage(name, doc string, describe func(k *kernel)) *kernel {
	k := &kernel{name: name, doc: doc, params: []param{theTile}}
	describe(k)
	return k
}

// chained marks a stage whose operations mostly wait for one another, and need few
// registers. The processor does not look far enough ahead to overlap its vectors.
func (k *kernel) chained() *kernel {
	k.abreast = 4
	return k
}

// tileless is a stage that works on its arguments alone.
func tileless(name, doc string, describe func(k *kernel)) *kernel {
	k := &kernel{name: name, doc: doc}
	describe(k)
	return k
}

func stages() []*kernel {
	return []*kernel{
		stage("normalize", "sets mueller and blank from the frame, and writes the intensity", normalize),
		stage("block", "sets a, scale, det and proper from mueller", block),
		stage("physical", "sets valid from mueller, proper and tolerance", physical),
		stage("diattenuatorMaps", "writes the maps that need no factorisation", diattenuatorMaps),
		stage("retarderMaps", "writes the maps of r", retarderMaps).chained(),

		stage("polarRoot", "sets root and sound from a", polarRoot).chained(),
		stage("polar", "sets r to the rotation nearest to a, in closed form", polar),
		stage("identity", "sets x to the identity and b to a", identity),
		stage("sweep", "applies one Jacobi sweep to x and b", sweep).chained(),
		stage("order", "sorts the components of x and b, strongest first", order),
		stage("singular", "sets d, y and r from sorted and converged x and b", singular),
		stage("keepSound", "sets r to spare where sound is positive", keepSound),

		stage("finite", "sets unknown from mueller, and blank and proper so that they pass", finite),
		stage("coherency", "sets coherency from mueller, and the modes to the identity", coherency),
		stage("hermitianSweep", "applies one Jacobi sweep to coherency and the modes", hermitianSweep),
		stage("dropNegative", "takes the negative modes from frame, unless valid or that correction reaches limit", dropNegative),
		stage("purityMaps", "writes the maps of a diagonal coherency", purityMaps),

		stage("balance", "sets squareRoot to mueller, scaled to a determinant of 1", balance),
		stage("beginRoot", "sets inverseRoot to the identity, and unsettled to 1", beginRoot),
		stage("rootStep", "improves squareRoot and inverseRoot where they are unsettled", rootStep),
		stage("abandonRoot", "sets squareRoot to NaN where it is unsettled", abandonRoot),
		stage("differentialMaps", "writes the maps of the logarithm, from the last squareRoot", differentialMaps),

		stage("analytic", "sets x to exp(A − Aᵀ)", analytic),
		stage("lie", "sets x to exp(F(outputs))", lie).chained(),
		stage("project", "sets b from x and a", project),
		stage("recover", "sets d, y and r from x and b", recoverFactors),
		stage("gramFeatures", "sets the network's input to the traceless AAᵀ", gramFeatures),
		stage("blockFeatures", "sets the network's input to A", blockFeatures),
		stage("cubicFeatures", "adds AAᵀA − A to that input", cubicFeatures),
		stage("pairFeatures", "sets the state to each pair's features and angle, from b", pairFeatures),
		stage("pairTurn", "turns x by the pairs' angles, times the gains in outputs", pairTurn),
		tileless("swish", "sets v to v·(1 + squash(v))/2", swish),
		tileless("gruReset", "sets dst to gate(r)·h", gruReset),
		tileless("gruUpdate", "adds gate(z)·(squash(candidate) − h) to h", gruUpdate),
		tileless("add", "adds src to dst", add),

		stage("relative", "sets sum to the frame's elements over M11, and their precision", relative),
		stage("absolute", "sets dst to M11 times sum where that has a precision, and scale to the variance left", absolute),
		stage("beginTaps", "sets centre to the guide, and sum to the pixel's own share", beginTaps),
		stage("plainTap", "adds a neighbour's values to sum", plainTap),
		stage("tap", "adds a neighbour's values to sum, as far as they are like centre", tap),
		stage("guidedTap", "adds a neighbour's values to sum, as far as its guide is like centre", guidedTap),
		stage("endTaps", "sets dst to the mean in sum, and its precision", endTaps),
		stage("remember", "copies the frame's sound pixels to dst", remember),
		stage("warp", "sets centre to a remembered frame between four pixels; scale holds the columns", warp),
		stage("distance", "sets dst to how far centre is from now", distance),
		stage("pool", "adds five distances to root", pool),
		stage("blend", "adds centre to sum, as far as its distance and root allow", blend),
		stage("endBlend", "sets dst to the mean in sum, and scale to the variance left", endBlend),
		stage("uncertainty", "sets sound, which holds the variance left, to the azimuth's deviation", uncertainty),

		tileless("subtract", "sets dst to frame − dark, and peak to the greatest of frame's elements", subtract),
		tileless("multiply", "sets the 4×4 matrices dst to left·right", multiply),
	}
}
