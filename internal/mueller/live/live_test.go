package live

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"quasiview/internal/mueller/pipeline"
	"quasiview/internal/mueller/prepare"
	"quasiview/internal/testkit"
	"quasiview/lupchipman"
)

// recorder knows each frame by its last value.
type recorder struct {
	sync.Mutex
	frames  []float32
	notices []string
	dropped int
}

func (r *recorder) Offer(_ time.Time, fill Fill) error {
	var f prepare.Frame
	_, err := fill(&f)
	r.Lock()
	defer r.Unlock()
	if err == nil {
		r.frames = append(r.frames, f.Data[len(f.Data)-1])
	}
	return err
}

func (r *recorder) Drop(n int) {
	r.Lock()
	defer r.Unlock()
	r.dropped += n
}

func (r *recorder) Notify(notice string) {
	r.Lock()
	defer r.Unlock()
	r.notices = append(r.notices, notice)
}

func (r *recorder) await(t *testing.T, notices int, frames ...float32) {
	t.Helper()
	testkit.Eventually(t, "the frames", func() bool {
		r.Lock()
		defer r.Unlock()
		if len(r.frames) >= len(frames) && !slices.Equal(r.frames, frames) {
			t.Fatalf("frames %v, want %v", r.frames, frames)
		}
		return len(r.frames) == len(frames) && len(r.notices) == notices
	})
}

func frameFile(t testing.TB, mark float64) []byte {
	f := lupchipman.NewFrame(3, 2)
	for p := range f.Pixels() {
		f.Set(p, lupchipman.Identity().Scale(mark))
	}
	data, err := os.ReadFile(testkit.WriteFrames(t, filepath.Join(t.TempDir(), "f.npy"), f))
	testkit.Must(t, err)
	return data
}

func TestAStreamSurvivesBadFrames(t *testing.T) {
	misshapen := bytes.Replace(frameFile(t, 9), []byte("4, 4"), []byte("8, 2"), 1)
	stream := slices.Concat(frameFile(t, 1), []byte("debug\n"), frameFile(t, 2), misshapen, frameFile(t, 3), frameFile(t, 4)[:200])
	var r recorder
	testkit.Must(t, Stream(t.Context(), bytes.NewReader(stream), new(pipeline.Opener), &r))
	r.await(t, 3, 1, 2, 3)
}

func FuzzStream(f *testing.F) {
	f.Add(slices.Concat(frameFile(f, 1), frameFile(f, 2)))
	f.Fuzz(func(t *testing.T, data []byte) {
		testkit.Must(t, Stream(t.Context(), bytes.NewReader(data), new(pipeline.Opener), new(recorder)))
	})
}

func TestWatchShowsOnlyWholeFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(name string, data []byte) { testkit.Must(t, os.WriteFile(name, data, 0o600)) }
	write("f9.npy", frameFile(t, 9))
	write("f10.npy", frameFile(t, 10))
	var (
		r       recorder
		running sync.WaitGroup
	)
	ctx, cancel := context.WithCancel(t.Context())
	running.Go(func() { _ = Watch(ctx, ".", new(pipeline.Opener), &r) })
	defer running.Wait()
	defer cancel()
	r.await(t, 0, 10)

	// A file of full size whose end is still zeros would read without an error.
	whole := frameFile(t, 11)
	slow, err := os.Create("f11.npy")
	testkit.Must(t, err)
	_, err = slow.Write(slices.Concat(whole[:300], make([]byte, len(whole)-300)))
	testkit.Must(t, err)
	if _, known := beingWritten("f10.npy"); known {
		time.Sleep(2 * quietUnknown)
	}
	_, err = slow.WriteAt(whole, 0)
	testkit.Must(t, errors.Join(err, slow.Close()))
	r.await(t, 0, 10, 11)

	write("f12.npy", frameFile(t, 12)[:300])
	r.await(t, 1, 10, 11)
	write("f12.npy", frameFile(t, 12))
	r.await(t, 1, 10, 11, 12)
	testkit.Must(t, os.Mkdir("next", 0o700))
	write("next/f1.npy", frameFile(t, 13))
	r.await(t, 1, 10, 11, 12, 13)
	write("dark.npy", frameFile(t, 0))
	write("a.npy", frameFile(t, 14)) // a specimen, despite its name
	r.await(t, 1, 10, 11, 12, 13, 14)
	if !strings.Contains(r.notices[0], "f12.npy") || r.dropped != 0 {
		t.Errorf("notices %v, %d dropped", r.notices, r.dropped)
	}
}
