package metrics

import (
	"slices"
	"time"
)

// Stopwatch starts one, and returns the function that reads it.
func Stopwatch() (elapsed func() time.Duration) {
	start := clock()
	return func() time.Duration { return clock() - start }
}

// MedianTime runs work once to warm up, and then at least three times and for
// about budget. It returns the median time and the number of timed runs.
func MedianTime(budget time.Duration, work func() error) (time.Duration, int, error) {
	if err := work(); err != nil {
		return 0, 0, err
	}
	var times []time.Duration
	for begin := time.Now(); len(times) < 3 || time.Since(begin) < budget && len(times) < 5000; {
		start := clock()
		if err := work(); err != nil {
			return 0, 0, err
		}
		times = append(times, clock()-start)
	}
	slices.Sort(times)
	return times[len(times)/2], len(times), nil
}

// Milliseconds converts a duration.
func Milliseconds(d time.Duration) Figure { return Figure(d.Seconds() * 1e3) }
