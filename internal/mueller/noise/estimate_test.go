package noise

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheMiddleIsThatOfTheSortedValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		values, levels := make([]float64, 1+random.IntN(40)), 1+random.IntN(50) // Few levels give ties.
		for i := range values {
			values[i] = float64(random.IntN(levels))
		}
		if sorted := slices.Sorted(slices.Values(values)); middleOf(values) != sorted[len(sorted)/2] {
			t.Fatal(sorted)
		}
	}
}
