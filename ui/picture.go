package ui

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"quasiview/internal/render"
	"quasiview/ui/session"
)

// pictureView shows the session's picture, pixel for pixel.
type pictureView struct {
	widget.BaseWidget
	window *window
	raster *canvas.Raster
	shown  *session.Picture
}

func newPictureView(w *window) *pictureView {
	v := &pictureView{window: w}
	v.raster = canvas.NewRaster(v.paint)
	v.raster.ScaleMode = canvas.ImageScalePixels // Anything else resamples on the CPU.
	v.raster.SetMinSize(fyne.NewSize(360, 240))
	v.ExtendBaseWidget(v)
	return v
}

func (v *pictureView) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(v.raster) }

func (v *pictureView) pull() {
	if v.window.session.HasNewPicture() {
		v.raster.Refresh()
	}
}

// paint is called as Fyne draws, with the size in real pixels.
func (v *pictureView) paint(width, height int) image.Image {
	screen := session.Screen{Size: image.Pt(width, height), Scale: float64(width) / float64(v.Size().Width), Theme: render.Light}
	if v.window.app.Settings().ThemeVariant() == theme.VariantDark {
		screen.Theme = render.Dark
	}
	v.window.session.SetScreen(screen)
	if v.shown = v.window.session.TakePicture(); v.shown == nil {
		return image.NewRGBA(image.Rect(0, 0, 1, 1))
	}
	return v.shown.RGBA
}
