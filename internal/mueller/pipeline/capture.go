package pipeline

import (
	"cmp"
	"fmt"
	"path/filepath"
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
	chain  *prepare.Chain
	next   int // the frame that the chain expects
	first  *prepare.Frame
	inFeed bool // It follows the opener's last frame.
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
	feed         struct {
		key      feedKey
		chain    *prepare.Chain
		prepared format.Size
	}
	granted int // the pixels for which the budget's spender has its buffers already
}

// feedKey is the same for the frames of one live capture.
type feedKey struct {
	folder, wavelength string
	size               format.Size
	raw                bool
	options            Options
}

// Open is Opener.Open for a single capture.
func Open(path string, o Options) (*Capture, error) { return (&Opener{Options: o}).Open(path) }

// Open opens a file or a folder and checks its first frame. Later frames are
// read when they are asked for. The caller must Close the capture.
func (o *Opener) Open(path string) (*Capture, error) { return o.open(path, new(prepare.Frame), false) }

// begin gives a capture an opener of its own, with the options in force at path.
func (o *Opener) begin(path string, first *prepare.Frame, inFeed bool) (c *Capture, err error) {
	if o.memo == nil {
		o.memo = new(memo)
	}
	c = &Capture{opener: new(*o), Options: o.Options, first: first, inFeed: inFeed}
	if path != "" {
		c.Options, c.config, err = o.For(path)
	}
	if c.opener.Options = c.Options; err == nil {
		_, err = c.files.Include(c.config.Path)
	}
	return c, err
}

// open reads the first frame into first.
func (o *Opener) open(path string, first *prepare.Frame, inFeed bool) (*Capture, error) {
	c, err := o.begin(path, first, inFeed)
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

// ReadFile fills dst, reusing its memory, with a capture's first frame, which
// follows that of the last call if they are of one folder and size. The
// capture that it returns is closed, and serves to describe the frame.
func (o *Opener) ReadFile(dst *prepare.Frame, path string) (*Capture, error) {
	c, err := o.open(path, dst, true)
	if err == nil {
		c.Close()
	}
	return c, err
}

// ReadArray is ReadFile for an array that is not in a file, and of which the
// caller may know saturated pixels.
func (o *Opener) ReadArray(dst *prepare.Frame, name string, a ndarray.Array, saturated []bool) (*Capture, error) {
	c, _ := o.begin("", dst, true) // It has no folder, so no file to fail on.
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
		if len(dst.Saturated) == 0 {
			dst.Saturated = append(dst.Saturated, saturated...)
		}
		err = c.prepare()
	}
	return c, format.Named(name, err)
}

// prepare starts the stages, and takes the first frame through them.
func (c *Capture) prepare() (err error) {
	c.Info = c.source.info
	c.Info.Scale = c.Options.scaleOf(c.Info.Info)
	c.Info.Options, c.Info.Config, c.Info.Stamp = c.opener.Prepare.Recorded(), c.config, c.files.Stamp()
	if err := c.startChain(); err != nil {
		return err
	}
	c.chain.Apply(c.first)
	c.next = 1
	if !c.Info.IsRaw() && c.opener.Reduce.Calibration != "" {
		c.Warnings = []string{"it holds Mueller matrices already, so the calibration is not applied"}
	}
	if r := c.source.reducer; r != nil {
		c.Warnings = append(c.Warnings, r.Warnings...)
	}
	first := specimen{capture.Inspect(&c.first.Frame), c.source, c.Info.Mirror, c.Info.NearestPhysical, c.opener.Tolerance, c.opener.Maps}
	c.Warnings = slices.Concat(c.Warnings, c.source.image.Warnings, first.warnings())
	return nil
}

// startChain goes on with the last frame's chain, if both are of one feed: from one
// folder, of one size, and read in one way.
func (c *Capture) startChain() (err error) {
	feed, this := &c.opener.feed, feedKey{filepath.Dir(c.Info.Path), capture.Wavelength(c.Info.Path), c.Info.Size(), c.Info.IsRaw(), c.Options}
	if c.chain = feed.chain; !c.inFeed || c.chain == nil || feed.key != this {
		c.chain, feed.prepared, err = c.Options.Prepare.Start(this.size)
		feed.key, feed.chain = this, nil
	}
	if c.inFeed {
		feed.chain = c.chain
	}
	c.Info.Width, c.Info.Height = feed.prepared.Width, feed.prepared.Height
	return err
}

// warnLate tells once of clipping that the first frame did not show.
func (c *Capture) warnLate(s *source) {
	if warning := s.clipped(); warning != "" && !slices.Contains(c.Warnings, warning) {
		if c.Warnings = append(c.Warnings, warning); c.opener.Warn != nil {
			c.opener.Warn(c.Info.Path, warning)
		}
	}
}

// Read fills dst with the prepared Mueller matrices of a frame.
func (c *Capture) Read(dst *prepare.Frame, index int) error {
	if index == 0 && c.first != nil {
		*dst, c.first = *c.first, nil
		return nil
	}
	// A frame must not depend on the way in which it was reached.
	if earliest := max(0, index-c.chain.Memory); index < c.next || c.next < earliest {
		c.next = earliest
		c.chain.Forget()
	}
	for ; c.next < index && index < c.Info.Frames; c.next++ {
		if c.read(&dst.Frame, c.next, true) == nil { // A bad frame is reported when it is asked for.
			c.chain.Remember(dst)
		}
	}
	err := c.read(&dst.Frame, index, true)
	if c.next++; err == nil {
		c.chain.Apply(dst)
	}
	return err
}

// ReadIntensities fills dst with a frame as it was measured, but binned. For a
// capture that is not raw, that is its Mueller matrices.
func (c *Capture) ReadIntensities(dst *prepare.Frame, index int) error {
	chain, _, err := prepare.Options{Bin: c.Info.Bin}.Start(c.source.info.Size())
	if err = cmp.Or(err, c.read(&dst.Frame, index, false)); err == nil {
		chain.Apply(dst)
	}
	return err
}

// ReadUnprepared fills dst with a frame's matrices before any stage.
func (c *Capture) ReadUnprepared(dst *lupchipman.Frame, index int) error {
	return c.read(dst, index, true)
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
