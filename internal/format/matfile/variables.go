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
	maxCells     = 256 // A larger cell array is a table of something else, and is passed over.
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

// cellName names a cell by its number, as MATLAB would: name{row,column}.
func cellName(name string, shape ndarray.Shape, number int) string {
	subscripts := make([]string, len(shape))
	for i, length := range shape {
		subscripts[i], number = strconv.Itoa(number%length+1), number/length
	}
	return name + "{" + strings.Join(subscripts, ",") + "}"
}
