package export

import (
	"io"
	"math"

	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/measure/stats"
	"quasiview/internal/sys/atomicfile"
	"quasiview/lupchipman"
)

// writeHORAO stores one frame with the keys and the column-major order of
// HORAO's MM.npz. The result must have its retarder.
func writeHORAO(path string, matrices, intensities *lupchipman.Frame, r *lupchipman.Result, meta Meta) error {
	image, n := ndarray.Shape{r.Height, r.Width}, r.Pixels()
	plane := func(name string, m lupchipman.Map) npy.Entry { return npy.Floats(name, image, r.Plane(m)) }
	sixteen := func(name string, at func(p int) lupchipman.Matrix) npy.Entry {
		return npy.Entry{Name: name, Type: ndarray.Float32, Shape: ndarray.Shape{r.Height, r.Width, 16}, Fill: func(w io.Writer) error {
			row := make([]float32, 16*r.Width)
			for y := range r.Height {
				for x := range r.Width {
					m := at(y*r.Width + x)
					for e := range 16 {
						row[16*x+e] = float32(m[e%4][e/4])
					}
				}
				if _, err := w.Write(ndarray.Bytes(row)); err != nil {
					return err
				}
			}
			return nil
		}}
	}
	normalized := func(p int) lupchipman.Matrix { return matrices.At(p).Scale(1 / float64(matrices.Data[p])) }
	retarder := func(p int) lupchipman.Matrix {
		m := lupchipman.Identity()
		for e := range 9 {
			m[e/3+1][e%3+1] = float64(r.Retarder[e*n+p])
		}
		return m
	}
	spread := make([]float32, n)
	stats.AzimuthSpread(spread, r.Plane(lupchipman.Azimuth), r.Valid, r.Width)
	return atomicfile.Write(path, func(w io.Writer) error {
		return npy.WriteArchive(w,
			sixteen("nM", normalized), plane("M11", lupchipman.Intensity), npy.Bools("Msk", image, r.Valid),
			sixteen("MD", func(p int) lupchipman.Matrix { return diattenuator(normalized(p), false) }),
			sixteen("MR", retarder),
			sixteen("Mdelta", func(p int) lupchipman.Matrix {
				return normalized(p).Mul(diattenuator(normalized(p), true)).Mul(transposed(retarder(p)))
			}),
			sixteen("Intensity", intensities.At),
			plane("totD", lupchipman.Diattenuation), plane("linR", lupchipman.LinearRetardance),
			plane("totP", lupchipman.Depolarization), plane("azimuth", lupchipman.Azimuth),
			npy.Floats("azimuth_local_var", image, spread), npy.String("meta", jsonText(meta)))
	})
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
