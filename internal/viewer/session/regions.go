package session

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"quasiview/internal/measure/region"
)

const maxUndo = 200

// edition is one state of the regions. Its list is never changed in place.
type edition struct {
	list   []region.Region
	number int
}

// regions are those of a document, with their history.
type regions struct {
	edition
	file       string // for recovery
	selected   int    // from 1; zero is none
	undo, redo []edition
	editions   int // so far
	saved      int // the edition in the user's file
	rescued    int // the edition that a crash would leave
	renaming   int // the selection whose name the last edition changed
}

func (r *regions) selection() (region.Region, bool) {
	if r.selected < 1 || r.selected > len(r.list) {
		return region.Region{}, false
	}
	return r.list[r.selected-1], true
}

func (r *regions) selectAt(at r2.Vec, reach float64) {
	r.selected = 0
	for i, candidate := range r.list {
		if candidate.Hits(at, reach) {
			r.selected = i + 1
		}
	}
}

func (r *regions) unsaved() bool { return r.number != r.saved && len(r.list) > 0 }

// commit makes list the next edition. It needs the mutex.
func (s *Session) commit(list []region.Region) {
	r := &s.doc.regions
	r.undo, r.redo = append(r.undo[max(0, len(r.undo)-maxUndo):], r.edition), nil
	r.editions++
	r.edition, r.renaming = edition{list, r.editions}, 0
	s.rescue.send()
}

func (s *Session) addRegion(drawn region.Region) {
	taken := func(r region.Region) bool { return r.Name == drawn.Name }
	for n := 1; drawn.Name == "" || slices.ContainsFunc(s.doc.regions.list, taken); n++ {
		drawn.Name = fmt.Sprint(strings.ToUpper(string(drawn.Kind[:1])), drawn.Kind[1:], " ", n)
	}
	s.commit(append(slices.Clip(s.doc.regions.list), drawn))
	s.doc.regions.selected, s.choices.Tool = len(s.doc.regions.list), Pan
}

func (s *Session) editSelected(edit func(*region.Region)) {
	if _, found := s.doc.regions.selection(); found {
		list := slices.Clone(s.doc.regions.list)
		edit(&list[s.doc.regions.selected-1])
		s.commit(list)
	}
}

// RegionState is what the regions' controls show.
type RegionState struct {
	List             []region.Region
	Selected         int // an index, or −1
	Unsaved, CanUndo bool
}

// Regions returns the regions, which the caller must not change.
func (s *Session) Regions() RegionState { return s.Document().Regions() }

// Regions is Session.Regions for this capture.
func (d *Document) Regions() (state RegionState) {
	d.session.locked(func() {
		r := &d.regions
		state = RegionState{r.list, min(r.selected, len(r.list)) - 1, r.unsaved(), len(r.undo) > 0}
	})
	return state
}

func (s *Session) changeRegions(change func(r *regions)) {
	s.locked(func() { change(&s.doc.regions) })
	s.rescue.send()
	s.redraw()
}

// SelectRegion selects by index; −1 selects none.
func (s *Session) SelectRegion(index int) {
	s.changeRegions(func(r *regions) { r.selected = index + 1 })
}

// RenameRegion names the selected region. Undo takes back all the typing at once.
func (s *Session) RenameRegion(name string) {
	s.changeRegions(func(r *regions) {
		if selected, found := r.selection(); !found || selected.Name == name {
			return
		}
		stillTyping := r.renaming == r.selected
		if s.editSelected(func(selected *region.Region) { selected.Name = name }); stillTyping {
			r.undo = r.undo[:len(r.undo)-1]
		}
		r.renaming = r.selected
	})
}

// DeleteRegion removes the selected region.
func (s *Session) DeleteRegion() {
	s.changeRegions(func(r *regions) {
		if _, found := r.selection(); found {
			s.commit(slices.Delete(slices.Clone(r.list), r.selected-1, r.selected))
			r.selected = 0
		}
	})
}

// Undo takes back the last change to the regions.
func (s *Session) Undo() { s.changeRegions(func(r *regions) { r.travel(&r.undo, &r.redo) }) }

// Redo makes that change again.
func (s *Session) Redo() { s.changeRegions(func(r *regions) { r.travel(&r.redo, &r.undo) }) }

func (r *regions) travel(from, to *[]edition) {
	if last := len(*from) - 1; last >= 0 {
		*to = append(*to, r.edition)
		r.edition, *from, r.renaming = (*from)[last], (*from)[:last], 0
		r.selected = min(r.selected, len(r.list))
	}
}

// DiscardRegions gives up the regions, once the user has agreed to that.
func (d *Document) DiscardRegions() {
	s := d.session
	s.changeRegions(func(r *regions) {
		if s.doc == d {
			s.commit(nil)
			r.selected = 0
		}
	})
}
