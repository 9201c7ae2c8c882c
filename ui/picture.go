package ui

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/viewer/session"
)

// pictureView shows the session's picture, pixel for pixel, and passes the mouse on to it.
type pictureView struct {
	widget.BaseWidget
	window  *window
	session *session.Session
	raster  *canvas.Raster
	scale   float64 // real pixels to one of Fyne's units
	dragged r2.Vec  // where the button went down, or has been dragged to
	adding  bool    // Ctrl or Shift was down
	// intercept, if set, sees each picture on its way to the screen and may replace it.
	intercept func(*session.Picture) image.Image
}

func newPictureView(w *window) *pictureView {
	v := &pictureView{window: w, session: w.session, scale: 1}
	v.raster = canvas.NewRaster(v.paint)
	v.raster.ScaleMode = canvas.ImageScalePixels // Anything else resamples on the CPU.
	v.raster.SetMinSize(fyne.NewSize(360, 200))
	v.ExtendBaseWidget(v)
	return v
}

func (v *pictureView) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(v.raster) }

func (v *pictureView) pull() {
	if v.session.HasNewPicture() {
		v.raster.Refresh()
	}
}

// paint is called as Fyne draws, with the size in real pixels.
func (v *pictureView) paint(width, height int) image.Image {
	v.scale = float64(width) / float64(max(v.Size().Width, 1))
	v.session.SetScreen(session.Screen{Size: image.Pt(width, height), Scale: math.Round(20*v.scale) / 20, Theme: v.window.sheetTheme()})
	switch p := v.session.TakePicture(); {
	case p == nil:
		return image.NewRGBA(image.Rect(0, 0, 1, 1))
	case v.intercept != nil:
		return v.intercept(p)
	default:
		return p.RGBA
	}
}

func (v *pictureView) point(p fyne.Position) r2.Vec {
	return r2.Scale(v.scale, r2.Vec{X: float64(p.X), Y: float64(p.Y)})
}

func (v *pictureView) MouseDown(e *desktop.MouseEvent) {
	v.dragged = v.point(e.Position)
	v.adding = e.Modifier&(control|shift) != 0
	v.window.Canvas().Unfocus()
}

func (v *pictureView) Tapped(e *fyne.PointEvent) {
	if v.adding {
		v.session.ClickAdding(v.point(e.Position))
	} else {
		v.session.Click(v.point(e.Position))
	}
}

func (v *pictureView) Dragged(e *fyne.DragEvent) {
	v.session.Drag(v.dragged, v.point(e.Position))
	v.dragged = v.point(e.Position)
}

func (v *pictureView) Scrolled(e *fyne.ScrollEvent) {
	v.session.ZoomAt(v.point(e.Position), math.Exp(min(max(float64(e.Scrolled.DY)/100, -0.7), 0.7)))
}

func (v *pictureView) DragEnd()                         { v.session.Release(v.dragged) }
func (v *pictureView) TappedSecondary(*fyne.PointEvent) { v.session.ClosePolygon() }
func (v *pictureView) MouseMoved(e *desktop.MouseEvent) { v.session.Hover(v.point(e.Position)) }
func (v *pictureView) MouseIn(e *desktop.MouseEvent)    { v.MouseMoved(e) }
func (v *pictureView) MouseOut()                        {}
func (v *pictureView) MouseUp(*desktop.MouseEvent)      {}

func (v *pictureView) Cursor() desktop.Cursor {
	if v.session.Choices().Tool != session.Pan {
		return desktop.CrosshairCursor
	}
	return desktop.DefaultCursor
}
