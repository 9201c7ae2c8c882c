package session

import (
	"cmp"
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
	bin        int    // of the pixels that they are in
	selected   int    // from 1; zero is none
	beside     []int  // the indices of those selected before it; never changed in place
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

// chosen lists the indices of all that are selected. The last is the one that edits apply to.
func (r *regions) chosen() []int {
	if _, found := r.selection(); !found {
		return nil
	}
	return append(slices.Clip(r.beside), r.selected-1)
}

// choose selects one region alone or, when adding, selects or unselects it among the others.
func (r *regions) choose(index int, adding bool) {
	var chosen []int
	if adding {
		chosen = r.chosen()
	}
	if i := slices.Index(chosen, index); i >= 0 {
		chosen = slices.Delete(chosen, i, i+1)
	} else if index >= 0 && index < len(r.list) {
		chosen = append(chosen, index)
	}
	r.selected, r.beside = 0, nil
	if last := len(chosen) - 1; last >= 0 {
		r.selected, r.beside = chosen[last]+1, chosen[:last]
	}
}

// at returns the index of the topmost region at a point, or −1.
func (r *regions) at(p r2.Vec, reach float64) int {
	for i, candidate := range slices.Backward(r.list) {
		if candidate.Hits(p, reach) {
			return i
		}
	}
	return -1
}

// grid is the pixels that the document's regions are in. It needs the mutex.
func (d *Document) grid() region.Grid {
	g := region.Grid{Width: d.size.Width, Height: d.size.Height}
	switch d.modality.(type) {
	case raw, recording: // These pass through no stage.
	default:
		g.Bin = cmp.Or(d.regions.bin, d.inForce.Prepare.Bin)
	}
	if g.Bin == 1 {
		g.Bin = 0
	}
	return g
}

// takeRegions takes over the regions, with their history, if old is the same
// capture in another binning. It needs the mutex.
func (d *Document) takeRegions(old *Document) (taken bool) {
	from, to := old.grid(), d.grid()
	if old.place != d.place || from.Width == 0 || !from.Rebins(to) {
		return false
	}
	r := old.regions
	r.undo, r.redo, r.bin = slices.Clone(r.undo), slices.Clone(r.redo), max(to.Bin, 1)
	r.list, _ = from.Carry(r.list, to)
	for _, history := range [][]edition{r.undo, r.redo} {
		for i := range history {
			history[i].list, _ = from.Carry(history[i].list, to)
		}
	}
	d.regions = r
	return true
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
	s.doc.regions.choose(len(s.doc.regions.list)-1, false)
	s.choices.Tool = Pan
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
	Selected         []int // indices; edits apply to the last
	Unsaved, CanUndo bool
}

// Regions returns the regions, which the caller must not change.
func (s *Session) Regions() RegionState { return s.Document().Regions() }

// Regions is Session.Regions for this capture.
func (d *Document) Regions() (state RegionState) {
	d.session.locked(func() {
		r := &d.regions
		state = RegionState{r.list, r.chosen(), r.unsaved(), len(r.undo) > 0}
	})
	return state
}

func (s *Session) changeRegions(change func(r *regions)) {
	s.locked(func() { change(&s.doc.regions) })
	s.rescue.send()
	s.redraw()
}

// SelectRegion selects by index; −1 selects none. When adding, the others stay
// selected, and one that was selected no longer is.
func (s *Session) SelectRegion(index int, adding bool) {
	s.changeRegions(func(r *regions) { r.choose(index, adding) })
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

// DeleteRegion removes the selected regions.
func (s *Session) DeleteRegion() {
	s.changeRegions(func(r *regions) {
		list, chosen := slices.Clone(r.list), r.chosen()
		for _, i := range slices.Backward(slices.Sorted(slices.Values(chosen))) {
			list = slices.Delete(list, i, i+1)
		}
		if r.choose(-1, false); len(chosen) > 0 {
			s.commit(list)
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
		r.choose(min(r.selected, len(r.list))-1, false)
	}
}

// DiscardRegions gives up the regions, once the user has agreed to that.
func (d *Document) DiscardRegions() {
	s := d.session
	s.changeRegions(func(r *regions) {
		if s.doc == d {
			s.commit(nil)
			r.choose(-1, false)
		}
	})
}
