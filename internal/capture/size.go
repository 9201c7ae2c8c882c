package capture

import (
	"fmt"
	"strconv"
	"strings"
)

// Size is that of an image, written HxW. The zero value is an unknown size.
type Size struct{ Height, Width int }

func (s Size) String() string {
	if s == (Size{}) {
		return ""
	}
	return fmt.Sprintf("%dx%d", s.Height, s.Width)
}

// MarshalText returns HxW.
func (s Size) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText parses HxW.
func (s *Size) UnmarshalText(text []byte) error {
	h, w, _ := strings.Cut(strings.NewReplacer("×", "x", "X", "x").Replace(string(text)), "x")
	height, errH := strconv.Atoi(h)
	width, errW := strconv.Atoi(w)
	if errH != nil || errW != nil || height < 1 || width < 1 {
		return fmt.Errorf("%q is not a size; write height x width, such as 388x516", text)
	}
	*s = Size{height, width}
	return checkPixels(width, height)
}
