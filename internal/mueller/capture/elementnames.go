package capture

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"quasiview/internal/format"
)

// elementSet is 16 files or variables whose names differ in a row and a column.
type elementSet struct {
	key     string // the first one's name, which stands for the set
	names   [16]string
	missing []string // such as "44"
}

var digitRuns = regexp.MustCompile(`\d+`)

// indexPairs returns every way in which a name may hold a row and a column, as
// "12" or "1_2", by the name with those two blanked.
func indexPairs(name string) map[string][2]int {
	pairs, runs, lower := map[string][2]int{}, digitRuns.FindAllStringIndex(name, -1), strings.ToLower
	add := func(i, j int) {
		pairs[lower(name[:i])+"\x00"+name[i+1:j]+lower(name[j+1:])] = [2]int{int(name[i] - '0'), int(name[j] - '0')}
	}
	for k, run := range runs {
		if run[1]-run[0] == 2 {
			add(run[0], run[0]+1)
		} else if k+1 < len(runs) && runs[k+1][1]-run[0] == 3 && strings.ContainsRune("_-,. ", rune(name[run[1]])) {
			add(run[0], run[0]+2)
		}
	}
	return pairs
}

// findElementSets groups names that are counted from 11 to 44 or from 00 to 33,
// more than half of them present. Numbered frames go beyond those counts.
func findElementSets(names []string) []*elementSet {
	groups := map[string]map[[2]int]string{}
	for _, name := range names {
		for pattern, pair := range indexPairs(name) {
			if groups[pattern] == nil {
				groups[pattern] = map[[2]int]string{}
			}
			groups[pattern][pair] = name
		}
	}
	var sets []*elementSet
	for _, pattern := range slices.Sorted(maps.Keys(groups)) {
		for _, base := range []int{1, 0} {
			set, group := new(elementSet), groups[pattern]
			for e := 15; e >= 0; e-- {
				if set.names[e] = group[[2]int{base + e/4, base + e%4}]; set.names[e] == "" {
					set.missing = slices.Insert(set.missing, 0, fmt.Sprintf("%d%d", base+e/4, base+e%4))
				} else {
					set.key = set.names[e]
				}
			}
			if present := 16 - len(set.missing); present == len(group) && present > 8 {
				sets = append(sets, set)
				break
			}
		}
	}
	return sets
}

// findSet returns the set that has a member of that name.
func findSet(sets []*elementSet, name string) *elementSet {
	if i := slices.IndexFunc(sets, func(s *elementSet) bool { return name != "" && slices.Contains(s.names[:], name) }); i >= 0 {
		return sets[i]
	}
	return nil
}

func mayBeElement(name string) bool {
	kind := format.KindOf(name)
	return (kind == format.Text || kind == format.TIFF || kind == format.NPY || kind == format.PNG) && !hidden(name) && len(indexPairs(name)) > 0
}

func elementSetsIn(entries []os.DirEntry) []*elementSet {
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() && mayBeElement(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return findElementSets(names)
}

// elementFiles returns the set, with whole paths, that a folder holds or that a
// file belongs to, or nil if there is none.
func elementFiles(path, key string) (*elementSet, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	dir := path
	if !info.IsDir() {
		if dir, key = filepath.Split(path); !mayBeElement(key) {
			return nil, nil
		}
	}
	entries, err := os.ReadDir(filepath.Clean(dir))
	if err != nil {
		return nil, err
	}
	sets := elementSetsIn(entries)
	set := findSet(sets, key)
	switch {
	case set != nil:
	case !info.IsDir() || len(sets) == 0:
		return nil, nil
	case len(sets) == 1:
		set = sets[0]
	default:
		var keys []string
		for _, s := range sets {
			keys = append(keys, s.key)
		}
		return nil, &format.Ambiguity{Question: "the folder holds more than one set of element files", Setting: "key", Choices: keys}
	}
	for e, name := range set.names {
		set.names[e] = filepath.Join(dir, name)
	}
	return set, nil
}

func (s *elementSet) complete() error {
	if n := len(s.missing); (n == 4 || n == 7) && !slices.ContainsFunc(s.missing, func(name string) bool { return !strings.Contains(name, s.missing[n-1][1:]) }) {
		return fmt.Errorf("the set of %s lacks elements %s, as %s matrices do; %s", s.key, format.Listed(s.missing), map[int]string{4: "3×4", 7: "3×3"}[n], PartialAdvice)
	} else if n > 0 {
		return fmt.Errorf("element %s is missing from the set of %s; all 16 must be there", format.Listed(s.missing), s.key)
	}
	return nil
}
