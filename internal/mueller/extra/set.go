package extra

import (
	"fmt"
	"slices"
	"strings"

	"quasiview/lupchipman"
)

// Set is a choice of maps. The zero value has none.
type Set uint64

// All has every map.
const All Set = 1<<Count - 1

// With returns the set with one more map.
func (s Set) With(m Map) Set { return s | 1<<m }

// Maps lists the set's maps, in the table's order.
func (s Set) Maps() (maps []Map) {
	for m := range Count {
		if s.With(m) == s {
			maps = append(maps, m)
		}
	}
	return maps
}

// Keys lists the keys of the set's maps.
func (s Set) Keys() (keys []string) {
	for _, m := range s.Maps() {
		keys = append(keys, m.String())
	}
	return keys
}

// Choices lists the words that UnmarshalText takes to some effect.
func Choices() []string { return append(All.Keys(), "all") }

// PixelBytes is the memory that the set's maps take for each pixel.
func (s Set) PixelBytes() (bytes int) {
	var counted Set
	for _, m := range s.Maps() {
		if first, count := m.relatives(); counted.With(first) != counted {
			counted, bytes = counted.With(first), bytes+4*count
		}
	}
	return bytes
}

// MarshalText returns the keys, separated by commas.
func (s Set) MarshalText() ([]byte, error) { return []byte(strings.Join(s.Keys(), ",")), nil }

// UnmarshalText adds the maps of a list of keys, or all. It passes over the
// decomposition's own maps, which every result has.
func (s *Set) UnmarshalText(text []byte) error {
	for key := range strings.SplitSeq(string(text), ",") {
		key = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "-", "_")
		switch i := slices.Index(All.Keys(), key); {
		case i >= 0:
			*s = s.With(Map(i))
		case key == "all":
			*s = All
		case key != "" && !slices.ContainsFunc(lupchipman.Maps(), func(m lupchipman.Map) bool { return m.String() == key }):
			return fmt.Errorf("there is no map %q; choose from %s", key, strings.Join(Choices(), ", "))
		}
	}
	return nil
}
