package pipeline

import (
	"quasiview/internal/mueller/capture"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// FrameBytes is what a pixel of a frame takes.
const FrameBytes = 16 * 4

// ResultBytes is the most that a pixel of a result takes.
func ResultBytes(factors bool) int {
	planes := len(lupchipman.Maps())
	if factors {
		planes += 3*9 + 3
	}
	return 4*planes + 1
}

// Budget is the memory that will be spent on a frame once it is read, so that
// a capture is refused before any is.
type Budget struct {
	PerPixel int // bytes, for each prepared pixel
}

// afford refuses an image whose frame, with the work on it, does not fit into memory.
func (o *Opener) afford(image *capture.Image, into *lupchipman.Frame) error {
	pixels, bin := image.Width*image.Height, max(o.Prepare.Bin, 1)
	need, prepared := FrameBytes*pixels, pixels/(bin*bin)
	if cap(into.Data) >= 16*pixels {
		need = 0
	}
	if pixels > o.granted {
		if need += o.Budget.PerPixel * prepared; bin > 1 {
			need += FrameBytes * prepared
		}
	}
	err := memory.Require(int64(need))
	if err == nil {
		o.granted = max(o.granted, pixels)
	}
	return err
}

// affordResult refuses a result that must grow and cannot.
func affordResult(dst *lupchipman.Result, pixels int, factors bool) error {
	need := 0
	if cap(dst.Valid) < pixels {
		need = ResultBytes(false)
	}
	if factors && cap(dst.Retarder) < 9*pixels && cap(dst.D) < 3*pixels {
		need += ResultBytes(true) - ResultBytes(false)
	}
	return memory.Require(int64(need * pixels))
}
