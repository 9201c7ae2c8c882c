package render

import (
	"image"
	"image/color"
	"strings"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

type alignment uint8

const (
	alignLeft alignment = iota
	alignCenter
	alignRight
)

type textStyle struct {
	size  int // in pixels
	bold  bool
	align alignment
	color color.RGBA
}

type textKey struct {
	text string
	size int
	bold bool
}

// lettering keeps drawn strings, because the same few recur in every frame.
var lettering struct {
	sync.Mutex
	faces map[textKey]font.Face
	masks map[textKey]*image.Alpha
}

const maxMasks = 512

func face(size int, bold bool) font.Face {
	key := textKey{size: size, bold: bold}
	if lettering.faces[key] == nil {
		file := goregular.TTF
		if bold {
			file = gobold.TTF
		}
		// Neither call can fail for these embedded fonts.
		parsed, _ := opentype.Parse(file)
		lettering.faces[key], _ = opentype.NewFace(parsed, &opentype.FaceOptions{Size: float64(size), DPI: 72})
	}
	return lettering.faces[key]
}

// mask returns the text's coverage, with the origin at the start of its baseline.
func (s textStyle) mask(text string) *image.Alpha {
	lettering.Lock()
	defer lettering.Unlock()
	key := textKey{text, s.size, s.bold}
	if mask := lettering.masks[key]; mask != nil {
		return mask
	}
	if lettering.masks == nil || len(lettering.masks) >= maxMasks {
		lettering.faces, lettering.masks = map[textKey]font.Face{}, map[textKey]*image.Alpha{}
	}
	drawer := font.Drawer{Src: image.Opaque, Face: face(s.size, s.bold), Dot: fixed.P(0, 0)}
	mask := image.NewAlpha(image.Rect(0, -s.size, drawer.MeasureString(text).Ceil(), s.size/3+1))
	drawer.Dst = mask
	drawer.DrawString(text)
	lettering.masks[key] = mask
	return mask
}

func (s textStyle) width(text string) int { return s.mask(text).Rect.Dx() }

// fit shortens text, with an ellipsis, until it is at most width wide.
func (s textStyle) fit(text string, width int) string {
	full := s.width(text)
	if full <= max(width, 0) {
		return text
	}
	runes := []rune(text)
	for n := len(runes) * max(width, 0) / full; n > 0; n-- {
		if short := string(runes[:n]) + "…"; s.width(short) <= width {
			return short
		}
	}
	return ""
}

// wrap breaks text into lines at most width wide: between a caption's parts if
// it can, else between words, else anywhere.
func (s textStyle) wrap(text string, width int) []string {
	switch {
	case text == "" || width < 2*s.size: // There is no room for a letter.
		return nil
	case s.width(text) <= width:
		return []string{text}
	}
	for _, gap := range []string{"  ·  ", " "} {
		if strings.Contains(text, gap) {
			return s.flow(strings.Split(text, gap), gap, width)
		}
	}
	return s.flow(strings.Split(text, ""), "", width)
}

// flow joins as many parts as fit each line. It adds up the parts' widths, which recur.
func (s textStyle) flow(parts []string, gap string, width int) (lines []string) {
	used := 0
	for _, part := range parts {
		if used += s.width(gap) + s.width(part); len(lines) > 0 && used <= width {
			lines[len(lines)-1] += gap + part
		} else if lines = append(lines, s.wrap(part, width)...); len(lines) > 0 {
			used = s.width(lines[len(lines)-1])
		}
	}
	return lines
}
