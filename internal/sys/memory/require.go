package memory

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync/atomic"
)

const (
	// slight needs are granted unasked, so that live frames pay nothing.
	slight = 32 << 20
	// reserve is for what no estimate counts: threads and small buffers.
	reserve = 32 << 20
	// garbagePercent of what is in use may be garbage, when room is tight.
	garbagePercent = 4
)

// limit is one bound on what the process can still take from the system.
type limit struct {
	room          int64
	where, remedy string
	// addresses is set if it counts address space, which the runtime never gives back.
	addresses bool
}

func freeMemory(room int64) limit {
	return limit{room: room, where: "free", remedy: "close other programs"}
}

// shortage is the error for work that does not fit into memory.
type shortage struct {
	need int64
	limit
	// smaller says how to need less.
	smaller string
}

func (s *shortage) Error() string {
	return fmt.Sprintf("it needs about %s of memory, but only %s is %s; %s, or %s",
		amount(s.need), amount(max(s.room, 0)), s.where, s.remedy, cmp.Or(s.smaller, "crop or split the image"))
}

func amount(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%d MB", bytes/1e6)
	}
	return fmt.Sprintf("%.2f GB", float64(bytes)/1e9)
}

// Require returns an error unless that many more bytes fit into the free
// memory, and under the limits of the cgroup and the process.
func Require(bytes int64) error { return RequireOr(bytes, "") }

// RequireOr is Require with its own advice on how to need less.
func RequireOr(bytes int64, smaller string) error {
	short := fit(bytes, reserve+bytes*garbagePercent/100, func() []limit { return append(systemLimits(), processLimits()...) })
	if short == nil {
		return nil
	}
	short.smaller = smaller
	return short
}

// fit collects the garbage before it gives up.
func fit(bytes, margin int64, limits func() []limit) *shortage {
	if bytes < slight {
		return nil
	}
	all := limits()
	if len(all) == 0 {
		return nil
	}
	need, least := bytes+margin, tightest(all)
	if need > least.room {
		debug.FreeOSMemory()
		all = limits()
		_, idle := heap()
		for i, l := range all {
			if l.addresses { // A buffer lies in old addresses or in new ones, never across both.
				all[i].room = max(l.room, idle)
			}
		}
		if least = tightest(all); need > least.room {
			return &shortage{need: need, limit: least}
		}
	}
	if used, _ := heap(); margin > 0 {
		limitGarbage(least.room < used+2*need)
	}
	return nil
}

// usualGarbage is the collector's own percentage while limitGarbage overrides it.
var usualGarbage atomic.Pointer[int]

// limitGarbage keeps garbage, which may otherwise grow as large as all that is
// in use, from taking the room that was granted.
func limitGarbage(tight bool) {
	if tight {
		usualGarbage.CompareAndSwap(nil, new(debug.SetGCPercent(garbagePercent)))
	} else if usual := usualGarbage.Swap(nil); usual != nil {
		debug.SetGCPercent(*usual)
	}
}

func tightest(all []limit) limit {
	return slices.MinFunc(all, func(a, b limit) int { return cmp.Compare(a.room, b.room) })
}

// heap returns the bytes that the runtime uses, and those that it has mapped but does not use.
func heap() (used, idle int64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	idle = int64(samples[1].Value.Uint64() + samples[2].Value.Uint64())
	return int64(samples[0].Value.Uint64()) - idle, idle
}
