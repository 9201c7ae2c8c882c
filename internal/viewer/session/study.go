package session

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/render"
	"quasiview/quasisvd"
)

// study is the modality of a result file, or of two subjects side by side.
// Its findings are made as each frame is read.
type study struct{ subjects []*subject }

func (t study) job(s *Session, _ quasisvd.Model) (job, error) {
	j := job{Recipe: s.exactRecipe()}
	j.Method = t.subjects[0].method
	return j, nil
}

func (t study) compute(_ context.Context, c *computer, j job) error {
	c.publish(&snapshot{shot: c.current, job: j, where: t.subjects[0].where, gonum: true, findings: c.current.made})
	return nil
}

// read keeps two sequences in step. The shorter stays at its last frame.
func (t study) read(ctx context.Context, number int) (found studied, err error) {
	for _, u := range t.subjects {
		p := part{subject: u, frame: min(number, u.info.Frames-1)}
		if p.maps, err = u.read(ctx, p.frame); err != nil {
			return found, err
		}
		if p.maps.Title, p.maps.Note = u.name, u.note; u.info.Frames > 1 {
			p.maps.Title += fmt.Sprint(", frame ", p.frame)
		}
		found.parts = append(found.parts, p)
	}
	found.exact, found.model = found.parts[0].maps, found.parts[len(found.parts)-1].maps
	return found, nil
}

// warnings says once what holds for both of a pair.
func (t study) warnings() (text string) {
	for i, u := range t.subjects {
		for _, warning := range u.warnings {
			if other := len(t.subjects) - 1 - i; other == i || !slices.Contains(t.subjects[other].warnings, warning) {
				text += u.name + ": " + warning + ". "
			} else if i == 0 {
				text += "A and B: " + warning + ". "
			}
		}
	}
	return text
}

func (t study) close() {
	for _, u := range t.subjects {
		u.close()
	}
}

// showStudy takes over the subjects, and closes them if it fails.
func (s *Session) showStudy(ctx context.Context, src *source, t study) error {
	first, err := t.read(ctx, 0)
	if err != nil {
		t.close()
		return err
	}
	info := t.subjects[0].info
	if t.subjects[len(t.subjects)-1].info.Wavelength != info.Wavelength {
		info.Wavelength = 0 // One scale in nm cannot serve both.
	}
	src.modality = t
	d := s.newDocument(src, "", src.path, info.Size())
	d.inForce = t.subjects[0].inForce
	d.notice = t.warnings()
	for _, u := range t.subjects {
		src.files, src.frames = append(src.files, u.files...), max(src.frames, u.info.Frames)
	}
	s.begin(d, func() {
		defer t.close()
		s.play(d, info, func(next *shot) (err error) {
			if next.Frame, next.made = (prepare.Frame{}), first; next.number > 0 {
				next.made, err = t.read(d.ctx, next.number)
			}
			return err
		})
	})
	return nil
}

// Paired returns the path of the capture that is beside the open one, if any is.
func (d *Document) Paired() string {
	if t, is := d.modality.(study); is && len(t.subjects) == 2 {
		return t.subjects[1].info.Path
	}
	return ""
}

// OpenBeside shows another capture or result file beside the open one, both by the
// exact model. Opening the first again ends that. It blocks.
func (s *Session) OpenBeside(path string, o pipeline.Options) error {
	d := s.Document()
	if d.path == "" || d.ShowsRaw() {
		return errors.New("only the maps of files can be shown side by side; open a capture or a result first")
	}
	if err := s.openPair(d.path, d.read, path, o); err != nil {
		return err
	}
	s.Choose(func(c *Choices) {
		if !slices.Contains([]render.Mode{render.Swipe, render.Difference}, c.View.Mode) {
			c.View.Mode = render.SideBySide
		}
	})
	return nil
}

func (s *Session) openPair(path string, o pipeline.Options, otherPath string, other pipeline.Options) error {
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	defer s.startTask("Opening "+filepath.Base(otherPath), cancel).end()
	a, err := s.openSubject(path, o)
	if err != nil {
		return err
	}
	b, err := s.openSubject(otherPath, withStagesOf(o, other))
	if err != nil {
		a.close()
		return err
	}
	t := study{[]*subject{a, b}}
	if a.info.Size() != b.info.Size() {
		t.close()
		return fmt.Errorf("%s has %v pixels and %s has %v, so they cannot be compared pixel by pixel; choose two of one size, or open them in turn",
			withFolder(path), a.info.Size(), withFolder(otherPath), b.info.Size())
	}
	if tellApart(a, b); a.info.PixelSize != b.info.PixelSize && a.info.PixelSize*b.info.PixelSize != 0 {
		b.warnings = append(b.warnings, fmt.Sprintf("its pixels are %.4g mm wide, but lengths and areas go by A's %.4g mm", b.info.PixelSize, a.info.PixelSize))
	}
	reopen := func(o pipeline.Options) error { return s.openPair(path, o, otherPath, other) }
	return s.showStudy(ctx, &source{path: path, read: o, reopen: reopen}, t)
}

// withStagesOf gives o the stages that the user has set for the first of a pair.
func withStagesOf(first, o pipeline.Options) pipeline.Options {
	for _, stage := range first.Prepare.Settings() {
		if value := stage.Value.String(); value != o.Get(stage.Name) {
			o, _ = o.With(stage.Name, value) // It has been taken once.
		}
	}
	return o
}
