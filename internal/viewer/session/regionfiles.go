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

	"quasiview/internal/measure/region"
	"quasiview/internal/sys/atomicfile"
)

// Unsaved regions are kept in a file for each capture until they are saved or
// discarded, and come back when that capture is opened again.

func (s *Session) recoveryFile(key string) string {
	sum := sha256.Sum256([]byte(key))
	return filepath.Join(s.host.RecoveryDir, fmt.Sprintf("%x.geojson", sum[:8]))
}

func (d *Document) writeRegions(path, capture string, list []region.Region) error {
	origin := region.Origin{Capture: capture, Width: d.size.Width, Height: d.size.Height}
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

func (s *Session) rescueRegions() {
	s.rescuing.Lock()
	defer s.rescuing.Unlock()
	s.Document().keepRegionsSafe()
}

// keepRegionsSafe brings the recovery file up to date. It needs the rescuing lock.
func (d *Document) keepRegionsSafe() {
	s, r := d.session, regions{}
	s.locked(func() { r = d.regions })
	wanted := 0
	if r.unsaved() {
		wanted = r.number
	}
	if wanted == r.rescued || s.host.RecoveryDir == "" {
		return
	}
	var err error
	if wanted == 0 {
		err = os.Remove(r.file)
	} else if err = os.MkdirAll(s.host.RecoveryDir, 0o700); err == nil {
		err = d.writeRegions(r.file, d.key, r.list)
	}
	if err != nil && wanted != 0 {
		s.Notify(fmt.Sprintf("Save your regions now, since they would not survive a crash: %v", err))
		return
	}
	s.locked(func() { d.regions.rescued = wanted })
}

// recoverRegions finds the document's recovery file, and takes back what is in it.
// Captures of one name and of different sizes have a file each.
func (d *Document) recoverRegions() {
	s := d.session
	if s.host.RecoveryDir == "" {
		return
	}
	path := s.recoveryFile(d.key + d.size.String())
	if _, err := os.Stat(path); err != nil {
		if _, o, _ := readRegions(s.recoveryFile(d.key)); o.Width == 0 || o.Width == d.size.Width && o.Height == d.size.Height {
			path = s.recoveryFile(d.key)
		}
	}
	list, _, err := readRegions(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		_ = os.Rename(path, path+".unreadable") // New regions must not overwrite it.
	}
	s.locked(func() {
		if d.regions.file = path; len(list) > 0 {
			s.commit(slices.Concat(list, d.regions.list))
			d.regions.undo, d.regions.rescued = nil, -1
			d.notice = strings.TrimSpace(d.notice + " Regions that had not been saved are back.")
		}
	})
}

// Unrecovered lists the other captures whose unsaved regions are waiting. It blocks.
func (s *Session) Unrecovered() []string {
	var captures []string
	entries, _ := os.ReadDir(s.host.RecoveryDir) // No folder, no regions.
	for _, entry := range entries {
		if _, origin, err := readRegions(filepath.Join(s.host.RecoveryDir, entry.Name())); err == nil && origin.Capture != s.Document().key {
			captures = append(captures, origin.Capture)
		}
	}
	return captures
}

// SaveRegions writes the regions as GeoJSON. It blocks.
func (d *Document) SaveRegions(path string) error {
	s, r := d.session, regions{}
	s.locked(func() { r = d.regions })
	if err := atomicfile.Check(path, d.files...); err != nil {
		return err
	}
	if err := d.writeRegions(path, filepath.Base(d.key), r.list); err != nil {
		return err
	}
	s.changeRegions(func(*regions) { d.regions.saved = r.number })
	return nil
}

// LoadRegions adds the regions in a GeoJSON file. It blocks.
func (s *Session) LoadRegions(path string) error {
	list, drawnOn, err := readRegions(path)
	if err != nil {
		return err
	}
	if here := s.Document().size; drawnOn.Width != 0 && (drawnOn.Width != here.Width || drawnOn.Height != here.Height) {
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
