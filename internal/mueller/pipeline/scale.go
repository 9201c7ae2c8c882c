package pipeline

// Scale ties a capture to the world. What is not known is zero.
type Scale struct {
	PixelSize  float64 `json:"pixel_size,omitzero"` // in mm, of the prepared frames
	Wavelength float64 `json:"wavelength,omitzero"` // in nm
}
