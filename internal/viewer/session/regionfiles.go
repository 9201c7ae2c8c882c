package session

import (
	"crypto/sha256"
	"fmt"
	"io"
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

func (d *Document) regionsNow() (r regions, grid region.Grid) {
	d.session.locked(func() { r, grid = d.regions, d.grid() })
	return r, grid
}

func (s *Session) rescueRegions() {
	s.rescuing.Lock()
	defer s.rescuing.Unlock()
	s.Document().keepRegionsSafe()
}

// keepRegionsSafe brings the recovery file up to date. It needs the rescuing lock.
func (d *Document) keepRegionsSafe() {
	s := d.session
	r, grid := d.regionsNow()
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
		err = writeRegions(r.file, r.list, region.Origin{Capture: d.place, Grid: grid})
	}
	if err != nil && wanted != 0 {
		s.Notify(fmt.Sprintf("Save your regions now, since they would not survive a crash: %v", err))
		return
	}
	s.locked(func() { d.regions.rescued = wanted })
}

// recovered is what a recovery file holds.
type recovered struct {
	path string
	list []region.Region
	region.Origin
}

func (s *Session) recoveries() (all []recovered) {
	entries, _ := os.ReadDir(s.host.RecoveryDir) // No folder, no regions.
	for _, entry := range entries {
		path := filepath.Join(s.host.RecoveryDir, entry.Name())
		if list, origin, err := readRegions(path); err == nil && filepath.Ext(path) == ".geojson" {
			all = append(all, recovered{path, list, origin})
		}
	}
	return all
}

// recoverRegions takes back the capture's unsaved regions, whatever binning they
// were drawn in. Captures of one name and of different sizes have a file each.
// It needs the rescuing lock.
func (d *Document) recoverRegions() {
	s := d.session
	_, grid := d.regionsNow()
	var (
		list  []region.Region
		files []string
	)
	for _, r := range s.recoveries() {
		if carried, fit := r.Carry(r.list, grid); fit && r.Capture == d.place {
			list, files = append(list, carried...), append(files, r.path)
		}
	}
	for key := d.place; len(files) == 0; key += "+" { // New regions must overwrite no others, even unreadable ones.
		if _, err := os.Stat(s.recoveryFile(key)); err != nil {
			files = append(files, s.recoveryFile(key))
		}
	}
	s.locked(func() {
		if d.regions.file, d.regions.bin = files[0], max(grid.Bin, 1); len(list) > 0 {
			s.commit(slices.Concat(list, d.regions.list))
			d.regions.undo, d.regions.rescued = nil, -1
			d.notice = strings.TrimSpace(d.notice + " Regions that had not been saved are back.")
		}
	})
	for _, path := range files[1:] { // Release 0.1.0 kept a file for each binning.
		d.keepRegionsSafe()
		if r, _ := d.regionsNow(); r.rescued > 0 {
			_ = os.Remove(path) // At worst, its regions come back twice.
		}
	}
}

// Unrecovered lists the other captures whose unsaved regions are waiting. It blocks.
func (s *Session) Unrecovered() []string {
	var captures []string
	for _, r := range s.recoveries() {
		if r.Capture != s.Document().place && !slices.Contains(captures, r.Capture) {
			captures = append(captures, r.Capture)
		}
	}
	return captures
}

// SaveRegions writes the regions as GeoJSON. It blocks.
func (d *Document) SaveRegions(path string) error {
	r, grid := d.regionsNow()
	if err := atomicfile.Check(path, d.files...); err != nil {
		return err
	}
	if err := writeRegions(path, r.list, region.Origin{Capture: filepath.Base(d.place), Grid: grid}); err != nil {
		return err
	}
	d.session.changeRegions(func(*regions) { d.regions.saved = r.number })
	return nil
}

// LoadRegions adds the regions in a GeoJSON file. It blocks.
func (s *Session) LoadRegions(path string) error {
	list, drawnOn, err := readRegions(path)
	if err != nil {
		return err
	}
	_, here := s.Document().regionsNow()
	list, fit := drawnOn.Carry(list, here)
	if !fit {
		s.Notify(fmt.Sprintf("%s was drawn on %v, and this capture has %v, so the regions may be misplaced.", filepath.Base(path), drawnOn.Grid, here))
	}
	s.changeRegions(func(r *regions) {
		alone := len(r.list) == 0
		if s.commit(slices.Concat(r.list, list)); alone {
			r.saved = r.number
		}
	})
	return nil
}
