package parallel

import (
	"errors"
	"io"
	"slices"
	"testing"
)

func TestRangesCoverEachIndexOnce(t *testing.T) {
	visits := make([]int, 1003)
	Ranges(len(visits), 10, func(start, end int) {
		for i := start; i < end; i++ {
			visits[i]++
		}
	})
	if slices.Min(visits) != 1 || slices.Max(visits) != 1 {
		t.Errorf("visits range from %d to %d", slices.Min(visits), slices.Max(visits))
	}
}

func TestFailuresReachTheCaller(t *testing.T) {
	if err := Try(100, func(i int) error { return map[int]error{50: io.EOF}[i] }); !errors.Is(err, io.EOF) {
		t.Errorf("Try returned %v", err)
	}
	defer func() {
		if cause := recover(); cause != "boom" {
			t.Errorf("recovered %v", cause)
		}
	}()
	For(100, func(int) { panic("boom") })
}
