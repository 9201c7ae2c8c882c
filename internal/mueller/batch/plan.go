// Package batch plans the work on a cohort of captures, does it and summarises it.
package batch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"quasiview/internal/mueller/capture"
	"quasiview/internal/sys/atomicfile"
)

// Shard is the share of the work numbered Index, from 1, of Count. The zero
// value is all of it.
type Shard struct{ Index, Count int }

// MarshalText returns I/N.
func (s Shard) MarshalText() ([]byte, error) {
	if s.Count == 0 {
		return nil, nil
	}
	return fmt.Appendf(nil, "%d/%d", s.Index, s.Count), nil
}

// UnmarshalText parses I/N.
func (s *Shard) UnmarshalText(text []byte) error {
	i, n, _ := strings.Cut(string(text), "/")
	index, errI := strconv.Atoi(i)
	count, errN := strconv.Atoi(n)
	if errI != nil || errN != nil || index < 1 || index > count {
		return errors.New("write I/N with I from 1 to N, such as 2/8")
	}
	*s = Shard{index, count}
	return nil
}

// SummaryName differs between shards, so that they never write the same file.
func (s Shard) SummaryName() string {
	if s.Count <= 1 {
		return "summary.csv"
	}
	return fmt.Sprintf("summary-%d-of-%d.csv", s.Index, s.Count)
}

// Job is one capture and its result file.
type Job struct {
	Name          string // relative to the cohort's folder, with slashes
	Input, Output string
}

// Plan lists a shard's jobs. Every shard makes the same list of the whole
// cohort and takes every Count-th capture, so they need no coordination.
func Plan(dir, outputDir string, shard Shard) ([]Job, error) {
	if cohort, err := os.Stat(dir); err != nil || !cohort.IsDir() {
		return nil, fmt.Errorf("%s is not a folder; give the folder of the cohort", dir)
	}
	if atomicfile.SameFile(outputDir, dir) {
		return nil, fmt.Errorf("%s holds the captures, which results could overwrite; choose another folder for -o", outputDir)
	}
	paths := capture.Find(dir, outputDir)
	if len(paths) == 0 {
		return nil, fmt.Errorf("%s holds no captures; check the folder", dir)
	}
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i], _ = filepath.Rel(dir, path) // Find began with dir.
	}
	var jobs []Job
	for i, stem := range stems(paths, names) {
		if shard.Count == 0 || i%shard.Count == shard.Index-1 {
			jobs = append(jobs, Job{filepath.ToSlash(names[i]), paths[i], filepath.Join(outputDir, stem+".npz")})
		}
	}
	return jobs, nil
}

// stems drops the names' extensions, except where two would then collide. It
// ignores case, as some file systems do.
func stems(paths, names []string) []string {
	short, uses := make([]string, len(names)), map[string]int{}
	for i, name := range names {
		short[i] = strings.TrimSuffix(name, filepath.Ext(name))
		if info, err := os.Stat(paths[i]); err == nil && info.IsDir() {
			short[i] = name
		}
		if name == "." {
			short[i] = "capture"
		}
		uses[strings.ToLower(short[i])]++
	}
	taken := map[string]bool{}
	for i, name := range names {
		if uses[strings.ToLower(short[i])] > 1 && name != "." {
			short[i] = name
		}
		for taken[strings.ToLower(short[i])] {
			short[i] += "_"
		}
		taken[strings.ToLower(short[i])] = true
	}
	return short
}
