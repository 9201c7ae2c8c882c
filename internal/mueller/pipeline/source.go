package pipeline

import (
	"cmp"
	"fmt"

	"quasiview/internal/format"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/instrument"
	"quasiview/lupchipman"
)

// source is a stored image with what reduces it to Mueller matrices.
type source struct {
	info    Info
	image   *capture.Image
	stored  capture.Look        // of its first frame
	reducer *instrument.Reducer // nil unless the image is raw
}

// load opens one capture, and leaves its first matrices in first.
func (o *Opener) load(files *format.Files, path string, first *lupchipman.Frame) (s *source, err error) {
	if images, err := instrument.FindImages(files, path, o.Read.Key, o.Reduce); err != nil {
		return nil, format.Named(path, err)
	} else if images != nil {
		return o.reduceImages(files, images, path, first)
	}
	image, err := capture.Open(files, path, o.Read)
	if err == nil {
		s, err = o.reduce(files, image, path, true, first)
	}
	return s, format.Named(path, err)
}

// reduceImages makes a source of any number of raw images, whose stored image is their matrices.
func (o *Opener) reduceImages(files *format.Files, images *instrument.Images, path string, first *lupchipman.Frame) (s *source, err error) {
	s = &source{image: &images.Image, info: Info{Info: images.Info}}
	if err = cmp.Or(o.afford(s.image, first), o.afford(s.image, new(lupchipman.Frame))); err == nil { // and 16 images at a time
		s.reducer, err = o.calibrations.LoadStates(images, instrument.Calibration{}, files, path, o.Reduce)
	}
	if err == nil {
		s.image.Read = s.reducer.Read
		err = s.image.Read(first, 0)
		s.stored, s.info.Path, s.info.Calibration = s.reducer.Intensities, path, s.reducer.Calibration
	}
	return s, format.Named(path, err)
}

// reduce decides from the first frame whether an image is raw, and how it is ordered.
func (o *Opener) reduce(files *format.Files, image *capture.Image, path string, onDisk bool, first *lupchipman.Frame) (*source, error) {
	if err := o.afford(image, first); err != nil {
		return nil, err
	}
	if err := image.Read(first, 0); err != nil {
		return nil, err
	}
	s := &source{image: image, stored: capture.Inspect(first), info: Info{Info: image.Info, Layout: image.Layout, Wavelengths: image.Wavelengths}}
	if !image.RestoreScale(first, s.stored, o.Read.M11) {
		if err := o.calibrate(s, files, path, onDisk, first); err != nil {
			return nil, err
		}
	}
	reading := image.Reading(s.reducer != nil, o.Read)
	s.info.Path, s.info.Order = path, reading.Order
	if s.finish(first, true); s.reducer != nil {
		s.info.Calibration, reading.Unsaid = s.reducer.Calibration, reading.Unsaid || s.reducer.OrderUnsaid
	}
	if s.info.OrderAssumed = reading.Unsaid && o.Read.Order == "" && !o.Read.Transpose; !reading.Unsaid {
		image.CheckOrder(o.Read)
	}
	return s, nil
}

// calibrate gives a source its reducer, if it holds raw intensities.
func (o *Opener) calibrate(s *source, files *format.Files, path string, onDisk bool, first *lupchipman.Frame) error {
	look := s.stored
	raw := look.Raw > 0.5 || look.Physical < 0.5 && (o.Reduce.Calibration != "" || capture.IsIntensityName(path))
	if !raw && (look.Positive <= 0.8 || capture.IsCompanionName(path)) {
		return nil
	}
	found, err := instrument.Find(path, onDisk, o.Reduce)
	switch {
	case err != nil && !raw:
		return nil
	case err != nil && onPedestal(look):
		return fmt.Errorf("%w; or, if these are matrices with a large offset, subtract that", err)
	case err != nil:
		return err
	}
	if s.reducer, err = o.calibrations.Load(found, files, path, s.image, o.Read, o.Reduce); err == nil {
		s.reducer.SetLevel(o.Reduce.Saturation, s.image.Saturation(first))
	}
	return err
}

// read fills dst with a frame: its matrices if reduced, and else what was measured.
func (s *source) read(dst *lupchipman.Frame, index int, reduced bool) error {
	err := s.image.Read(dst, index)
	if err == nil {
		s.finish(dst, reduced)
	}
	return format.Named(s.info.Path, err)
}

func (s *source) finish(f *lupchipman.Frame, reduced bool) {
	if s.info.Order.Apply(f); reduced && s.reducer != nil && s.reducer.States == "" {
		s.reducer.Apply(f)
	}
}

// adoptSequence makes c a folder of numbered captures, which are opened one at a time.
func (c *Capture) adoptSequence(dir string, paths []string) error {
	if c.Close(); c.Info.Frames != 1 {
		return fmt.Errorf("%s is a sequence itself; open it alone, or use `quasiview batch`", paths[0])
	}
	_, err := c.files.Include(paths[1:]...)
	c.paths, c.Info.Path, c.Info.Format, c.Info.Frames, c.Info.Stamp = paths, dir, "folder of "+c.Info.Format, len(paths), c.files.Stamp()
	return err
}

// readMember reads a frame from its own file, which must be like the first.
func (c *Capture) readMember(dst *lupchipman.Frame, path string, reduced bool) error {
	var files format.Files
	defer files.Close()
	member, err := c.opener.load(&files, path, dst)
	if err != nil {
		return err
	}
	if got, want := member.info, c.source.info; got.Dimensions() != want.Dimensions() || got.Order != want.Order || got.IsRaw() != want.IsRaw() {
		return format.Named(path, fmt.Errorf("it differs in size or kind from the sequence's first frame (%s against %s); move it elsewhere",
			got.Dimensions(), want.Dimensions()))
	}
	if c.warnLate(member); reduced {
		return nil
	}
	return member.read(dst, 0, false)
}
