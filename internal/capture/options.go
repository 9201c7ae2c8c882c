package capture

import (
	"errors"
	"math"
)

// Options settle how a capture is read. The zero value finds out by itself.
type Options struct {
	// Ultrasound takes a stack of 16 frames, or of that depth, for what it is.
	Ultrasound bool

	Key       string // the array, or the set of element files, to read
	Layout    Layout
	Size      Size // of a .cod file
	Transpose bool // swaps the order of the 16 values

	Calibration string  // a folder, in place of the capture's own
	NoDark      bool    // leaves a dark frame unsubtracted
	Saturation  float64 // the raw value at which the camera clips

	Mirror        bool
	AzimuthOffset float64 // degrees
	Bin           int
}

// Check reports options that no capture could be read with.
func (o Options) Check() error {
	switch {
	case o.Bin < 0:
		return errors.New("--bin must be 1 or more")
	case !(math.Abs(o.AzimuthOffset) <= 360):
		return errors.New("--azimuth-offset must be from -360 to 360 degrees")
	case !(o.Saturation >= 0 && o.Saturation < math.MaxFloat32):
		return errors.New("--saturation must be a positive number")
	}
	return nil
}
