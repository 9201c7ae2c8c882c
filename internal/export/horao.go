package export

import (
	"io"
	"math"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/extra"
	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
	"quasiview/lupchipman"
)

// writeHORAO stores one frame with the keys and the column-major order of
// HORAO's MM.npz, in float64, as which their code takes any array's memory.
// The result must have its retarder. The chosen maps keep our own keys.
func writeHORAO(path string, matrices, intensities *lupchipman.Frame, r *render.Decomposition, chosen extra.Set, meta Meta) error {
	image, n := ndarray.Shape{r.Height, r.Width}, r.Pixels()
	meta.Units = map[string]string{}
	plane := func(name string, q render.Quantity, values []float32) npy.Entry {
		meta.Units[name] = unitOf(q)
		return doubles(name, image, func(dst []float64, p int) { dst[0] = float64(values[p]) })
	}
	copied := func(name string, m lupchipman.Map) npy.Entry { return plane(name, render.Of(m), r.Plane(m)) }
	sixteen := func(name string, at func(p int) lupchipman.Matrix) npy.Entry {
		return doubles(name, ndarray.Shape{r.Height, r.Width, 16}, func(dst []float64, p int) {
			m := at(p)
			for e := range dst {
				dst[e] = m[e%4][e/4]
			}
		})
	}
	normalized := func(p int) lupchipman.Matrix {
		m := matrices.At(p)
		for e := 15; e >= 0; e-- { // M11 last, and exactly 1
			m[e/4][e%4] /= m[0][0]
		}
		return m
	}
	retarder := func(p int) lupchipman.Matrix {
		m := lupchipman.Identity()
		for e := range 9 {
			m[e/3+1][e%3+1] = float64(r.Retarder[e*n+p])
		}
		return m
	}
	azimuth, included := make([]float32, n), make([]bool, n)
	for p, v := range r.Plane(lupchipman.Azimuth) {
		if !math.IsNaN(float64(v)) { // Their fibre plot fails on NaN, even outside the mask.
			azimuth[p] = v
		}
		included[p] = len(matrices.Saturated) == 0 || !matrices.Saturated[p]
	}
	entries := []npy.Entry{
		sixteen("nM", normalized), copied("M11", lupchipman.Intensity), npy.Bools("Msk", image, r.Valid), npy.Bools("Isatmsk", image, included),
		sixteen("MD", func(p int) lupchipman.Matrix { return diattenuator(normalized(p), false) }),
		sixteen("MR", retarder),
		sixteen("Mdelta", func(p int) lupchipman.Matrix {
			return normalized(p).Mul(diattenuator(normalized(p), true)).Mul(transposed(retarder(p)))
		}),
		sixteen("Intensity", intensities.At),
		copied("totD", lupchipman.Diattenuation), copied("linR", lupchipman.LinearRetardance), copied("totP", lupchipman.Depolarization),
		plane("azimuth", render.Of(lupchipman.Azimuth), azimuth), plane("azimuth_local_var", render.Spread, r.Field(render.Spread).Values),
	}
	for _, q := range render.Stored(chosen)[len(lupchipman.Maps()):] {
		entries = append(entries, plane(q.Info().Key, q, r.Field(q).Values))
	}
	entries = append(entries, notes{jsonText(meta), meta.Read}.entries()...)
	return atomicfile.Write(path, func(w io.Writer) error { return npy.WriteArchive(w, entries...) })
}

// doubles is an array of shape (H, W, …) that is made a row at a time: at fills
// dst with a pixel's values.
func doubles(name string, shape ndarray.Shape, at func(dst []float64, p int)) npy.Entry {
	height, width, depth := shape[0], shape[1], shape[2:].Len()
	row := make([]float64, width*depth)
	e := npy.Doubles(name, shape, row)
	writeRow := e.Fill
	e.Fill = func(w io.Writer) error {
		for y := range height {
			for x := range width {
				at(row[x*depth:][:depth], y*width+x)
			}
			if err := writeRow(w); err != nil {
				return err
			}
		}
		return nil
	}
	return e
}

// diattenuator returns MD of a normalised matrix, or its inverse, which is the
// opposite diattenuator over 1 − |d|².
func diattenuator(m lupchipman.Matrix, inverse bool) lupchipman.Matrix {
	d := m[0]
	k := math.Sqrt(1 - d[1]*d[1] - d[2]*d[2] - d[3]*d[3])
	md, sign, scale := lupchipman.Depolarizer(k, k, k), 1.0, 1.0
	if inverse {
		sign, scale = -1, 1/(k*k)
	}
	for i := 1; i < 4; i++ {
		md[0][i], md[i][0] = sign*d[i], sign*d[i]
		for j := 1; j < 4; j++ {
			md[i][j] += d[i] * d[j] / (1 + k)
		}
	}
	return md.Scale(scale)
}

func transposed(m lupchipman.Matrix) (t lupchipman.Matrix) {
	for e := range 16 {
		t[e/4][e%4] = m[e%4][e/4]
	}
	return t
}
