package capture

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"quasiview/internal/format"
	"quasiview/internal/mueller/states"
)

var statesName = regexp.MustCompile(`(?i)^states\.(csv|tsv|txt)$`)

// FolderOf is a capture's own folder, or the one that its file is in.
func FolderOf(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return path
	}
	return filepath.Dir(path)
}

// StatesIn returns the path of a folder's table of states, or "".
func StatesIn(dir string) string {
	for _, name := range []string{"states.csv", "States.csv", "STATES.CSV", "states.tsv", "states.txt"} {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			return filepath.Join(dir, name)
		}
	}
	return ""
}

// LooseImages lists, in natural order, the files of a folder that hold one raw
// image each: more than eight, named by letters or alike but for their numbers,
// or of any names beside a table.
func LooseImages(dir string) []string {
	entries, _ := os.ReadDir(dir) // Opening the folder reports that.
	groups, hasTable := map[string][]string{}, StatesIn(dir) != ""
	var all, images []string
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() || hidden(name) || IsCompanionName(name) || statesName.MatchString(name) || format.KindOf(name) == format.Unknown {
			continue
		}
		pattern := numberRuns.ReplaceAllString(name, "#")
		all, groups[pattern] = append(all, name), append(groups[pattern], name)
		if len(groups[pattern]) > len(images) {
			images = groups[pattern]
		}
	}
	if lettered, found := states.Lettered(all, true); found {
		images = lettered.Files()
	} else if hasTable && len(images) <= 8 {
		images = all
	} else if !hasTable && (len(elementSetsIn(entries)) > 0 || len(images) > 0 && format.KindOf(images[0]) == format.Text) {
		return nil
	}
	if len(images) <= 8 || withPlane(filepath.Join(dir, images[len(images)/2]), func(format.Kind, *arrayFrames) error { return nil }) != nil {
		return nil
	}
	slices.SortFunc(images, NaturalCompare)
	return images
}

var numberRuns = regexp.MustCompile(`-?\d+(\.\d+)?`)

// MayBeLoose reports whether a path is a folder, a table of states or a single image.
func MayBeLoose(path string) bool {
	return FolderOf(path) == path || statesName.MatchString(filepath.Base(path)) ||
		withPlane(path, func(format.Kind, *arrayFrames) error { return nil }) == nil
}

// MayBeStack reports whether a file's array has the axes of raw images rather than of matrices.
func MayBeStack(path, key string) bool {
	var opened format.Files
	defer opened.Close()
	a, _, err := largestArray(&opened, path, key)
	return err == nil && (len(a.Shape) == 3 || len(a.Shape) == 4 && !slices.ContainsFunc(layoutsOf(a), func(l Layout) bool { return !l.flat() }))
}
