package hdf5

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"quasiview/internal/format/ndarray"
)

const (
	maxArrays = 1 << 16
	maxName   = 1024 // bytes of one link's name
)

// Member is an object in a group.
type Member struct {
	Name   string
	Object *Object // nil if it is in another file
}

// Open describes the datasets in a file of the given size, named group/dataset.
func Open(r io.ReaderAt, size int64) ([]ndarray.Array, error) {
	root, err := Root(r, size)
	if err != nil {
		return nil, err
	}
	return root.arrays()
}

func (o *Object) arrays() ([]ndarray.Array, error) {
	var arrays []ndarray.Array
	seen := map[int]bool{}
	var walk func(group *Object, prefix string, depth int) error
	walk = func(group *Object, prefix string, depth int) error {
		if seen[group.address] || depth > maxDepth || len(prefix) > maxName {
			return nil
		}
		seen[group.address] = true
		octave := group.has("OCTAVE_NEW_FORMAT")
		members, err := group.Members()
		for _, m := range members {
			switch name := prefix + m.Name; {
			case err != nil:
				return err
			case len(arrays) == maxArrays:
				return fmt.Errorf("it has more than %d datasets; save the capture in a file of its own", maxArrays)
			case m.Object == nil:
				arrays = append(arrays, unsupported("a link to another file").refuse(ndarray.Array{Name: name}))
			case m.Object.IsDataset():
				var a ndarray.Array
				a, err = m.Object.Array(name)
				if octave || m.Object.has("MATLAB_class") {
					a = ColumnMajor(a)
				}
				arrays = append(arrays, a)
			default:
				err = walk(m.Object, name+"/", depth+1)
			}
		}
		return err
	}
	if err := walk(o, "", 0); err != nil {
		return nil, err
	}
	return arrays, nil
}

// Members lists a group by name. Soft links are left out, being second names.
func (o *Object) Members() (members []Member, err error) {
	defer catch(&err)
	if c := o.message(msgSymbolTable); c != nil {
		members = o.file.symbolTable(c.address(), c.address())
	}
	for _, c := range o.all(msgLink, msgLinkInfo) {
		const hard, soft = 0, 1
		require(c.number(1) == 1)
		flags, kind := c.number(1), hard
		if flags&8 != 0 {
			kind = c.number(1)
		}
		c.skipIf(flags&4, 8)  // creation order
		c.skipIf(flags&16, 1) // character set
		name := c.take(c.number(1 << (flags & 3)))
		m := Member{Name: string(name[:min(len(name), maxName)])}
		if kind == hard {
			m.Object = o.file.object(c.address())
		}
		if kind != soft {
			members = append(members, m)
		}
	}
	slices.SortFunc(members, func(a, b Member) int { return cmp.Compare(a.Name, b.Name) })
	return members, nil
}

// symbolTable lists a group of the old kind.
func (f *file) symbolTable(tree, heap int) []Member {
	c := f.read(heap, 8+2*f.lengthSize+f.offsetSize).signed("HEAP")
	c.take(4)
	size, _ := c.length(), c.length()
	names := f.read(c.address(), size).data
	var members []Member
	f.btree1(tree, f.lengthSize, maxDepth, func(_ *cursor, node int) {
		const softLink = 2
		count := f.read(node, 8).signed("SNOD").number(4) >> 16
		for c := f.read(node+8, count*(f.lengthSize+f.offsetSize+24)); len(c.data) > 0; c.take(20) {
			name, at, cache := c.length(), c.address(), c.number(4)
			require(name < len(names))
			if cache != softLink {
				members = append(members, Member{text(names[name:min(len(names), name+maxName)]), f.object(at)})
			}
		}
	})
	return members
}
