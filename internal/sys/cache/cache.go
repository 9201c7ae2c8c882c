// Package cache keeps answers that cost time to find, from one run to the next.
// They can be found again, so a file that cannot be read or written is no error.
package cache

import (
	"encoding/json"
	"os"
	"path/filepath"

	"quasiview/internal/sys/atomicfile"
)

const formatVersion = 1

// File holds the answers that one release of the program has found.
type File struct{ path, release string }

type contents struct {
	FormatVersion int               `json:"format_version"`
	Release       string            `json:"release"`
	Answers       map[string]string `json:"answers"`
}

// Engines is the user's file of which engine is the faster.
func Engines(release string) File {
	dir, err := os.UserCacheDir()
	if err != nil {
		return File{}
	}
	return File{filepath.Join(dir, "quasiview", "engines.json"), release}
}

func (f File) read() map[string]string {
	var c contents
	text, err := os.ReadFile(f.path)
	if err != nil || json.Unmarshal(text, &c) != nil || c.FormatVersion != formatVersion || c.Release != f.release || c.Answers == nil {
		return map[string]string{}
	}
	return c.Answers
}

// Recall returns the answer to a question, or "".
func (f File) Recall(question string) string { return f.read()[question] }

// Remember adds an answer to those that the file has by now.
func (f File) Remember(question, answer string) {
	answers := f.read()
	answers[question] = answer
	text, err := json.MarshalIndent(contents{formatVersion, f.release, answers}, "", "  ")
	if err == nil && f.path != "" && os.MkdirAll(filepath.Dir(f.path), 0o700) == nil {
		_ = atomicfile.WriteBytes(f.path, text)
	}
}
