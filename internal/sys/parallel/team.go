package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Team is Ranges for a steady stream: after its first run it allocates nothing,
// provided that work is made once too. It is not safe for concurrent use.
type Team struct {
	helpers []func() // made once, because starting a new closure allocates
	work    func(worker, start, end int)
	n, size int
	next    atomic.Int64
	running sync.WaitGroup
}

// Workers is the number of those that work is told.
func (t *Team) Workers() int {
	for worker := len(t.helpers) + 1; worker < runtime.GOMAXPROCS(0) && t.n == 0; worker++ {
		t.helpers = append(t.helpers, func() {
			defer t.running.Done()
			t.drain(worker)
		})
	}
	return len(t.helpers) + 1
}

// Ranges calls work on consecutive ranges of at most size that cover [0, n).
func (t *Team) Ranges(n, size int, work func(worker, start, end int)) {
	helpers := min(t.Workers()-1, n/size)
	t.work, t.n, t.size = work, n, size
	t.next.Store(0)
	t.running.Add(helpers)
	for _, help := range t.helpers[:helpers] {
		go help()
	}
	t.drain(0)
	t.running.Wait()
}

func (t *Team) drain(worker int) {
	for {
		start := int(t.next.Add(int64(t.size))) - t.size
		if start >= t.n {
			return
		}
		t.work(worker, start, min(t.n, start+t.size))
	}
}
