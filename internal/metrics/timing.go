package metrics

import (
	"slices"
	"time"
)

// MedianTime runs work once to warm up, and then at least three times and for
// about budget. It returns the median time and the number of timed runs.
func MedianTime(budget time.Duration, work func() error) (time.Duration, int, error) {
	if err := work(); err != nil {
		return 0, 0, err
	}
	var times []time.Duration
	for begin := time.Now(); len(times) < 3 || time.Since(begin) < budget && len(times) < 5000; {
		start := time.Now()
		if err := work(); err != nil {
			return 0, 0, err
		}
		times = append(times, time.Since(start))
	}
	slices.Sort(times)
	return times[len(times)/2], len(times), nil
}

// Milliseconds converts a duration.
func Milliseconds(d time.Duration) Figure { return Figure(d.Seconds() * 1e3) }
