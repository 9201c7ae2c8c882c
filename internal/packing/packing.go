// Package packing lays out a layer's weights as the cpu and gl engines read them.
package packing

import "gonum.org/v1/gonum/mat"

// Block is the number of outputs computed at once: a vec4, or four rows of registers.
const Block = 4

// Padded rounds a number of outputs up to whole blocks.
func Padded(outputs int) int { return (outputs + Block - 1) / Block * Block }

// Layer returns, for each block of outputs, its biases and then its weights for
// each input in turn. Outputs beyond the last are zero.
func Layer(weight mat.Matrix, bias []float64) []float32 {
	outputs, inputs := weight.Dims()
	packed := make([]float32, Padded(outputs)*(inputs+1))
	for o := range outputs {
		block := packed[o/Block*Block*(inputs+1)+o%Block:]
		block[0] = float32(bias[o])
		for i := range inputs {
			block[(i+1)*Block] = float32(weight.At(o, i))
		}
	}
	return packed
}
