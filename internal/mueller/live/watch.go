package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/fsnotify/fsnotify"

	"quasiview/internal/mueller/capture"
	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
)

const (
	tick = 10 * time.Millisecond
	// Network drives send no events, so the folder is also scanned.
	scanInterval = 300 * time.Millisecond

	// How long a file must hold still before it is read: if the system says
	// that no program has it open for writing; if the system cannot say; and if
	// it is a .cod of a new size, since half of one looks like a smaller camera's.
	quietClosed, quietUnknown, quietNewSize = 15 * time.Millisecond, 250 * time.Millisecond, time.Second
	// A file that cannot be read may still be on its way for this long.
	quietBad = 2 * time.Second
)

// version is a file's state, which changes while it is being written.
type version struct {
	size     int64
	modified int64
}

func versionOf(path string) (version, error) {
	info, err := os.Stat(path)
	if err != nil {
		return version{}, err
	}
	return version{info.Size(), info.ModTime().UnixNano()}, nil
}

// arrival is a file that has not been shown in its present version.
type arrival struct {
	path string
	version
	since   time.Time // when that version was first seen
	failure error
	old     bool // It was there before the watch began.
}

type watcher struct {
	dir      string
	opener   *pipeline.Opener
	sink     Sink
	known    map[string]version
	arrivals []*arrival
	lastSize int64
	lost     bool // The folder has gone.
}

// CheckFolder reports why dir cannot be watched.
func CheckFolder(dir string) error {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return fmt.Errorf("%s is not a folder; give the folder that the instrument writes to", dir)
	}
	return nil
}

// Watch offers the newest capture in and below dir, and then each new or
// rewritten one as soon as it is whole, until ctx ends.
func Watch(ctx context.Context, dir string, opener *pipeline.Opener, sink Sink) error {
	w := &watcher{dir: dir, opener: opener, sink: sink, known: map[string]version{}}
	var (
		events <-chan fsnotify.Event
		faults <-chan error
	)
	if notifier, err := fsnotify.NewWatcher(); err == nil { // Without events, scanning still finds every file.
		defer func() { _ = notifier.Close() }()
		_ = notifier.Add(dir)
		events, faults = notifier.Events, notifier.Errors
	}
	w.scan()
	for _, a := range w.arrivals {
		a.old = true
	}
	ticker, nextScan := time.NewTicker(tick), time.Now().Add(scanInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case event := <-events:
			w.look(filepath.Clean(event.Name))
		case _, open := <-faults: // Lost events are made up for by the next scan.
			if !open {
				events, faults = nil, nil
			}
		case <-ticker.C:
			if start := time.Now(); start.After(nextScan) {
				w.scan()
				nextScan = time.Now().Add(max(scanInterval, 20*time.Since(start)))
			}
			w.offerNewest()
		}
	}
}

func (w *watcher) scan() {
	err := CheckFolder(w.dir)
	if err != nil && !w.lost {
		w.sink.Notify(fmt.Sprintf("%s has gone; waiting for it to come back", w.dir))
	}
	w.lost = err != nil
	present := map[string]bool{}
	_ = fs.WalkDir(os.DirFS(w.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch path := filepath.Join(w.dir, name); {
		case err != nil: // What cannot be listed now may be later.
		case !entry.IsDir():
			present[path] = true
			w.look(path)
		case name != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		}
		return nil
	})
	for path := range w.known {
		if !present[path] && !w.lost {
			delete(w.known, path)
		}
	}
}

// look notes a file that is new or has changed, and reports whether it has.
func (w *watcher) look(path string) bool {
	if !capture.MayBeCapture(path) { // Asking after every other file would slow each scan of a network drive.
		return false
	}
	now, err := versionOf(path)
	before, seen := w.known[path]
	if err == nil && seen && now == before {
		return false
	}
	if seen {
		w.arrivals = slices.DeleteFunc(w.arrivals, func(a *arrival) bool { return a.path == path })
		delete(w.known, path)
	}
	if err == nil {
		if w.known[path] = now; capture.IsCapture(path) {
			w.arrivals = append(w.arrivals, &arrival{path: path, version: now, since: time.Now()})
		}
	}
	return true
}

func (w *watcher) whole(a *arrival) bool {
	if time.Since(a.since) < quietClosed {
		return false
	}
	writing, known := beingWritten(a.path)
	quiet := quietUnknown
	if a.size != w.lastSize && strings.EqualFold(filepath.Ext(a.path), ".cod") {
		quiet = quietNewSize
	} else if known {
		quiet = quietClosed
	}
	return !writing && time.Since(a.since) >= quiet
}

var errChanged = errors.New("the file changed while it was read")

func (w *watcher) offerNewest() {
	slices.SortFunc(w.arrivals, func(a, b *arrival) int {
		if a.modified != b.modified {
			return cmp.Compare(a.modified, b.modified)
		}
		return capture.NaturalCompare(a.path, b.path)
	})
	for i, a := range slices.Backward(w.arrivals) {
		if a.failure != nil && time.Since(a.since) > quietBad {
			w.sink.Notify(a.failure.Error())
			w.arrivals = slices.Delete(w.arrivals, i, i+1)
			return
		}
		if a.failure != nil || !w.whole(a) {
			continue
		}
		if w.look(a.path) {
			return
		}
		if a.failure = w.offer(a); a.failure == nil {
			w.dropBefore(i)
		}
		return
	}
}

func (w *watcher) offer(a *arrival) error {
	taken := a.since // The instrument's clock need not agree with ours.
	if a.old {
		taken = time.Unix(0, min(a.modified, taken.UnixNano()))
	}
	return w.sink.Offer(taken, func(dst *prepare.Frame) (*pipeline.Capture, error) {
		c, err := w.opener.ReadFile(dst, a.path)
		if after, _ := versionOf(a.path); after != a.version {
			return nil, fmt.Errorf("%s: %w", a.path, errChanged)
		}
		return c, err
	})
}

// dropBefore forgets arrival i, which is on show, and those that it has overtaken.
func (w *watcher) dropBefore(i int) {
	w.lastSize = w.arrivals[i].size
	late := 0
	for _, a := range w.arrivals[:i] {
		if a.failure != nil {
			w.sink.Notify(a.failure.Error())
		} else if !a.old {
			late++
		}
	}
	w.sink.Drop(late)
	w.arrivals = slices.Delete(w.arrivals, 0, i+1)
}
