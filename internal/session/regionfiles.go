package session

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quasiview/internal/atomicfile"
	"quasiview/internal/region"
)

// Unsaved regions are kept in a file for each capture until they are saved or
// discarded, and come back when that capture is opened again.

func (s *Session) recoveryFile(key string) string {
	sum := sha256.Sum256([]byte(key))
	return filepath.Join(s.host.RecoveryDir, fmt.Sprintf("%x.geojson", sum[:8]))
}

func (s *Session) origin(key string) (o region.Origin) {
	s.withFront(func(n *snapshot) { o = region.Origin{Width: n.size().X, Height: n.size().Y} })
	o.Capture = key
	return o
}

func writeRegions(path string, list []region.Region, origin region.Origin) error {
	return atomicfile.Write(path, func(w io.Writer) error { return region.Write(w, list, origin) })
}

func readRegions(path string) ([]region.Region, region.Origin, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, region.Origin{}, err
	}
	defer file.Close()
	list, origin, err := region.Read(file)
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return list, origin, err
}

// keepRegionsSafe brings the recovery file up to date.
func (s *Session) keepRegionsSafe() {
	s.rescuing.Lock()
	defer s.rescuing.Unlock()
	var r regions
	s.locked(func() { r = s.regions })
	wanted := 0
	if r.unsaved() {
		wanted = r.number
	}
	if wanted == r.rescued || s.host.RecoveryDir == "" {
		return
	}
	var err error
	if wanted == 0 {
		err = os.Remove(s.recoveryFile(r.key))
	} else if err = os.MkdirAll(s.host.RecoveryDir, 0o700); err == nil {
		err = writeRegions(s.recoveryFile(r.key), r.list, s.origin(r.key))
	}
	if err != nil && wanted != 0 {
		s.Notify(fmt.Sprintf("Save your regions now, since they would not survive a crash: %v", err))
		return
	}
	s.locked(func() {
		if s.regions.key == r.key {
			s.regions.rescued = wanted
		}
	})
}

// recoverRegions returns the unsaved regions that a source had.
func (s *Session) recoverRegions(src *source) []region.Region {
	if s.host.RecoveryDir == "" {
		return nil
	}
	path := s.recoveryFile(src.key)
	list, _, err := readRegions(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		_ = os.Rename(path, path+".unreadable") // New regions must not overwrite it.
	}
	return list
}

// adoptRegions starts a source's regions. It needs the mutex.
func (s *Session) adoptRegions(key string, recovered []region.Region) {
	s.regions, s.pointer = regions{key: key}, pointer{}
	if len(recovered) > 0 {
		s.regions.edition, s.regions.editions, s.regions.rescued = edition{recovered, 1}, 1, 1
		s.notice = strings.TrimSpace(s.notice + " Regions that had not been saved are back.")
	}
}

// Unrecovered lists the other captures whose unsaved regions are waiting. It blocks.
func (s *Session) Unrecovered() []string {
	var (
		captures []string
		open     string
	)
	s.locked(func() { open = s.regions.key })
	entries, _ := os.ReadDir(s.host.RecoveryDir) // No folder, no regions.
	for _, entry := range entries {
		if _, origin, err := readRegions(filepath.Join(s.host.RecoveryDir, entry.Name())); err == nil && origin.Capture != open {
			captures = append(captures, origin.Capture)
		}
	}
	return captures
}

// SaveRegions writes the regions as GeoJSON. It blocks.
func (s *Session) SaveRegions(path string) error {
	var r regions
	s.locked(func() { r = s.regions })
	if err := s.checkOutput(path); err != nil {
		return err
	}
	if err := writeRegions(path, r.list, s.origin(filepath.Base(r.key))); err != nil {
		return err
	}
	s.changeRegions(func(now *regions) {
		if now.key == r.key {
			now.saved = r.number
		}
	})
	return nil
}

// LoadRegions adds the regions in a GeoJSON file. It blocks.
func (s *Session) LoadRegions(path string) error {
	list, drawnOn, err := readRegions(path)
	if err != nil {
		return err
	}
	if here := s.origin(""); drawnOn.Width != 0 && (drawnOn.Width != here.Width || drawnOn.Height != here.Height) {
		s.Notify(fmt.Sprintf("%s was drawn on %d×%d pixels, and this capture has %d×%d, so the regions may be misplaced.",
			filepath.Base(path), drawnOn.Height, drawnOn.Width, here.Height, here.Width))
	}
	s.changeRegions(func(r *regions) {
		alone := len(r.list) == 0
		if s.commit(slices.Concat(r.list, list)); alone {
			r.saved = r.number
		}
	})
	return nil
}
