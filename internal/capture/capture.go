// Package capture opens the files that polarimetry labs have, for the viewer and
// every command. It finds the layout from shape and content, and where that is
// ambiguous it names the choices rather than guess, because a misread image
// still gives plausible maps.
//
// A file becomes a stored image, which is as the file has it. A Capture adds
// the order of the elements, the calibration and the instrument's conventions.
package capture

import (
	"fmt"
	"path/filepath"

	"quasiview/internal/cpu"
	"quasiview/internal/isa"
	"quasiview/internal/ndarray"
	"quasiview/lupchipman"
)

// Capture is an open image or sequence. It is not safe for concurrent use.
type Capture struct {
	Info Info
	// Warnings say why the data looks wrong, judging by the first frame.
	Warnings []string

	opener      *Opener
	files       *files
	stored      *stored
	calibration *cpu.Transform // nil unless the capture is raw
	conventions *cpu.Transform // nil unless there are any
	first       *lupchipman.Frame
	unbinned    lupchipman.Frame
	sequence    *sequence // in place of stored, for a folder of captures
}

// Opener opens captures in one way, and inverts a calibration once for all
// that share it. It is not safe for concurrent use.
type Opener struct {
	Options
	cached cachedCalibration
}

// Open is Opener.Open for a single capture.
func Open(path string, o Options) (*Capture, error) { return (&Opener{Options: o}).Open(path) }

// Open opens a file or a folder and checks its first frame. Later frames are
// read when they are asked for. The caller must Close the capture.
func (o *Opener) Open(path string) (*Capture, error) { return o.open(path, new(lupchipman.Frame)) }

// open reads the first frame into first.
func (o *Opener) open(path string, first *lupchipman.Frame) (*Capture, error) {
	c := &Capture{opener: o, files: new(files), first: first}
	if err := c.open(path); err != nil {
		c.Close()
		return nil, named(path, err)
	}
	return c, nil
}

// ReadFile fills dst, reusing its memory, with a capture's first frame. The
// capture that it returns is closed, and serves to describe the frame.
func (o *Opener) ReadFile(dst *lupchipman.Frame, path string) (*Capture, error) {
	c, err := o.open(path, dst)
	if err == nil {
		c.Close()
	}
	return c, err
}

// ReadArray is ReadFile for an array that is not in a file.
func (o *Opener) ReadArray(dst *lupchipman.Frame, name string, a ndarray.Array) (*Capture, error) {
	s, err := storedArray(a, npyFormat.String(), o.Options)
	c := &Capture{opener: o, files: new(files), first: dst}
	if err == nil {
		err = c.adopt(s, name, false)
	}
	return c, named(name, err)
}

func (c *Capture) open(path string) error {
	if err := c.opener.Check(); err != nil {
		return err
	}
	paths, err := resolve(path, c.opener.Key)
	if err != nil {
		return err
	}
	if len(paths) > 1 {
		return c.openSequence(path, paths)
	}
	s, err := c.files.load(paths[0], c.opener.Options)
	if err != nil {
		return named(paths[0], err)
	}
	return named(paths[0], c.adopt(s, paths[0], true))
}

// adopt decides from the first frame how a stored image is to be read.
func (c *Capture) adopt(s *stored, path string, onDisk bool) error {
	o := c.opener.Options
	c.stored, c.Info = s, s.info
	c.Info.Path = path
	frame := c.destination(c.first)
	if err := s.read(frame, 0); err != nil {
		return err
	}
	look := inspect(frame)
	raw := look.raw > 0.5 || look.physical < 0.5 && (o.Calibration != "" || isIntensityName(path))
	if !raw && look.positive > 0.8 && !companionName.MatchString(filepath.Base(path)) {
		_, err := findCalibration(path, onDisk, o)
		raw = err == nil
	}
	c.Info.Order = s.order(raw, o.Transpose)
	if raw {
		if err := c.calibrate(path, onDisk); err != nil {
			return err
		}
	} else if o.Calibration != "" {
		c.Warnings = append(c.Warnings, "it holds Mueller matrices already, so the calibration is not applied")
	}
	if err := c.adoptConventions(); err != nil {
		return err
	}
	c.finish(c.first, frame)
	c.Info.Stamp = c.files.stamp()
	c.Warnings = append(c.Warnings, inspect(c.first).warnings(c.Info)...)
	return nil
}

// destination is where a stored frame goes on its way to dst.
func (c *Capture) destination(dst *lupchipman.Frame) *lupchipman.Frame {
	if c.opener.Bin > 1 {
		return &c.unbinned
	}
	return dst
}

// finish turns a stored frame into Mueller matrices in dst.
func (c *Capture) finish(dst, frame *lupchipman.Frame) {
	set, _ := isa.Choose() // Opening an engine reports a bad choice.
	c.Info.Order.apply(frame)
	if c.calibration != nil {
		c.calibration.Apply(set, frame)
	}
	if frame != dst {
		bin(dst, frame, c.opener.Bin)
	}
	if c.conventions != nil {
		c.conventions.Apply(set, dst)
	}
}

// Read fills dst with the Mueller matrices of a frame.
func (c *Capture) Read(dst *lupchipman.Frame, index int) error {
	if index == 0 && c.first != nil {
		*dst, c.first = *c.first, nil
		return nil
	}
	frame, err := c.readStored(dst, index, (*Capture).Read)
	if frame != nil {
		c.finish(dst, frame)
	}
	return err
}

// ReadIntensities fills dst with a frame as it was measured, but binned. For a
// capture that is not raw, that is its Mueller matrices.
func (c *Capture) ReadIntensities(dst *lupchipman.Frame, index int) error {
	frame, err := c.readStored(dst, index, (*Capture).ReadIntensities)
	if frame != nil {
		if c.Info.Order.apply(frame); frame != dst {
			bin(dst, frame, c.opener.Bin)
		}
	}
	return err
}

// reader is Capture.Read or Capture.ReadIntensities.
type reader func(c *Capture, dst *lupchipman.Frame, index int) error

// readStored returns a frame as it is stored. For a folder of captures it has
// read fill dst from the member instead, and returns nil.
func (c *Capture) readStored(dst *lupchipman.Frame, index int, read reader) (*lupchipman.Frame, error) {
	if index < 0 || index >= c.Info.Frames {
		return nil, named(c.Info.Path, fmt.Errorf("there is no frame %d; choose 0 to %d", index, c.Info.Frames-1))
	}
	if c.sequence != nil {
		return nil, c.readMember(dst, index, read)
	}
	frame := c.destination(dst)
	if err := c.stored.read(frame, index); err != nil {
		return nil, named(c.Info.Path, err)
	}
	return frame, nil
}

// Files lists every file that the capture is read from.
func (c *Capture) Files() []string { return c.files.paths }

// Close releases the capture's files.
func (c *Capture) Close() { c.files.close() }
