package render

import (
	"image"
	"math"
)

// scaleBarRoom is the least height of a pane with a scale bar.
const scaleBarRoom = 40

// scaleBar shows a round length in the picture's lower left corner, white on
// black so that it reads on any map.
func (d drawing) scaleBar(p Placement) {
	room, enlarged := p.covered(), 1.0
	if room.Dx() < d.px(100) || room.Dy() < d.px(scaleBarRoom) {
		room = p.Area
	}
	if d.World.PixelSize == 0 || room.Empty() {
		return
	}
	if d.Distant {
		enlarged = 2
	}
	mmPerPixel := d.World.PixelSize / p.Zoom
	length := tickStep(min(float64(room.Dx())/8, float64(d.px(60*enlarged)))*mmPerPixel, 1, false)
	label, style := number(length, "mm"), d.style(12*enlarged, white, alignCenter)
	if style.bold = d.Distant; length < 0.999 {
		label = number(1000*length, "µm")
	}
	width, pad, thickness := int(math.Round(length/mmPerPixel)), d.px(4*enlarged), d.px(3*enlarged)
	plate := image.Rect(0, -style.size-thickness-2*pad-d.px(2), max(width, style.width(label))+2*pad, 0).
		Add(image.Pt(room.Min.X+pad, room.Max.Y-pad))
	left, bottom := plate.Min.X+(plate.Dx()-width)/2, plate.Max.Y-pad
	d.fill(plate, black)
	d.fill(image.Rect(left, bottom-thickness, left+width, bottom), white)
	d.text(label, image.Pt(left+width/2, bottom-thickness-pad), style)
}
