// Package parallel spreads independent pieces of work over all cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls work(i) for every i in [0, n) and waits. A panic in work is raised
// again in the caller, where it can be recovered.
func For(n int, work func(i int)) {
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers <= 1 {
		for i := range n {
			work(i)
		}
		return
	}
	var (
		next    atomic.Int64
		running sync.WaitGroup
		reraise atomic.Pointer[func()]
	)
	drain := func() {
		defer func() {
			if cause := recover(); cause != nil {
				reraise.Store(new(func() { panic(cause) }))
			}
		}()
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(i)
		}
	}
	for range workers - 1 {
		running.Go(drain)
	}
	drain()
	running.Wait()
	if raise := reraise.Load(); raise != nil {
		(*raise)()
	}
}

// Ranges calls work on consecutive ranges of at most size that cover [0, n).
func Ranges(n, size int, work func(start, end int)) {
	For((n+size-1)/size, func(i int) { work(i*size, min(n, (i+1)*size)) })
}

// Try is For with work that can fail. It skips what has not started after a
// failure, and returns one of the errors.
func Try(n int, work func(i int) error) error {
	var failure atomic.Pointer[error]
	For(n, func(i int) {
		if failure.Load() != nil {
			return
		}
		if err := work(i); err != nil {
			failure.CompareAndSwap(nil, &err)
		}
	})
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}
