package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/measure/compare"
	"quasiview/internal/measure/region"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
	"quasiview/quasisvd"
)

// raw is the modality of a camera's images, which the player steps through.
type raw struct {
	names      []string
	saturation float32 // zero if it is not known
}

// rawImage is its findings. The image is the first plane of the shot.
type rawImage struct{ render.Panel }

// OpenRaw shows a capture's images as the camera took them. It blocks.
func (s *Session) OpenRaw(path string, o pipeline.Options) error {
	files := new(format.Files)
	stack, err := o.OpenRaw(files, path)
	if err == nil {
		err = memory.Require(int64(4 * pipeline.FrameBytes * stack.Width * stack.Height))
	}
	if err != nil {
		files.Close()
		return format.Named(path, err)
	}
	info := o.Describe(stack.Info)
	info.Path, info.Frames = path, stack.Frames*len(stack.Names)
	src := &source{path: path, read: o, files: files.Paths, modality: raw{stack.Names, float32(cmp.Or(o.Reduce.Saturation, stack.Saturation(nil)))}}
	s.show(s.newDocument(src, "", path, info.Size()), info, func(dst *prepare.Frame, number int) error {
		dst.Resize(info.Width, info.Height)
		return stack.ReadImages(dst.Plane(0, 0), number)
	}, files.Close)
	return nil
}

// ShowsRaw reports whether OpenRaw opened the document.
func (d *Document) ShowsRaw() bool {
	_, is := d.modality.(raw)
	return is
}

// Calibrate runs a calibration, which can be cancelled. It blocks.
func (s *Session) Calibrate(r instrument.Request, o pipeline.Options) (*instrument.Outcome, error) {
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	const steps = 1000
	t := s.startTask("Calibrating", cancel)
	defer t.end()
	t.counting(steps)
	out, _, err := o.Calibrate(ctx, r, func(share float64) { s.locked(func() { t.done = int(steps * share) }) })
	return out, err
}

func (raw) job(*Session, quasisvd.Model) (job, error) { return job{}, nil }

func (r raw) compute(_ context.Context, c *computer, _ job) error {
	image := rawImage{render.Panel{Title: r.names[c.current.number%len(r.names)], Field: render.Field{Values: c.current.Plane(0, 0)}}}
	for _, v := range image.Values {
		image.Valid = append(image.Valid, r.saturation == 0 || v < r.saturation)
	}
	c.publish(&snapshot{shot: c.current, gonum: true, findings: image})
	return nil
}

func (r rawImage) scene(n *snapshot, _ render.View) func(render.View, render.Held) *render.Sheet {
	return func(_ render.View, held render.Held) *render.Sheet { return render.RawSheet(n.size(), r.Panel, held) }
}

func (r rawImage) maps(n *snapshot, _ render.View) (model, exact region.Map) {
	counts := region.Map{MapInfo: lupchipman.MapInfo{Key: "counts", Label: "Counts"}, Picture: n.size(), Values: r.Values, Valid: r.Valid}
	return counts, counts
}

func (rawImage) rows(render.View) []detailRow { return []detailRow{{label: "Counts"}} }
func (rawImage) summarise(r *Report)          { r.Raw = true }

func (r rawImage) describe(_ *snapshot, _ render.View, p int) Pixel {
	return Pixel{Values: [][]string{{"Image", "counts"}, {r.Title, fmt.Sprint(r.Values[p])}}}
}

var errRaw = errors.New("these are raw images; choose Raw images in the View menu again to see the maps")

func (rawImage) export(*snapshot, render.View, string) error { return errRaw }

func (rawImage) compare(context.Context, *snapshot, bool, *task) (*compare.Table, error) {
	return nil, errRaw
}

func (r rawImage) clone(*shot) findings {
	r.Values = slices.Clone(r.Values)
	return r
}
