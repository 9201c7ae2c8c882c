package hdf5

import (
	"slices"

	"quasiview/internal/format/ndarray"
)

// The kinds of chunk index.
const (
	indexBTree1 = iota
	indexSingle
	indexImplicit
	indexFixedArray
	indexExtensibleArray
	indexBTree2
)

// chunk is where a chunk is stored.
type chunk struct {
	address, size int
	skipped       uint32 // a bit for each filter that was not applied
}

// chunking is how a dataset is cut into chunks.
type chunking struct {
	*dataset
	box, grid ndarray.Shape // the lengths of a chunk, and the chunks along each axis
	boxBytes  int
	filters   []filter
	rawEdges  bool // chunks that jut out are not filtered
	indexKind int
	indexAt   chunk // the index's address, or the single chunk
	fillValue fillValue
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// chunked takes the rest of a layout message.
func (d *dataset) chunked(c *cursor, version int) *chunking {
	k := &chunking{dataset: d, filters: d.pipeline(), fillValue: d.fill()}
	flags, width := 0, 4
	if version > 3 {
		flags = c.number(1)
	}
	require(c.number(1) == len(d.shape)+1 && len(d.shape) > 0)
	if version > 3 {
		width = c.number(1)
	} else {
		k.indexAt.address = c.address()
	}
	for _, length := range d.shape {
		n := c.number(width)
		require(n > 0)
		k.box, k.grid = append(k.box, n), append(k.grid, ceilDiv(length, n))
	}
	require(c.number(width) == d.element.size)
	k.boxBytes, k.rawEdges = ndarray.Shape{k.box.Len(), d.element.size}.Len(), flags&1 != 0
	if version > 3 {
		k.indexKind, k.indexAt.size = c.number(1), k.boxBytes
		require(k.indexKind >= indexSingle && k.indexKind <= indexBTree2)
		if k.indexKind == indexSingle && flags&2 != 0 {
			k.indexAt.size, k.indexAt.skipped = c.length(), uint32(c.number(4))
		}
		c.take([]int{indexFixedArray: 1, indexExtensibleArray: 5, indexBTree2: 6}[k.indexKind])
		k.indexAt.address = c.address()
	}
	return k
}

// chunkIndex collects the chunks that were written, by their number in the grid.
type chunkIndex struct {
	*chunking
	file   *file
	chunks map[int]chunk
	stored int
	place  []int // in the grid, of the chunk in hand
}

func (k *chunking) readIndex() (_ map[int]chunk, err error) {
	defer catch(&err)
	x := chunkIndex{chunking: k, file: k.file.fresh(), chunks: map[int]chunk{}, place: make([]int, len(k.grid))}
	switch at := k.indexAt.address; {
	case at == undefined:
	case k.indexKind == indexBTree1:
		x.file.btree1(at, 16+8*len(k.grid), maxDepth, func(key *cursor, child int) {
			found := chunk{child, key.number(4), uint32(key.number(4))}
			for i, length := range k.box {
				start := key.number(8)
				require(start%length == 0)
				x.place[i] = start / length
			}
			x.add(found)
		})
	case k.indexKind == indexSingle:
		x.add(k.indexAt)
	case k.indexKind == indexImplicit:
		count := k.maxGrid().Len()
		require(count <= x.file.size/k.boxBytes)
		for i := range count {
			x.addNumbered(i, chunk{address: at + i*k.boxBytes, size: k.boxBytes})
		}
	case k.indexKind == indexFixedArray:
		x.fixedArray(at)
	case k.indexKind == indexExtensibleArray:
		x.extensibleArray(at)
	default:
		x.file.btree2(at, func(record *cursor) {
			found := x.entry(record.part(len(record.data) - 8*len(k.grid)))
			for i := range x.place {
				x.place[i] = record.number(8)
			}
			x.add(found)
		})
	}
	return x.chunks, nil
}

func (x *chunkIndex) add(c chunk) {
	number := 0
	for i, at := range x.place {
		if at >= x.grid[i] || c.address == undefined {
			return
		}
		if number = number*x.grid[i] + at; x.rawEdges && (at+1)*x.box[i] > x.shape[i] {
			c.skipped = ^uint32(0)
		}
	}
	// Chunks do not overlap, which bounds what all of them can expand to.
	x.stored += c.size
	require(x.file.holds(c.address, c.size) && x.stored <= x.file.size && x.boxBytes <= c.size*ndarray.MaxDeflateRatio)
	x.chunks[number] = c
}

// maxGrid is the grid of the dataset at its largest, with 1 for an unlimited axis.
func (k *chunking) maxGrid() ndarray.Shape {
	grid := make(ndarray.Shape, len(k.box))
	for i, length := range k.maxShape {
		grid[i] = ceilDiv(max(1, length), k.box[i])
	}
	return grid
}

// addNumbered adds a chunk of an array, which counts through the largest grid
// with any unlimited axis slowest.
func (x *chunkIndex) addNumbered(number int, c chunk) {
	grid, slowest := x.maxGrid(), max(0, slices.Index(x.maxShape, undefined))
	for i, length := range slices.Backward(grid) {
		if i != slowest {
			x.place[i], number = number%length, number/length
		}
	}
	x.place[slowest] = number
	x.add(c)
}

// entry takes all of c: an address, with a size and a mask if there are filters.
func (x *chunkIndex) entry(c *cursor) chunk {
	found := chunk{address: c.address(), size: x.boxBytes}
	if len(c.data) > 0 {
		found.size, found.skipped = c.number(len(c.data)-4), uint32(c.number(4))
	}
	return found
}

// entries adds the chunks that c lists, numbered from first.
func (x *chunkIndex) entries(c *cursor, first, entrySize int) {
	for ; len(c.data) > 0; first++ {
		x.addNumbered(first, x.entry(c.part(entrySize)))
	}
}

// pages adds the count entries in the pages at an address. Only those pages were
// written whose bit is set, counting from firstBit.
func (x *chunkIndex) pages(at, first, count, perPage, entrySize int, written []byte, firstBit int) {
	for page := range ceilDiv(count, perPage) {
		n := min(perPage, count-page*perPage)
		if bit := firstBit + page; written[bit/8]&(0x80>>(bit%8)) != 0 {
			x.entries(x.file.checked(at, n*entrySize), first+page*perPage, entrySize)
		}
		at += n*entrySize + 4
	}
}

func (x *chunkIndex) fixedArray(header int) {
	f := x.file
	c := f.block("FAHD", header, 3+f.lengthSize+f.offsetSize)
	_, entrySize, pageBits, count, at := c.number(1), c.number(1), c.number(1), c.length(), c.address()
	require(entrySize > 0 && pageBits < 32)
	if at == undefined {
		return
	}
	require(count <= f.size)
	prefix, perPage := 1+f.offsetSize, 1<<pageBits
	if count <= perPage {
		c = f.block("FADB", at, prefix+count*entrySize)
		c.take(prefix)
		x.entries(c, 0, entrySize)
		return
	}
	size := prefix + ceilDiv(ceilDiv(count, perPage), 8)
	x.pages(at+5+size+4, 0, count, perPage, entrySize, f.block("FADB", at, size).data[prefix:], 0)
}

func (x *chunkIndex) extensibleArray(header int) {
	f := x.file
	c := f.block("EAHD", header, 7+6*f.lengthSize+f.offsetSize)
	_, entrySize, countBits, inline := c.number(1), c.number(1), c.number(1), c.number(1)
	minEntries, minPointers, pageBits := c.number(1), c.number(1), c.number(1)
	c.take(6 * f.lengthSize)
	at := c.address()
	if at == undefined {
		return
	}
	// Data blocks come in tiers, in which their number and size double by turns.
	// The index block points to those of the first tiers, and to a secondary
	// block for each later tier.
	tiers, directTiers, perPage := 1+countBits-log2(minEntries), 2*log2(minPointers), 1<<pageBits
	require(entrySize > 0 && minEntries > 0 && minPointers > 0 && countBits <= 48 && pageBits < 32 && tiers >= directTiers)
	index := f.block("EAIB", at, 1+inline*entrySize+(1+2*(minPointers-1)+tiers-directTiers)*f.offsetSize)
	index.take(1 + f.offsetSize)
	x.entries(index.part(inline*entrySize), 0, entrySize)
	prefix, next := 1+f.offsetSize+ceilDiv(countBits, 8), inline
	for tier := range tiers {
		blocks, count := 1<<(tier/2), minEntries<<((tier+1)/2)
		first, pointers, pages := next, index, 0
		next += blocks * count
		var written []byte
		if tier >= directTiers {
			if at = index.address(); at == undefined {
				continue
			} else if count > perPage {
				pages = ceilDiv(count, perPage)
			}
			pointers = f.block("EASB", at, prefix+blocks*(ceilDiv(pages, 8)+f.offsetSize))
			pointers.take(prefix)
			written = pointers.take(blocks * ceilDiv(pages, 8))
		}
		for i := range blocks {
			switch at = pointers.address(); {
			case at == undefined:
			case pages > 0:
				f.block("EADB", at, prefix)
				x.pages(at+5+prefix+4, first+i*count, count, perPage, entrySize, written, i*pages)
			default:
				c = f.block("EADB", at, prefix+count*entrySize)
				c.take(prefix)
				x.entries(c, first+i*count, entrySize)
			}
		}
	}
}
