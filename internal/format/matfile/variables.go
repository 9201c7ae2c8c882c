package matfile

import (
	"fmt"
	"strconv"
	"strings"

	"quasiview/internal/format/ndarray"
)

const (
	maxDepth     = 8
	maxName      = 512
	maxVariables = 4096
)

// variables collects the numeric arrays of a file of either version.
type variables struct{ arrays []ndarray.Array }

func (v *variables) add(a ndarray.Array) error {
	if len(v.arrays) == maxVariables {
		return fmt.Errorf("it has more than %d variables; save the capture in a file of its own", maxVariables)
	}
	v.arrays = append(v.arrays, a)
	return nil
}

// cellRoom is the size of the largest cell array to look into. Tables of other
// things must not keep a capture beside them from being read.
func (v *variables) cellRoom() int { return min(256, maxVariables/2-len(v.arrays)) }

// cellName names a cell by its number, as MATLAB would: name{row,column}.
func cellName(name string, shape ndarray.Shape, number int) string {
	subscripts := make([]string, len(shape))
	for i, length := range shape {
		subscripts[i], number = strconv.Itoa(number%length+1), number/length
	}
	return name + "{" + strings.Join(subscripts, ",") + "}"
}
