package live

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"quasiview/internal/format"
	"quasiview/internal/format/ndarray"
	"quasiview/internal/format/npy"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
)

// StreamName stands for standard input in messages.
const StreamName = "standard input"

// Stream reads successive .npy arrays, one frame each, until r ends.
func Stream(ctx context.Context, r io.Reader, opener *pipeline.Opener, sink Sink) error {
	in := bufio.NewReaderSize(r, 1<<16)
	var payload bytes.Buffer
	for ctx.Err() == nil {
		skipped, err := skipToMagic(in)
		if skipped > 0 {
			sink.Notify(fmt.Sprintf("%s: skipped %d bytes that are not a .npy frame; send nothing else to it", StreamName, skipped))
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("%s: %w", StreamName, err)
		}
		if err := streamFrame(in, &payload, opener, sink); err != nil {
			sink.Notify(err.Error())
		}
	}
	return ctx.Err()
}

// skipToMagic finds the next frame, so that one bad frame does not end the feed.
func skipToMagic(in *bufio.Reader) (skipped int, err error) {
	for {
		start, err := in.Peek(len(npy.Magic))
		if err != nil {
			return skipped + len(start), err
		}
		if string(start) == npy.Magic {
			return skipped, nil
		}
		n, _ := in.Discard(1) // Peek has buffered it.
		skipped += n
	}
}

func streamFrame(in io.Reader, payload *bytes.Buffer, opener *pipeline.Opener, sink Sink) error {
	a, _, err := npy.ReadHeader(in)
	if err == nil && (a.Shape.Len() > 16*format.MaxPixels || a.Type.Size > 16) {
		err = fmt.Errorf("%v %v is more than a frame can hold; send one frame at a time", a.Type, a.Shape)
	}
	if err == nil {
		// The buffer grows with the bytes that arrive, not with the header's promise.
		payload.Reset()
		if _, err = io.CopyN(payload, in, a.Bytes()); errors.Is(err, io.EOF) {
			err = errors.New("it ended in the middle of a frame")
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", StreamName, err)
	}
	array := ndarray.InMemory(a.Type, a.Shape, payload.Bytes())
	array.Fortran = a.Fortran
	return sink.Offer(time.Now(), func(dst *prepare.Frame) (*pipeline.Capture, error) {
		c, err := opener.ReadArray(dst, StreamName, array, nil)
		if err == nil && c.Info.Frames > 1 {
			err = fmt.Errorf("%s: an array holds %d frames; send one frame at a time", StreamName, c.Info.Frames)
		}
		return c, err
	})
}
