package format

import (
	"fmt"
	"strconv"
	"strings"

	"quasiview/internal/format/ndarray"
)

// Info says what was found in a file.
type Info struct {
	Path   string        `json:"path"`
	Format string        `json:"format"`
	Key    string        `json:"key,omitempty"`
	Stored string        `json:"stored,omitempty"` // the type and shape in the file
	Width  int           `json:"width"`
	Height int           `json:"height"`
	Frames int           `json:"frames"`
	Stated ndarray.Scale `json:"-"`
	// Stamp changes with the size or the time of any file that is read.
	Stamp string `json:"stamp,omitempty"`
}

// Size is that of a frame.
func (i Info) Size() Size { return Size{i.Height, i.Width} }

// Dimensions gives the frames and the pixels, as height × width.
func (i Info) Dimensions() string {
	if i.Frames <= 1 {
		return fmt.Sprintf("%d×%d pixels", i.Height, i.Width)
	}
	return fmt.Sprintf("%d frames of %d×%d pixels", i.Frames, i.Height, i.Width)
}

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
	return CheckPixels(width, height)
}

// MaxPixels is the largest frame, in pixels.
const MaxPixels = 64 << 20

// CheckPixels refuses an empty frame, and one that is too large.
func CheckPixels(width, height int) error {
	switch n := (ndarray.Shape{height, width}).Len(); {
	case n == 0:
		return fmt.Errorf("the image is empty (%d×%d pixels); save it again", height, width)
	case n > MaxPixels:
		return fmt.Errorf("%d×%d pixels are more than the limit of %d megapixels a frame; crop or split the image",
			height, width, MaxPixels>>20)
	}
	return nil
}
