package cli

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress shows a bar on a terminal, and a line now and then in a log. Work
// that ends quickly shows nothing. It is safe for concurrent use.
type progress struct {
	p           *Program
	mutex       sync.Mutex
	label       string
	done, total int
	quietUntil  time.Time
	terminal    bool
	bar         *progressbar.ProgressBar
}

const logInterval = 2 * time.Second

func (p *Program) progress(label string, total int) *progress {
	file, isFile := p.Stderr.(*os.File)
	g := &progress{p: p, label: label, total: max(total, 1), terminal: isFile && term.IsTerminal(int(file.Fd()))}
	g.quietUntil = time.Now().Add(logInterval / 4)
	return g
}

func (g *progress) add(n int) { g.move(func() { g.done += n }) }

func (g *progress) reach(done int) { g.move(func() { g.done = max(g.done, done) }) }

func (g *progress) move(step func()) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	step()
	switch {
	case time.Now().Before(g.quietUntil):
	case !g.terminal:
		g.quietUntil = time.Now().Add(logInterval)
		fmt.Fprintf(g.p.Stderr, "%s: %d%%\n", g.label, 100*g.done/g.total)
	default:
		if g.bar == nil {
			g.bar = progressbar.NewOptions(g.total, progressbar.OptionSetWriter(g.p.Stderr),
				progressbar.OptionSetDescription(g.label+" (Ctrl-C stops)"), progressbar.OptionThrottle(100*time.Millisecond))
		}
		_ = g.bar.Set(min(g.done, g.total-1)) // A display that fails must not stop the work.
	}
}

// clear removes the bar, at the end or before other output.
func (g *progress) clear() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.bar != nil {
		_ = g.bar.Clear()
	}
}
