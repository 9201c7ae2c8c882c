package main

import "math"

func apply(op operation, args ...*value) *value { return &value{op: op, args: args} }

func c(constant float64) *value { return &value{op: opConstant, constant: float32(constant)} }

func load(at place) *value { return &value{op: opLoad, at: at} }

func (a *value) plus(b *value) *value  { return apply(opAdd, a, b) }
func (a *value) minus(b *value) *value { return apply(opSub, a, b) }
func (a *value) times(b *value) *value { return apply(opMul, a, b) }
func (a *value) over(b *value) *value  { return apply(opDiv, a, b) }

// plusProduct is a + x·y, and minusProduct a − x·y, in one rounding.
func (a *value) plusProduct(x, y *value) *value  { return apply(opMulAdd, x, y, a) }
func (a *value) minusProduct(x, y *value) *value { return apply(opMulSub, x, y, a) }

func neg(a *value) *value                { return c(0).minus(a) }
func abs(a *value) *value                { return apply(opAbs, a) }
func sqrt(a *value) *value               { return apply(opSqrt, a) }
func least(a, b *value) *value           { return apply(opMin, a, b) }
func most(a, b *value) *value            { return apply(opMax, a, b) }
func ifLess(a, b, yes, no *value) *value { return apply(opIfLess, a, b, yes, no) }

// inverseSqrt is far quicker than a root and a division, and good to 22 bits
// after its Newton step.
func inverseSqrt(a *value) *value {
	rough := apply(opRoughInverseSqrt, a)
	return rough.plusProduct(rough.times(c(0.5)), c(1).minusProduct(a.times(rough), rough))
}

// sign is −1 for a negative a, else 1.
func sign(a *value) *value { return ifLess(a, c(0), c(-1), c(1)) }

// polynomial evaluates coefficients[0] + coefficients[1]·x + … by Horner's rule.
func polynomial(x *value, coefficients ...float64) *value {
	if len(coefficients) == 1 {
		return c(coefficients[0])
	}
	return c(coefficients[0]).plusProduct(x, polynomial(x, coefficients[1:]...))
}

// atan2 is in degrees, within 2e-5°, and zero at the origin.
func atan2(y, x *value) *value {
	ax, ay := abs(x), abs(y)
	t := least(ax, ay).over(most(most(ax, ay), c(1e-37)))
	angle := t.times(polynomial(t.times(t), // a minimax fit of atan on [0, 1]
		57.2957744, -19.0978828, 11.4427545, -8.03826229, 5.69677272, -3.43227494, 1.40701058, -0.273897338))
	angle = ifLess(ax, ay, c(90).minus(angle), angle)
	angle = ifLess(x, c(0), c(180).minus(angle), angle)
	return ifLess(y, c(0), neg(angle), angle)
}

// axis is half the angle of (x, y), in [0°, 180°).
func axis(y, x *value) *value {
	half := atan2(y, x).times(c(0.5))
	half = ifLess(half, c(0), half.plus(c(180)), half)
	return ifLess(half, c(180), half, c(0))
}

// vector is a list of values; most operations take any length.
type vector []*value

func loadAll(places []place) vector {
	v := make(vector, len(places))
	for i, at := range places {
		v[i] = load(at)
	}
	return v
}

func (v vector) each(f func(i int) *value) vector {
	out := make(vector, len(v))
	for i := range v {
		out[i] = f(i)
	}
	return out
}

func (v vector) scaled(s *value) vector { return v.each(func(i int) *value { return v[i].times(s) }) }

func (v vector) plusScaled(s *value, w vector) vector {
	return v.each(func(i int) *value { return v[i].plusProduct(s, w[i]) })
}

func (v vector) minusScaled(s *value, w vector) vector {
	return v.each(func(i int) *value { return v[i].minusProduct(s, w[i]) })
}

func pick(a, b *value, yes, no vector) vector {
	return yes.each(func(i int) *value { return ifLess(a, b, yes[i], no[i]) })
}

func dot(v, w vector) *value {
	sum := v[0].times(w[0])
	for i := 1; i < len(v); i++ {
		sum = sum.plusProduct(v[i], w[i])
	}
	return sum
}

func norm(v ...*value) *value { return sqrt(dot(v, v)) }

func cross(v, w vector) vector {
	return v.each(func(i int) *value {
		j, k := (i+1)%3, (i+2)%3
		return v[j].times(w[k]).minusProduct(v[k], w[j])
	})
}

// matrix is a square matrix, by rows.
type matrix []vector

func square(v vector) matrix {
	n := int(math.Sqrt(float64(len(v))))
	m := make(matrix, n)
	for i := range m {
		m[i] = v[n*i : n*(i+1)]
	}
	return m
}

func loadMatrix(places []place) matrix { return square(loadAll(places)) }

func (m matrix) elements() vector {
	var v vector
	for _, row := range m {
		v = append(v, row...)
	}
	return v
}

func (m matrix) transposed() matrix {
	t := make(matrix, len(m))
	for j := range t {
		t[j] = m[0].each(func(i int) *value { return m[i][j] })
	}
	return t
}

func (m matrix) times(n matrix) matrix {
	columns, product := n.transposed(), make(matrix, len(m))
	for i := range product {
		product[i] = m[i].each(func(j int) *value { return dot(m[i], columns[j]) })
	}
	return product
}

// gram is m·mᵀ, with each pair computed once.
func (m matrix) gram() matrix {
	g := square(make(vector, len(m)*len(m)))
	for i := range m {
		for j := range i + 1 {
			g[i][j] = dot(m[i], m[j])
			g[j][i] = g[i][j]
		}
	}
	return g
}

func (m matrix) cofactors() matrix {
	return matrix{cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])}
}

// rodrigues is exp(F(s)), through the unit quaternion, which stays orthogonal
// for an angle of any size.
func rodrigues(s vector) matrix {
	angle := sqrt(most(dot(s, s), c(1e-30)))
	turns := least(angle.times(c(1/(2*math.Pi))), c(1<<20))
	rounder := c(3 << 22) // Adding it drops a float32's fraction.
	half := turns.minus(turns.plus(rounder).minus(rounder)).times(c(math.Pi))
	h2 := half.times(half)
	sin := half.times(polynomial(h2, 1, -1.0/6, 1.0/120, -1.0/5040, 1.0/362880, -1.0/39916800))
	w := polynomial(h2, 1, -1.0/2, 1.0/24, -1.0/720, 1.0/40320, -1.0/3628800, 1.0/479001600)
	u := s.scaled(sin.over(angle))
	twice := u.scaled(c(2))
	p, q, r := u[0], u[1], u[2]
	pq, pr, qr := twice[0].times(q), twice[0].times(r), twice[1].times(r)
	diagonal := func(i, j int) *value { return c(1).minusProduct(twice[i], u[i]).minusProduct(twice[j], u[j]) }
	twiceW := w.plus(w)
	return matrix{
		{diagonal(0, 1), neg(qr).plusProduct(twiceW, p), pr.plusProduct(twiceW, q)},
		{neg(qr).minusProduct(twiceW, p), diagonal(0, 2), neg(pq).plusProduct(twiceW, r)},
		{pr.minusProduct(twiceW, q), neg(pq).minusProduct(twiceW, r), diagonal(1, 2)},
	}
}
