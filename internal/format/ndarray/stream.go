package ndarray

import (
	"errors"
	"fmt"
	"io"
)

// MaxDeflateRatio is the most that deflate can shrink data by. It bounds what
// a compressed entry may claim to hold.
const MaxDeflateRatio = 1032

// Sequential opens size bytes of a stream that cannot seek, such as a
// compressed one, after its first skip bytes. It goes on from the last read
// where it can, so that reading frames in order takes linear time. The read
// that takes the last byte also fails if the stream's checksum is wrong.
func Sequential(rewind func() (io.Reader, error), skip, size int64) func(offset int64) (io.Reader, error) {
	s := &stream{end: skip + size}
	return func(offset int64) (io.Reader, error) {
		if s.r == nil || s.position > skip+offset {
			r, err := rewind()
			if err != nil {
				return nil, damaged(err)
			}
			s.r, s.position = r, 0
		}
		if _, err := io.CopyN(io.Discard, s, skip+offset-s.position); errors.Is(err, io.EOF) {
			return nil, ErrTruncated
		} else if err != nil {
			return nil, err
		}
		return s, nil
	}
}

type stream struct {
	r             io.Reader
	position, end int64
}

func (s *stream) Read(p []byte) (int, error) {
	if s.r == nil || s.position == s.end {
		return 0, io.EOF
	}
	n, err := s.r.Read(p[:min(int64(len(p)), s.end-s.position)])
	s.position += int64(n)
	if err == nil && s.position == s.end {
		// Decompressors check their sum only on reaching the end.
		_, err = io.Copy(io.Discard, s.r)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		s.r = nil
		return 0, damaged(err) // With n, io.ReadFull would drop the error.
	}
	return n, err
}

func damaged(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrTruncated
	}
	return fmt.Errorf("the data is damaged (%w); copy or save the file again", err)
}
