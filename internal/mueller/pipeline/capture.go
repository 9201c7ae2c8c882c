package pipeline

import (
	"cmp"
	"fmt"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/instrument"
	"quasiview/internal/mueller/prepare"
	"quasiview/lupchipman"
)

// Capture is an open image or sequence. It is not safe for concurrent use.
type Capture struct {
	Info Info
	// Warnings say why the data looks wrong, judging by the first frame.
	Warnings []string

	// Options are those in force, with what a quasiview.toml adds.
	Options Options

	opener *Opener
	config Config
	files  format.Files
	source *source  // of a folder of captures, the first
	paths  []string // of a folder of captures
	steps  []prepare.Step
	first  *prepare.Frame
}

// Opener opens captures in one way, and inverts a calibration once for all
// that share it. It is not safe for concurrent use.
type Opener struct {
	Options
	// Warn, if set, hears of what only a later frame shows.
	Warn func(path, warning string)

	*memo
}

// memo is what an Opener keeps from one capture to the next.
type memo struct {
	calibrations instrument.Cache
	granted      int // the pixels for which the budget's spender has its buffers already
}

// Open is Opener.Open for a single capture.
func Open(path string, o Options) (*Capture, error) { return (&Opener{Options: o}).Open(path) }

// Open opens a file or a folder and checks its first frame. Later frames are
// read when they are asked for. The caller must Close the capture.
func (o *Opener) Open(path string) (*Capture, error) { return o.open(path, new(prepare.Frame)) }

// begin gives a capture an opener of its own, with the options in force at path.
func (o *Opener) begin(path string, first *prepare.Frame) (c *Capture, err error) {
	if o.memo == nil {
		o.memo = new(memo)
	}
	c = &Capture{opener: new(*o), Options: o.Options, first: first}
	if path != "" {
		c.Options, c.config, err = o.For(path)
	}
	if c.opener.Options = c.Options; err == nil {
		_, err = c.files.Include(c.config.Path)
	}
	return c, err
}

// open reads the first frame into first.
func (o *Opener) open(path string, first *prepare.Frame) (*Capture, error) {
	c, err := o.begin(path, first)
	if err != nil {
		return nil, err
	}
	o = c.opener
	paths, err := []string{path}, error(nil)
	if !o.Reduce.NamesFiles(path) {
		paths, err = capture.Resolve(path, o.Read.Key)
	}
	if err == nil {
		c.source, err = o.load(&c.files, paths[0], &first.Frame)
	}
	if err == nil {
		err = c.prepare()
	}
	if err == nil && len(paths) > 1 {
		err = c.adoptSequence(path, paths)
	}
	if err != nil {
		c.Close()
		return nil, format.Named(path, err)
	}
	return c, nil
}

// ReadFile fills dst, reusing its memory, with a capture's first frame. The
// capture that it returns is closed, and serves to describe the frame.
func (o *Opener) ReadFile(dst *prepare.Frame, path string) (*Capture, error) {
	c, err := o.open(path, dst)
	if err == nil {
		c.Close()
	}
	return c, err
}

// ReadArray is ReadFile for an array that is not in a file.
func (o *Opener) ReadArray(dst *prepare.Frame, name string, a ndarray.Array) (*Capture, error) {
	c, _ := o.begin("", dst) // It has no folder, so no file to fail on.
	o = c.opener
	images, err := instrument.ImagesOf(a, o.Reduce)
	if images != nil {
		c.source, err = o.reduceImages(&c.files, images, name, &dst.Frame)
	} else if err == nil {
		var image *capture.Image
		if image, err = capture.FromArray(a, format.NPY, o.Read); err == nil {
			c.source, err = o.reduce(&c.files, image, name, false, &dst.Frame)
		}
	}
	if err == nil {
		err = c.prepare()
	}
	return c, format.Named(name, err)
}

// prepare starts the stages, and takes the first frame through them.
func (c *Capture) prepare() (err error) {
	c.Info = c.source.info
	c.Info.Options, c.Info.Config, c.Info.Stamp = c.opener.Prepare, c.config, c.files.Stamp()
	c.Info.Bin = max(c.Info.Bin, 1)
	var size format.Size
	if c.steps, size, err = c.opener.Prepare.Start(c.Info.Size()); err != nil {
		return err
	}
	c.Info.Width, c.Info.Height = size.Width, size.Height
	apply(c.steps, c.first)
	if !c.Info.IsRaw() && c.opener.Reduce.Calibration != "" {
		c.Warnings = []string{"it holds Mueller matrices already, so the calibration is not applied"}
	}
	if r := c.source.reducer; r != nil {
		c.Warnings = append(c.Warnings, r.Warnings...)
	}
	first := specimen{capture.Inspect(&c.first.Frame), c.source, c.Info.Mirror, c.opener.Tolerance}
	c.Warnings = slices.Concat(c.Warnings, c.source.image.Warnings, first.warnings())
	return nil
}

// warnLate tells once of clipping that the first frame did not show.
func (c *Capture) warnLate(s *source) {
	if warning := s.clipped(); warning != "" && !slices.Contains(c.Warnings, warning) {
		if c.Warnings = append(c.Warnings, warning); c.opener.Warn != nil {
			c.opener.Warn(c.Info.Path, warning)
		}
	}
}

func apply(steps []prepare.Step, f *prepare.Frame) {
	f.Reset()
	for _, step := range steps {
		step(f)
	}
}

// Read fills dst with the prepared Mueller matrices of a frame.
func (c *Capture) Read(dst *prepare.Frame, index int) error {
	if index == 0 && c.first != nil {
		*dst, c.first = *c.first, nil
		return nil
	}
	err := c.read(&dst.Frame, index, true)
	if err == nil {
		apply(c.steps, dst)
	}
	return err
}

// ReadIntensities fills dst with a frame as it was measured, but binned. For a
// capture that is not raw, that is its Mueller matrices.
func (c *Capture) ReadIntensities(dst *prepare.Frame, index int) error {
	steps, _, err := prepare.Options{Bin: c.Info.Bin}.Start(c.source.info.Size())
	if err = cmp.Or(err, c.read(&dst.Frame, index, false)); err == nil {
		apply(steps, dst)
	}
	return err
}

func (c *Capture) read(dst *lupchipman.Frame, index int, reduced bool) error {
	if index < 0 || index >= c.Info.Frames {
		return format.Named(c.Info.Path, fmt.Errorf("there is no frame %d; choose 0 to %d", index, c.Info.Frames-1))
	}
	if c.paths != nil {
		return c.readMember(dst, c.paths[index], reduced)
	}
	defer c.warnLate(c.source)
	return c.source.read(dst, index, reduced)
}

// Files lists every file that the capture is read from.
func (c *Capture) Files() []string { return c.files.Paths }

// Close releases the capture's files.
func (c *Capture) Close() { c.files.Close() }
