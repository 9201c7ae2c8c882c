package tiff

import (
	"bufio"
	"io"
)

// packBitsReader expands runs. Each begins with a signed byte n: n+1 bytes
// follow as they are, or, if n is negative, one byte stands for 1−n.
type packBitsReader struct {
	r      *bufio.Reader
	run    [128]byte
	unread []byte
}

func (p *packBitsReader) Read(dst []byte) (int, error) {
	for len(p.unread) == 0 {
		head, err := p.r.ReadByte()
		if err != nil {
			return 0, err
		}
		switch n := int(int8(head)); {
		case n >= 0:
			p.unread = p.run[:n+1]
			_, err = io.ReadFull(p.r, p.unread)
		case n > -128: // −128 is padding.
			var value byte
			value, err = p.r.ReadByte()
			p.unread = p.run[:1-n]
			for i := range p.unread {
				p.unread[i] = value
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(dst, p.unread)
	p.unread = p.unread[n:]
	return n, nil
}
