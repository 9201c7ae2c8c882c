package export

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"quasiview/internal/format/ndarray"
)

// coordinate is a leading column, which says where a row's pixel lies.
type coordinate struct {
	name string
	at   func(frame, p int) float64
}

func (s *Stack) coordinates(wavelengths []float64) (all []coordinate) {
	spectrum := s.height == 1 && len(wavelengths) == s.width
	if spectrum {
		all = append(all, coordinate{"wavelength", func(_, p int) float64 { return wavelengths[p] }})
	}
	if s.sequence {
		all = append(all, coordinate{"frame", func(frame, _ int) float64 { return float64(frame) }})
	}
	if !spectrum {
		all = append(all, coordinate{"x", func(_, p int) float64 { return float64(p % s.width) }})
	}
	if s.height > 1 {
		all = append(all, coordinate{"y", func(_, p int) float64 { return float64(p / s.width) }})
	}
	return all
}

// writeCSV gives each pixel a row, and each plane a column. The mask is 0 and
// 1, and a value that is not a number is left empty.
func (s *Stack) writeCSV(w io.Writer, n notes) error {
	var heading []string
	coordinates := s.coordinates(n.read.Wavelengths)
	for _, c := range coordinates {
		heading = append(heading, c.name)
	}
	for _, v := range s.variables {
		heading = append(heading, v.labels()...)
	}
	if _, err := io.WriteString(w, strings.Join(heading, ",")+"\n"); err != nil {
		return err
	}
	var row []byte
	for frame := range s.frames {
		c, err := s.frame(frame)
		if err != nil {
			return err
		}
		for p := range s.width * s.height {
			row = row[:0]
			for _, place := range coordinates {
				row = append(strconv.AppendFloat(row, place.at(frame, p), 'f', -1, 64), ',')
			}
			row = c.appendCells(row, p)
			row[len(row)-1] = '\n'
			if _, err := w.Write(row); err != nil {
				return err
			}
		}
	}
	return nil
}

// frame returns all variables of a frame at once.
func (s *Stack) frame(frame int) (contents, error) {
	c := s.contents
	if !s.sequence {
		return c, nil
	}
	c.data = nil
	for i := range s.variables {
		planes, err := s.planes(i, frame)
		if err != nil {
			return c, err
		}
		c.data = append(c.data, slices.Clone(planes))
	}
	return c, nil
}

// appendCells appends a pixel's values, each with a comma behind it.
func (c *contents) appendCells(row []byte, p int) []byte {
	for i, v := range c.variables {
		for at := p * v.kind.Size; at < len(c.data[i]); at += c.width * c.height * v.kind.Size {
			if v.kind.Kind == ndarray.Bool {
				row = append(row, '0'+c.data[i][at])
			} else if value := float64(math.Float32frombits(binary.LittleEndian.Uint32(c.data[i][at:]))); !math.IsNaN(value) {
				row = strconv.AppendFloat(row, value, 'g', -1, 32)
			}
			row = append(row, ',')
		}
	}
	return row
}
