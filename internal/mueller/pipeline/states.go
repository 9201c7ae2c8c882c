package pipeline

import "fmt"

// States says how raw images of any number of states become matrices.
type States struct {
	Table string `json:"table"`
	Count int    `json:"count"`
}

func (s States) String() string {
	return when(s.Count > 0, fmt.Sprintf("%d, by %s", s.Count, s.Table))
}
