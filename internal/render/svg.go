package render

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"io"

	"gonum.org/v1/gonum/spatial/r2"
)

// svg is a surface whose text and lines stay sharp and editable.
type svg struct {
	bytes.Buffer
	clips map[image.Rectangle]int
}

// WriteSVG writes the figure, with its size on paper.
func (f *Figure) WriteSVG(w io.Writer) error {
	out, mm := &svg{clips: map[image.Rectangle]int{}}, f.extent(mmPerInch)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%.6gmm" height="%.6gmm" viewBox="0 0 %d %d" `+
		`font-family="Go, Helvetica, Arial, sans-serif" stroke-linecap="round">`+"\n", mm.X, mm.Y, f.Size.X, f.Size.Y)
	drawing{&f.sheet, out}.draw(f.Size)
	out.WriteString("</svg>\n")
	_, err := out.WriteTo(w)
	return err
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func box(r image.Rectangle) string {
	return fmt.Sprintf(`x="%d" y="%d" width="%d" height="%d"`, r.Min.X, r.Min.Y, r.Dx(), r.Dy())
}

func (s *svg) fill(r image.Rectangle, c color.RGBA) {
	if !r.Empty() {
		fmt.Fprintf(s, "<rect %s fill=%q shape-rendering=\"crispEdges\"/>\n", box(r), hex(c))
	}
}

func (s *svg) picture(r image.Rectangle, paint func(row []color.RGBA, y int) bool) {
	if r.Empty() {
		return
	}
	fmt.Fprintf(s, "<image %s style=\"image-rendering:pixelated\" xlink:href=\"data:image/png;base64,%s\"/>\n",
		box(r), base64.StdEncoding.EncodeToString(embedded(r, paint)))
}

func (s *svg) text(text string, at image.Point, style textStyle) {
	fmt.Fprintf(s, `<text x="%d" y="%d" font-size="%d" font-weight=%q text-anchor=%q fill=%q>`, at.X, at.Y, style.size,
		map[bool]string{false: "normal", true: "bold"}[style.bold], [...]string{"start", "middle", "end"}[style.align], hex(style.color))
	_ = xml.EscapeText(s, []byte(text))
	s.WriteString("</text>\n")
}

func (s *svg) line(from, to r2.Vec, p pen) {
	if s.clips[p.clip] == 0 {
		s.clips[p.clip] = len(s.clips) + 1
		fmt.Fprintf(s, "<clipPath id=\"c%d\"><rect %s/></clipPath>\n", s.clips[p.clip], box(p.clip))
	}
	fmt.Fprintf(s, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=%q stroke-width=\"%.1f\" clip-path=\"url(#c%d)\"/>\n",
		from.X, from.Y, to.X, to.Y, hex(p.color), p.width, s.clips[p.clip])
}
