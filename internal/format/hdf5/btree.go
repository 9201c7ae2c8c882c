package hdf5

import "math/bits"

// btree1 visits the children of the leaves of a version 1 B-tree, each with
// its key. The node must be below the level above.
func (f *file) btree1(at, keySize, above int, visit func(key *cursor, child int)) {
	c := f.read(at, 8).signed("TREE")
	_, level, count := c.number(1), c.number(1), c.number(2)
	require(level < above)
	for c = f.read(at+8+2*f.offsetSize, count*(keySize+f.offsetSize)); len(c.data) > 0; {
		if key, child := c.part(keySize), c.address(); level == 0 {
			visit(key, child)
		} else {
			f.btree1(child, keySize, level, visit)
		}
	}
}

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// bytesFor is the size of a field that counts up to n.
func bytesFor(n int) int { return log2(n)/8 + 1 }

// btree2 visits the records of a version 2 B-tree, in no order.
func (f *file) btree2(at int, visit func(record *cursor)) {
	const overhead = 10 // a node's signature, version, type and checksum
	c := f.block("BTHD", at, 13+f.offsetSize+f.lengthSize)
	_, nodeSize, recordSize, depth := c.number(1), c.number(4), c.number(2), c.number(2)
	c.take(2)
	require(recordSize > 0 && nodeSize >= overhead+recordSize && depth <= maxDepth)

	// The fields of a pointer to a child are as wide as the most that it could hold.
	most := (nodeSize - overhead) / recordSize
	countSize := bytesFor(most)
	pointerSizes := []int{0, f.offsetSize + countSize}
	for level := 1; level < depth; level++ {
		records := (nodeSize - overhead - pointerSizes[level]) / (recordSize + pointerSizes[level])
		require(records > 0 && log2(records)+log2(most) < 60)
		most = (records+1)*most + records
		pointerSizes = append(pointerSizes, f.offsetSize+countSize+bytesFor(most))
	}
	var walk func(at, count, level int)
	walk = func(at, count, level int) {
		signature := "BTIN"
		if level == 0 {
			signature = "BTLF"
		}
		c := f.block(signature, at, 1+count*recordSize+(count+1)*pointerSizes[level])
		c.take(1)
		for range count {
			visit(c.part(recordSize))
		}
		for len(c.data) > 0 {
			pointer := c.part(pointerSizes[level])
			walk(pointer.address(), pointer.number(countSize), level-1)
		}
	}
	if root := c.address(); root != undefined {
		walk(root, c.number(2), depth)
	}
}
