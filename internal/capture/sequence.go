package capture

import (
	"fmt"
	"os"

	"quasiview/lupchipman"
)

// sequence is a folder of numbered captures, which are opened one at a time.
type sequence struct {
	paths []string
	first Info
}

func (c *Capture) openSequence(dir string, paths []string) error {
	first, err := c.opener.open(paths[0], c.first)
	if err != nil {
		return err
	}
	first.Close()
	if first.Info.Frames != 1 {
		return fmt.Errorf("%s is a sequence itself; open it alone, or use `quasiview batch`", paths[0])
	}
	c.sequence, c.files, c.Warnings = &sequence{paths, first.Info}, first.files, first.Warnings
	for _, path := range paths[1:] {
		info, err := os.Stat(path)
		if err != nil {
			return err
		}
		c.files.note(path, info)
	}
	c.Info = first.Info
	c.Info.Path, c.Info.Format, c.Info.Frames, c.Info.Stamp = dir, "folder of "+first.Info.Format, len(paths), c.files.stamp()
	return nil
}

// readMember reads a frame from its own file, which must be like the first.
func (c *Capture) readMember(dst *lupchipman.Frame, index int, read reader) error {
	path := c.sequence.paths[index]
	member, err := c.opener.open(path, dst)
	if err != nil {
		return err
	}
	defer member.Close()
	if got, want := member.Info, c.sequence.first; got.Dimensions() != want.Dimensions() || got.Order != want.Order || got.IsRaw() != want.IsRaw() {
		return named(path, fmt.Errorf("it differs in size or kind from the sequence's first frame (%s against %s); move it elsewhere",
			got.Dimensions(), want.Dimensions()))
	}
	return read(member, dst, 0)
}
