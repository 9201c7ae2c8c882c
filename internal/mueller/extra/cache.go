package extra

import (
	"sync"

	"quasiview/internal/mueller/prepare"
	"quasiview/internal/sys/memory"
	"quasiview/lupchipman"
)

// Cache holds the maps that have been computed from one result. The zero value is empty.
type Cache struct {
	families [Count]struct { // by their first maps
		once   sync.Once
		planes []float32
	}
}

// Forget empties the cache, and keeps its memory. Nobody may be reading from it.
func (c *Cache) Forget() {
	for i := range c.families {
		c.families[i].once = sync.Once{}
	}
}

// Source is a frame, with the maps that all of its results share.
type Source struct {
	*prepare.Frame
	// Reference has the indices of purity and the differential maps computed in float64, rather than on cpu.
	Reference bool
	shared    Cache
}

// Reuse makes s, which may be nil, the source of another frame, or of one that has changed.
func (s *Source) Reuse(f *prepare.Frame) *Source {
	if s == nil {
		s = new(Source)
	}
	s.Frame = f
	s.shared.Forget()
	return s
}

// Plane returns a map of r, which is a decomposition of s. It is safe for concurrent use.
func (c *Cache) Plane(m Map, s *Source, r *lupchipman.Result) []float32 {
	if m.ofFrame() {
		c = &s.shared
	}
	return c.plane(m, r.Pixels(), s, r)
}

func (c *Cache) plane(m Map, n int, s *Source, r *lupchipman.Result) []float32 {
	f := table[m].family
	first, count := m.relatives()
	kept := &c.families[first]
	kept.once.Do(func() {
		if kept.planes = memory.Resized(kept.planes, count*n); f.ofFrame != nil {
			f.ofFrame(kept.planes, s)
		} else {
			f.ofResult(kept.planes, r)
		}
	})
	return kept.planes[int(m-first)*n:][:n]
}
