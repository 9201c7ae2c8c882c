package hdf5

import (
	"bytes"
	"slices"
)

// The types of header messages.
const (
	msgDataspace     = 1
	msgLinkInfo      = 2
	msgDatatype      = 3
	msgOldFill       = 4
	msgFill          = 5
	msgLink          = 6
	msgExternal      = 7
	msgLayout        = 8
	msgFilters       = 11
	msgAttribute     = 12
	msgContinuation  = 16
	msgSymbolTable   = 17
	msgAttributeInfo = 21
)

// Object is a group or a dataset.
type Object struct {
	file     *file
	address  int
	messages []message
}

type message struct {
	kind   int
	shared bool // the data says where the message is
	data   []byte
}

func (f *file) object(at int) *Object {
	o := &Object{file: f, address: at}
	c := f.peek(at, 40)
	var blocks []*cursor
	old, kindSize, padding := !bytes.HasPrefix(c.data, []byte("OHDR")), 2, 3
	if whole := len(c.data); old {
		require(c.number(1) == 1)
		c.take(7)
		blocks = append(blocks, f.read(at+16, c.number(4)))
	} else {
		require(c.signed("OHDR").number(1) == 2)
		flags := c.number(1)
		c.skipIf(flags&32, 16) // times
		c.skipIf(flags&16, 4)  // limits of compact attributes
		size := c.number(1 << (flags & 3))
		prefix := whole - len(c.data)
		blocks = append(blocks, f.checked(at, prefix+size))
		blocks[0].take(prefix)
		kindSize, padding = 1, (flags&4)/2
	}
	for i := 0; i < len(blocks); i++ {
		for c := blocks[i]; len(c.data) >= kindSize+3+padding; {
			kind, size, flags := c.number(kindSize), c.number(2), c.number(1)
			c.take(padding)
			switch body := c.part(size); {
			case kind == 0:
			case kind != msgContinuation:
				o.messages = append(o.messages, message{kind, flags&2 != 0, body.data})
			case old:
				blocks = append(blocks, f.read(body.address(), body.length()))
			default:
				blocks = append(blocks, f.checked(body.address(), body.length()-4).signed("OCHK"))
			}
		}
	}
	return o
}

func (o *Object) index(kind int) int {
	return slices.IndexFunc(o.messages, func(m message) bool { return m.kind == kind })
}

// message returns the first message of a kind, or nil.
func (o *Object) message(kind int) *cursor {
	i := o.index(kind)
	if i < 0 {
		return nil
	}
	c := &cursor{o.file, o.messages[i].data}
	if !o.messages[i].shared {
		return c
	}
	version, place := c.number(1), c.number(1)
	if version == 1 {
		c.take(6 + o.file.lengthSize)
	} else if version == 3 && place == 1 {
		fail(unsupported("described in a table of shared messages"))
	}
	owner := o.file.object(c.address())
	i = owner.index(kind)
	require(i >= 0 && !owner.messages[i].shared)
	return owner.message(kind)
}

// all returns the links or the attributes: those in the header, and those in
// the heap that a message of the kind info points to.
func (o *Object) all(kind, info int) []*cursor {
	var found []*cursor
	for _, m := range o.messages {
		if m.kind == kind && !m.shared {
			found = append(found, &cursor{o.file, m.data})
		}
	}
	c := o.message(info)
	if c == nil {
		return found
	}
	orderSize, hashSize := 8, 4
	if kind == msgAttribute {
		orderSize, hashSize = 2, 0
	}
	c.take(1)
	c.skipIf(c.number(1)&1, orderSize)
	if at := c.address(); at != undefined {
		heap := o.file.fractalHeap(at)
		o.file.btree2(c.address(), func(record *cursor) {
			record.take(hashSize)
			if m := heap.object(record); m != nil {
				found = append(found, m)
			}
		})
	}
	return found
}

// IsDataset tells datasets from groups.
func (o *Object) IsDataset() bool { return o.index(msgLayout) >= 0 }

// Attributes returns the names of the attributes, with the text of those that
// are strings of a fixed length.
func (o *Object) Attributes() (_ map[string]string, err error) {
	defer catch(&err)
	attributes := map[string]string{}
	for _, c := range o.all(msgAttribute, msgAttributeInfo) {
		version, flags := c.number(1), c.number(1)
		nameSize, typeSize, spaceSize := c.number(2), c.number(2), c.number(2)
		switch version {
		case 1:
			nameSize, typeSize, spaceSize, flags = padded(nameSize), padded(typeSize), padded(spaceSize), 0
		case 3:
			c.take(1) // character set
		}
		name, datatype := text(c.take(nameSize)), c.part(typeSize)
		c.take(spaceSize)
		attributes[name] = ""
		if flags&1 == 0 && datatype.number(4)&15 == classString {
			attributes[name] = text(c.data[:min(len(c.data), datatype.number(4))])
		}
	}
	return attributes, nil
}

// has reports whether an attribute is there and can be read.
func (o *Object) has(attribute string) bool {
	attributes, _ := o.Attributes()
	_, found := attributes[attribute]
	return found
}

func padded(n int) int { return (n + 7) &^ 7 }

// text is what comes before the first zero.
func text(data []byte) string {
	data, _, _ = bytes.Cut(data, []byte{0})
	return string(data)
}
