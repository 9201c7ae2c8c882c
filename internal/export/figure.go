package export

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"quasiview/internal/render"
	"quasiview/internal/sys/atomicfile"
	"quasiview/internal/sys/memory"
)

// FigureExtensions lists the kinds of figure, the usual one first.
func FigureExtensions() []string { return []string{".png", ".svg", ".pdf"} }

// Figure stores a sheet: as SVG or PDF if path ends so, else as PNG.
func Figure(path string, sheet *render.Sheet, page render.Page) error {
	figure, err := sheet.Figure(page)
	if err == nil {
		err = memory.Require(8 * int64(figure.Size.X) * int64(figure.Size.Y)) // the picture, and its file
	}
	if err != nil {
		return fmt.Errorf("cannot draw %s: %w", path, err)
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return atomicfile.Write(path, figure.WriteSVG)
	case ".pdf":
		return atomicfile.Write(path, figure.WritePDF)
	default:
		return writePNG(path, figure.Picture(), figure.DPI)
	}
}

// writePNG adds the chunk for the resolution, which Go's encoder lacks.
func writePNG(path string, picture image.Image, dpi float64) error {
	var file bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, picture); err != nil {
		return err
	}
	const header, inMetres = 33, 1 // the signature and IHDR; the chunk's unit
	big := binary.BigEndian
	perMetre := big.AppendUint32(nil, uint32(math.Round(dpi/0.0254)))
	body := slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{inMetres})
	start := slices.Concat(file.Next(header), big.AppendUint32(nil, uint32(len(body)-4)), body, big.AppendUint32(nil, crc32.ChecksumIEEE(body)))
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.Copy(w, io.MultiReader(bytes.NewReader(start), &file))
		return err
	})
}
