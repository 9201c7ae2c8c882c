package states

import (
	"regexp"
	"strings"
)

// letters name states: P or D is +45°, and M or A is −45°.
var letters = map[byte]Stokes{
	'H': {1, 1}, 'V': {1, -1}, 'P': {1, 0, 1}, 'D': {1, 0, 1}, 'M': {1, 0, -1}, 'A': {1, 0, -1}, 'R': {1, 0, 0, 1}, 'L': {1, 0, 0, -1},
}

var letterPair = regexp.MustCompile(`^(?:.*[^A-Z]|I)?([HVPDMARL])[_-]?([HVPDMARL])(?:[^A-Z].*)?\.\w+$`)

// Lettered returns the table of the files that are named like HV.tif, if there are enough to be a set.
func Lettered(names []string, generatorFirst bool) (t Table, found bool) {
	seen := map[string]bool{}
	for _, name := range names {
		if match := letterPair.FindStringSubmatch(strings.ToUpper(name)); match != nil {
			s := State{File: name, Generated: letters[match[1][0]], Analysed: letters[match[2][0]]}
			if !generatorFirst {
				s.Generated, s.Analysed = s.Analysed, s.Generated
			}
			t.States, seen[match[1]+match[2]] = append(t.States, s), true
		}
	}
	return t, len(seen) > 8 && len(seen) == len(t.States)
}
