package render

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"strconv"
	"strings"
	"unicode"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"gonum.org/v1/gonum/spatial/r2"
)

// pdf is a surface whose text stays text, in the sheet's own font.
type pdf struct {
	file     *fpdf.Fpdf
	point    float64 // a pixel's size
	pictures int
}

const pdfFont = "Go"

// WritePDF writes one page of the figure's size.
func (f *Figure) WritePDF(w io.Writer) error {
	size := f.extent(72)
	file := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: size.X, Ht: size.Y}})
	// The library writes into the fonts that it is given.
	file.AddUTF8FontFromBytes(pdfFont, "", bytes.Clone(goregular.TTF))
	file.AddUTF8FontFromBytes(pdfFont, "B", bytes.Clone(gobold.TTF))
	file.AddPage()
	file.SetLineCapStyle("round")
	drawing{&f.sheet, &pdf{file: file, point: size.X / float64(f.Size.X)}}.draw(f.Size)
	return file.Output(w)
}

func (p *pdf) box(r image.Rectangle) (x, y, width, height float64) {
	corner, size := r2.Scale(p.point, vec(r.Min)), r2.Scale(p.point, vec(r.Size()))
	return corner.X, corner.Y, size.X, size.Y
}

func channels(c color.RGBA) (r, g, b int) { return int(c.R), int(c.G), int(c.B) }

func (p *pdf) fill(r image.Rectangle, c color.RGBA) {
	if x, y, width, height := p.box(r); !r.Empty() {
		p.file.SetFillColor(channels(c))
		p.file.Rect(x, y, width, height, "F")
	}
}

func (p *pdf) picture(r image.Rectangle, paint func(row []color.RGBA, y int) bool) {
	if r.Empty() {
		return
	}
	p.pictures++
	name, options := strconv.Itoa(p.pictures), fpdf.ImageOptions{ImageType: "png", AllowNegativePosition: true}
	p.file.RegisterImageOptionsReader(name, options, bytes.NewReader(embedded(r, paint)))
	x, y, width, height := p.box(r)
	p.file.ImageOptions(name, x, y, width, height, false, options, 0, "")
}

func (p *pdf) text(text string, at image.Point, style textStyle) {
	text = strings.Map(func(r rune) rune {
		if r > 0xffff { // The library knows only the first plane.
			return unicode.ReplacementChar
		}
		return r
	}, text)
	p.file.SetFont(pdfFont, map[bool]string{true: "B"}[style.bold], p.point*float64(style.size))
	p.file.SetTextColor(channels(style.color))
	p.file.Text(p.point*float64(at.X)-p.file.GetStringWidth(text)*float64(style.align)/2, p.point*float64(at.Y), text)
}

func (p *pdf) line(from, to r2.Vec, with pen) {
	x, y, width, height := p.box(with.clip)
	p.file.ClipRect(x, y, width, height, false)
	p.file.SetDrawColor(channels(with.color))
	p.file.SetLineWidth(p.point * with.width)
	p.file.Line(p.point*from.X, p.point*from.Y, p.point*to.X, p.point*to.Y)
	p.file.ClipEnd()
}
