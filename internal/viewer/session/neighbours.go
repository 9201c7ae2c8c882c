package session

import (
	"errors"
	"maps"

	"quasiview/internal/export/saved"
	"quasiview/internal/mueller/capture"
)

// KeepsView reports whether the next capture will have this one's zoom and colour limits.
func (d *Document) KeepsView() bool { return get(d.session, func() bool { return d.keepsView }) }

// KeepView sets that, for this capture and those that follow it.
func (d *Document) KeepView(keep bool) { d.session.locked(func() { d.keepsView = keep }) }

// inheritView needs the mutex. A zoom means nothing in a picture of another size.
func (d *Document) inheritView(old *Document) {
	if d.keepsView = old.keepsView; !d.keepsView {
		return
	}
	if d.size == old.size {
		d.viewport = old.viewport
	}
	maps.Copy(d.held, old.held)
}

// Several returns the captures of a folder that failed to open because they are not one sequence.
func Several(path string, failure error) []string {
	if unrelated, is := errors.AsType[*capture.Unrelated](failure); is {
		return unrelated.Paths
	}
	found, err := capture.Resolve(path, "")
	if err != nil || found[0] == path {
		return nil
	}
	r, err := saved.Open(found[0]) // Result files are not frames, however they are numbered.
	if err != nil {
		return nil
	}
	r.Close()
	return found
}
